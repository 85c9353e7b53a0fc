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

// expr returns an interval that holds every value e can take.
func (ns numbers) expr(e arith.Expr) interval {
	switch e := e.(type) {
	case arith.Var:
		return ns.get(e)
	case arith.Const:
		return point(e.Big())
	case *arith.Negation:
		return ns.expr(e.Operand).neg()
	}
	binary := e.(*arith.Binary)
	a, b := ns.expr(binary.Left), ns.expr(binary.Right)
	switch binary.Op {
	case arith.OpAdd:
		return a.add(b)
	case arith.OpSub:
		return a.sub(b)
	}
	if a.bits()+b.bits() > budget.MaxBits {
		return interval{}
	}
	return a.mul(b)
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
	allowed := max(0, min(splitsPerGuard, m.fuel))
	j := judge{splits: allowed}
	result := j.prop(p, ns)
	m.fuel -= allowed - j.splits
	return result
}

// A judge evaluates propositions on intervals: yes and no hold for every choice
// of values from them.
type judge struct {
	splits int
	coarse bool // an enclosing quantifier's variable is not a point
}

func (j *judge) prop(p arith.Prop, ns numbers) truth {
	switch p := p.(type) {
	case arith.Bool:
		return truthOf(bool(p), true)
	case *arith.Comparison:
		return compare(p.Op, ns.expr(p.Left).sub(ns.expr(p.Right)))
	case *arith.Divisibility:
		value := ns.expr(p.Operand)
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
	}
	q := p.(*arith.Quantified)
	within := interval{lo: zero}
	if !j.coarse {
		within.hi = horizon(q, ns)
	}
	if q.Op == arith.OpExists {
		return j.some(q, yes, within, ns)
	}
	return -j.some(q, no, within, ns)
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
	}
	return -max(below, above)
}

// some tells whether the body of q is want for some value within, by halving
// the interval until the body is constant on each part.
func (j *judge) some(q *arith.Quantified, want truth, within interval, ns numbers) truth {
	coarse := j.coarse
	j.coarse = coarse || !within.isPoint()
	result := want * j.prop(q.Body, ns.with(q.Var, within))
	j.coarse = coarse
	// Under an interval the body may be constant nowhere, so only the first few values are tried.
	if result != maybe || within.isPoint() || j.splits <= 0 || within.bits() > 4096 || coarse && within.bits() > 1 {
		return result
	}
	j.splits--
	low, high := within.halves()
	if result = j.some(q, want, low, ns); result == yes {
		return yes
	}
	return max(result, j.some(q, want, high, ns))
}
