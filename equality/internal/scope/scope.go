// Package scope holds the index variables and the facts at a point of a program, so
// that a question costs about the same however many there are.
//
// A few facts are handed to each question whole. Many are indexed by their variables, and
// a question is first tried with those near its own: what follows from some of the facts
// follows from all.
package scope

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// few is the number of variables and facts up to which an index costs more than it saves.
const few = 24

// A Scope is immutable. The zero Scope is empty. Its methods take for granted that no
// variable is bound twice, and that facts are well formed and mention only bound variables.
type Scope struct {
	whole validity.Context // while there is no index
	size  int              // of variables and facts
	index *index
}

type index struct {
	names     *small.List[arith.Var]
	variables *small.Trie[arith.Var, *variable]
	facts     *small.List[*fact]
}

// A variable is what an index knows of one. It is replaced, and never changed.
type variable struct {
	position int // later variables have greater ones
	sort     arith.Sort

	// own has the facts in which it is the latest variable, which tend to define
	// it, and others the rest of those that mention it.
	own, others *small.List[*fact]

	lower, upper []bound
}

type fact struct {
	prop arith.Prop
	vars []arith.Var
}

// Sort returns the sort of x, and whether it is bound.
func (s *Scope) Sort(x arith.Var) (arith.Sort, bool) {
	if s.index == nil {
		i := slices.Index(s.whole.Vars, x)
		return validity.SortAt(s.whole.Sorts, max(i, 0)), i >= 0
	}
	v, bound := s.index.variables.Get(x)
	if !bound {
		return arith.Natural, false
	}
	return v.sort, true
}

// Bind adds a variable.
func (s Scope) Bind(x arith.Var, sort arith.Sort) Scope {
	s.grow()
	if s.index == nil {
		s.whole.Vars = slices.Clip(s.whole.Vars)
		s.whole.Sorts = slices.Clip(s.whole.Sorts)
		declare(&s.whole, x, sort)
	} else {
		s.index.bind(x, sort, s.size)
	}
	return s
}

// Assume adds a fact.
func (s Scope) Assume(p arith.Prop) Scope {
	s.grow()
	if s.index == nil {
		s.whole.Constraint = arith.And(p, s.whole.Constraint)
	} else {
		s.size += s.index.assume(p)
	}
	return s
}

// grow makes room for one more variable or fact: if s needs an index, it gets one of its own.
func (s *Scope) grow() {
	s.size++
	switch {
	case s.index != nil:
		own := *s.index
		s.index = &own
	case s.size > few:
		s.index = new(index)
		for i, x := range s.whole.Vars {
			s.index.bind(x, validity.SortAt(s.whole.Sorts, i), i)
		}
		for _, p := range slices.Backward(conjuncts(s.whole.Constraint)) {
			s.index.assume(p)
		}
		s.whole = validity.Context{}
	}
}

func (x *index) bind(name arith.Var, sort arith.Sort, position int) {
	x.names = x.names.Push(name)
	x.variables = x.variables.With(name, &variable{position: position, sort: sort})
}

// assume files each conjunct of p under its variables, and returns how many there are.
func (x *index) assume(p arith.Prop) int {
	parts := conjuncts(p)
	for _, part := range parts {
		f := &fact{part, arith.FreeVars(part)}
		x.facts = x.facts.Push(f)
		if len(f.vars) == 0 {
			continue
		}
		latest := slices.MaxFunc(f.vars, func(a, b arith.Var) int { return x.variable(a).position - x.variable(b).position })
		for _, name := range f.vars {
			v := *x.variable(name)
			if name == latest {
				v.own = v.own.Push(f)
				x.shortcuts(name, &v, f)
			} else {
				v.others = v.others.Push(f)
			}
			x.variables = x.variables.With(name, &v)
		}
	}
	return len(parts)
}

func (x *index) variable(name arith.Var) *variable {
	v, _ := x.variables.Get(name)
	return v
}

// conjuncts lists the operands of the conjunctions at the top of p. One that p shares comes once.
func conjuncts(p arith.Prop) (parts []arith.Prop) {
	var seen small.Set[*arith.Compound]
	for pending := []arith.Prop{p}; len(pending) > 0; {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch both, ok := next.(*arith.Compound); {
		case next == nil:
		case !ok || both.Op != arith.OpAnd:
			parts = append(parts, next)
		case !seen.Has(both):
			seen.Add(both)
			pending = append(pending, both.Right, both.Left)
		}
	}
	return parts
}

// Whole returns all variables, oldest first, and all facts, newest first.
func (s *Scope) Whole() validity.Context {
	if s.index == nil {
		return s.whole
	}
	names := s.index.names.Slice()
	slices.Reverse(names)
	whole := s.Over(names)
	whole.Constraint = conjunction(s.index.facts.Slice())
	return whole
}

// Latest returns the variable that was bound last, with its sort and without facts. There must be one.
func (s *Scope) Latest() validity.Context {
	if s.index != nil {
		return s.Over([]arith.Var{s.index.names.Value})
	}
	last := len(s.whole.Vars) - 1
	return validity.Context{Vars: s.whole.Vars[last:], Sorts: s.whole.Sorts[min(last, len(s.whole.Sorts)):]}
}

// Over returns those of the variables that are bound, with their sorts and without facts.
func (s *Scope) Over(vars []arith.Var) (c validity.Context) {
	for _, x := range vars {
		if sort, bound := s.Sort(x); bound {
			declare(&c, x, sort)
		}
	}
	return c
}

// declare adds a variable to c. It lists no sort past the last integer.
func declare(c *validity.Context, x arith.Var, sort arith.Sort) {
	if sort != arith.Natural {
		c.Sorts = append(c.Sorts, make([]arith.Sort, len(c.Vars)-len(c.Sorts))...)
		c.Sorts = append(c.Sorts, sort)
	}
	c.Vars = append(c.Vars, x)
}

// conjunction joins facts in a balanced tree, since a chain of them could be nested past the limit.
func conjunction(facts []*fact) arith.Prop {
	switch len(facts) {
	case 0:
		return nil
	case 1:
		return facts[0].prop
	}
	half := len(facts) / 2
	return arith.And(conjunction(facts[:half]), conjunction(facts[half:]))
}
