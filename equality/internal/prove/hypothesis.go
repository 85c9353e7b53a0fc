package prove

import (
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A chain leads by hypotheses from one side of a goal to a type.
type chain struct {
	end    *term.Term
	before *chain // nil if the chain is empty
	last   kernel.Hyp
}

// hypothesis proves a goal from the premises of the closure in hand, by
// transitivity. A chain of them may connect its two sides. Otherwise, where a side
// is a variable, a chain may lead from it to a type that is related to the other.
func (s *Search) hypothesis(g *Goal) bool {
	if len(g.root.Premises) == 0 {
		return false
	}
	forward := s.chains(g, g.Left, true)
	for _, c := range forward[1:] {
		if term.Identical(s.Meter, c.end, g.Right) {
			return s.attempt("hyp", g, c.proof(nil, true), logic.True, nil)
		}
	}
	if g.Left.Node == nil && s.complete(g, forward[1:], true) {
		return true
	}
	return g.Right.Node == nil && s.complete(g, s.chains(g, g.Right, false)[1:], false)
}

// complete tries to derive the rest of g from the end of each chain.
func (s *Search) complete(g *Goal, chains []*chain, forward bool) bool {
	for _, c := range chains {
		if c.end.Node == nil {
			continue // longer chains go on from here
		}
		pair := g.With(c.end, g.Right)
		if !forward {
			pair = g.With(g.Left.Head(), c.end.Head())
		}
		rest, place := later()
		if (forward || c.end.Delay().Equal(g.Left.Delay())) && s.attempt("hyp", g, c.proof(rest, forward), logic.True, []Premise{{pair, place}}) {
			return true
		}
	}
	return false
}

// proof writes the chain as nested uses of Hyp, with rest at its far end.
func (c *chain) proof(rest kernel.Proof, forward bool) kernel.Proof {
	for ; c.before != nil; c = c.before {
		link := c.last
		if forward {
			link.Right = rest
		} else {
			link.Left = rest
		}
		rest = link
	}
	return rest
}

// chains lists the types to which hypotheses relate start, breadth first. Going
// forward these are its supertypes, and otherwise its subtypes.
func (s *Search) chains(g *Goal, start *term.Term, forward bool) []*chain {
	chains := []*chain{{end: start}}
	for i := 0; i < len(chains); i++ {
		at := chains[i]
		for link, pair := range s.hypotheses(g, at.end.Mirrored) {
			from, to := pair.Left, pair.Right
			if !forward {
				from, to = to, from
			}
			s.Spend(2)
			if !term.Identical(s.Meter, from.Head(), at.end.Head()) {
				continue
			}
			// Going backward, the kernel takes the delay from the goal's left side,
			// which works out only if the hypothesis keeps it.
			if !forward && !from.Delay().Equal(to.Delay()) {
				continue
			}
			to = to.After(to.Delay().Add(at.end.Delay()).Sub(from.Delay()))
			seen := func(c *chain) bool { return term.Identical(s.Meter, c.end.Head(), to.Head()) }
			// The start may come up again with another delay, but nothing else twice.
			if !slices.ContainsFunc(chains[1:], seen) {
				chains = append(chains, &chain{to, at, link})
			}
		}
	}
	return chains
}

// hypotheses yields each way in which a premise of the closure can serve g.
func (s *Search) hypotheses(g *Goal, alsoDuals bool) iter.Seq2[kernel.Hyp, kernel.Pair] {
	return func(yield func(kernel.Hyp, kernel.Pair) bool) {
		for i, h := range g.root.Premises {
			for _, link := range orientations {
				if !serves(h, g.Pair, link.Swapped) || link.Dual && !alsoDuals && !h.Left.Mirrored && !h.Right.Mirrored {
					continue
				}
				if !yield(kernel.Hyp{Premise: i, Link: link}, oriented(s.Meter, h, link)) {
					return
				}
			}
		}
	}
}

// later returns a proof that can be put into another now, and the place where it
// is to be written. It is a split into one case, which costs the kernel nothing.
func later() (kernel.Proof, *kernel.Proof) {
	cases := kernel.Cases{Conditions: []*logic.Formula{logic.True}, Proofs: make([]kernel.Proof, 1)}
	return cases, &cases.Proofs[0]
}
