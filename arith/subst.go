package arith

import (
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// Subst replaces variables of e, all at once. What it does not change is
// shared with e, and what is shared within e is shared within the result.
func Subst(e Expr, with map[Var]Expr) Expr {
	if len(with) == 0 {
		return e
	}
	if isLeaf(e) {
		e, _ = substLeaf(e, with)
		return e
	}
	if b, _ := e.(*Binary); b != nil && isLeaf(b.Left) && isLeaf(b.Right) {
		if left, right, changed := substLeaves(b.Left, b.Right, with); changed {
			return &Binary{b.Op, left, right}
		}
		return e
	}
	s := substituter{rootExpr: e, with: with}
	e, _ = s.expr(e, nil)
	if s.Tripped() {
		return nil
	}
	return e
}

// SubstProp is [Subst] for a proposition. It renames a quantifier that would
// capture a variable. A nil p stays nil, and one that is cyclic or too large
// gives a tree that fails [Check], since nil would mean true.
func SubstProp(p Prop, with map[Var]Expr) Prop {
	if p == nil || len(with) == 0 {
		return p
	}
	if c, _ := p.(*Comparison); c != nil && isLeaf(c.Left) && isLeaf(c.Right) {
		if left, right, changed := substLeaves(c.Left, c.Right, with); changed {
			return &Comparison{c.Op, left, right}
		}
		return p
	}
	s := substituter{rootProp: p, with: with}
	p, _ = s.prop(p, nil)
	if s.Tripped() {
		return &Complement{}
	}
	return p
}

// Most trees are as small as n-1 or n > 0, and to set up a substituter would cost more than the work.

func isLeaf(e Expr) bool {
	switch e.(type) {
	case Var, Const:
		return true
	}
	return false
}

func substLeaves(a, b Expr, with map[Var]Expr) (_, _ Expr, changed bool) {
	a, left := substLeaf(a, with)
	b, right := substLeaf(b, with)
	return a, b, left || right
}

func substLeaf(e Expr, with map[Var]Expr) (_ Expr, changed bool) {
	if x, isVar := e.(Var); isVar {
		if replacement, ok := with[x]; ok && replacement != e {
			return replacement, true
		}
	}
	return e, false
}

type scope = traversal.Scope[Var, Expr]

type visit struct {
	node  Term
	scope *scope
}

// A substituter works under a scope, which is nil outside all binders. Its
// methods also report whether they changed anything.
type substituter struct {
	traversal.Guard
	rootExpr Expr // one of the two is the whole tree
	rootProp Prop
	with     map[Var]Expr
	top      *scope // with, once a binder needs it as a scope
	renamer  traversal.Renamer[Var]
	done     small.Memo[visit, Term]
}

func (s *substituter) expr(e Expr, in *scope) (Expr, bool) {
	switch old := e.(type) {
	case Var:
		with := s.with
		if in != nil {
			with = in.Map
		}
		return substLeaf(e, with)
	case *Binary:
		return once(s, old, in, func() *Binary {
			if a, b, changed := s.exprs(old.Left, old.Right, in); changed {
				return &Binary{old.Op, a, b}
			}
			return old
		})
	case *Negation:
		return once(s, old, in, func() *Negation {
			if a, changed := s.expr(old.Operand, in); changed {
				return &Negation{a}
			}
			return old
		})
	case *Conditional:
		return once(s, old, in, func() *Conditional {
			cond, condChanged := s.prop(old.Cond, in)
			if a, b, changed := s.exprs(old.Then, old.Else, in); changed || condChanged {
				return &Conditional{cond, a, b}
			}
			return old
		})
	}
	return e, false // also for what is no node, which Check refuses
}

func (s *substituter) exprs(a, b Expr, in *scope) (_, _ Expr, changed bool) {
	a, left := s.expr(a, in)
	b, right := s.expr(b, in)
	return a, b, left || right
}

func (s *substituter) prop(p Prop, in *scope) (Prop, bool) {
	switch old := p.(type) {
	case *Comparison:
		return once(s, old, in, func() *Comparison {
			if a, b, changed := s.exprs(old.Left, old.Right, in); changed {
				return &Comparison{old.Op, a, b}
			}
			return old
		})
	case *Divisibility:
		return once(s, old, in, func() *Divisibility {
			if a, changed := s.expr(old.Operand, in); changed {
				return &Divisibility{old.Divisor, a}
			}
			return old
		})
	case *Complement:
		return once(s, old, in, func() *Complement {
			if a, changed := s.prop(old.Operand, in); changed {
				return &Complement{a}
			}
			return old
		})
	case *Compound:
		return once(s, old, in, func() *Compound {
			a, left := s.prop(old.Left, in)
			if b, right := s.prop(old.Right, in); left || right {
				return &Compound{old.Op, a, b}
			}
			return old
		})
	case *Quantified:
		return once(s, old, in, func() *Quantified { return s.quantified(old, in) })
	}
	return p, false // also for what is no node, which Check refuses
}

// once returns what substitute makes of a node, and calls it only at the first visit in that scope.
func once[N any, P interface {
	*N
	Term
}](s *substituter, old P, in *scope, substitute func() P) (P, bool) {
	if known, ok := s.done.Get(visit{old, in}); ok {
		return known.(P), known.(P) != old
	}
	if old == nil || !s.Enter() {
		return old, false
	}
	result := substitute()
	s.Leave()
	s.done.Put(visit{old, in}, result)
	return result, result != old
}

func (s *substituter) quantified(q *Quantified, in *scope) *Quantified {
	if s.top == nil {
		s.top = &scope{Map: s.with}
		s.renamer.Incoming = &small.Set[Var]{}
		for _, e := range s.with {
			s.renamer.Incoming.Add(FreeVars(e)...)
		}
	}
	if in == nil {
		in = s.top
	}
	v := s.renamer.Binder(q.Var, func() *small.Set[Var] {
		if s.rootProp != nil {
			return allVars(s.rootProp)
		}
		return allVars(s.rootExpr)
	})
	if body, changed := s.prop(q.Body, in.Under(q.Var, v, v)); changed || v != q.Var {
		return &Quantified{q.Op, v, body, q.Sort}
	}
	return q
}
