package term

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A definition keeps its arithmetic as the user wrote it. That is multiplied out only
// when a term is unfolded, so what no query looks at costs nothing.

// An environment gives the index variables of a definition their values.
type environment struct {
	of *Term

	// The variable of the definition's quantifier, if it has one.
	binder arith.Var
	number poly.Poly

	locals     piecewise.Locals
	usedLocals bool
}

func (env *environment) value(m *budget.Meter, x arith.Var) poly.Poly {
	if x == env.binder {
		return env.number
	}
	position, ok := env.of.Node.position(x)
	if !ok {
		m.Exceed("a variable that is not in scope")
	}
	return env.of.Indices[position]
}

// A reader has the two callbacks that package lower needs. A store makes them once,
// since a pair for each expression would take two allocations.
type reader struct {
	environment
	variable func(arith.Var) poly.Poly
	local    lower.Namer
}

func newReader(s *Store) *reader {
	r := new(reader)
	r.variable = func(x arith.Var) poly.Poly { return r.value(s.Meter, x) }
	r.local = func(m *budget.Meter, let piecewise.Let) poly.Poly {
		r.usedLocals = true
		return r.locals.Apply(m, let)
	}
	return r
}

func (f *frame) expr(e arith.Expr) poly.Poly {
	if x, ok := e.(arith.Var); ok {
		return f.value(f.s.Meter, x)
	}
	r := f.s.reader
	r.environment = f.environment
	value := lower.ExprWith(f.s.Meter, e, r.variable, r.local)
	f.environment = r.environment
	return value
}

func (f *frame) prop(p arith.Prop) *logic.Formula {
	r := f.s.reader
	r.environment = f.environment
	formula := lower.PropWith(f.s.Meter, p, r.variable, r.local)
	f.environment = r.environment
	return formula
}
