package syntax_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// checkPrintsBack prints what the file holds, and expects to read the same.
func checkPrintsBack(t rapid.TB, file *syntax.File) {
	var text strings.Builder
	for _, decl := range file.Decls {
		line := decl.String()
		if eq, ok := decl.(signature.Equation); ok && eq.TypeVars == nil && eq.Vars == nil && eq.Constraint == nil {
			line = "eqtype :" + strings.TrimPrefix(strings.TrimPrefix(line, "eqtype"), " :") // or an undefined name would become a variable
		}
		fmt.Fprintln(&text, line)
	}
	for _, q := range file.Queries {
		fmt.Fprintln(&text, q)
	}
	again, err := syntax.Parse("", []byte(text.String()))
	if err != nil {
		t.Fatalf("%v in\n%s", err, &text)
	}
	ignored := cmpopts.IgnoreTypes(syntax.Errors{}, syntax.Span{}, []syntax.Span{}, &syntax.Source{})
	if !cmp.Equal(file, again, ignored) {
		t.Fatalf("%s\n%s", &text, cmp.Diff(file, again, ignored))
	}
}

// A treeDrawer makes trees of every form, valid or not, with awkward names.
type treeDrawer struct{ *rapid.T }

func pick[T any](d treeDrawer, from ...T) T { return rapid.SampledFrom(from).Draw(d.T, "pick") }

func (d treeDrawer) below(n int) int { return rapid.IntRange(0, n-1).Draw(d.T, "case") }

func (d treeDrawer) variable() arith.Var {
	return pick[arith.Var](d, "n", "one", "true", "$'", "check", "min", "if", "div", "mod", "int", "type", "x y")
}

func (d treeDrawer) name() string {
	return pick(d, "t", "o", "check", "refute", "if", "false", "rec", "dual", "type", "250 OK", "a : 1, b", "% (* \"\\\n’⊥")
}

func (d treeDrawer) sorts(vars []arith.Var) (sorts []arith.Sort) {
	for range vars {
		sorts = append(sorts, pick(d, arith.Natural, arith.Integer))
	}
	if !slices.Contains(sorts, arith.Integer) {
		return nil
	}
	return sorts
}

func several[T any](d treeDrawer, draw func() T) (list []T) {
	for range d.below(3) {
		list = append(list, draw())
	}
	return list
}

func (d treeDrawer) expr(depth int) arith.Expr {
	switch d.below(2 + 4*min(depth, 1)) {
	case 0:
		return d.variable()
	case 1:
		return arith.Big(new(big.Int).Lsh(big.NewInt(int64(d.below(5)-2)), pick[uint](d, 0, 62, 63, 200)))
	case 2:
		return arith.Neg(d.expr(depth - 1))
	case 3:
		return arith.If(arith.ExistsInt(d.variable(), arith.Lt(d.expr(0), d.expr(depth-1))), d.expr(depth-1), d.expr(0))
	}
	return pick(d, arith.Add, arith.Sub, arith.Mul, arith.Div, arith.Mod, arith.Min, arith.Max)(d.expr(depth-1), d.expr(depth-1))
}

func (d treeDrawer) prop(depth int) arith.Prop {
	switch d.below(3 + 4*min(depth, 1)) {
	case 0:
		return pick(d, arith.True, arith.False)
	case 1:
		return pick(d, arith.Eq, arith.Ne, arith.Lt, arith.Le, arith.Gt, arith.Ge)(d.expr(2), d.expr(2))
	case 2:
		return arith.Divides(3, d.expr(2))
	case 3:
		return arith.Not(d.prop(depth - 1))
	case 4:
		return pick(d, arith.Exists, arith.Forall, arith.ForallInt)(d.variable(), d.prop(depth-1))
	}
	return &arith.Compound{Op: pick(d, arith.OpAnd, arith.OpOr, arith.OpImplies), Left: d.prop(depth - 1), Right: d.prop(depth - 1)}
}

func (d treeDrawer) typ(depth int, scope []types.Var) types.Type {
	next := func() types.Type { return d.typ(depth-1, scope) }
	switch d.below(2 + 10*min(depth, 1)) {
	case 0:
		return pick[types.Type](d, types.One, types.Name(d.name()))
	case 1:
		return pick(d, scope...)
	case 2:
		return types.Instance(d.name(), several(d, next), several(d, func() arith.Expr { return d.expr(3) })...)
	case 3:
		return pick(d, types.Plus, types.With)(several(d, func() types.Branch { return types.On(d.name(), next()) })...)
	case 4:
		return pick(d, types.Tensor, types.Lolli)(next(), next())
	case 5:
		return pick(d, types.Assert, types.Assume)(d.prop(3), next())
	case 6:
		return pick(d, types.Exists, types.Forall, types.ExistsInt, types.ForallInt)(d.variable(), next())
	case 7:
		v := pick[types.Var](d, "a", "other", "an other")
		return pick(d, types.ExistsType, types.ForallType)(v, d.typ(depth-1, append(slices.Clip(scope), v)))
	case 8:
		return pick(d, types.Pay, types.Get, types.After)(d.expr(1), next())
	case 9:
		return types.Dual(next())
	case 10:
		r := &types.Recursive{Var: pick[types.Var](d, "x", "proc"), Vars: several(d, d.variable)}
		for range r.Vars {
			r.First = append(r.First, d.expr(1))
		}
		r.Sorts, r.Constraint = d.sorts(r.Vars), pick(d, nil, arith.Not(d.prop(1)))
		r.Body = types.Tensor(types.Again(r.Var, r.First...), next())
		return r
	}
	return pick(d, types.Always, types.Eventually)(next())
}

func TestPrintingParsesBack(t *testing.T) {
	testenv.Check(t, 1000, func(t *rapid.T) {
		d := treeDrawer{t}
		typeVars, vars := []types.Var{"a"}, several(d, d.variable)
		typ := func() types.Type { return d.typ(3, typeVars) }
		var constraint arith.Prop
		if vars != nil {
			constraint = pick(d, nil, d.prop(2))
		}
		sorts := d.sorts(vars)
		subtype := func() bool { return pick(d, false, true) }
		premise := func() signature.Premise { return signature.Premise{Left: typ(), Right: typ(), Subtype: subtype()} }
		checkPrintsBack(t, &syntax.File{
			Decls: []signature.Decl{
				signature.Equation{
					TypeVars: typeVars, Vars: vars, Sorts: sorts, Constraint: constraint,
					Left: typ(), Right: typ(), Subtype: subtype(), Premises: several(d, premise),
				},
				signature.Def{Name: d.name(), TypeVars: typeVars, Vars: vars, Sorts: sorts, Constraint: constraint, Body: typ(), Alias: subtype()},
				signature.Base{Name: d.name(), Below: several(d, d.name)},
			},
			Queries: []syntax.Query{{
				Name: d.name(), TypeVars: typeVars, Vars: vars, Sorts: sorts, Constraints: constraint,
				Left: typ(), Right: typ(), Subtype: subtype(), Refute: pick(d, false, true),
			}},
		})
	})
}

// What Go can say and the text cannot is printed as something that means the same.
func TestPrintingKeepsTheMeaning(t *testing.T) {
	a, named, again := types.Var("a"), types.Name("a"), types.Again("a")
	def := func(typeVars []types.Var, body types.Type) signature.Def {
		return signature.Def{Name: "t", TypeVars: typeVars, Body: body}
	}
	for _, tt := range []struct {
		built fmt.Stringer
		want  string
	}{
		{syntax.Query{Name: "q", Constraints: arith.True, Left: named, Right: named}, "check q : a = a"},
		{syntax.Query{Name: "q", Constraints: arith.False, Left: types.One, Right: types.One}, "check q{_ | false} : 1 = 1"},
		{syntax.Query{Name: "q 1", Left: a, Right: named}, `check "q 1"[a'] : a' = a`},
		{syntax.Query{Name: "q", Left: types.Always(named), Right: named}, "check q : [] a = a"},
		{signature.Def{Name: "t", Constraint: arith.False, Body: types.One}, "type t{| false} = 1"},
		{def([]types.Var{"a", "a'"}, types.Tensor(a, named)), "type t[a''][a'] = a'' * a"},
		{def([]types.Var{"a"}, types.Tensor(a, types.Name("a", arith.Int(1)))), "type t[a] = a * a{1}"},
		{def([]types.Var{"a"}, types.Rec("a", types.Tensor(a, again))), "type t[a] = rec a'. a * a'"},
		{def(nil, types.Rec("a", types.ForallType("a", types.Tensor(a, again)))), "type t = rec a. ![a']. a' * a"},
		{def(nil, types.Rec("a", types.ForallType("a", types.Tensor(named, again)))), "type t = rec a'. ![a'']. a * a'"},
		{def(nil, types.Tensor(named, types.ForallType("a", types.Rec("a", types.Always(again))))), "type t = a * ![a]. rec a. [] a"},
	} {
		if got, sharp := tt.built.String(), fmt.Sprintf("%#v", tt.built); got != tt.want || sharp != tt.want {
			t.Errorf("got %s and %s, want %s", got, sharp, tt.want)
		}
		checkPrintsBack(t, mustParse(t, tt.want))
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"type q[a]{n | n >= 0} = &{ ins : a -o q[a]{n+1}, del : ?{n > 0 /\\ ~(2 | n)}. a * q[a]{n-1} }",
		"eqtype q[a]{n} <= q[b]{n} if a <= b\nrefute r[a]{_} : ?[b]. !k. |{k}> <| () [] <> `b = a",
		"#options --work=send\ndecl f : . |- (x : 1)\nproc x <- f = x <- g check\nchekc q : 1 = 1 (* (* *)",
		`type b <= c type c type "s t"{n : int} := rec x{i = n div 2 | i > 0}. dual(?k:int. ⊥ * x{if(k > 0, k, 1)})`,
		"\xff\xfet\x00y\x00p\x00e\x00 \x00t\x00=\x001\x00",
		"type t’ = ⊕{ a : ?{∀n. n ≠ −1}. 1 ⊸ □ 1 }\r%\xff\rtype",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, errs := parseWithErrors(text)
		if errs == nil {
			checkPrintsBack(t, file)
		}
		_, err := signature.Build(t.Context(), file.Decls, signature.Budget(1000))
		for _, e := range append(errs, file.Locate(err)...) {
			shown := e.Error() + file.Source.Excerpt(e.Span)
			unsafe := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }
			if strings.ContainsFunc(shown, unsafe) || e.Position.Column < 1 || e.Span.End > file.Source.Span().End {
				t.Errorf("%q at %v", shown, e.Span)
			}
		}
	})
}
