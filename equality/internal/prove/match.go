package prove

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Use is a closure, perhaps turned round, which only one of = may be, and perhaps for the duals.
type Use struct {
	*kernel.Closure
	Swapped, Dual bool
}

// An Instance says that a closure gives a pair wherever Cover and the Premises hold.
type Instance struct {
	Cover    *logic.Formula
	Premises []Premise
	use      kernel.Use
}

// Match instantiates the closure for a pair of the same two names, whose index
// variables lie below vars. Every way in which the instance differs from the pair
// ends up in the result.
func (u Use) Match(m *budget.Meter, goal kernel.Pair, vars int) Instance {
	return (&matcher{room: new(Room)}).match(term.NewStore(m), u.Closure, kernel.Link{Swapped: u.Swapped, Dual: u.Dual}, goal, vars)
}

// A matcher lays the two sides of a closure, the pattern, over those of a goal.
type matcher struct {
	store *term.Store
	m     *budget.Meter
	sites []site
	room  *Room
	indexMatcher

	chosen small.Memo[term.TypeVar, *term.Term]
	types  []typeBinding // the same, as a list

	firstSites [4]site
}

type typeBinding = kernel.Binding[term.TypeVar, *term.Term]

// A site is a place where the pattern has a type variable, or another name than the goal.
type site struct {
	pattern, value *term.Term
	place
	proof *kernel.Proof
}

// A place is a position within one side of a pair.
type place struct {
	at           term.Variance // Covariant asks for value <= pattern; Unused only helps to choose
	patternFirst bool          // the kernel's goal here has the pattern on the left
}

func (p place) within(variance term.Variance) place {
	turns := p.at != term.Invariant && variance == term.Contravariant
	return place{p.at.Times(variance), p.patternFirst != turns}
}

func (mt *matcher) match(s *term.Store, c *kernel.Closure, link kernel.Link, goal kernel.Pair, vars int) Instance {
	m := s.Meter
	use, pattern := kernel.Use{Closure: c, Link: link}, oriented(m, c.Pair, link)
	even := pattern.Left.SameDelay(pattern.Right) && goal.Left.SameDelay(goal.Right)
	if even && plain(pattern) && c.Constraint == logic.True && len(c.Premises) == 0 {
		return Instance{Cover: logic.True, use: use}
	}
	mt.store = s
	mt.m = m
	mt.sites = mt.firstSites[:0]
	mt.reset(m, vars)
	if !even {
		mt.equate(pattern.Left.Delay().Sub(pattern.Right.Delay()), goal.Left.Delay().Sub(goal.Right.Delay()), false)
	}
	// goal.Left <= pattern.Left <= pattern.Right <= goal.Right
	at := term.Invariant
	if goal.Subtype {
		at = term.Covariant
	}
	use.Left = mt.name(pattern.Left, goal.Left, place{at, false})
	use.Right = mt.name(pattern.Right, goal.Right, place{at.Times(term.Contravariant), true})
	mt.solve()
	premises := mt.premises(&use, goal)
	cover := mt.cover(c.Constraint)
	if cover != logic.False {
		use.Indices = mt.bindings()
	}
	return Instance{cover, premises, use}
}

// name matches the arguments of two uses of one name, and returns the refl for them.
func (mt *matcher) name(pattern, value *term.Term, p place) kernel.Proof {
	mt.m.Spend(4 + 2*len(pattern.Indices))
	for i := range pattern.Indices {
		mt.equate(pattern.Indices[i], value.Indices[i], p.at == term.Unused)
	}
	if len(pattern.Args) == 0 {
		return sameIndices
	}
	proofs := mt.room.proofs.Take(len(pattern.Args))
	for i, arg := range pattern.Args {
		if variance := pattern.Node.Variance[i]; variance != term.Unused {
			mt.argument(arg, value.Args[i], p.within(variance), &proofs[i])
		}
	}
	return mt.room.refl(proofs)
}

func (mt *matcher) argument(pattern, value *term.Term, p place, proof *kernel.Proof) {
	if pattern == value && !pattern.Indexed() && !pattern.Generic() {
		return
	}
	if pattern.Node != nil && pattern.Node == value.Node {
		mt.equate(pattern.Delay(), value.Delay(), p.at == term.Unused)
		*proof = mt.name(pattern, value, p)
		return
	}
	mt.sites = append(mt.sites, site{pattern, value, p, proof})
	if !pattern.Delay().IsConst() {
		mt.equate(pattern.Delay(), value.Delay(), true)
	}
	// A certificate has a name for what its query writes out, with the same parameters.
	if pattern.Node != nil && value.Node != nil && len(pattern.Args) == len(value.Args) && len(pattern.Indices) == len(value.Indices) {
		mt.name(pattern, value, place{at: term.Unused})
	}
}

// premises chooses types for the closure's type variables, and returns what
// must then be proved of the sites, and of the closure's own premises.
func (mt *matcher) premises(use *kernel.Use, goal kernel.Pair) []Premise {
	own := use.Closure.Premises
	if len(mt.sites)+len(own) == 0 {
		return nil
	}
	mt.chosen.Clear()
	mt.types = mt.room.types.Blank(len(mt.sites))[:0]
	instance := term.Rewriter{Store: mt.store, Poly: mt.definite, Var: mt.typeOf}
	premises := mt.room.premises.Blank(len(mt.sites) + len(own))[:0]
	for _, s := range mt.sites {
		if s.at == term.Unused {
			continue
		}
		pair := kernel.Pair{Left: s.value, Right: instance.Rewrite(s.pattern), Subtype: s.at != term.Invariant, Silent: goal.Silent}
		if s.patternFirst {
			pair = pair.Swap()
		}
		premises = need(mt.m, premises, pair, s.proof)
	}
	use.Premises = mt.room.proofs.Take(len(own))
	for i, p := range own {
		premises = need(mt.m, premises, p.With(instance.Rewrite(p.Left), instance.Rewrite(p.Right)), &use.Premises[i])
	}
	use.Types = mt.types
	slices.SortFunc(use.Types, func(a, b typeBinding) int { return cmp.Compare(a.Var, b.Var) })
	return premises
}

// typeOf returns the type for a, which it chooses when it is first asked.
func (mt *matcher) typeOf(a term.TypeVar) *term.Term {
	t, ok := mt.chosen.Get(a)
	if !ok {
		t = mt.choose(a)
		mt.chosen.Put(a, t)
		mt.types = append(mt.types, typeBinding{Var: a, Value: t})
	}
	return t
}

// need adds a pair to the premises, unless its sides are identical.
func need(m *budget.Meter, premises []Premise, pair kernel.Pair, proof *kernel.Proof) []Premise {
	if term.Identical(m, pair.Left, pair.Right) {
		return premises
	}
	return append(premises, Premise{pair, proof})
}

// choose picks the type for a: that of a site which must equal it, or else of the
// only lower bound, or of the only upper bound, or of any.
func (mt *matcher) choose(a term.TypeVar) *term.Term {
	mt.m.Spend(len(mt.sites))
	var byVariance [term.Invariant + 1]struct {
		first *site
		count int
	}
	for i, s := range slices.Backward(mt.sites) {
		if s.pattern.Node == nil && s.pattern.Var == a {
			byVariance[s.at].first = &mt.sites[i]
			byVariance[s.at].count++
		}
	}
	s, lower, upper := byVariance[term.Unused].first, byVariance[term.Covariant], byVariance[term.Contravariant]
	switch {
	case byVariance[term.Invariant].count > 0:
		s = byVariance[term.Invariant].first
	case upper.count == 1 && lower.count != 1 || lower.count == 0 && upper.count > 0:
		s = upper.first
	case lower.count > 0:
		s = lower.first
	case s == nil:
		return term.One()
	}
	t := s.value
	if s.pattern.Delayed() {
		t = t.After(t.Delay().Sub(mt.definite(s.pattern.Delay())))
	}
	if s.pattern.Mirrored {
		return t.Dual(mt.m)
	}
	return t
}
