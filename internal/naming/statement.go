package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Program is a signature as the naming pass sees it. It may be shared between goroutines.
type Program struct{ Table *validity.Table }

// Node returns the node of a defined name. It leaves out any delay before the first constructor.
func (p Program) Node(m *budget.Meter, name string) *term.Node {
	return lookup(m, p.Table, name).name(m).node
}

// A Statement is some types under a constraint, after the naming pass.
type Statement struct {
	Vars     []arith.Var // the user's; that of number i is Vars[i]
	TypeVars []types.Var // the free ones; type variable -1-i is TypeVars[i]

	// Variables lists the index variables by number, with their sorts: first the
	// user's, then an extra one for each min, max, if, div and mod outside all
	// constructors. Locals defines the extra ones.
	Variables []poly.Var
	Locals    piecewise.Locals

	Constraint *logic.Formula // the user's, and the definitions of the extra variables
	Terms      []*term.Term
}

// Name runs the pass on types that are valid in a context. The trees are read
// again as the terms are unfolded, and must not change until then.
func (p Program) Name(m *budget.Meter, context validity.Context, ts ...types.Type) Statement {
	return (&declaration{table: p.Table, sides: ts}).statement(m, context)
}

// NameEquation runs the pass on the sides of an eqtype, and those of its premises.
func (p Program) NameEquation(m *budget.Meter, e *validity.Decl) Statement {
	context := validity.Context{Vars: e.Vars, Sorts: e.Sorts, Constraint: e.Constraint}
	return (&declaration{table: p.Table, decl: e, sides: e.Parts}).statement(m, context)
}

var spareSurveys small.Spare[survey]

func (d *declaration) statement(m *budget.Meter, context validity.Context) Statement {
	ts := d.sides
	surveyed := spareSurveys.Get()
	defer spareSurveys.Put(surveyed)
	surveyed.ofStatement(m, d.table, ts)
	outlineAll(m, surveyed.needs)
	root := d.buildStatement(m, surveyed, context)
	for i := range root.parts() {
		root.nameMentioned(m, i)
	}

	l := beginLowering(m, root)
	defer l.end()
	s := Statement{Vars: slices.Clone(context.Vars), TypeVars: surveyed.freeTypeVars.List, Terms: make([]*term.Term, len(ts))}
	s.Constraint = l.prop(context.Constraint)
	for i, t := range ts {
		l.cursor = root.parts()[i].firstRef
		s.Terms[i] = l.term(t, true)
	}
	s.Locals, s.Variables = l.locals, make([]poly.Var, len(s.Vars), l.locals.Next)
	for i := range s.Variables {
		s.Variables[i] = root.node.Param(i)
	}
	if len(s.Vars) < s.Locals.Next {
		for v := range s.Locals.All() {
			s.Variables = append(s.Variables, v)
		}
		s.Constraint = logic.And(s.Constraint, s.Locals.Facts())
	}
	return s
}

// Values returns a value for each of the Variables, given one for each of the user's.
func (s *Statement) Values(m *budget.Meter, given []num.Int) []num.Int {
	values := slices.Clone(given)
	value := func(v poly.Var) num.Int { return values[v.Index()] }
	holds := func(cond *logic.Formula) bool {
		closed := cond.Subst(m, func(v poly.Var) poly.Poly { return poly.Constant(value(v)) })
		if (*solver.Facts)(nil).Entails(m, closed) {
			return true
		}
		if !(*solver.Facts)(nil).Entails(m, logic.Not(closed)) {
			m.Exceed("the condition of an if, which is not linear")
		}
		return false
	}
	for _, let := range s.Locals.All() {
		values = append(values, let.Eval(m, value, holds))
	}
	return values
}
