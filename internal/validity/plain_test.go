package validity_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

func TestPlainlyValidQueries(t *testing.T) {
	known := table(t, someNames)
	for _, text := range []string{
		" : 1", "[a] : done[a]", "{m}{n} : nat{2*m+n}", "{n1}{m1} : nat{m1}", "{n} : nat{n+1-1}",
		`{m}{n | m > 0 /\ (true \/ n < 3 => n = 0)} : nat{m-1}`,
		"{n} : ?{n > 0}. !{n < 9}. nat{n-1}", "{n | n > 0} : ?{n < 9}. nat{n-1}", "{n} : ?k. ?j. ?{k > j}. nat{k-j}",
		"{n} : (?k. 1) * ?k. |{k}> ({n}) <> [] ![a]. a -o &{ l : 1, r : +{ l : 1 } }",
	} {
		c, typ := query(t, text)
		size, plain := validity.PlainlyValid(known, c.Vars, c.Constraint, typ, typ)
		fullSize, faults, err := validity.CheckFully(known, t.Context(), c, typ, typ)
		if !plain || len(faults) > 0 || err != nil || size != fullSize {
			t.Errorf("%s: plain is %v with size %d; the validator has %d faults and size %d", text, plain, size, len(faults), fullSize)
		}
	}
}

func TestNoFaultIsPlain(t *testing.T) {
	known := table(t, someNames)
	refuse := func(c validity.Context, typ types.Type) {
		t.Helper()
		_, plain := validity.PlainlyValid(known, c.Vars, c.Constraint, types.One, typ)
		if _, faults, _ := validity.CheckFully(known, t.Context(), c, typ); plain || len(faults) == 0 {
			t.Errorf("%v %.100v: plain is %v, and the validator has %d faults", c, typ, plain, len(faults))
		}
	}
	for _, text := range []string{
		"{n}{n} : 1", "{_} : nat{_}", "{n | m > 0} : 1", "{n | 0 < m} : 1", `{n | m > 0 /\ true} : 1`, `{n | true /\ m > 0} : 1`,
		" : missing", " : nat", " : nat[1]{0}", " : done[missing]", " : below{1}{0}", " : +{ l : 1, l : 1 }", " : +{ }", " : +{ l : missing }",
		" : missing * 1", " : 1 * missing", " : ?{true}. missing", " : ?{n > 0}. 1", " : ?k. missing", " : ?_. nat{_}", " : ?k:int. nat{k}",
		" : ?[a]. missing", " : |{n}> 1", " : |> missing", " : ({n}) 1", " : () missing", " : <> missing", " : (?k. 1) * nat{k}",
		"{n} : nat{n-1}", "{n} : nat{(n-1)*2}", "{n} : nat{n+(0-1)}", "{n} : nat{n*n-1}", "{n} : nat{-1}", "{n} : nat{m-m}", "{n} : nat{n div 2 - 1}",
		"{n} : nat{0-100000000000000000000}", "{n | n > 0} : ?n. nat{n-1}", " : ?n. ?{n > 0}. ?n. nat{n-1}", "{n} : (?{n > 0}. 1) * nat{n-1}",
		"{n | n > 0} : ?k. nat{k-1}", "{m}{n | m > 0} : nat{n-1}", " : ?j. ?k. ?{j > 0}. nat{k-1}", "{n} : ?k. ?{k > 0}. nat{n-1}",
		"{n} : ?{true}. ?{true}. ?{true}. ?{true}. nat{n-1}", " : ?a. ?b. ?c. ?d. nat{n}",
	} {
		refuse(query(t, text))
	}

	one := types.One
	cyclic, sum, conjunction := &types.Modal{}, &arith.Binary{}, &arith.Compound{}
	cyclic.Next = cyclic
	sum.Left, sum.Right = sum, n
	conjunction.Left, conjunction.Right = conjunction, arith.True
	over := validity.Context{Vars: []arith.Var{n}}
	for _, typ := range []types.Type{
		nil, types.Unit(0), types.Var(""), (*types.Named)(nil), (*types.Choice)(nil), (*types.Channel)(nil), (*types.Guard)(nil),
		(*types.IndexQuantifier)(nil), (*types.TypeQuantifier)(nil), (*types.Potential)(nil), (*types.Delay)(nil), (*types.Modal)(nil),
		&types.Choice{Polarity: 2, Branches: []types.Branch{types.On("l", one)}}, &types.Channel{Polarity: 2, Payload: one, Next: one},
		&types.Guard{Polarity: 2, Cond: arith.True, Next: one}, &types.IndexQuantifier{Polarity: 2, Var: m, Next: one},
		&types.TypeQuantifier{Polarity: 2, Var: "a", Next: one}, &types.Potential{Polarity: 2, Amount: n, Next: one},
		&types.Modal{Polarity: 2, Next: one}, types.Plus(types.On("", one)), types.Exists("", one), types.ExistsType("\xff", one),
		types.Pay(nil, one), types.Pay(num(-1), one), types.Pay((*arith.Binary)(nil), one), types.Pay(&arith.Binary{Op: 99, Left: n, Right: n}, one),
		types.Assert(arith.Lt(n, &arith.Binary{Op: 99, Left: n, Right: n}), one),
		&types.Guard{Next: one}, types.Assert((*arith.Comparison)(nil), one), types.Assert((*arith.Compound)(nil), one),
		types.Assert(&arith.Comparison{Op: -1, Left: n, Right: n}, one), types.Assert(&arith.Comparison{Op: 99, Left: n, Right: n}, one),
		types.Assert(&arith.Compound{Op: -1, Left: arith.True, Right: arith.True}, one),
		types.Assert(&arith.Compound{Op: 99, Left: arith.True, Right: arith.True}, one),
	} {
		refuse(over, typ)
	}
	refuse(validity.Context{Vars: []arith.Var{""}}, one)

	// The validator takes long over these, or accepts them.
	var params, labels strings.Builder
	for i := range 40 {
		fmt.Fprintf(&params, "{x%d}", i)
		fmt.Fprintf(&labels, "l%d : 1, ", i)
	}
	many, choice := query(t, params.String()+" : +{ "+labels.String()+"last : 1 }")
	_, huge := query(t, " : nat{100000000000000000000}")
	for i, typ := range []types.Type{cyclic, types.Pay(sum, one), types.Assert(conjunction, one), choice, huge} {
		if _, plain := validity.PlainlyValid(known, over.Vars, nil, typ); plain {
			t.Errorf("tree %d is plain", i)
		}
	}
	if _, plain := validity.PlainlyValid(known, many.Vars, nil, one); plain {
		t.Error("many variables are searched one by one")
	}
}

func TestWhatIsPlainIsValid(t *testing.T) {
	known := table(t, someNames)
	accepted := 0
	testenv.Check(t, 400, func(r *rapid.T) {
		typ := types.Name("nat", drawIndex(r))
		for range rapid.IntRange(0, 3).Draw(r, "prefixes") {
			typ = rapid.SampledFrom([]types.Type{
				types.Assert(drawFact(r), typ), types.Exists(someVars.Draw(r, "binder"), typ), types.Tensor(types.Assert(drawFact(r), types.One), typ),
			}).Draw(r, "prefix")
		}
		c := validity.Context{Vars: []arith.Var{m, n}, Constraint: drawFact(r)}
		if _, plain := validity.PlainlyValid(known, c.Vars, c.Constraint, typ); !plain {
			return
		}
		accepted++
		if _, faults, _ := validity.CheckFully(known, t.Context(), c, typ); len(faults) > 0 {
			r.Fatalf("under %v, %v is plain: %s", c.Constraint, typ, faults[0].Message)
		}
	})
	if accepted < 30 {
		t.Errorf("only %d types were plain", accepted)
	}
}

// A definition is taken at a glance only if the validator accepts it too, which it is made to
// look at by a constraint that says nothing.
func TestAPlainDefinitionIsValid(t *testing.T) {
	a, b := types.Var("a"), types.Var("b")
	self := types.Instance("t", []types.Type{a}, n)
	for _, tt := range []struct {
		name     string
		typeVars []types.Var
		vars     []arith.Var
		body     types.Type
		valid    bool
	}{
		{"t", []types.Var{a}, []arith.Var{n}, types.Tensor(a, self), true},
		{"t", []types.Var{a}, []arith.Var{n}, types.ExistsType(b, types.Tensor(b, self)), true},
		{"t", []types.Var{a}, []arith.Var{n}, types.Tensor(b, self), false},
		{"t", []types.Var{a}, []arith.Var{m}, types.Tensor(a, self), false},
		{"t", []types.Var{a}, []arith.Var{n}, a, false},
		{"t", []types.Var{a}, []arith.Var{n}, types.After(n, self), false},
		{"t", []types.Var{a, a}, nil, types.One, false},
		{"t", nil, []arith.Var{n, n}, types.One, false},
		{"", nil, nil, types.One, false},
		{"nat", nil, nil, types.One, false},
	} {
		var sizes []int
		for _, constraint := range []arith.Prop{nil, arith.True} {
			d := &validity.Decl{Name: tt.name, TypeVars: tt.typeVars, Vars: tt.vars, Constraint: constraint, Parts: []types.Type{tt.body}}
			built, faults, err := validity.Build(t.Context(), table(t, someNames), []*validity.Decl{d}, validity.DefaultSteps)
			if err != nil || (len(faults) == 0) != tt.valid {
				t.Fatalf("type %q%v%v = %v under %v: got %d faults and %v", tt.name, tt.typeVars, tt.vars, tt.body, constraint, len(faults), err)
			}
			sizes = append(sizes, built.Size())
		}
		if tt.valid && sizes[0]+1 != sizes[1] {
			t.Errorf("%v has the sizes %v", tt.body, sizes)
		}
	}
}

func TestWhichDefinitionsArePlain(t *testing.T) {
	known := table(t, someNames)
	a := types.Var("a")
	for why, tt := range map[string]struct {
		change func(*validity.Decl)
		plain  bool
	}{
		"the usual kind":    {func(*validity.Decl) {}, true},
		"with a constraint": {func(d *validity.Decl) { d.Constraint = arith.True }, false},
		"with an integer":   {func(d *validity.Decl) { d.Sorts = []arith.Sort{arith.Integer} }, false},
		"an eqtype":         {func(d *validity.Decl) { d.Equation = true }, false},
		"with a binder":     {func(d *validity.Decl) { d.Parts[0] = types.ExistsType(a, a) }, false},
	} {
		d := &validity.Decl{Name: "t", TypeVars: []types.Var{a}, Vars: []arith.Var{n}, Parts: []types.Type{types.Tensor(a, types.Name("nat", n))}}
		tt.change(d)
		if validity.IsPlainDefinition(known, d) != tt.plain {
			t.Errorf("%s: plain is not %v", why, tt.plain)
		}
	}
}
