package reach

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Peel writes out the first rounds of each repeat. Meta-transitions ignore the indices that
// are never observed, and those may take a round or two to move evenly. After
// peeling, anyone can check each repeat in one symbolic pass.
func Peel(m *budget.Meter, steps []kernel.Step, rounds int64) []kernel.Step {
	return peeler{m, rounds}.peel(steps, 0)
}

// Roll takes into each repeat one round that is written out just before it, as
// a search goes round a loop once before it accelerates it.
func Roll(m *budget.Meter, steps []kernel.Step) []kernel.Step { return peeler{m: m}.roll(steps, 0) }

func (p peeler) roll(steps []kernel.Step, depth int) (rolled []kernel.Step) {
	for _, s := range steps {
		if s.Kind == kernel.StepRepeat {
			s.Body = p.roll(s.Body, depth+1)
			start := len(rolled) - len(s.Body)
			if start >= 0 && slices.EqualFunc(rolled[start:], p.advance(s.Body, depth, -1, true), sameStep) {
				rolled, s.Value, s.Body = rolled[:start], s.Value.AddConst(num.Of(1)), p.advance(s.Body, depth, -1, false)
			}
		}
		rolled = append(rolled, s)
	}
	return rolled
}

func sameStep(a, b kernel.Step) bool {
	still := func(s kernel.Step) bool {
		return !slices.ContainsFunc(s.Strides, func(n poly.Poly) bool { return !n.IsZero() })
	}
	return a.Kind == b.Kind && a.Label == b.Label && a.Value.Equal(b.Value) && slices.EqualFunc(a.Body, b.Body, sameStep) &&
		(still(a) && still(b) || slices.EqualFunc(a.Strides, b.Strides, poly.Poly.Equal))
}

type peeler struct {
	m      *budget.Meter
	rounds int64
}

// peel handles steps that lie within that many repeats.
func (p peeler) peel(steps []kernel.Step, depth int) (peeled []kernel.Step) {
	for _, s := range steps {
		if s.Kind == kernel.StepRepeat {
			s.Body = p.peel(s.Body, depth+1)
		}
		if s.Kind == kernel.StepRepeat && s.Value.Const.Cmp(num.Of(p.rounds)) > 0 {
			for round := range p.rounds {
				peeled = append(peeled, p.advance(s.Body, depth, round, true)...)
			}
			s.Value, s.Body = s.Value.AddConst(num.Of(-p.rounds)), p.advance(s.Body, depth, p.rounds, false)
		}
		peeled = append(peeled, s)
	}
	return peeled
}

// advance starts the body of the repeat at that depth in a later round. If
// alone is set, the body is to stand outside the repeat.
func (p peeler) advance(body []kernel.Step, depth int, round int64, alone bool) []kernel.Step {
	p.m.Spend(4 * len(body))
	body = slices.Clone(body)
	for i := range body {
		s := &body[i]
		s.Body = p.advance(s.Body, depth, round, alone)
		if len(s.Strides) == 0 {
			continue
		}
		s.Value = s.Value.AddScaled(num.Of(round), s.Strides[depth])
		if alone {
			s.Strides = slices.Concat(s.Strides[:depth], s.Strides[depth+1:])
		}
	}
	return body
}
