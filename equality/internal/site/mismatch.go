package site

import (
	"fmt"
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A Mismatch is where two closed types differ at once. Its arrays have the left side first.
type Mismatch struct {
	Sites [2]Site
	// Types are those of the pair, but a side with a silent promise that fails begins there.
	Types [2]*term.Term
	Label string // if the labels differ, one that only one side has
}

// Find describes the end of a trace. Of several labels that differ, it takes one
// that is not among the known sites, which may be nil.
func Find(m *budget.Meter, e Entry, p kernel.Pair, kind kernel.Mismatch, known *Set) Mismatch {
	found := Mismatch{Types: [2]*term.Term{p.Left, p.Right}}
	if kind == kernel.LabelsDiffer {
		for label, sites := range unshared(m, p) {
			found.Label = label
			found.Sites = sites
			if !known.hasEither(m, sites) {
				break
			}
		}
		return found
	}
	store := term.NewStore(m)
	defer store.Release()
	for i, s := range sides(e, p) {
		found.Sites[i] = s.site()
		locals := piecewise.Locals{Next: max(p.Left.Width(), p.Right.Width())}
		for _, promise := range s.promises(store, &locals) {
			if !(*solver.Facts)(nil).And(m, locals.Facts()).Entails(m, promise.cond) {
				found.Sites[i], found.Types[i] = promise.site, promise.rest.Head()
				break
			}
			if !written(promise.rest.Node) {
				found.Types[i] = store.Child(promise.rest, &locals, 0)
			}
		}
	}
	return found
}

// unshared yields the labels that one choice must have and lacks, with their sites on both sides.
func unshared(m *budget.Meter, p kernel.Pair) iter.Seq2[string, [2]Site] {
	return func(yield func(string, [2]Site) bool) {
		a, b := p.Left.Node, p.Right.Node
		labels := a.Labels
		if !p.Subtype {
			labels = slices.Sorted(slices.Values(slices.Concat(a.Labels, b.Labels)))
		} else if a.Polarity == term.Receive {
			labels = b.Labels
		}
		for _, label := range labels {
			m.Spend(4)
			if has(a, label) != has(b, label) && !yield(label, [2]Site{branch(a, label), branch(b, label)}) {
				return
			}
		}
	}
}

type promise struct {
	rest *term.Term // it begins with the promise
	cond *logic.Formula
	site Site
}

// promises lists the silent promises with which the side begins.
func (s side) promises(store *term.Store, locals *piecewise.Locals) (all []promise) {
	if !s.pair.Silent || s.entry.LacksLabel() {
		return nil
	}
	for t := s.pair.Left; t.Node != nil && t.Node.Form == term.Guard; t = store.Child(t, locals, 0) {
		store.Spend(4)
		p := promise{t, store.Cond(t, locals), Of(t.Node)}
		if !written(t.Node) {
			p.site = Of(s.entry.Left) // the quantifier that asks for a natural
		}
		all = append(all, p)
	}
	return all
}

// A Set holds the sites of the mismatches that are known. Nil is empty.
type Set struct {
	places map[place]bool
	cache  map[Site]place
}

// A place is a [resugar.Location] that can be compared. Several sites may have one.
type place struct {
	decl *validity.Decl
	path string
}

// Add reports whether the site is new to the set.
func (s *Set) Add(m *budget.Meter, at Site) bool {
	if s.places == nil {
		s.places = map[place]bool{}
		s.cache = map[Site]place{}
	}
	known := s.has(m, at)
	s.places[s.cache[at]] = true
	return !known
}

func (s *Set) has(m *budget.Meter, at Site) bool {
	if s == nil || s.places == nil {
		return false
	}
	m.Spend(2)
	p, ok := s.cache[at]
	if !ok {
		location, _ := at.Locate(m, new(resugar.Locator))
		m.Spend(16 + 2*len(location.Path))
		p = place{location.Decl, fmt.Sprint(location.Path)}
		s.cache[at] = p
	}
	return s.places[p]
}

func (s *Set) hasEither(m *budget.Meter, sites [2]Site) bool {
	return s.has(m, sites[0]) || s.has(m, sites[1])
}

// Tolerate returns the condition under which p agrees, or differs at a site of the
// set. If its labels differ, d is changed to go on into those that both sides have.
//
// A site counts on either side, as a counter program does not know whether a
// channel has turned the sides round.
func (s *Set) Tolerate(store *term.Store, e Entry, p kernel.Pair, d *kernel.Demand) *logic.Formula {
	m := store.Meter
	if d.Agree == logic.True {
		return logic.True
	}
	if d.Mismatch == kernel.LabelsDiffer {
		d.AddSharedLabels(p)
		d.Agree = logic.True
		for _, sites := range unshared(m, p) {
			if !s.hasEither(m, sites) {
				return logic.False
			}
		}
		return logic.True
	}
	tolerated := d.Agree
	for _, side := range sides(e, p) {
		// The demand has met the same promises, so they bring no new locals.
		locals, known := d.Locals, logic.Bool(s.has(m, side.site()))
		for _, promise := range slices.Backward(side.promises(store, &locals)) {
			m.Spend(promise.cond.Size() + known.Size())
			if s.has(m, promise.site) {
				known = logic.Implies(promise.cond, known)
			} else {
				known = logic.And(promise.cond, known)
			}
		}
		tolerated = logic.Or(tolerated, known)
	}
	return tolerated
}
