package signature_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

func mustBuild(t *testing.T, text string, opts ...signature.Option) *signature.Signature {
	t.Helper()
	sig, err := signature.Build(t.Context(), parse(t, text), opts...)
	if err != nil {
		t.Fatal(err)
	}
	return sig
}

func TestUnfoldNewForms(t *testing.T) {
	sig := mustBuild(t, `type text  type server[a] = &{ put : a -o dual(server[a]) }  type client := dual(server[text])  type word := text`)
	for text, want := range map[string]string{
		"client":                          "+{ put : dual(text -o dual(server[text])) }",
		"dual(dual(word))":                "text",
		"dual(word)":                      "dual(text)",
		"⊥":                               "dual(1)",
		"dual(rec x. x * 1)":              "(rec x. x * 1) -o dual(1)",
		"dual(() dual(client))":           "({1}) client",
		"dual(?z:int. ?{z > 0}. 1)":       "!z:int. dual(?{z > 0}. 1)",
		"dual(<{2}| 1)":                   "|{2}> dual(1)",
		"rec x{i = n}. ?n. |{i}> x{i+n}":  "?n'. |{n}> rec x{i = n+n'}. ?n. |{i}> x{i+n}",
		"rec x. |{n}> ?n. x":              "|{n}> ?n'. rec x. |{n}> ?n. x",
		"rec x. rec y. +{ a : x, b : y }": "+{ a : rec x. rec y. +{ a : x, b : y }, b : rec y. +{ a : rec x. rec y. +{ a : x, b : y }, b : y } }",
	} {
		file, _ := syntax.Parse("", []byte("type t := "+text))
		if got, err := sig.Unfold(file.Decls[0].(signature.Def).Body); err != nil || got.String() != want {
			t.Errorf("%s gives %v, %v; want %s", text, got, err, want)
		}
	}
	cyclic := &types.Mirror{}
	cyclic.Of = cyclic
	for _, endless := range []types.Type{cyclic, types.Rec("x", types.Dual(types.Again("x"))), types.Dual((*types.Choice)(nil)), (*types.Recursive)(nil)} {
		if got, err := sig.Unfold(endless); got != nil || len(faults(t, err)) == 0 {
			t.Errorf("got %v", got)
		}
	}
}

func TestFaultsThatOnlyGoCanWrite(t *testing.T) {
	one := types.One
	for _, tt := range []struct {
		decl signature.Decl
		code signature.Code
	}{
		{signature.Def{Name: "t", Vars: []arith.Var{""}, Body: one}, signature.Malformed},
		{signature.Def{Name: "t", TypeVars: []types.Var{"\xff"}, Body: one}, signature.Malformed},
		{signature.Def{Name: "t", Vars: []arith.Var{"n"}, Sorts: []arith.Sort{2}, Body: one}, signature.Malformed},
		{signature.Def{Name: "t", Sorts: []arith.Sort{arith.Integer}, Body: one}, signature.Malformed},
		{signature.Def{Name: "t", Body: types.Exists("", one)}, signature.Malformed},
		{signature.Def{Name: "t", Body: types.Assert(arith.Exists("", nil), one)}, signature.Malformed},
		{signature.Def{Name: "t", Body: types.Plus(types.On("", one))}, signature.Malformed},
		{signature.Def{Name: "t", Body: types.Pay(&arith.Binary{Op: 99, Left: arith.Int(0), Right: arith.Int(0)}, one)}, signature.Malformed},
		{signature.Def{Name: "t", Body: types.Dual(nil)}, signature.Malformed},
		{signature.Def{Name: "t", Body: &types.Recursive{Var: "x", Vars: []arith.Var{"i"}, Body: one}}, signature.Arity},
		{signature.Def{Name: "t", Body: types.Rec("x", types.Always(types.Var("x")))}, signature.Unbound},
		{signature.Def{Name: "t", TypeVars: []types.Var{"x"}, Body: types.Always(types.Again("x"))}, signature.Unbound},
		{signature.Base{}, signature.Malformed},
		{(*signature.Base)(nil), signature.Malformed},
	} {
		_, err := signature.New(tt.decl)
		if errs := faults(t, err); len(errs) != 1 || errs[0].Code != tt.code {
			t.Errorf("%v: got %v, want %v", tt.decl, errs, tt.code)
		}
	}
}

func TestACycleDropsOnlyWhatDependsOnIt(t *testing.T) {
	base := mustBuild(t, `type top  type old = 1`)
	sig, err := signature.Build(t.Context(), parse(t, `
		type a <= top, b  type b <= c  type c <= a  type low <= c  type fine <= top
		type x := y  type y = dual(x)  type user = [] x  type apart := old`), signature.Extending(base))
	if errs := faults(t, err); len(errs) != 2 || errs[0].Code != signature.BadOrder || errs[1].Code != signature.NotContractive {
		t.Errorf("got %v", errs)
	}
	if got, want := fmt.Sprintf("%#v", sig), "type top\ntype old = 1\ntype fine <= top\ntype apart := old\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestRenameAndCopyNewForms(t *testing.T) {
	decls := parse(t, `type b <= c  type c  type t{z : int} := rec t{i : int = z}. dual(b * t{if(i > 0, i, z)})`)
	want := parse(t, `type B <= C  type C  type T{z : int} := rec t{i : int = z}. dual(B * t{if(i > 0, i, z)})`)
	if diff := cmp.Diff(want, signature.Rename(decls, strings.ToUpper)); diff != "" {
		t.Error(diff)
	}
	sig, _ := signature.New(decls...)
	before, def := sig.String(), decls[2].(signature.Def)
	rec := def.Body.(*types.Recursive)
	decls[0].(signature.Base).Below[0], def.Sorts[0], rec.Sorts[0], rec.Vars[0], rec.First[0] = "x", arith.Natural, arith.Natural, "x", nil
	rec.Body.(*types.Mirror).Of.(*types.Channel).Next.(*types.Recur).Indices[0].(*arith.Conditional).Else = nil
	if sig.String() != before {
		t.Errorf("the signature changed to\n%v", sig)
	}
}

// With no budget, only the allowance for each node is left, so the work must be linear.
func TestManyPromisesCostLittleEach(t *testing.T) {
	const fields = 1500
	var record, uses strings.Builder
	for i := range fields {
		fmt.Fprintf(&record, "?x%d. ?{x%[1]d > 1}. ", i)
		fmt.Fprintf(&uses, "l%d : |{x%[1]d - 2}> 1, ", i)
	}
	mustBuild(t, "type t = "+record.String()+"+{"+uses.String()+"end : 1}", signature.Budget(0))

	// What one branch promised is of no help in the next.
	_, err := signature.New(parse(t, "type t = "+record.String()+"?y. +{a : ?{y > x0}. |{y - 3}> 1, b : ?{x0 > 0}. |{y - 3}> 1}")...)
	if errs := faults(t, err); len(errs) != 1 || errs[0].Code != signature.Violated {
		t.Errorf("got %v", errs)
	}
}

// A countdown is a context that ends once it has been asked often enough.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAContextIsWatchedWithinOneDeclaration(t *testing.T) {
	const width = 20_000
	wide, list := &types.Choice{}, signature.Def{Name: "list", Body: types.One}
	for i := range width {
		wide.Branches = append(wide.Branches, types.On(fmt.Sprint("l", i), types.Always(types.One)))
		list.Vars = append(list.Vars, arith.Var(fmt.Sprint("x", i)))
	}
	build := func(d signature.Def) func(context.Context) error {
		return func(ctx context.Context) error {
			_, err := signature.Build(ctx, []signature.Decl{d})
			return err
		}
	}
	for _, call := range []func(context.Context) error{
		build(signature.Def{Name: "wide", Body: wide}), build(list),
		func(ctx context.Context) error {
			return (*signature.Signature)(nil).Validate(ctx, list.Vars, nil, wide)
		},
	} {
		whole := &countdown{t.Context(), 1 << 30}
		if err := call(whole); err != nil {
			t.Fatal(err)
		}
		asked := 1<<30 - whole.left
		if asked < width/1024 {
			t.Errorf("the context was asked only %d times", asked)
		}
		for left := 0; left < asked; left += asked / 5 {
			if err := call(&countdown{t.Context(), left}); !errors.Is(err, context.Canceled) {
				t.Errorf("after %d of %d: got %v", left, asked, err)
			}
		}
	}
}

func BenchmarkExtendingOneAtATime(b *testing.B) {
	for _, count := range []int{3000, 30_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				var sig *signature.Signature
				for i := range count {
					name := fmt.Sprint("t", i)
					for _, d := range []signature.Decl{
						signature.Def{Name: name, Body: types.Always(types.Name("t0"))},
						signature.Equation{Left: types.Name(name), Right: types.Name("t0")},
					} {
						var err error
						if sig, err = signature.Build(b.Context(), []signature.Decl{d}, signature.Extending(sig)); err != nil {
							b.Fatal(err)
						}
					}
				}
			}
		})
	}
}
