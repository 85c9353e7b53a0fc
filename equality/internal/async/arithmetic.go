package async

import (
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

var zero, one = arith.Int(0), arith.Int(1)

// and is arith.And, but gives nil for no condition.
func and(p, q arith.Prop) arith.Prop {
	if p == nil && q == nil {
		return nil
	}
	return arith.And(p, q)
}

// weigh charges for each node of t, however it shares them, and returns their number.
func weigh(m *budget.Meter, t arith.Term) int {
	m.Spend(1)
	switch t := t.(type) {
	case arith.Var, arith.Const, arith.Bool:
		return 1
	case *arith.Negation:
		return 1 + weigh(m, t.Operand)
	case *arith.Complement:
		return 1 + weigh(m, t.Operand)
	case *arith.Divisibility:
		return 1 + weigh(m, t.Operand)
	case *arith.Quantified:
		return 1 + weigh(m, t.Body)
	case *arith.Binary:
		return 1 + weigh(m, t.Left) + weigh(m, t.Right)
	case *arith.Comparison:
		return 1 + weigh(m, t.Left) + weigh(m, t.Right)
	case *arith.Compound:
		return 1 + weigh(m, t.Left) + weigh(m, t.Right)
	case *arith.Conditional:
		return 1 + weigh(m, t.Cond) + weigh(m, t.Then) + weigh(m, t.Else)
	default:
		m.Exceed("an unknown form of arithmetic")
		return 0
	}
}

// Index is the inverse of [Variable].
func Index(x arith.Var) int {
	i, _ := strconv.Atoi(string(x[1:]))
	return i
}

// Lookup gives the number of a message and the variables of a state their values, for package lower.
func Lookup(number poly.Poly, variable func(i int) poly.Poly) func(arith.Var) poly.Poly {
	return func(x arith.Var) poly.Poly {
		if x == Number {
			return number
		}
		return variable(Index(x))
	}
}

func constants(values []num.Int, number num.Int) func(arith.Var) poly.Poly {
	return Lookup(poly.Constant(number), func(i int) poly.Poly { return poly.Constant(values[i]) })
}

func noVariable(poly.Var) num.Int { return num.Int{} }

// truth decides a closed formula, or else stops the meter.
func truth(m *budget.Meter, f *logic.Formula) bool {
	holds, known := solver.Eval(m, f, noVariable)
	if !known {
		m.Exceed("a quantifier over nonlinear arithmetic")
	}
	return holds
}

// Holds evaluates a guard, which may be nil.
func Holds(m *budget.Meter, guard arith.Prop, values []num.Int, number num.Int) bool {
	m.Spend(1)
	return guard == nil || truth(m, lower.Prop(m, guard, constants(values, number)))
}

// Apply evaluates the update of an edge.
func (e *Edge) Apply(m *budget.Meter, values []num.Int, number num.Int) []num.Int {
	if len(e.Update) == 0 {
		return nil
	}
	lookup := constants(values, number)
	evaluate := func(m *budget.Meter, let piecewise.Let) poly.Poly {
		return poly.Constant(let.Eval(m, noVariable, func(f *logic.Formula) bool { return truth(m, f) }))
	}
	next := make([]num.Int, len(e.Update))
	for i, index := range e.Update {
		next[i] = lower.ExprWith(m, index, lookup, evaluate).Const
	}
	return next
}

// under returns the guard and the update of an edge with expressions in place of the
// variables of its state and of the number.
func (e *Edge) under(m *budget.Meter, values []arith.Expr, number arith.Expr) (arith.Prop, []arith.Expr) {
	m.Spend(2 + 2*e.size)
	if e.size == 0 {
		return nil, nil
	}
	with := map[arith.Var]arith.Expr{Number: number}
	for i, value := range values {
		with[Variable(i)] = value
	}
	update := make([]arith.Expr, len(e.Update))
	for i, index := range e.Update {
		update[i] = arith.Subst(index, with)
	}
	return arith.SubstProp(e.Guard, with), update
}
