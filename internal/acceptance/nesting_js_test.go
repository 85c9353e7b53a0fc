package acceptance

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal_names"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// In WebAssembly an overflow of the host's stack ends the program, so the whole
// pipeline must get through a type at the limit, and refuse a deeper one.
func TestNestingLimitHolds(t *testing.T) {
	// In a shape, @ stands for the end of the type, and « » enclose what is repeated.
	for shape, levels := range map[string]int{
		"«+{a:»@«}»": 1, "«(»@«*1)»": 1, "«list[»@«]»": 1, "«?x. »@": 1, "«dual(»@«)»": 1, "«rec x. +{b:x, a:»@«}»": 2,
		"?x. ?{«x+»1 > 3}. @": 1, "?x. ?{«min(x+1,»x«)» > 3}. @": 1, "?x. ?{«?y. !z. »x > y}. @": 2, `?x. ?{«x > 1 /\ (x = 0 \/ »true«)»}. @`: 3,
	} {
		nested := func(depth int, end string) string {
			parts := strings.Split(strings.NewReplacer("»", "«", "@", end).Replace(shape), "«")
			for i := 1; i < len(parts); i += 2 {
				parts[i] = strings.Repeat(parts[i], depth/levels)
			}
			return "+{z:" + strings.Join(parts, "") + "}"
		}
		if _, err := syntax.Parse("", []byte("type t = "+nested(5000, "1"))); !strings.Contains(fmt.Sprint(err), "deeper than the limit") {
			t.Errorf("%s: got %v", shape, err)
		}
		const depth = budget.MaxDepth - 12
		file := must(syntax.Parse("", fmt.Appendf(nil, "type list[a] = +{a:a} type t = %s check q : t = %s check r : t <= %s",
			nested(depth, "1"), nested(depth, "[] 1"), nested(depth, "({0}) 1"))))(t)
		sig := must(signature.New(file.Decls...))(t)
		must(json.Marshal(must(sig.Unfold(types.Name("t")))(t)))(t)
		_, _ = internal_names.Apply(sig) // it may meet a limit, but must return
		for _, q := range file.Queries {
			r := must(must(equality.New(sig))(t).Check(t.Context(), query(q)))(t)
			if r.Verdict == equality.Counterexample && q.Subtype || r.String() == "" {
				t.Errorf("%s: %s gives %v", shape, q.Name, r.Verdict)
			}
		}
	}

	deep := types.Type(types.One)
	for range 5000 {
		deep = types.Plus(types.On("a", deep))
	}
	_, err := must(equality.New(nil))(t).Equal(nil, nil, deep, deep)
	if !strings.Contains(fmt.Sprint(err), "deeper than the limit") || !strings.HasSuffix(deep.String(), "…") || types.FreeVars(deep) != nil {
		t.Errorf("got %v", err)
	}
}
