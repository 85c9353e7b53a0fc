package arith

import (
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// Subst replaces variables of e, all at once. What it does not change is
// shared with e, and what is shared within e is shared within the result.
func Subst(e Expr, with map[Var]Expr) Expr {
	switch e := e.(type) {
	case Const:
		return e
	case Var:
		if replacement, ok := with[e]; ok {
			return replacement
		}
		return e
	}
	result, _ := substitute(e, with).(Expr)
	return result
}

// SubstProp is [Subst] for a proposition. It renames a quantifier that would
// capture a variable. A nil p stays nil, and one that is cyclic or too large
// gives a tree that fails [Check], since nil would mean true.
func SubstProp(p Prop, with map[Var]Expr) Prop {
	if p == nil {
		return nil
	}
	if result, ok := substitute(p, with).(Prop); ok {
		return result
	}
	return &Complement{}
}

func substitute(t Term, with map[Var]Expr) Term {
	if len(with) == 0 {
		return t
	}
	s := substituter{root: t, with: with}
	result := s.term(t, nil)
	if s.Tripped() {
		return nil
	}
	return result
}

type scope = traversal.Scope[Var, Expr]

type visit struct {
	node  Term
	scope *scope
}

type substituter struct {
	traversal.Guard
	root    Term
	with    map[Var]Expr
	top     *scope // with, once a binder needs it as a scope
	renamer traversal.Renamer[Var]
	done    small.Memo[visit, Term]
}

// term substitutes in t under the scope in, which is nil outside all binders.
func (s *substituter) term(t Term, in *scope) Term {
	if v, ok := t.(Var); ok {
		with := s.with
		if in != nil {
			with = in.Map
		}
		if replacement, ok := with[v]; ok {
			return replacement
		}
		return t
	}
	old, count, _ := operands(t)
	if count == 0 {
		return t
	}
	if result, ok := s.done.Get(visit{t, in}); ok {
		return result
	}
	if !s.Enter() {
		return t
	}
	result := t
	if q, ok := t.(*Quantified); ok {
		result = s.quantified(q, in)
	} else {
		parts := old
		for i := range count {
			parts[i] = s.term(old[i], in)
		}
		if !same(parts[0], old[0]) || !same(parts[1], old[1]) || !same(parts[2], old[2]) {
			result = rebuild(t, parts)
		}
	}
	s.Leave()
	s.done.Put(visit{t, in}, result)
	return result
}

// same is ==, but for foreign nodes, on which that may panic.
func same(a, b Term) bool {
	if _, _, ok := operands(b); !ok {
		return true
	}
	return a == b
}

func (s *substituter) quantified(q *Quantified, in *scope) Term {
	if s.top == nil {
		s.top, s.renamer.Incoming = &scope{Map: s.with}, &small.Set[Var]{}
		for _, e := range s.with {
			s.renamer.Incoming.Add(FreeVars(e)...)
		}
	}
	if in == nil {
		in = s.top
	}
	v := s.renamer.Binder(q.Var, func() *small.Set[Var] { return allVars(s.root) })
	body, _ := s.term(q.Body, in.Under(q.Var, v, v)).(Prop)
	if v == q.Var && same(body, q.Body) {
		return q
	}
	return &Quantified{q.Op, v, body, q.Sort}
}

// rebuild returns a node like t with other operands.
func rebuild(t Term, parts [3]Term) Term {
	a, _ := parts[0].(Expr)
	b, _ := parts[1].(Expr)
	p, _ := parts[0].(Prop)
	q, _ := parts[1].(Prop)
	switch t := t.(type) {
	case *Binary:
		return &Binary{t.Op, a, b}
	case *Negation:
		return &Negation{a}
	case *Conditional:
		c, _ := parts[2].(Expr)
		return &Conditional{p, b, c}
	case *Comparison:
		return &Comparison{t.Op, a, b}
	case *Divisibility:
		return &Divisibility{t.Divisor, a}
	case *Complement:
		return &Complement{p}
	case *Compound:
		return &Compound{t.Op, p, q}
	}
	return t
}
