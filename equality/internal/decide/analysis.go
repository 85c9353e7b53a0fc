package decide

import (
	"math"

	"github.com/sessioneq/sessioneq/equality/internal/guess"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
)

// An analysis is the methods that work on one graph, and what they share.
type analysis struct {
	*search
	graph      *program.Graph
	parametric bool
	until      int  // the last round in which it works
	unsafe     bool // a fault is reachable, so no invariant will do

	known             guess.Invariant
	leaps             *guess.Leaps
	forward, backward *guess.Explorer
}

func (s *search) analysis(g *program.Graph) *analysis {
	size := len(g.Points)
	for _, p := range g.Points {
		size += len(p.Out) + len(p.Faults)
	}
	s.base = max(s.base, 500*int64(size))
	return &analysis{search: s, graph: g, unsafe: g.Truncated, leaps: guess.NewLeaps(), until: math.MaxInt}
}

// addEqualities adds the method that comes first. If its invariant is not
// enough, it hands over to the analysis of a graph with fewer variables. The
// other methods are added too, in case it is slow.
func (a *analysis) addEqualities() {
	a.add(&method{name: "equalities and congruences", work: func() (func(), bool) {
		inv := guess.Infer(a.m, a.graph, guess.NewHints(a.m, a.graph), nil)
		if inv.Safe(a.m, a.graph) {
			return func() { a.propose(inv) }, false
		}
		reduced := a.analysis(a.graph.Reduce(a.m, inv))
		reduced.addMethods()
		a.until = -1
		return nil, false
	}})
	a.addMethods()
}

func (a *analysis) addMethods() {
	a.explore("forward search", &a.forward, guess.Forward, 8)
	a.infer("bounds", 0, a.bounds)
	a.explore("backward search", &a.backward, guess.Backward, 1)
	a.explore("forward search", &a.forward, guess.Forward, 1)
	a.infer("phases", 1, func(h *guess.Hints) bool {
		h.Guards()
		h.Phases(3, a.known)
		return true
	})
	a.infer("polynomial equalities", 1, func(h *guess.Hints) bool { return h.Polynomials() })
	a.infer("bounds", 1, a.learned)
	a.infer("phases", 2, func(h *guess.Hints) bool {
		a.learned(h)
		h.Phases(7, a.known)
		return true
	})
}

func (a *analysis) bounds(h *guess.Hints) bool {
	if a.Lemmas != nil {
		h.Lemmas(a.Lemmas)
	}
	h.Guards()
	return true
}

func (a *analysis) learned(h *guess.Hints) bool {
	h.Guards()
	for _, x := range [...]*guess.Explorer{a.backward, a.forward} {
		if x != nil {
			h.Explored(x)
		}
	}
	h.Differences()
	return true
}

// infer adds a method that infers an invariant, delay rounds from now.
func (a *analysis) infer(name string, delay int, hint func(*guess.Hints) bool) {
	if a.unsafe {
		return
	}
	a.add(&method{name: name, round: a.round + delay, until: &a.until, work: func() (func(), bool) {
		hints := guess.NewHints(a.m, a.graph)
		if a.unsafe || !hint(hints) {
			return nil, false
		}
		inv := guess.Infer(a.m, a.graph, hints, a.known)
		if a.known = inv; !inv.Safe(a.m, a.graph) {
			return nil, false
		}
		return func() { a.propose(inv) }, false
	}})
}

// explore adds a method that runs an explorer. If part is above 1, it has one
// turn, with that part of a slice.
func (a *analysis) explore(name string, x **guess.Explorer, start guess.Start, part int64) {
	a.add(&method{name: name, round: a.round, resumes: true, until: &a.until, work: func() (func(), bool) {
		if a.parametric && a.unsafe {
			return nil, false
		}
		if *x == nil {
			*x = start(a.m, a.graph, a.leaps)
		}
		(*x).Known = a.known
		var trace kernel.Trace
		var found bool
		if part == 1 {
			trace, found = (*x).Run()
		} else {
			a.m.Try(a.m.Left()/part, func() { trace, found = (*x).Run() })
		}
		if found {
			a.unsafe = true
			return func() { a.report(trace) }, part == 1
		}
		if inv, ok := (*x).Invariant(); ok && !a.unsafe {
			return func() { a.propose(inv) }, false
		}
		return nil, false
	}})
}

// report replays a trace, and then looks for a shorter one if it is short itself.
func (a *analysis) report(trace kernel.Trace) {
	const short, effort = 24, 30_000
	if a.parametric {
		return
	}
	trace.Steps = guess.Roll(a.m, trace.Steps)
	if !a.refute(trace) {
		return
	}
	if rounds := a.Refutation.Ending.Peeled; rounds > 0 {
		a.refute(kernel.Trace{Values: trace.Values, Steps: guess.Peel(a.m, trace.Steps, rounds)})
	}
	if length, ok := trace.Length(short); ok && length > 2 {
		a.m.Try(min(effort, a.m.Left()/2), func() {
			if shorter, found := guess.Shorter(a.m, a.graph, length).Run(); found {
				a.refute(shorter)
			}
		})
	}
}

// propose hands an invariant to the kernel.
func (a *analysis) propose(inv guess.Invariant) {
	with := func(unify bool) {
		guesses := guess.Closures(a.m, a.graph, inv, unify)
		if a.prove("the rules, with the closures guessed", a.prover(false), a.Claim, guesses) {
			a.Proof.guessed = &guessed{a.Problem, a.graph, inv, unify}
		}
	}
	if a.parametric {
		// Closures without premises are plainer, but may be too weak and slow to fail.
		a.try(a.m.Left()/8, func() { with(true) })
	}
	if !a.decided() {
		with(false)
	}
}
