package match

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/types"
)

// clues are what a walk has found, in the order in which it did.
type clues struct {
	equations []equation
	limits    []limit
}

// An equation says that a polynomial with unknowns is 0.
type equation struct {
	path
	zero poly.Poly
}

// A limit relates a type unknown, after a delay, to a type.
type limit struct {
	path
	unknown  types.Var
	delay    arith.Expr
	relation relation
	other    suspend.Type
}

// A relation says where the other type of a limit lies.
type relation uint8

const (
	equal relation = iota
	lower
	upper
)

// unknown notes a limit if head is an unknown, and reports whether it is.
func (w *walk) unknown(g goal, head, other suspend.Type, onLeft bool) bool {
	a, isVar := head.Tree.(types.Var)
	if !isVar || !slices.Contains(w.open.types, a) {
		return false
	}
	l := limit{path: g.path, unknown: a, delay: head.Delay, other: other}
	if head.Mirrored {
		l.other = other.Dual()
	}
	switch {
	case !g.subtype:
	case onLeft != head.Mirrored:
		l.relation = upper
	default:
		l.relation = lower
	}
	w.limits = append(w.limits, l)
	if head.Delay != nil {
		w.equate(g.atMost(likely).path, head.Delay, w.Head(other).Delay)
	}
	w.within(l)
	return true
}

// within also notes what the other type of a limit becomes past a silent promise, or a
// conditional. The whole may mention a number that was sent, and the part not.
func (w *walk) within(l limit) {
	head := w.Head(l.other)
	past := func(cond arith.Prop, part types.Type) {
		inner := l
		inner.path = w.assume(goal{path: l.path}, cond).atMost(likely).path
		inner.other = head.Instead(part)
		w.limits = append(w.limits, inner)
		w.within(inner)
	}
	switch tree := head.Tree.(type) {
	case *types.Guard:
		if w.Silent {
			past(w.Prop(head, tree.Cond), tree.Next)
		}
	case *types.IfElse:
		past(w.Prop(head, tree.Cond), tree.Then)
		past(suspend.Not(w.Prop(head, tree.Cond)), tree.Else)
	}
}

// equate notes that two expressions are equal, if an unknown bears on that. Nil is 0.
func (w *walk) equate(p path, a, b arith.Expr) {
	zero := w.Poly(a).Sub(w.Poly(b))
	if zero.IsConst() {
		return
	}
	difference := arith.Subst(w.Raise(zero), w.definitions(p))
	// It is to hold for every value of the other numbers that were sent, and so for these.
	for _, value := range [...]int64{0, 1} {
		with := map[arith.Var]arith.Expr{}
		for _, x := range p.locals.Slice() {
			w.Meter.Spend(2)
			with[x.name] = arith.Int(value)
		}
		zero = w.Poly(arith.Subst(difference, with))
		known := slices.ContainsFunc(w.equations, func(e equation) bool { return e.standing <= p.standing && e.zero.Equal(zero) })
		w.Meter.Spend(len(w.equations))
		if !known && w.linear(zero, w.open) {
			w.equations = append(w.equations, equation{p, zero})
		}
	}
}

// definitions returns values for the numbers that were sent and are fixed by a promise, as k is by ?{k = n}.
func (s *search) definitions(p path) map[arith.Var]arith.Expr {
	values := map[arith.Var]arith.Expr{}
	for facts := p.facts.Slice(); len(facts) > 0 && p.locals != nil; facts = facts[1:] {
		if both, ok := facts[0].(*arith.Compound); ok && both.Op == arith.OpAnd {
			facts = append(facts, both.Left, both.Right)
		}
		fact, ok := facts[0].(*arith.Comparison)
		if !ok || fact.Op != arith.OpEq {
			continue
		}
		zero := s.Poly(arith.Subst(arith.Sub(fact.Left, fact.Right), values))
		for _, x := range p.locals.Slice() {
			s.Meter.Spend(2)
			v := s.Var(x.name)
			if c, _ := zero.Coef(v).Int64(); c != 1 && c != -1 || zero.InProduct(v) {
				continue
			}
			value := map[arith.Var]arith.Expr{x.name: s.Raise(zero.Without(v).Scale(zero.Coef(v).Neg()))}
			for y, earlier := range values {
				values[y] = arith.Subst(earlier, value)
			}
			values[x.name] = value[x.name]
			break
		}
	}
	return values
}

// alignProps notes the equations that would make two propositions the same.
func (w *walk) alignProps(p path, a, b arith.Prop) {
	p.standing = max(p.standing, likely)
	w.Meter.Spend(4)
	switch a := a.(type) {
	case *arith.Comparison:
		if b, ok := b.(*arith.Comparison); ok {
			left, right := atLeastZero(a), atLeastZero(b)
			w.equate(p, left, right)
			if a.Op == arith.OpEq || a.Op == arith.OpNe {
				w.equate(p, left, arith.Neg(right))
			}
		}
	case *arith.Divisibility:
		if b, ok := b.(*arith.Divisibility); ok {
			w.equate(p, a.Operand, b.Operand)
		}
	case *arith.Complement:
		if b, ok := b.(*arith.Complement); ok {
			w.alignProps(p, a.Operand, b.Operand)
		}
	case *arith.Compound:
		if b, ok := b.(*arith.Compound); ok {
			w.alignProps(p, a.Left, b.Left)
			w.alignProps(p, a.Right, b.Right)
		}
	}
}

// atLeastZero returns what an inequality says is at least 0, and otherwise the difference of the sides.
func atLeastZero(c *arith.Comparison) arith.Expr {
	difference := arith.Sub(c.Left, c.Right)
	if c.Op == arith.OpLe || c.Op == arith.OpLt {
		difference = arith.Neg(difference)
	}
	if c.Op == arith.OpLt || c.Op == arith.OpGt {
		difference = arith.Sub(difference, arith.Int(1))
	}
	return difference
}
