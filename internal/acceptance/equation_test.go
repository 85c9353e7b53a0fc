package acceptance

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// withEquations adds the equations that are valid, true or not, to the pair's signature.
func withEquations(p equalitytest.Pair, equations []signature.Equation) equalitytest.Pair {
	decls := p.Signature.Decls()
	for _, e := range equations {
		decls = append(decls, e)
	}
	p.Signature, _ = signature.Build(background, decls)
	return p
}

// overstated makes an equation claim more, or something else.
func overstated(t *rapid.T, e signature.Equation) signature.Equation {
	e.Premises = slices.Clone(e.Premises)
	switch change := rapid.IntRange(0, 5).Draw(t, "change"); {
	case change >= 3 && len(e.Premises) > 0:
		i := rapid.IntRange(0, len(e.Premises)-1).Draw(t, "premise")
		premise := &e.Premises[i]
		if premise.Subtype = true; change == 4 {
			premise.Left, premise.Right = premise.Right, premise.Left
		}
		if e.Subtype = e.Subtype || rapid.Bool().Draw(t, "subtype"); change == 5 {
			e.Premises = slices.Delete(e.Premises, i, i+1)
		}
	case change == 0 && e.Subtype:
		e.Subtype = false
	case change == 1 && e.Subtype:
		e.Left, e.Right = e.Right, e.Left
	case change == 2 && e.Constraint != nil:
		e.Constraint = nil
	case len(e.Vars) > 0:
		v := rapid.SampledFrom(e.Vars).Draw(t, "variable")
		e.Right = types.Subst(e.Right, types.Substitution{Indices: map[arith.Var]arith.Expr{v: arith.Add(v, arith.Int(2))}})
	}
	return e
}

func equationQuery(e signature.Equation) equality.Query {
	return equality.Query{Vars: e.Vars, Sorts: e.Sorts, Constraints: e.Constraint, Left: e.Left, Right: e.Right, Subtype: e.Subtype}
}

// refutation looks for a counterexample to e. Under premises, it tries a few
// types for its type variables, and small numbers where a premise has an index.
func refutation(t reporter, sig *signature.Signature, e signature.Equation) *equality.Witness {
	t.Helper()
	if len(e.Premises) == 0 {
		return must(equalitytest.Bisimulate(sig, equationQuery(e), bounds))(t).Witness
	}
	few := types.On("l", types.One)
	choices := []types.Type{types.Plus(few), types.Plus(few, types.On("r", types.One)), types.After(arith.Int(1), types.Plus(few))}
	random := rand.New(rand.NewPCG(1, 2))
	for range 24 {
		with := types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
		for _, v := range e.TypeVars {
			with.Types[v] = choices[random.IntN(5)%3]
		}
		for _, p := range e.Premises {
			for _, v := range types.FreeVars(types.Tensor(p.Left, p.Right)) {
				with.Indices[v] = arith.Int(random.Int64N(3))
			}
		}
		instance := func(left, right types.Type, subtype bool) equality.Query {
			return equality.Query{Left: types.Subst(left, with), Right: types.Subst(right, with), Subtype: subtype}
		}
		if slices.ContainsFunc(e.Premises, func(p signature.Premise) bool {
			r, err := equalitytest.Bisimulate(sig, instance(p.Left, p.Right, p.Subtype), equalitytest.Bounds{Pairs: 50})
			return err != nil || r.Verdict != equality.Success
		}) {
			continue
		}
		q := instance(e.Left, e.Right, e.Subtype)
		q.Vars, q.Constraints = e.Vars, arith.SubstProp(e.Constraint, with.Indices)
		if w := must(equalitytest.Bisimulate(sig, q, equalitytest.Bounds{Pairs: 100, Number: 1}))(t).Witness; w != nil {
			return w
		}
	}
	return nil
}

// judgeEquations holds the verdict on each equation to the definition.
func judgeEquations(t reporter, sig *signature.Signature, checker *equality.Checker) {
	t.Helper()
	for _, e := range checker.Equations() {
		switch {
		case len(e.Equation.Premises) == 0:
			judge(t, sig, equationQuery(e.Equation), e.Result)
		case e.Result.Verdict == equality.Success:
			if w := refutation(t, sig, e.Equation); w != nil {
				t.Fatalf("%v was proved, but:\n%v", e.Equation, w)
			}
		}
	}
}

func TestTrueEquationsAreProved(t *testing.T) {
	var seen tally
	testenv.Check(t, 150, func(t *rapid.T) {
		p := relatedPairs.Draw(t, "pair")
		p = withEquations(p, p.Lemmas)
		checker, _ := equality.Build(background, p.Signature)
		for _, e := range checker.Equations() {
			if e.Result.Verdict == equality.Counterexample {
				t.Fatalf("%v holds by construction, but:\n%v", e.Equation, e.Result.Witness)
			}
			seen.add(e.Result, p)
		}
	})
	seen.showUndecided(t)
	seen.require(t, floors{decided: 97})
}

func TestFalseEquationsAreNeverUsed(t *testing.T) {
	var seen tally
	testenv.Check(t, 250, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		var equations []signature.Equation
		for _, e := range p.Lemmas {
			if rapid.Bool().Draw(t, "overstate") {
				e = overstated(t, e)
			}
			equations = append(equations, e)
		}
		if q := p.Query; rapid.Bool().Draw(t, "declare the query") {
			equations = append(equations, queryEquation(q))
		}
		p = withEquations(p, equations)
		t.Logf("with its equations:\n%v", p)

		opts := rapid.SampledFrom([][]equality.Option{{modest}, {modest, equality.PaperRules()}, {equality.Budget(200)}}).Draw(t, "options")
		checker, err := equality.Build(background, p.Signature, opts...)
		judgeEquations(t, p.Signature, checker)
		proved := true
		for _, e := range checker.Equations() {
			proved = proved && e.Result.Verdict == equality.Success
			seen.add(e.Result, p)
		}
		if proved != (err == nil) {
			t.Fatalf("every equation proved: %v, but the error is %v", proved, err)
		}
		judge(t, p.Signature, p.Query, must(checker.Check(background, p.Query))(t))
	})
	seen.require(t, floors{success: 20, counterexample: 15})
}

func queryEquation(q equality.Query) signature.Equation {
	return signature.Equation{
		TypeVars: types.FreeTypeVars(types.Tensor(q.Left, q.Right)),
		Vars:     q.Vars, Constraint: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype,
	}
}
