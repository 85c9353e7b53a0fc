package automaton

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Condition is a formula over some inputs, which are the first variables, and
// over locals, which stand for a min, max, if, div or mod of these.
type Condition struct {
	Formula *logic.Formula
	Locals  piecewise.Locals
	Lets    []Let // the same as Locals, as a list

	// Vague says that the real condition depends on a forgotten type. Formula is then true.
	Vague bool
}

// A Let defines one local.
type Let struct {
	Var poly.Var
	piecewise.Let
}

// Always is the condition that holds.
var Always = Condition{Formula: logic.True}

var vague = Condition{Formula: logic.True, Vague: true}

// NewCondition returns f, whose locals come right after its inputs.
func NewCondition(f *logic.Formula, locals piecewise.Locals) Condition {
	c := Condition{Formula: f, Locals: locals}
	for v, let := range locals.All() {
		c.Lets = append(c.Lets, Let{v, let})
	}
	return c
}

// Not returns the opposite of c. That of a vague condition is vague.
func (c Condition) Not() Condition {
	if !c.Vague {
		c.Formula = logic.Not(c.Formula)
	}
	return c
}

// substitution returns what the variables of c stand for, given its inputs. The
// locals of c become locals of l.
func (c Condition) substitution(m *budget.Meter, l *piecewise.Locals, inputs []poly.Poly) func(poly.Var) poly.Poly {
	values := slices.Clip(inputs)
	image := func(v poly.Var) poly.Poly { return values[v.Index()] }
	for _, let := range c.Lets {
		value := l.Apply(m, let.Subst(m, image))
		values = append(values[:let.Var.Index():let.Var.Index()], value)
		m.Spend(len(values) / 4)
	}
	return image
}

// Of returns c with values for its inputs. The locals of c become locals of l.
func (c Condition) Of(m *budget.Meter, l *piecewise.Locals, inputs []poly.Poly) *logic.Formula {
	return c.Formula.Subst(m, c.substitution(m, l, inputs))
}

// Both returns the conjunction of two conditions on some inputs, or on the first few of them.
func Both(m *budget.Meter, inputs []poly.Var, a, b Condition) Condition {
	locals := piecewise.Locals{Next: len(inputs)}
	values := Polys(inputs)
	return NewCondition(logic.And(a.Of(m, &locals, values), b.Of(m, &locals, values)), locals)
}

// Polys returns each variable as a polynomial.
func Polys(vars []poly.Var) []poly.Poly {
	polys := make([]poly.Poly, len(vars))
	for i, v := range vars {
		polys[i] = poly.Of(v)
	}
	return polys
}

// An Evaluator works out conditions on plain numbers. It is for one goroutine.
type Evaluator struct {
	Meter *budget.Meter

	values, next []num.Int
}

func (ev *Evaluator) value(v poly.Var) num.Int { return ev.values[v.Index()] }

// Holds reports whether c is known to hold of these inputs.
func (ev *Evaluator) Holds(c Condition, inputs []num.Int) bool {
	return ev.holds(c, inputs, num.Int{}, false)
}

// HoldsWith is [Evaluator.Holds] with a number as the last input.
func (ev *Evaluator) HoldsWith(c Condition, values []num.Int, number num.Int) bool {
	return ev.holds(c, values, number, true)
}

func (ev *Evaluator) holds(c Condition, values []num.Int, number num.Int, numbered bool) bool {
	m := ev.Meter
	m.Spend(1 + len(values)/4)
	ev.values = append(ev.values[:0], values...)
	if numbered {
		ev.values = append(ev.values, number)
	}
	decided := true
	truth := func(f *logic.Formula) bool {
		holds, known := solver.Eval(m, f, ev.value)
		decided = decided && known
		return holds
	}
	for _, let := range c.Lets {
		ev.values = append(ev.values[:let.Var.Index()], let.Eval(m, ev.value, truth))
	}
	return truth(c.Formula) && decided
}
