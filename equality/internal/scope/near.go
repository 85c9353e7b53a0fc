package scope

import (
	"iter"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// The first neighbourhood has room for the bounds of a few variables, and each further
// one is so much larger that all which fail cost a fraction of the whole scope.
const (
	firstNeighbourhood  = 8
	neighbourhoodGrowth = 4
)

// Large reports whether the scope has parts that are worth trying first.
func (s *Scope) Large() bool { return s.index != nil }

// Near yields ever larger parts of a large scope around some variables. Each has those
// of the variables that are bound, and some consequences of the facts.
func (s *Scope) Near(vars []arith.Var) iter.Seq[validity.Context] {
	return func(yield func(validity.Context) bool) {
		w := walk{index: s.index}
		w.reach(vars)
		// A goal such as false has no variables, and most often follows from the latest fact.
		if latest := s.index.facts; latest != nil {
			w.pending = append(w.pending, &small.List[*fact]{Value: latest.Value})
		}
		for size := firstNeighbourhood; 2*size < s.size; size *= neighbourhoodGrowth {
			w.gather(size)
			part := s.Over(w.vars.List)
			part.Constraint = conjunction(w.facts.List)
			if !yield(part) || len(w.pending) == 0 {
				return
			}
		}
	}
}

// A walk goes from variables to their facts, and from those to further variables. It takes
// one fact from each list in turn, so that a variable with many does not crowd out the rest.
type walk struct {
	*index
	vars    small.Set[arith.Var]
	facts   small.Set[*fact]
	pending []*small.List[*fact]
}

func (w *walk) reach(vars []arith.Var) {
	for _, name := range vars {
		if v := w.variable(name); v != nil && !w.vars.Has(name) {
			w.vars.Add(name)
			w.enqueue(v.own)
			w.enqueue(v.others)
		}
	}
}

func (w *walk) enqueue(facts *small.List[*fact]) {
	if facts != nil {
		w.pending = append(w.pending, facts)
	}
}

// gather goes on until it has that many facts, or there are no more.
func (w *walk) gather(size int) {
	for len(w.pending) > 0 && len(w.facts.List) < size {
		next := w.pending[0]
		w.pending = w.pending[1:]
		w.enqueue(next.Rest)
		w.facts.Add(next.Value)
		w.reach(next.Value.vars)
	}
}
