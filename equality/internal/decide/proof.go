package decide

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Proof is a derivation that the kernel has finished.
type Proof struct {
	kernel.Derivation
	guessed *guessed
}

// guessed is where the guesses of a proof came from.
type guessed struct {
	problem Problem
	guess   engine.Guess
}

// Tidy returns a derivation that is easier to read, or else the one there is.
func (p *Proof) Tidy(m *budget.Meter) kernel.Derivation {
	tidy, g := p.Derivation, p.guessed
	if g != nil {
		m.Try(m.Left()/2, func() {
			guesses := g.guess.Trimmed(m)
			prover := kernel.Prover{Meter: m, Lemmas: g.problem.Lemmas}
			if prover.Prove(g.problem.Claim, g.problem.Declared, guesses) == nil {
				tidy = prover.Derivation()
			}
		})
	}
	m.Try(m.Left()/2, func() {
		tidy.Unions = slices.DeleteFunc(slices.Clone(tidy.Unions), func(u kernel.Union) bool {
			return slices.ContainsFunc(u.Covers, func(alone *logic.Formula) bool { return u.Facts.Entails(m, alone) })
		})
	})
	return tidy
}

// Keep makes [Proof.Tidy] leave the derivation as it is.
func (p *Proof) Keep() { p.guessed = nil }
