// Package grammar decides the equality of context-free session types: those whose
// names take a continuation as their last type argument, and no indices.
//
// Such a type is a word of a simple grammar, with X[Y[k]] as X Y. The method is the
// basis updating of Poças, Silva and Vasconcelos ("Simple grammar bisimilarity,
// with an application to session type equivalence", arXiv 2407.04063). For two
// symbols that meet, it guesses that one is the start of the other. If that is
// refuted, they can be equal only before types that absorb the difference.
//
// Two things are added. A long symbol is set against many short ones at once, so
// that a sequence of exponential length is not unrolled. And a goal is refuted only
// by a trace, so that each failure is a counterexample.
package grammar

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
)

// New returns the engine, which works on the claim. It takes a subtyping for an
// equality, which proves it, and whose counterexample may refute it.
func New() engine.Engine { return engine.Func(run) }

func run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	g, ok := read(m, known.Claim)
	if !ok {
		return engine.Proposal{}
	}
	basis, refuted := g.settle(known.Claim)
	if refuted == nil {
		return engine.Proposal{Guesses: []engine.Guess{basis}}
	}
	if c := g.follow(g.left, g.right, g.steps(refuted), program.MaxRoute); c.differ {
		return engine.Proposal{Traces: g.traces(known.Claim, c)}
	}
	return engine.Proposal{}
}

// Basis returns closures for a claim whose sides are equal context-free types, and otherwise nil.
func Basis(m *budget.Meter, claim *kernel.Closure) engine.Guess {
	if g, ok := read(m, claim); ok {
		if basis, refuted := g.settle(claim); refuted == nil {
			return basis
		}
	}
	return nil
}

func (g *grammar) settle(claim *kernel.Closure) (guess, *refutation) {
	// A certificate has only a copy of what the claim writes out. If the claim is an
	// eqtype, it must be unfolded, and so the copy must be there for its parts too.
	stated, refuted := g.decide(!resugar.UserNamed(claim.Left) || !resugar.UserNamed(claim.Right))
	return guess{g, stated, claim.Silent}, refuted
}
