package types

import (
	"maps"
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
	return s.run(t, nil)
}

// Unroll returns the body of t, with the first values in place of its indices
// and t itself wherever it goes round again. It is nil if t is malformed.
func (t *Recursive) Unroll() Type {
	if t == nil || len(t.First) != len(t.Vars) {
		return nil
	}
	s := substituter{root: t, unrolled: t}
	s.with.Indices = make(map[arith.Var]arith.Expr, len(t.Vars))
	for i, v := range t.Vars {
		s.with.Indices[v] = t.First[i]
	}
	return s.run(t.Body, map[Var]Var{t.Var: t.Var})
}

func (s *substituter) run(t Type, recs map[Var]Var) Type {
	top := &struct { // one allocation for all three
		types   typeScope
		indices indexScope
		recs    recScope
	}{typeScope{Map: s.with.Types}, indexScope{Map: s.with.Indices}, recScope{Map: recs}}
	result := s.typ(t, scopes{&top.types, &top.indices, &top.recs})
	if s.Tripped() {
		return nil
	}
	return result
}

type (
	typeScope  = traversal.Scope[Var, Type]
	indexScope = traversal.Scope[arith.Var, arith.Expr]

	// A recScope maps the name of a rec to its new name, or to itself if that
	// is the rec being unrolled.
	recScope = traversal.Scope[Var, Var]
)

type scopes struct {
	types   *typeScope
	indices *indexScope
	recs    *recScope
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
	unrolled     *Recursive // if set, it takes the place of each use of its name
	recBinders   traversal.Renamer[Var]
	typeBinders  traversal.Renamer[Var]
	indexBinders traversal.Renamer[arith.Var]
	done         small.Memo[visit, Type]
	revisited    map[Type]*revisited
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
	result := s.shared(t, in)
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
		case arith.Var, *arith.Binary, *arith.Negation, *arith.Conditional:
			changed = changed || result != old
		}
		return result
	}
	exprs := func(old []arith.Expr) []arith.Expr {
		if len(old) == 0 {
			return nil
		}
		result := make([]arith.Expr, len(old))
		for i := range result {
			result[i] = expr(old[i])
		}
		return result
	}
	prop := func(old arith.Prop) arith.Prop {
		if !s.afford(old, in) {
			return old
		}
		result := arith.SubstProp(old, in.indices.Map)
		switch old.(type) {
		case *arith.Comparison, *arith.Divisibility, *arith.Complement, *arith.Compound, *arith.Quantified:
			changed = changed || result != old
		}
		return result
	}

	switch t := t.(type) {
	case *Choice:
		branches := make([]Branch, len(t.Branches))
		for i, b := range t.Branches {
			branches[i] = Branch{b.Label, child(b.Next)}
		}
		if changed {
			return &Choice{t.Polarity, branches}
		}
	case *Channel:
		if payload, next := child(t.Payload), child(t.Next); changed {
			return &Channel{t.Polarity, payload, next}
		}
	case *Guard:
		if cond, next := prop(t.Cond), child(t.Next); changed {
			return &Guard{t.Polarity, cond, next}
		}
	case *IndexQuantifier:
		v := s.indexBinder(t.Var)
		in.indices = in.indices.Under(t.Var, v, v)
		if next := child(t.Next); changed || v != t.Var {
			return &IndexQuantifier{t.Polarity, v, next, t.Sort}
		}
	case *TypeQuantifier:
		v := s.wordBinder(&s.typeBinders, binder{typeBinder, t.Var})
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
		args := slices.Clone(t.TypeArgs)
		for i := range args {
			args[i] = child(args[i])
		}
		if indices := exprs(t.Indices); changed {
			return &Named{t.Name, args, indices}
		}
	case *Mirror:
		if of := child(t.Of); changed {
			return &Mirror{of}
		}
	case *IfElse:
		if cond, then, otherwise := prop(t.Cond), child(t.Then), child(t.Else); changed {
			return &IfElse{cond, then, otherwise}
		}
	case *Recursive:
		r := &Recursive{Vars: slices.Clone(t.Vars), Sorts: t.Sorts, First: exprs(t.First)}
		for i, old := range t.Vars {
			r.Vars[i] = s.indexBinder(old)
			in.indices = in.indices.Under(old, r.Vars[i], r.Vars[i])
		}
		r.Var = s.wordBinder(&s.recBinders, binder{recBinder, t.Var})
		in.recs = in.recs.Under(t.Var, r.Var, r.Var)
		r.Constraint, r.Body = prop(t.Constraint), child(t.Body)
		if changed || r.Var != t.Var || !slices.Equal(r.Vars, t.Vars) {
			return r
		}
	case *Recur:
		indices := exprs(t.Indices)
		switch name, mapped := in.recs.Map[t.Var]; {
		case mapped && name == t.Var:
			again := *s.unrolled
			again.First = indices
			return &again
		case mapped:
			return &Recur{name, indices}
		case changed:
			return &Recur{t.Var, indices}
		}
	}
	return t
}

// afford counts the work of substituting in a term. Package arith bounds that
// for one term, but a long one may stand in many places.
func (s *substituter) afford(t arith.Term, in scopes) bool {
	const uncounted = 16 // most types have no more terms, and pay nothing
	s.terms++
	if s.terms > uncounted && len(in.indices.Map) > 0 && !s.Tripped() {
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
			if x, isVar := e.(arith.Var); isVar {
				incoming.Add(x)
			} else {
				incoming.Add(arith.FreeVars(e)...)
			}
		}
		if len(s.with.Types) > 0 || s.unrolled != nil {
			incoming.Add(FreeVars(s.incomingTypes())...)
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

func (s *substituter) wordBinder(r *traversal.Renamer[Var], b binder) Var {
	if r.Incoming == nil {
		r.Incoming = &small.Set[Var]{}
		r.Incoming.Add(freeWords(s.incomingTypes(), b.kind)...)
	}
	return r.Binder(b.name, func() *small.Set[Var] { return allWords(s.root) })
}

// incomingTypes returns one tree that holds all the types that are put in, so
// that what they share is walked once.
func (s *substituter) incomingTypes() Type {
	return &Named{TypeArgs: append(slices.Collect(maps.Values(s.with.Types)), s.unrolled)}
}
