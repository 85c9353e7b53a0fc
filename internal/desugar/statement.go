package desugar

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Statement is some types under a constraint, as terms: a query or an eqtype.
type Statement struct {
	// Root is a node whose parameters are the variables, and whose Body has the types.
	// In Written they are the type arguments of a name.
	Root *term.Node
	// Nodes are the Root and all that the statement writes out, by their Number.
	Nodes []*term.Node

	// Variables lists the index variables by number, with their sorts: first the
	// user's, then an extra one for each min, max, if, div and mod outside all
	// constructors. Locals defines the extra ones.
	Variables []poly.Var
	Locals    piecewise.Locals

	Constraint *logic.Formula // the user's, and the definitions of the extra variables
	Terms      []*term.Term   // in them, type variable -1-i is Root.Types[i]
}

// Query desugars types that are valid in a context. The trees are read again as the
// terms are unfolded, and must not change until then.
func Query(s *term.Store, table *validity.Table, context validity.Context, ts ...types.Type) (st Statement) {
	st.state(s, liftStatement(s.Meter, &s.Room, table, nil, context, ts), context.Constraint)
	return st
}

// Equation desugars the sides of an eqtype, and those of its premises.
func Equation(s *term.Store, e *validity.Decl) (st Statement) {
	context := validity.Context{Vars: e.Vars, Sorts: e.Sorts}
	st.state(s, liftStatement(s.Meter, &s.Room, e.Group.Table, e, context, e.Parts), e.Constraint)
	return st
}

// liftStatement returns the Nodes of a statement.
func liftStatement(m *budget.Meter, room *term.Room, table *validity.Table, decl *validity.Decl, context validity.Context, ts []types.Type) []*term.Node {
	l := newLifter(m, room, table)
	defer l.release()
	for _, t := range ts {
		l.free.walk(t)
	}
	m.Spend(len(context.Vars))
	l.bindAll(l.freeTypeVars(ts), context.Vars, context.Sorts)
	root := l.newNode(l.allInScope(), decl)
	together := room.Roots.New()
	together.TypeArgs = append(together.Sides[:0], ts...)
	root.Written = &together.Named
	root.Body = l.room.Uses.Take(len(ts))
	l.current = root
	for i, t := range ts {
		l.side = i
		root.Body[i] = l.use(t)
	}
	l.finish()
	return append(room.NodeLists.Blank(len(l.nodes))[:0], l.nodes...)
}

// freeTypeVars sorts them by name, so that no node depends on the order of the sides.
func (l *lifter) freeTypeVars(ts []types.Type) []types.Var {
	vars := l.typeVars[:0]
	for _, x := range l.free.names {
		if x.kind == typeKind {
			vars = append(vars, types.Var(x.text))
		}
	}
	if l.free.many {
		for _, t := range ts {
			vars = append(vars, types.FreeTypeVars(t)...)
		}
	}
	l.typeVars = vars
	if len(vars) < 2 {
		return vars
	}
	l.m.Spend(4 * len(vars))
	slices.Sort(vars)
	return slices.Compact(vars)
}

// state fills in st from its nodes, with variables in place of the parameters of the root.
func (st *Statement) state(s *term.Store, nodes []*term.Node, constraint arith.Prop) {
	root := nodes[0]
	args := s.TermLists.Blank(len(root.Types))
	for i := range args {
		args[i] = term.Variable(term.TypeVar(-1 - i))
	}
	st.Root = root
	st.Nodes = nodes
	st.Variables = s.Variables.Blank(root.Params())
	st.Terms = s.TermLists.Blank(len(root.Body))
	indices := s.IndexLists.Blank(root.Params())
	for i := range indices {
		st.Variables[i] = root.Param(i)
		indices[i] = poly.Of(root.Param(i))
	}
	whole := s.Apply(root, args, indices)

	st.Locals.Next = root.Params()
	st.Constraint = s.Prop(whole, &st.Locals, constraint)
	for i, side := range root.Body {
		st.Terms[i] = s.Instantiate(whole, &st.Locals, side)
	}
	if st.Locals.Next > root.Params() {
		for v := range st.Locals.All() {
			st.Variables = append(st.Variables, v)
		}
		st.Constraint = logic.And(st.Constraint, st.Locals.Facts())
	}
}

// Values returns a value for each of the Variables, given one for each of the user's.
func (st *Statement) Values(m *budget.Meter, given []num.Int) []num.Int {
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
	for _, let := range st.Locals.All() {
		values = append(values, let.Eval(m, value, holds))
	}
	return values
}
