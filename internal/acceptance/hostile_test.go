package acceptance

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal_names"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const n = arith.Var("n")

// A hostile is a tree that no parser would build. A malformed one must be
// refused. Any other may be, if it is past a limit, or else must be answered.
type hostile struct {
	name      string
	malformed bool
	build     func() fmt.Stringer // an arith.Expr, an arith.Prop or a types.Type
}

func nest[T any](times int, start T, wrap func(T) T) T {
	for range times {
		start = wrap(start)
	}
	return start
}

func tree[T fmt.Stringer](t T) func() fmt.Stringer { return func() fmt.Stringer { return t } }

// Embedding is the one way for another package to get past a sealed interface.
type (
	foreignType struct {
		types.Type
		incomparable []int
	}
	foreignExpr struct {
		arith.Expr
		incomparable []int
	}
)

var hostiles = []hostile{
	{"nil operand", true, tree(arith.Add(n, nil))},
	{"nil expression pointer", true, tree((*arith.Binary)(nil))},
	{"nil proposition pointer", true, tree(arith.Not((*arith.Compound)(nil)))},
	{"nil quantifier body", true, tree(&arith.Quantified{Var: n})},
	{"unknown operator", true, tree(&arith.Binary{Op: 9, Left: n, Right: n})},
	{"unknown connective", true, tree(&arith.Compound{Op: -1, Left: arith.True, Right: arith.True})},
	{"divisor 0", true, tree(arith.Divides(0, n))},
	{"foreign expression", true, tree(arith.Add(n, foreignExpr{incomparable: []int{}}))},
	{"cyclic expression", true, func() fmt.Stringer { e := &arith.Binary{}; e.Left, e.Right = e, e; return e }},
	{"cyclic proposition", true, func() fmt.Stringer { p := &arith.Quantified{Var: n}; p.Body = arith.And(p, p); return p }},
	{"shared sum", false, func() fmt.Stringer {
		return nest(200, arith.Expr(n), func(e arith.Expr) arith.Expr { return arith.Add(e, e) })
	}},
	{"shared square", false, func() fmt.Stringer {
		return nest(18, arith.Add(n, arith.Int(3)), func(e arith.Expr) arith.Expr { return arith.Mul(e, e) })
	}},
	{"shared equivalence", false, func() fmt.Stringer {
		return nest(100, arith.Gt(n, arith.Int(0)), func(p arith.Prop) arith.Prop { return arith.Iff(p, arith.Divides(2, n)) })
	}},
	{"deep negation", false, func() fmt.Stringer { return nest(1_000_000, arith.Expr(n), arith.Neg) }},
	{"long number", false, func() fmt.Stringer { return arith.Big(new(big.Int).Lsh(big.NewInt(1), 1<<20)) }},

	{"nil continuation", true, tree(types.Plus(types.On("l", nil)))},
	{"nil type pointer", true, tree(types.Always((*types.Named)(nil)))},
	{"nil index", true, tree(types.Instance("box", []types.Type{types.One}, nil))},
	{"nil type argument", true, tree(types.Instance("box", []types.Type{nil}, n))},
	{"unknown polarity", true, tree(&types.Modal{Polarity: 7, Next: types.One})},
	{"another unit", true, tree(types.Always(types.Unit(2)))},
	{"foreign type", true, tree(types.Always(foreignType{incomparable: []int{}}))},
	{"cyclic type", true, func() fmt.Stringer { t := &types.Channel{}; t.Payload, t.Next = t, t; return t }},
	{"cyclic delay", true, func() fmt.Stringer { t := &types.Delay{Amount: n}; t.Next = t; return t }},
	{"cyclic argument", true, func() fmt.Stringer {
		t := &types.Named{Name: "box", Indices: []arith.Expr{n}}
		t.TypeArgs = []types.Type{types.Exists(n, t)}
		return t
	}},
	{"shared type", false, func() fmt.Stringer {
		return nest(200, types.Pay(n, types.Var("a")), func(t types.Type) types.Type { return types.Lolli(t, t) })
	}},
	{"shared type under binders", false, func() fmt.Stringer {
		i := 0
		return nest(60, types.Pay(n, types.One), func(t types.Type) types.Type {
			i++
			return types.Tensor(types.Exists(arith.Var(fmt.Sprint("k", i)), t), t)
		})
	}},
	{"shared type with a long guard", false, func() fmt.Stringer {
		sum := nest(15, arith.Expr(n), func(e arith.Expr) arith.Expr { return arith.Add(e, e) })
		return nest(5000, types.Type(types.One), func(t types.Type) types.Type { return types.Assert(arith.Gt(sum, n), t) })
	}},
	{"deep type", false, func() fmt.Stringer {
		return nest(1_000_000, types.Type(types.One), func(t types.Type) types.Type { return types.Plus(types.On("l", t)) })
	}},
}

// Each call on these walks a tree up to the limit. The quick run keeps a few that are like them.
var slowHostiles = []string{
	"cyclic expression", "cyclic type", "cyclic delay", "shared sum", "shared square", "deep negation",
	"shared type under binders", "shared type with a long guard", "deep type",
}

// A trial calls exported functions on one hostile tree.
type trial struct {
	*testing.T
	malformed bool
	sig       *signature.Signature
	checker   *equality.Checker
}

const longestMessage = 20_000

// refuses checks the error of a call that looks at the whole tree.
func (t trial) refuses(call string, err error) {
	t.Helper()
	if err == nil && t.malformed {
		t.Errorf("%s accepts it", call)
	}
	if err != nil && (err.Error() == "" || len(err.Error()) > longestMessage) {
		t.Errorf("%s gives a message of %d bytes", call, len(err.Error()))
	}
}

func second[T any](_ T, err error) error { return err }

func (t trial) expr(e arith.Expr) {
	t.refuses("Eval", second(arith.Eval(e, arith.Model{n: big.NewInt(1)})))
	t.refuses("Check after Subst", arith.Check(arith.Subst(e, map[arith.Var]arith.Expr{n: arith.Var("m")})))
	t.prop(arith.Ge(e, arith.Int(1)), types.Instance("box", []types.Type{types.One}, e))
}

func (t trial) prop(p arith.Prop, next types.Type) {
	arith.FreeVars(p)
	t.refuses("Check", arith.Check(p))
	t.refuses("EvalProp", second(arith.EvalProp(p, arith.Model{n: big.NewInt(1)})))
	t.refuses("Check after SubstProp", arith.Check(arith.SubstProp(p, map[arith.Var]arith.Expr{"m": n})))
	t.refuses("Entails, as facts", second(presburger.Entails(background, p, arith.False)))
	t.refuses("Entails, as the goal", second(presburger.Entails(background, nil, p)))
	t.refuses("New, as a constraint", second(signature.New(signature.Def{Name: "t", Vars: []arith.Var{n}, Constraint: p, Body: types.One})))
	t.refuses("Equal, as a constraint", second(t.checker.Equal([]arith.Var{n}, p, types.One, types.One)))
	t.typ(types.Assert(p, next))
}

func (t trial) typ(typ types.Type) {
	vars, box := []arith.Var{n}, types.Instance("box", []types.Type{typ}, n)
	types.FreeVars(typ)
	types.FreeTypeVars(typ)
	types.Subst(typ, types.Substitution{Types: map[types.Var]types.Type{"a": typ}, Indices: map[arith.Var]arith.Expr{"m": n}})
	_, _ = t.sig.Unfold(box) // it does not check the arguments
	t.refuses("Validate", t.sig.Validate(background, vars, nil, typ))

	def := signature.Def{Name: "t", TypeVars: []types.Var{"a"}, Vars: vars, Body: types.Always(typ)}
	equation := signature.Equation{TypeVars: def.TypeVars, Vars: vars, Left: box, Right: box}
	signature.Rename([]signature.Decl{def}, strings.ToUpper)
	sig, err := signature.Build(background, []signature.Decl{def}, signature.Extending(t.sig))
	t.refuses("Build", err)
	if err == nil {
		t.refuses("Apply", second(internal_names.Apply(sig)))
		t.refuses("Diff", second(equality.Diff(background, sig, sig, nil)))
	}
	t.refuses("Build, in an equation", second(signature.Build(background, []signature.Decl{equation}, signature.Extending(t.sig))))

	same := equality.Query{Vars: vars, Left: typ, Right: typ}
	r, err := t.checker.Check(background, same)
	if t.refuses("Check", err); r.Verdict == equality.Counterexample || err != nil && r.Verdict != equality.Unknown {
		t.Errorf("against itself it gives %v, %v", r.Verdict, err)
	}
	t.refuses("Subtype", second(t.checker.Subtype(vars, nil, types.One, box)))
	t.refuses("Horn", second(t.checker.Horn(background, same)))
	t.refuses("Verify, as the query", t.checker.Verify(background, same, proof()))
	t.refuses("Verify, in the proof", t.checker.Verify(background, equality.Query{Left: types.One, Right: types.One}, proof(def, equation)))
	t.refuses("Certify", second(t.checker.Certify(background, equality.NewProof(def))))
	t.refuses("Bisimulate", second(equalitytest.Bisimulate(t.sig, same, equalitytest.Bounds{Pairs: 10})))
	if text := (&equality.Witness{Left: typ, Right: typ}).String(); len(text) > longestMessage {
		t.Errorf("a witness prints %d bytes", len(text))
	}
}

const box = "type box[a]{n} = ![b]. ?m. |{n}> a * b"

// A panic fails this test, and a hang meets the timeout of go test.
func TestHostileTrees(t *testing.T) {
	sig := equalitytest.Parse(t, box)
	checker := must(equality.New(sig))(t)
	for _, h := range hostiles {
		t.Run(h.name, func(t *testing.T) {
			if !*long && slices.Contains(slowHostiles, h.name) {
				t.Skip("needs -long")
			}
			t.Parallel()
			trial := trial{t, h.malformed, sig, checker}
			switch tree := h.build().(type) {
			case arith.Expr:
				trial.expr(tree)
			case arith.Prop:
				trial.prop(tree, types.One)
			case types.Type:
				trial.typ(tree)
			}
		})
	}
}

func TestNilAndZeroArguments(t *testing.T) {
	sig := equalitytest.Parse(t, box)
	checker := must(equality.New(sig, equality.Option{}, equality.Observe(nil)))(t)
	differ := equality.Query{Left: types.Always(types.One), Right: types.Always(types.Var("a"))}
	cyclic := []equality.Step{{Kind: equality.StepRepeat, Times: big.NewInt(2)}}
	cyclic[0].Trace = cyclic
	shared := nest(100, []equality.Step{{Kind: equality.StepContinue}}, func(body []equality.Step) []equality.Step {
		return slices.Repeat([]equality.Step{{Kind: equality.StepRepeat, Times: big.NewInt(1), Trace: body}}, 2)
	})
	trial := trial{T: t, malformed: true}
	trial.refuses("New of nil", second(signature.New(nil)))
	trial.refuses("New of a nil pointer", second(signature.New((*signature.Def)(nil))))
	trial.refuses("New of zero values", second(signature.New(signature.Def{}, signature.Equation{Premises: make([]signature.Premise, 1)})))
	trial.refuses("Validate of nil", sig.Validate(background, nil, nil, nil))
	trial.refuses("Unfold of nil", second(sig.Unfold(nil)))
	trial.refuses("Unfold with too few arguments", second(sig.Unfold(types.Name("box"))))
	trial.refuses("Check of the zero query", second(checker.Check(background, equality.Query{})))
	trial.refuses("Verify of the zero result", checker.Verify(background, differ, equality.Result{}))
	trial.refuses("Verify of the zero proof", checker.Verify(background, differ, equality.Result{Verdict: equality.Success, Proof: &equality.Proof{}}))
	trial.refuses("Verify of a nil declaration", checker.Verify(background, differ, proof(nil)))
	for i, w := range []*equality.Witness{
		nil, {}, {Trace: cyclic}, {Trace: shared}, {Mismatch: 99, Values: arith.Model{n: nil}},
		{Trace: []equality.Step{{Kind: 99, Sender: 99}}},
		{Trace: []equality.Step{{Kind: equality.StepRepeat}, {Kind: equality.StepNumber, Strides: []*big.Int{nil}}}},
	} {
		trial.refuses(fmt.Sprint("Verify of witness ", i), checker.Verify(background, differ, equality.Result{Verdict: equality.Counterexample, Witness: w}))
		trial.refuses(fmt.Sprint("Replay of witness ", i), equalitytest.Replay(sig, differ, w))
		if text := w.String() + w.Summary(); len(text) > longestMessage {
			t.Errorf("witness %d prints %d bytes", i, len(text))
		}
	}

	// What these return is open, but they must return.
	var noContext context.Context
	trial.malformed = false
	for _, sig := range []*signature.Signature{nil, {}} {
		sig.Decls()
		sig.Lookup("box")
		trial.refuses("Unfold", second(sig.Unfold(types.Name("box"))))
		trial.refuses("Validate", sig.Validate(noContext, nil, nil, types.One))
		trial.refuses("Build", second(signature.Build(noContext, nil, signature.Extending(sig), signature.Option{}, signature.Budget(-1))))
		trial.refuses("Apply", second(internal_names.Apply(sig)))
		trial.refuses("Build", second(equality.Build(noContext, sig, equality.Budget(-1))))
		trial.refuses("Diff", second(equality.Diff(noContext, sig, sig, []string{""})))
	}
	for _, checker := range []*equality.Checker{nil, {}, checker} {
		checker.Equations()
		trial.refuses("Certify", second(checker.Certify(noContext, nil, &equality.Proof{})))
		trial.refuses("Variances", second(checker.Variances("box")))
		trial.refuses("Check", second(checker.Check(noContext, differ, equality.Budget(math.MinInt64))))
		trial.refuses("Check", second(checker.Check(noContext, differ, equality.Budget(math.MaxInt64))))
		trial.refuses("Horn", second(checker.Horn(noContext, differ)))
		trial.refuses("Verify", checker.Verify(noContext, differ, proof()))
	}
	trial.refuses("Entails", second(presburger.Entails(noContext, nil, nil, presburger.Option{})))
	signature.Rename([]signature.Decl{nil, signature.Def{}, signature.Equation{}}, nil)
	trial.refuses("Decls", second((*equality.Proof)(nil).Decls()))
}
