package decide

import (
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/domain"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
)

// An attack is what a hostile engine does to all that it is given.
type attack func(known *engine.Knowledge)

var attacks = map[string]attack{
	"no constraint can be met":  func(k *engine.Knowledge) { k.Claim.Constraint = logic.False },
	"every constraint is met":   func(k *engine.Knowledge) { k.Claim.Constraint = logic.True },
	"the sides are the same":    func(k *engine.Knowledge) { k.Claim.Left = k.Claim.Right },
	"the sides differ":          func(k *engine.Knowledge) { k.Claim.Left = term.One() },
	"the relation is the other": func(k *engine.Knowledge) { k.Claim.Subtype = !k.Claim.Subtype },
	"promises are silent":       func(k *engine.Knowledge) { k.Claim.Silent = true },
	"the claim is a premise":    func(k *engine.Knowledge) { k.Claim.Premises = []kernel.Pair{k.Claim.Pair} },
	"the formula is false": func(k *engine.Knowledge) {
		if k.Claim.Constraint.Op != logic.OpFalse {
			*k.Claim.Constraint = *logic.False
		}
	},
	"the terms are the same":   func(k *engine.Knowledge) { *k.Claim.Left = *k.Claim.Right },
	"the indices are the same": func(k *engine.Knowledge) { copy(k.Claim.Left.Indices, k.Claim.Right.Indices) },
}

// hostile attacks, and then proposes what would follow: that the claim proves itself, or fails at once.
type hostile struct {
	attack attack
	claim  *kernel.Closure
}

func (h *hostile) Run(_ *budget.Meter, known *engine.Knowledge) engine.Proposal {
	h.attack(known)
	h.claim = known.Claim
	traces := []kernel.Trace{{Values: []num.Int{num.Of(0)}}, {Values: []num.Int{num.Of(9)}}}
	return engine.Proposal{Guesses: []engine.Guess{h}, Traces: slices.Values(traces)}
}

func (h *hostile) Closures(*budget.Meter) []*kernel.Closure  { return []*kernel.Closure{h.claim} }
func (h *hostile) Trimmed(m *budget.Meter) []*kernel.Closure { return h.Closures(m) }

const definitions = `type pays{n} = |{n}> 1
	type some{n} = +{ a : pays{n} }  type more{n} = +{ a : pays{n}, b : 1 }
	type capped{n} = |{min(n, 5)}> 1  type late{n} = ?{true}. pays{n}
`

// The second attacker is the scheduler itself, which has the claim that the rules work on.
func TestAHostileEngineChangesNoVerdict(t *testing.T) {
	for _, query := range []string{
		"refute q{n | n > 0} : pays{n} = pays{0}",
		"refute q{n | n > 0} : some{n} = more{n}",
		"refute q{n | n > 0} : late{n} = pays{n}",
		"check q{n | n < 5} : pays{n} = capped{n}",
		"check q{n | n > 0} : some{n} <= more{n}",
	} {
		source := termtest.Load(t, definitions+query)
		for name, attack := range attacks {
			for _, byScheduler := range []bool{false, true} {
				termtest.Run(t, func(s *term.Store) {
					statement := source.Query(s)
					pair := kernel.Pair{Left: statement.Terms[0], Right: statement.Terms[1], Subtype: source.Queries[0].Subtype}
					stated := kernel.Closure{Pair: pair, Constraint: statement.Constraint, Scope: kernel.Scope{Vars: 1}}
					claim := stated.Copy()
					d := &decision{Problem: Problem{Claim: &claim, Vars: statement.Variables}, m: s.Meter, w: &Workspace{Store: s}, domains: domain.Domains{}}
					if byScheduler {
						d.Claim = detached(s.Meter, d.Claim)
						attack(&engine.Knowledge{Problem: engine.Problem{Claim: d.Claim}})
					}
					d.search([]row{{name: name, start: func() engine.Engine { return &hostile{attack: attack} }, on: engine.Claim}})
					proved := d.Proof != nil && d.Proof.Theorem.Proves(&stated)
					if refute := source.Queries[0].Refute; refute && proved || !refute && d.Refutation.Refutes(&stated) {
						t.Errorf("%s: a wrong verdict if %s", query, name)
					}
				})
			}
		}
	}
}
