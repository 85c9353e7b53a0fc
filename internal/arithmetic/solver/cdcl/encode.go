package cdcl

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/simplex"
)

// require adds guard => f. No decision is in force.
func (e *Engine) require(guard lit, f *logic.Formula) {
	e.m.Spend(1)
	if e.unsat {
		return
	}
	switch f.Op {
	case logic.OpTrue:
	case logic.OpGe:
		x, side, c := e.inequality(f)
		e.requireBound(guard, x, side, c)
	case logic.OpEq, logic.OpDiv:
		x, c := e.equation(f)
		e.requireBound(guard, x, simplex.Lower, c)
		e.requireBound(guard, x, simplex.Upper, c)
	case logic.OpAnd:
		for _, g := range f.Args {
			e.require(guard, g)
		}
	case logic.OpExists:
		e.require(guard, f.Open(e.m, poly.Of(e.Fresh(f.Var.Signed()))))
	case logic.OpForall:
		e.universals = append(e.universals, universal{guard, f})
		e.props[guard>>1].universal = true
	default:
		mark := len(e.stack)
		e.pushOptions(f)
		e.addRequirement(guard, e.stack[mark:])
		e.stack = e.stack[:mark]
	}
}

// pushOptions pushes literals, each of which implies f, and one of which can be true if f is.
func (e *Engine) pushOptions(f *logic.Formula) {
	switch f.Op {
	case logic.OpFalse, logic.OpOr:
		for _, g := range f.Args {
			e.pushOptions(g)
		}
	case logic.OpGe:
		e.stack = append(e.stack, e.atom(e.inequality(f)))
	case logic.OpNe, logic.OpNotDiv:
		x, c := e.equation(f)
		e.stack = append(e.stack, e.atom(x, simplex.Lower, c).not(), e.atom(x, simplex.Upper, c).not())
	default:
		gate := e.newProposition(-1, num.Int{})
		e.require(gate, f)
		e.stack = append(e.stack, gate)
	}
}

// inequality returns the bound that an OpGe atom states.
func (e *Engine) inequality(f *logic.Formula) (simplex.Var, simplex.Side, num.Int) {
	x := e.form(f.Poly, num.Int{})
	if f.Poly.Terms[0].Coef.Sign() < 0 {
		return x, simplex.Upper, f.Poly.Const
	}
	return x, simplex.Lower, f.Poly.Const.Neg()
}

// equation returns a column and the value that any other atom says it has, or has not.
func (e *Engine) equation(f *logic.Formula) (simplex.Var, num.Int) {
	c := f.Poly.Const.Neg()
	if !f.Divisor.IsZero() {
		c = c.Mod(f.Divisor)
	}
	return e.form(f.Poly, f.Divisor), c
}

func (e *Engine) requireBound(guard lit, x simplex.Var, side simplex.Side, c num.Int) {
	if guard != truth {
		e.addRequirement(guard, []lit{e.atom(x, side, c)})
	} else if !e.lp.Assert(x, side, c, simplex.Reason(truth)) {
		e.unsat = true
	}
}

// atom returns the literal that bounds x by c on one side.
func (e *Engine) atom(x simplex.Var, side simplex.Side, c num.Int) lit {
	if side == simplex.Lower {
		return e.atom(x, simplex.Upper, c.Sub(num.Of(1))).not()
	}
	atoms := e.columns[x].atoms
	e.m.Spend(2 + 2*c.Cost())
	if b := e.lp.Bound(x, simplex.Upper); b.Set && b.Value.Cmp(c) <= 0 {
		return truth
	}
	if b := e.lp.Bound(x, simplex.Lower); b.Set && b.Value.Cmp(c) > 0 {
		return falsity
	}
	at, found := slices.BinarySearchFunc(atoms, c, func(l lit, c num.Int) int { return e.props[l>>1].bound.Cmp(c) })
	if found {
		return atoms[at]
	}
	e.m.Spend((len(atoms) - at) / 128)
	l := e.newProposition(x, c)
	if at > 0 {
		e.addClause(atoms[at-1].not(), []lit{l})
	}
	if at < len(atoms) {
		e.addClause(atoms[at], []lit{l.not()})
	}
	e.columns[x].atoms = slices.Insert(atoms, at, l)
	return l
}

func (e *Engine) newProposition(x simplex.Var, bound num.Int) lit {
	e.m.Spend(5)
	n := len(e.props)
	e.props = slices.Grow(e.props, 1)[:n+1]
	p := &e.props[n]
	*p = proposition{bound: bound, column: x, requirement: -1, watchers: [2][]span{p.watchers[0][:0], p.watchers[1][:0]}}
	return lit(2 * n)
}

func (e *Engine) addRequirement(guard lit, options []lit) {
	if !e.addClause(guard.not(), options) {
		return
	}
	// The clause gets reordered, so the requirement has its own copy.
	gate := &e.props[guard>>1]
	e.requirements = append(e.requirements, requirement{guard, e.store(options), gate.requirement})
	gate.requirement = int32(len(e.requirements) - 1)
	if len(options) > 1 {
		e.choices = append(e.choices, gate.requirement)
	}
}

func (e *Engine) store(lits []lit) span {
	if len(e.lits) > 1<<28 {
		e.m.Exceed("clauses in one search")
	}
	e.lits = append(e.lits, lits...)
	return span{int32(len(e.lits) - len(lits)), int32(len(e.lits))}
}

// addClause adds the disjunction of first and rest while no decision is in
// force. It returns false if that is met already, or by now.
func (e *Engine) addClause(first lit, rest []lit) bool {
	e.m.Spend(3 + len(rest))
	start, met := len(e.lits), false
	for i := -1; i < len(rest) && !met; i++ {
		l := first
		if i >= 0 {
			l = rest[i]
		}
		met = e.value(l) > 0
		// A literal may repeat, but the two that are watched must differ.
		if e.value(l) == 0 && (len(e.lits) == start || e.lits[start] != l) {
			e.lits = append(e.lits, l)
		}
	}
	switch n := len(e.lits) - start; {
	case met:
	case n == 0:
		e.unsat = true
	case n == 1:
		e.assign(e.lits[start], span{})
	default:
		e.watch(span{int32(start), int32(len(e.lits))})
		return true
	}
	e.lits = e.lits[:start]
	return false
}
