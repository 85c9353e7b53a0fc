package presburger_test

import (
	"maps"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
)

// This file has Cooper's algorithm as in the textbook. It shares no code with
// the solver, and unlike brute force it can check unbounded quantifiers.

// A linear form has its constant under the empty name.
type form map[arith.Var]int64

func (f form) plus(k int64, g form) form {
	sum := form{}
	maps.Copy(sum, f)
	for v, c := range g {
		if max(k, -k, c, -c, sum[v], -sum[v]) > 1<<30 {
			panic(tooHard{})
		}
		if sum[v] += k * c; sum[v] == 0 {
			delete(sum, v)
		}
	}
	return sum
}

func (f form) constant() bool { return len(f) == 0 || len(f) == 1 && f[""] != 0 }

type tooHard struct{}

func formOf(e arith.Expr) form {
	switch e := e.(type) {
	case arith.Var:
		return form{e: 1}
	case arith.Const:
		return form{}.plus(e.Big().Int64(), form{"": 1})
	}
	switch e := e.(*arith.Binary); e.Op {
	case arith.OpAdd:
		return formOf(e.Left).plus(1, formOf(e.Right))
	case arith.OpSub:
		return formOf(e.Left).plus(-1, formOf(e.Right))
	default:
		return form{}.plus(formOf(e.Left)[""], formOf(e.Right))
	}
}

// A clause is a conjunction or disjunction of its parts, or if it has a form,
// an atom: the form is at least 0, or is or is not a multiple of the divisor.
type clause struct {
	form     form
	divisor  int64
	positive bool // for parts: a conjunction
	parts    []clause
}

func junction(and bool, parts ...clause) clause {
	c := clause{positive: and}
	for _, p := range parts {
		if p.form != nil || len(p.parts) > 0 {
			c.parts = append(c.parts, p)
		} else if p.positive != and {
			return p
		}
	}
	return c
}

func atom(f form, divisor int64, positive bool) clause {
	switch {
	case !f.constant():
		return clause{form: f, divisor: divisor, positive: positive}
	case divisor == 0:
		return junction(f[""] >= 0)
	}
	return junction((f[""]%divisor == 0) == positive)
}

type cooper struct{ work int }

func (k *cooper) rewrite(c clause, flip bool, f func(clause) clause) clause {
	if k.work++; k.work > 20_000 {
		panic(tooHard{})
	}
	if c.form != nil {
		return f(c)
	}
	parts := make([]clause, len(c.parts))
	for i, p := range c.parts {
		parts[i] = k.rewrite(p, flip, f)
	}
	return junction(c.positive != flip, parts...)
}

func (k *cooper) not(c clause) clause {
	return k.rewrite(c, true, func(a clause) clause {
		if a.divisor == 0 {
			return atom(form{"": -1}.plus(-1, a.form), 0, true)
		}
		return atom(a.form, a.divisor, !a.positive)
	})
}

func lcm(a, b int64) int64 {
	l := a / new(big.Int).GCD(nil, nil, big.NewInt(a), big.NewInt(b)).Int64() * max(b, -b)
	if l > 1<<20 {
		panic(tooHard{})
	}
	return l
}

// exists scales v to have the coefficient 1 or -1, and then tries it at each
// lower bound plus each remainder. Being natural, it has a lower bound.
func (k *cooper) exists(v arith.Var, c clause) clause {
	scale := int64(1)
	k.rewrite(c, false, func(a clause) clause {
		if a.form[v] != 0 {
			scale = lcm(scale, a.form[v])
		}
		return a
	})
	period, lower := scale, []form{{}}
	c = k.rewrite(c, false, func(a clause) clause {
		if a.form[v] == 0 {
			return a
		}
		factor := scale / max(a.form[v], -a.form[v])
		a.form, a.divisor = form{}.plus(factor, a.form), a.divisor*factor
		if a.form[v] /= scale; a.divisor != 0 {
			period = lcm(period, a.divisor)
		} else if a.form[v] > 0 {
			lower = append(lower, form{v: 1}.plus(-1, a.form))
		}
		return a
	})
	c = junction(true, c, atom(form{v: 1}, 0, true), atom(form{v: 1}, scale, true))
	var cases []clause
	for _, bound := range lower {
		for r := range period {
			shift := bound.plus(r, form{"": 1}).plus(-1, form{v: 1})
			cases = append(cases, k.rewrite(c, false, func(a clause) clause {
				return atom(a.form.plus(a.form[v], shift), a.divisor, a.positive)
			}))
		}
	}
	return junction(false, cases...)
}

func (k *cooper) eliminate(p arith.Prop) clause {
	switch p := p.(type) {
	case arith.Bool:
		return junction(bool(p))
	case *arith.Complement:
		return k.not(k.eliminate(p.Operand))
	case *arith.Divisibility:
		return atom(formOf(p.Operand), p.Divisor.Big().Int64(), true)
	case *arith.Comparison:
		difference := formOf(p.Left).plus(-1, formOf(p.Right))
		ge, le := atom(difference, 0, true), atom(form{}.plus(-1, difference), 0, true)
		eq := junction(true, ge, le)
		return map[arith.Relation]clause{
			arith.OpGe: ge, arith.OpLe: le, arith.OpEq: eq, arith.OpLt: k.not(ge), arith.OpGt: k.not(le), arith.OpNe: k.not(eq),
		}[p.Op]
	case *arith.Compound:
		left := k.eliminate(p.Left)
		if p.Op == arith.OpImplies {
			left = k.not(left)
		}
		return junction(p.Op == arith.OpAnd, left, k.eliminate(p.Right))
	}
	q := p.(*arith.Quantified)
	if q.Op == arith.OpExists {
		return k.exists(q.Var, k.eliminate(q.Body))
	}
	return k.not(k.exists(q.Var, k.not(k.eliminate(q.Body))))
}

func cooperSatisfiable(p arith.Prop) (verdict presburger.Verdict) {
	defer func() {
		if r := recover(); r != nil && r != (tooHard{}) {
			panic(r)
		}
	}()
	for _, v := range arith.FreeVars(p) {
		p = arith.Exists(v, p)
	}
	if new(cooper).eliminate(p).positive {
		return proved
	}
	return refuted
}

func TestAgainstCooper(t *testing.T) {
	verdicts := tally{}
	testenv.Check(t, 400, func(t *rapid.T) {
		p := drawn(t, shape{minVars: 1, maxVars: 2, coef: 4, atoms: 4, quantifiers: 2, prefix: rapid.Bool().Draw(t, "prefix")}).prop()
		want := cooperSatisfiable(p)
		verdicts[want]++
		if got := satisfiable(t, p); got.Verdict == presburger.Unknown || want != presburger.Unknown && got.Verdict != want {
			t.Fatalf("%v: got %v, Cooper says %v", p, got.Verdict, want)
		}
	})
	verdicts.require(t, 40)
}
