package breadth

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/term"
)

// maxBlock is the most steps that are taken before the numbers get values. Until
// then they are variables, so that a guard finds the number that it asks for.
const maxBlock = 12

// An unfolding follows a closed pair to the next pairs of names.
type unfolding struct {
	store *term.Store
	ends  []path
}

// unfold returns the way to a mismatch, if it meets one. The Value of a step that
// passes a delay is that delay.
func (u *unfolding) unfold(p path) *visit {
	m := u.store.Meter
	if term.Identical(m, p.Left, p.Right) {
		return nil
	}
	var d kernel.Demand
	d.Unfold(u.store, p.Pair, p.Scope, nil)
	if d.Agree != logic.True {
		m.Spend(d.Agree.Size())
		if status, values := p.facts.Check(m, d.Locals.Facts(), logic.Not(d.Agree)); status == solver.Sat {
			return &visit{p, values}
		}
	}
	if d.Given == logic.False {
		return nil
	}
	for _, part := range d.Parts {
		m.Spend(16 + 4*len(p.steps))
		next := path{part.Pair, part.Scope, p.from, slices.Clip(p.steps), p.facts}
		if facts := logic.And(d.Given, part.When, part.Locals.Facts()); facts != logic.True {
			next.facts = p.facts.And(m, facts)
		}
		switch {
		case d.Progress:
			next.steps = append(next.steps, kernel.Step{Kind: part.Kind, Label: part.Label, Value: part.Number()})
		case !p.Silent && !p.Splits():
			next.steps = append(next.steps, kernel.Step{Kind: part.Kind, Value: p.Left.Delay()})
		}
		if part.Joins() || part.Joined || len(next.steps) >= maxBlock {
			u.ends = append(u.ends, next)
		} else if end := u.unfold(next); end != nil {
			return end
		}
	}
	return nil
}
