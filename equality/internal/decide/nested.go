package decide

import (
	"github.com/sessioneq/sessioneq/equality/internal/guess"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
)

// addParametric adds the methods for type arguments that grow.
func (s *search) addParametric() {
	if s.nested {
		return
	}
	s.nested = true
	s.add(&method{name: "parametric subtyping", work: func() (func(), bool) {
		const maxExit = 32
		g := program.Parametric(s.m, s.Claim, s.domains, maxExit)
		inv := s.openExits(g)
		a := s.analysis(g)
		a.parametric, a.known = true, inv
		if inv.Safe(s.m, g) {
			return func() { a.propose(inv) }, false
		}
		a.addMethods()
		return func() {
			guess.Routes(s.m, g, inv, func(trace kernel.Trace) bool { return !s.refute(trace) })
		}, false
	}})
	s.add(&method{name: "unrolling", round: 1, work: s.unroll})
}

// unroll looks for a mismatch by unfolding the types themselves, whose arguments
// are shared however large they get. A proof found so has no short certificate.
func (s *search) unroll() (func(), bool) {
	p := &kernel.Prover{Meter: s.m, Lemmas: s.Lemmas, Tireless: true}
	if failure := p.Prove(s.Claim, s.Declared, nil); failure != nil {
		return func() { s.refuteBy(failure) }, false
	}
	return nil, false
}

// openExits opens the exits that no invariant shows to be behind a false guard.
func (s *search) openExits(g *program.Graph) guess.Invariant {
	for {
		hints := guess.NewHints(s.m, g)
		hints.Guards()
		inv := guess.Infer(s.m, g, hints, nil)
		var live []*program.Edge
		for _, p := range g.Points {
			for _, e := range p.Faults {
				if e.IsExit() && inv.Allows(s.m, e) {
					live = append(live, e)
				}
			}
		}
		if len(live) == 0 {
			return inv
		}
		g.Open(live)
	}
}
