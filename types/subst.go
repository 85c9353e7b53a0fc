package types

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// A Substitution says what to put in place of free variables.
type Substitution struct {
	Types   map[Var]Type
	Indices map[arith.Var]arith.Expr
}

// Subst replaces free variables of t, all at once, and renames each binder that
// would capture a variable. What it does not change is shared with t, and what
// is shared within t is shared within the result.
func Subst(t Type, with Substitution) Type {
	if len(with.Types) == 0 && len(with.Indices) == 0 {
		return t
	}
	s := substituter{root: t, with: with}
	result := s.typ(t, scopes{&typeScope{Map: with.Types}, &indexScope{Map: with.Indices}})
	if s.Tripped() {
		return nil
	}
	return result
}

type (
	typeScope  = traversal.Scope[Var, Type]
	indexScope = traversal.Scope[arith.Var, arith.Expr]
)

type scopes struct {
	types   *typeScope
	indices *indexScope
}

type visit struct {
	node Type
	in   scopes
}

type substituter struct {
	traversal.Guard
	root         Type
	terms        int
	with         Substitution
	typeBinders  traversal.Renamer[Var]
	indexBinders traversal.Renamer[arith.Var]
	done         small.Memo[visit, Type]
}

func (s *substituter) typ(t Type, in scopes) Type {
	if v, ok := t.(Var); ok {
		if replacement, ok := in.types.Map[v]; ok {
			return replacement
		}
	}
	if !composite(t) {
		return t
	}
	if result, ok := s.done.Get(visit{t, in}); ok {
		return result
	}
	if !s.Enter() {
		return t
	}
	result := s.node(t, in)
	s.Leave()
	s.done.Put(visit{t, in}, result)
	return result
}

// node rebuilds t, unless none of its parts changes.
func (s *substituter) node(t Type, in scopes) Type {
	changed := false
	child := func(old Type) Type {
		result := s.typ(old, in)
		_, variable := old.(Var)
		changed = changed || (variable || composite(old)) && result != old
		return result
	}
	expr := func(old arith.Expr) arith.Expr {
		if !s.afford(old, in) {
			return old
		}
		result := arith.Subst(old, in.indices.Map)
		switch old.(type) {
		case arith.Var, *arith.Binary, *arith.Negation:
			changed = changed || result != old
		}
		return result
	}

	switch t := t.(type) {
	case *Choice:
		branches := slices.Clone(t.Branches)
		for i := range branches {
			branches[i].Next = child(branches[i].Next)
		}
		if changed {
			return &Choice{t.Polarity, branches}
		}
	case *Channel:
		if payload, next := child(t.Payload), child(t.Next); changed {
			return &Channel{t.Polarity, payload, next}
		}
	case *Guard:
		if !s.afford(t.Cond, in) {
			break
		}
		cond := arith.SubstProp(t.Cond, in.indices.Map)
		switch t.Cond.(type) {
		case *arith.Comparison, *arith.Divisibility, *arith.Complement, *arith.Compound, *arith.Quantified:
			changed = cond != t.Cond
		}
		if next := child(t.Next); changed {
			return &Guard{t.Polarity, cond, next}
		}
	case *IndexQuantifier:
		v := s.indexBinder(t.Var)
		in.indices = in.indices.Under(t.Var, v, v)
		if next := child(t.Next); changed || v != t.Var {
			return &IndexQuantifier{t.Polarity, v, next, t.Sort}
		}
	case *TypeQuantifier:
		v := s.typeBinder(t.Var)
		in.types = in.types.Under(t.Var, v, v)
		if next := child(t.Next); changed || v != t.Var {
			return &TypeQuantifier{t.Polarity, v, next}
		}
	case *Potential:
		if amount, next := expr(t.Amount), child(t.Next); changed {
			return &Potential{t.Polarity, amount, next}
		}
	case *Delay:
		if amount, next := expr(t.Amount), child(t.Next); changed {
			return &Delay{amount, next}
		}
	case *Modal:
		if next := child(t.Next); changed {
			return &Modal{t.Polarity, next}
		}
	case *Named:
		args, indices := slices.Clone(t.TypeArgs), slices.Clone(t.Indices)
		for i := range args {
			args[i] = child(args[i])
		}
		for i := range indices {
			indices[i] = expr(indices[i])
		}
		if changed {
			return &Named{t.Name, args, indices}
		}
	}
	return t
}

// afford counts the work of substituting in a term. Package arith bounds that
// for one term, but a long one may stand in many places.
func (s *substituter) afford(t arith.Term, in scopes) bool {
	const uncounted = 16 // most types have no more terms, and pay nothing
	if s.terms++; s.terms > uncounted && len(in.indices.Map) > 0 && !s.Tripped() {
		c := indexCollector{}
		c.All = true
		c.term(t)
		s.Count(c.Nodes())
	}
	return !s.Tripped()
}

func (s *substituter) indexBinder(v arith.Var) arith.Var {
	if s.indexBinders.Incoming == nil {
		incoming := &small.Set[arith.Var]{}
		for _, e := range s.with.Indices {
			incoming.Add(arith.FreeVars(e)...)
		}
		for _, t := range s.with.Types {
			incoming.Add(FreeVars(t)...)
		}
		s.indexBinders.Incoming = incoming
	}
	return s.indexBinders.Binder(v, func() *small.Set[arith.Var] {
		var c indexCollector
		c.All = true
		c.collect(s.root)
		return &c.Found
	})
}

func (s *substituter) typeBinder(v Var) Var {
	if s.typeBinders.Incoming == nil {
		incoming := &small.Set[Var]{}
		for _, t := range s.with.Types {
			c := typeCollector{names: true}
			c.collect(t)
			incoming.Add(c.Found.List...)
		}
		s.typeBinders.Incoming = incoming
	}
	return s.typeBinders.Binder(v, func() *small.Set[Var] {
		c := typeCollector{names: true}
		c.All = true
		c.collect(s.root)
		return &c.Found
	})
}
