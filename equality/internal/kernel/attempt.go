package kernel

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/term"
)

const (
	// maxDetours bounds the nesting of premises that are no smaller than their
	// goal. Without it, a lemma could be applied for ever.
	maxDetours = 4

	maxOpenAttempts = 50_000 // bounds the stack
	fewGoals        = 32     // up to here, nothing is worth remembering

	// A hasty prover spends this much on a quantified obligation, and expands
	// this many pairs of names for a second time.
	hastySteps   = 20_000
	hastyRepeats = 24
)

type premiseKey struct {
	Pair
	facts *solver.Facts
	root  *Closure
}

// attempt closes g by a rule, if the facts imply the obligation and the premises
// have derivations. Otherwise it leaves Γ as it was, for another rule to try.
func (p *Prover) attempt(rule string, g *Goal, obligation *logic.Formula, premises []Pair) bool {
	ok := obligation == logic.True || obligation != logic.False && p.entails(g, obligation)
	if ok && len(premises) > 0 {
		mark := p.gamma.mark()
		for _, premise := range premises {
			ok = ok && p.premise(g, premise)
		}
		if p.Current = g; !ok {
			p.gamma.retract(mark)
			p.proved = nil
			return p.note(rule, g, obligation, false)
		}
		p.gamma.keep()
	}
	return p.note(rule, g, obligation, ok)
}

func (p *Prover) entails(g *Goal, obligation *logic.Formula) (proved bool) {
	if !p.Hasty || !obligation.HasQuantifier() {
		return g.Facts.Entails(p.Meter, obligation)
	}
	p.Meter.Try(hastySteps, func() { proved = g.Facts.Entails(p.Meter, obligation) })
	return proved
}

// premise derives a pair under the facts of g. Outcomes are remembered, or n
// nested arguments could take 2^n derivations.
func (p *Prover) premise(g *Goal, pair Pair) bool {
	key, detours := premiseKey{pair, g.Facts, g.root}, g.detours
	if pair.Size() >= g.Size() {
		detours++
	}
	if p.proved[key] {
		return true
	}
	if p.failed[key] || detours > maxDetours || p.gamma.open > maxOpenAttempts {
		return false
	}
	ok := p.drain([]*Goal{p.newGoal(Goal{
		Part: Part{Pair: pair}, Facts: g.Facts, Parent: g, Vars: g.Vars, Types: g.Types,
		root: g.root, satisfied: g.satisfied, detours: detours,
	})}, false)
	outcomes := &p.failed
	if ok {
		outcomes = &p.proved
	}
	if p.goals > fewGoals {
		if *outcomes == nil {
			*outcomes = map[premiseKey]bool{}
		}
		(*outcomes)[key] = true
	}
	return ok
}

// hypothesis closes a goal that is a premise of the closure being proved, with
// the same delay added to both sides.
func (p *Prover) hypothesis(g *Goal) bool {
	for _, h := range g.root.Premises {
		if (g.Subtype || !h.Subtype) && p.same(g.Pair, h) || !h.Subtype && p.same(g.Pair, h.Swap()) {
			return p.note("hyp", g, nil, true)
		}
	}
	return false
}

func (p *Prover) same(a, b Pair) bool {
	p.Meter.Spend(2)
	return a.Left.Delay.Sub(b.Left.Delay).Equal(a.Right.Delay.Sub(b.Right.Delay)) &&
		term.Identical(p.Meter, a.Left.Head(), b.Left.Head()) && term.Identical(p.Meter, a.Right.Head(), b.Right.Head())
}
