// Package breadth searches the pairs of closed types that a claim reaches, breadth
// first, for a mismatch. It needs no counter program and keeps no sets of states, so
// neither growing type arguments nor many indices hide a shallow difference from it.
//
// It is fair: where a number has many possible values, it takes the smallest, and
// comes back for the next after all else that is waiting.
package breadth

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// New returns the engine, which works on the claim.
func New() engine.Engine { return &search{seen: map[uint64][]kernel.Pair{}} }

const (
	// share is the part of each slice that it takes: what it finds at all, it mostly finds early.
	share = 4
	// maxSteps ends it for good, at a tenth of the default budget.
	maxSteps = 2_000_000
)

type search struct {
	m     *budget.Meter
	store *term.Store
	queue []path
	seen  map[uint64][]kernel.Pair
	spent int64
}

// A path leads from a closed pair to one that has the numbers on the way as variables.
type path struct {
	kernel.Pair
	kernel.Scope
	from  *visit // nil for the claim, whose variables are its own
	steps []kernel.Step
	facts *solver.Facts
}

// A visit is a path with values for its variables.
type visit struct {
	path
	values poly.Model
}

func (s *search) Run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	if s.m == nil {
		claim := known.Claim
		s.store = term.NewStore(m)
		s.m, s.queue = m, []path{{Pair: claim.Pair, Scope: claim.Scope, facts: (*solver.Facts)(nil).And(m, claim.Constraint)}}
	}
	var end *visit
	before := m.Used()
	m.Try(m.Left()/share, func() {
		for len(s.queue) > 0 && end == nil {
			end = s.advance()
		}
	})
	s.spent += m.Used() - before
	if end != nil {
		return engine.Proposal{Traces: slices.Values([]kernel.Trace{end.trace(m, known.Vars)})}
	}
	return engine.Proposal{More: len(s.queue) > 0 && s.spent < maxSteps}
}

// advance gives values to the first path in the queue, and unfolds its pair. It
// returns the way to a mismatch, if it meets one.
func (s *search) advance() *visit {
	m, p := s.m, s.queue[0]
	m.Spend(20)
	at, closed, status := &visit{path: p}, p.Pair, solver.Sat
	var next []path
	if p.facts != nil {
		status, at.values = solver.Smallest(m, p.facts.Formula())
	}
	if status == solver.Sat && p.Left.Width()+p.Right.Width() > 0 {
		var others []*logic.Formula
		ground := term.Rewriter{Store: s.store, Poly: func(index poly.Poly) poly.Poly {
			value := poly.Constant(index.Eval(m, at.values.Value))
			others = append(others, logic.Ne(index, value))
			return value
		}}
		closed = p.With(ground.Rewrite(p.Left), ground.Rewrite(p.Right))
		p.facts = p.facts.And(m, logic.Or(others...))
		next = append(next, p)
	}
	key := hash(m, closed)
	fresh := status == solver.Sat && !slices.ContainsFunc(s.seen[key], func(old kernel.Pair) bool {
		return old.Subtype == closed.Subtype && term.Identical(m, old.Left, closed.Left) && term.Identical(m, old.Right, closed.Right)
	})
	if fresh {
		u := unfolding{store: s.store}
		if end := u.unfold(path{Pair: closed, Scope: kernel.Scope{Types: p.Types}, from: at}); end != nil {
			return end
		}
		s.seen[key] = append(s.seen[key], closed)
		next = append(u.ends, next...)
	}
	// Nothing from here on is metered, so a path is done whole or not at all.
	s.queue = append(s.queue[1:], next...)
	return nil
}

func hash(m *budget.Meter, p kernel.Pair) (h uint64) {
	for _, t := range [...]*term.Term{p.Left, p.Right} {
		m.Spend(1 + len(t.Indices)/4)
		h = num.Mix(h, t.Shape)
		for _, index := range t.Indices {
			h = num.Mix(h, index.Hash())
		}
	}
	return h
}

// trace returns the whole way to v from the claim, which has the given variables.
func (v *visit) trace(m *budget.Meter, vars []poly.Var) kernel.Trace {
	var steps []kernel.Step
	for ; v.from != nil; v = v.from {
		m.Spend(1 + 4*len(v.steps))
		for _, step := range slices.Backward(v.steps) {
			value := step.Value.Eval(m, v.values.Value)
			switch {
			case step.Kind == kernel.StepNumber:
				step.Value = poly.Constant(value)
			case !step.Value.IsZero() && value.IsZero():
				continue // a delay that turned out to be none
			default:
				step.Value = poly.Poly{}
			}
			steps = append(steps, step)
		}
	}
	slices.Reverse(steps)
	return kernel.Trace{Values: program.StateOf(v.values, vars), Steps: steps}
}
