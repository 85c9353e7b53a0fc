package prove

import (
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// WithAllNamed returns an outline with what its proof needs besides once every part has a
// name, as in a certificate. The rules expand a pair of names only once on a path, and
// a part that had no name of its own could come round unnoticed. If guess is set, its closures
// take the place of those of the outline.
func WithAllNamed(m *budget.Meter, o Outline, claim *kernel.Closure, declared bool, lemmas *Lemmas, guess func(kernel.Pair) *kernel.Closure) Outline {
	s := Search{Store: term.NewStore(m), Lemmas: lemmas, AllNamed: true, Guess: guess}
	closures := o.Closures
	if guess != nil {
		closures = nil
	}
	found, _ := s.Prove(claim, declared, closures)
	if found == nil {
		return o
	}
	return found.Outline
}
