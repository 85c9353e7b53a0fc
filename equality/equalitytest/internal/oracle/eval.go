package oracle

import (
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A truth is a value of Kleene's logic: and is min, or is max, not is minus.
type truth int

const (
	no truth = iota - 1
	maybe
	yes
)

func truthOf(surely, surelyNot bool) truth {
	switch {
	case surely:
		return yes
	case surelyNot:
		return no
	}
	return maybe
}

type binding struct {
	name  arith.Var
	value interval
}

// numbers is an environment in which later bindings hide earlier ones.
type numbers []binding

func (ns numbers) with(name arith.Var, value interval) numbers {
	return append(slices.Clip(ns), binding{name, value})
}

// get returns the value of name, which is 0 if it has none yet.
func (ns numbers) get(name arith.Var) interval {
	for i := len(ns) - 1; i >= 0; i-- {
		if ns[i].name == name {
			return ns[i].value
		}
	}
	return point(zero)
}

// expr evaluates e without any search for the values of quantified variables.
func (ns numbers) expr(e arith.Expr) interval { return (&judge{coarse: true}).expr(e, ns) }

// expr returns an interval that holds every value e can take.
func (j *judge) expr(e arith.Expr, ns numbers) interval {
	switch e := e.(type) {
	case arith.Var:
		return ns.get(e)
	case arith.Const:
		return point(e.Big())
	case *arith.Negation:
		return j.expr(e.Operand, ns).neg()
	case *arith.Binary:
		return apply(e.Op, j.expr(e.Left, ns), j.expr(e.Right, ns))
	case *arith.Conditional:
		switch j.prop(e.Cond, ns) {
		case yes:
			return j.expr(e.Then, ns)
		case no:
			return j.expr(e.Else, ns)
		default:
			return j.expr(e.Then, ns).hull(j.expr(e.Else, ns))
		}
	}
	return interval{}
}

func apply(op arith.Op, a, b interval) interval {
	switch op {
	case arith.OpAdd:
		return a.add(b)
	case arith.OpSub:
		return a.sub(b)
	case arith.OpMul:
		if a.bits()+b.bits() <= budget.MaxBits {
			return a.mul(b)
		}
	case arith.OpDiv:
		return a.div(b)
	case arith.OpMod:
		return a.mod(b)
	case arith.OpMin:
		return a.min(b)
	case arith.OpMax:
		return a.neg().min(b.neg()).neg()
	}
	return interval{}
}

func (a interval) bits() int {
	bits := 0
	for _, end := range [...]*big.Int{a.lo, a.hi} {
		if end != nil {
			bits = max(bits, end.BitLen())
		}
	}
	return bits
}

// splitsPerGuard bounds the work on the quantifiers of one proposition.
const splitsPerGuard = 20_000

// holds evaluates p, where nil is true, and spends fuel on its quantifiers.
func (m *machine) holds(p arith.Prop, ns numbers) truth {
	if p == nil {
		return yes
	}
	j := m.judge()
	defer m.charge(j)
	return j.prop(p, ns)
}

func (m *machine) judge() *judge { return &judge{allowed: max(0, min(splitsPerGuard, m.fuel))} }

func (m *machine) charge(j *judge) { m.fuel -= j.splits }

// A judge evaluates propositions on intervals: yes and no hold for every choice
// of values from them.
type judge struct {
	splits, allowed int
	coarse          bool // an enclosing quantifier's variable is not a point
}

func (j *judge) prop(p arith.Prop, ns numbers) truth {
	switch p := p.(type) {
	case arith.Bool:
		return truthOf(bool(p), true)
	case *arith.Comparison:
		return compare(p.Op, j.expr(p.Left, ns).sub(j.expr(p.Right, ns)))
	case *arith.Divisibility:
		value := j.expr(p.Operand, ns)
		if !value.isPoint() {
			return maybe
		}
		return truthOf(new(big.Int).Mod(value.lo, p.Divisor.Big()).Sign() == 0, true)
	case *arith.Complement:
		return -j.prop(p.Operand, ns)
	case *arith.Compound:
		left := j.prop(p.Left, ns)
		if p.Op == arith.OpImplies {
			left = -left
		}
		switch {
		case p.Op == arith.OpAnd && left != no:
			return min(left, j.prop(p.Right, ns))
		case p.Op != arith.OpAnd && left != yes:
			return max(left, j.prop(p.Right, ns))
		}
		return left
	case *arith.Quantified:
		want := yes
		if p.Op == arith.OpForall {
			want = no
		}
		found := j.along(p, want, point(one), ns)
		if found != yes && p.Sort == arith.Integer {
			found = max(found, j.along(p, want, point(one).neg(), ns))
		}
		return want * found
	}
	return maybe
}

// along tells whether the body of q is want at 0 or anywhere on one side of it.
func (j *judge) along(q *arith.Quantified, want truth, direction interval, ns numbers) truth {
	r, within := ray{v: q.Var, direction: direction, ns: ns}, interval{lo: zero}
	if !j.coarse {
		within.hi = r.horizon(q.Body)
	}
	return j.some(q.Body, want, r, within)
}

func compare(op arith.Relation, difference interval) truth {
	below := truthOf(difference.atMost(-1), difference.atLeast(0))
	above := truthOf(difference.atLeast(1), difference.atMost(0))
	switch op {
	case arith.OpLt:
		return below
	case arith.OpGe:
		return -below
	case arith.OpGt:
		return above
	case arith.OpLe:
		return -above
	case arith.OpNe:
		return max(below, above)
	case arith.OpEq:
		return -max(below, above)
	}
	return maybe
}

// some tells whether body is want at some distance within, along r. It halves
// the interval until the body is constant on each part.
func (j *judge) some(body arith.Prop, want truth, r ray, within interval) truth {
	coarse := j.coarse
	j.coarse = coarse || !within.isPoint()
	result := want * j.prop(body, r.ns.with(r.v, r.direction.mul(within)))
	j.coarse = coarse
	// Under an interval the body may be constant nowhere, so only the first few values are tried.
	if result != maybe || within.isPoint() || j.splits >= j.allowed || within.bits() > 4096 || coarse && within.bits() > 1 {
		return result
	}
	j.splits++
	low, high := within.halves()
	result = j.some(body, want, r, low)
	if result == yes {
		return yes
	}
	return max(result, j.some(body, want, r, high))
}
