package decide

import (
	"context"
	"slices"
	"sync"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/grammar"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Proof is a derivation, and the kernel's word on it.
type Proof struct {
	*prove.Found
	Theorem kernel.Theorem // for a declared claim, left for the caller to set

	guessed *guessed
	once    sync.Once
	tidy    prove.Outline
}

// guessed is where the guesses of a proof came from.
type guessed struct {
	problem Problem
	guess   engine.Guess // nil if the rules made closures with type arguments themselves
}

func hasTypeArguments(c *kernel.Closure) bool { return len(c.Left.Args)+len(c.Right.Args) > 0 }

// Tidy returns an outline that is easier to read, if that many steps find one.
// It may be called from many goroutines, and gives all the same.
func (p *Proof) Tidy(steps int64) prove.Outline {
	p.once.Do(func() {
		p.tidy = p.Outline
		m := budget.New(context.Background(), steps)
		_ = m.Run(func() { p.trim(m) }) // an untidy proof will do
		p.tidy = p.tidy.Standalone()
	})
	return p.tidy
}

func (p *Proof) trim(m *budget.Meter) {
	if g := p.guessed; g != nil {
		m.Try(m.Left()/2, func() {
			guess := g.guess
			if guess == nil {
				// Such closures serve other arguments by a search for premises, which may
				// go astray in a certificate. A basis is checked without one.
				guess = grammar.Basis(m, g.problem.Claim)
				if guess == nil {
					return
				}
			}
			s := prove.Search{Store: term.NewStore(m), Lemmas: g.problem.Lemmas}
			if found, _ := s.Prove(g.problem.Claim, g.problem.Declared, guess.Trimmed(m)); found != nil {
				p.tidy = found.Outline
			}
		})
	}
	p.tidy.Unions = slices.DeleteFunc(slices.Clone(p.tidy.Unions), func(u prove.Union) bool {
		return slices.ContainsFunc(u.Covers, func(alone *logic.Formula) bool { return u.Facts.Entails(m, alone) })
	})
}

// Keep makes [Proof.Tidy] leave the closures as they are.
func (p *Proof) Keep() { p.guessed = nil }
