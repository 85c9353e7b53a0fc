package validity_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

func TestALargeSignatureSharesOnlyWhatIsTheSame(t *testing.T) {
	body := func(i int) string {
		return fmt.Sprintf("?{n > %d}. ?{n >= %[1]d}. t0{n-%[1]d} * t1{n+%[1]d} * |{n*(n+%[1]d)}> 1", i%700)
	}
	var text strings.Builder
	for i := range 1500 {
		fmt.Fprintf(&text, "type t%d{n} = %s\n", i, body(i))
	}
	decls := table(t, text.String()).Decls()
	for i, d := range decls {
		if got := d.Body().String(); got != body(i) {
			t.Fatalf("%s became %s", body(i), got)
		}
	}
	condition := func(tree types.Type) *arith.Comparison { return tree.(*types.Guard).Cond.(*arith.Comparison) }

	// What is handed out may be changed.
	handedOut := decls[0].Copy(nil)
	condition(handedOut.Body()).Op = arith.OpNe
	handedOut.Vars[0] = "m"
	if d := decls[0]; d.Body().String() != body(0) || d.Vars[0] != "n" {
		t.Errorf("the signature now has %v for %v", d.Body(), d.Vars)
	}
}
