package prove

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// serves reports whether a known pair has the relation that a goal needs: = serves
// both relations either way round, and <= only itself as it stands.
func serves(known, goal kernel.Pair, swapped bool) bool {
	return known.Silent == goal.Silent && (!known.Subtype || goal.Subtype && !swapped)
}

// oriented returns a known pair as a link takes it.
func oriented(m *budget.Meter, known kernel.Pair, link kernel.Link) kernel.Pair {
	if link.Swapped {
		known = known.Swap()
	}
	if link.Dual {
		known = known.With(known.Right.Dual(m), known.Left.Dual(m))
	}
	return known
}

type candidate struct {
	entry *entry
	Instance
}

func (c candidate) burden() (size int64) {
	for _, premise := range c.Premises {
		size += int64(premise.Size())
	}
	return size
}

// def proves V1{e1} ≡ V2{e2} from a closure ⟨V'; C'; V1{e1'} ≡ V2{e2'}⟩ in Γ if
// V; C ⊨ ∃V'. C' ∧ e1' = e1 ∧ e2' = e2. Type arguments need only be related to
// those of the closure. Outside the paper's rules, closures may share the work.
func (s *Search) def(g *Goal) bool {
	if !s.mayHaveClosure(g.Pair) {
		return s.trans(g)
	}
	if s.byNeighbour(g) {
		return true
	}
	var few [2]candidate
	found := s.candidates(few[:0], g, false)
	if s.together(g, found) || s.singly(g, found) {
		return true
	}
	if keyOf(g.Pair).arguments == 0 {
		return s.trans(g)
	}
	return s.singly(g, s.candidates(few[:0], g, true))
}

// byNeighbour is def by a lemma that is declared beside the claim, if one covers all of g.
func (s *Search) byNeighbour(g *Goal) bool {
	for _, e := range s.Lemmas.beside(g.root) {
		if keyOf(e.Pair) != keyOf(g.Pair) || !serves(e.Pair, g.Pair, false) {
			continue
		}
		instance := s.Room.matcher.match(s.Store, e.Closure, kernel.Link{}, g.Pair, g.Vars)
		if instance.Cover == logic.True && len(instance.Premises) == 0 {
			return s.singly(g, []candidate{{e, instance}})
		}
	}
	return false
}

// mayHaveClosure is a quick test that spares most goals the search for candidates.
func (s *Search) mayHaveClosure(p kernel.Pair) bool {
	return isMirror(p.Left) || isMirror(p.Right) || s.mayMention(bitOf(p.Left.Node, p.Right.Node)|bitOf(p.Right.Node, p.Left.Node))
}

func (s *Search) mayMention(names uint64) bool {
	return s.gamma.index.names&names != 0 || s.Lemmas.mayMention(names)
}

// together tries the candidates that have no premises at once, and strikes them out.
func (s *Search) together(g *Goal, found []candidate) bool {
	if s.Strategy == Paper || len(found) < 2 {
		return false
	}
	union := Union{Pair: g.Pair, Facts: g.Facts}
	var tried []*entry
	proof := new(kernel.Def)
	for i, c := range found {
		if len(c.Premises) == 0 {
			union.Covers = append(union.Covers, c.Cover)
			union.Uses = append(union.Uses, Use{c.entry.Closure, c.use.Swapped, c.use.Dual})
			tried = append(tried, c.entry)
			proof.Uses = append(proof.Uses, c.use)
			found[i].entry = nil
		}
	}
	if len(tried) == 0 || !s.attempt("def", g, proof, logic.Or(union.Covers...), nil) {
		return false
	}
	for _, e := range tried {
		s.gamma.use(e)
	}
	if len(tried) > 1 {
		s.gamma.unions = append(s.gamma.unions, union)
	}
	return true
}

// singly tries the candidates one by one, those with the smallest premises first:
// a hopeless premise can take all the budget to fail.
func (s *Search) singly(g *Goal, found []candidate) bool {
	if len(found) > 1 {
		slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(a.burden(), b.burden()) })
	}
	for i := range found {
		c := &found[i]
		if c.entry != nil && s.attempt("def", g, s.Room.def(&c.use), c.Cover, c.Premises) {
			s.gamma.use(c.entry)
			return true
		}
	}
	return false
}

// orientations are the ways in which a known pair may be taken.
var orientations = [...]kernel.Link{{}, {Swapped: true}, {Dual: true}, {Swapped: true, Dual: true}}

// candidates matches g with the closures that have its own type arguments, or with the others.
func (s *Search) candidates(found []candidate, g *Goal, otherArguments bool) []candidate {
	links := orientations[:]
	if !isMirror(g.Left) && !isMirror(g.Right) {
		links = links[:2]
	}
	var few [8]*entry
	for _, link := range links {
		own := keyOf(oriented(s.Meter, g.Pair, link))
		if !s.mayMention(bitOf(own.left, own.right)) {
			continue
		}
		k := own
		if otherArguments {
			k = own.general()
		}
		for _, e := range s.inGamma(few[:0], g, k) {
			s.Spend(1)
			if e.retracted || !serves(e.Pair, g.Pair, link.Swapped) || otherArguments && keyOf(e.Pair) == own {
				continue
			}
			instance := s.Room.matcher.match(s.Store, e.complete(), link, g.Pair, g.Vars)
			if instance.Cover == logic.True && len(instance.Premises) == 0 {
				return append(found[:0], candidate{e, instance})
			}
			if instance.Cover != logic.False {
				found = append(found, candidate{e, instance})
			}
		}
	}
	return found
}

func isMirror(t *term.Term) bool {
	_, mirrored := t.Node.Original()
	return mirrored
}

// inGamma appends the lemmas under a key, and the closures there that g may use.
func (s *Search) inGamma(entries []*entry, g *Goal, k key) []*entry {
	entries = s.Lemmas.entries(entries, k)
	b, ok := s.gamma.index.Get(k)
	switch {
	case !ok:
	case s.Strategy != Paper:
		entries = append(entries, b.entries...)
	default:
		// The guesses come first, and belong to every path.
		for i := 0; i < len(b.entries) && b.entries[i].guessed; i++ {
			entries = append(entries, b.entries[i])
		}
		for above := g.Parent; above != nil; above = above.Parent {
			s.Spend(1)
			if e := above.closure; e != nil && (keyOf(e.Pair) == k || keyOf(e.Pair).general() == k) {
				entries = append(entries, e)
			}
		}
	}
	return entries
}
