// Package reach computes sets of states exactly, nearest first: forwards from the
// claim, or backwards from the errors. Loops are accelerated, so that any number
// of rounds is one step. A search that meets the other end has a trace, and one
// that reaches a fixed point has an invariant.
package reach

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Forward returns the engine that searches from the claim. All such engines of
// one program carry on the same search.
func Forward() engine.Engine { return search{} }

// Backward returns the engine that searches from the errors.
func Backward() engine.Engine { return search{backward: true} }

type search struct{ backward bool }

// searches are what the engines of one program share.
type searches struct {
	loops             *accelerator
	forward, backward *explorer
}

func (s search) explorer(m *budget.Meter, known *engine.Knowledge) *explorer {
	shared := engine.Shared[searches](known)
	if shared.loops == nil {
		shared.loops = newAccelerator()
	}
	if s.backward {
		if shared.backward == nil {
			shared.backward = backward(m, known.Program, shared.loops)
			known.Backward = shared.backward
		}
		return shared.backward
	}
	if shared.forward == nil {
		shared.forward = forward(m, known.Program, shared.loops)
		known.Forward = shared.forward
	}
	return shared.forward
}

func (s search) Run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	if known.Kind == engine.Parametric && known.Unprovable {
		return engine.Proposal{}
	}
	x := s.explorer(m, known)
	x.known = known.Invariant
	if trace, found := x.run(); found {
		proposal := known.Refute(trace)
		proposal.More = true
		return proposal
	}
	if inv, ok := x.invariant(); ok && !known.Unprovable {
		return known.Prove(inv)
	}
	return engine.Proposal{}
}

// Shorter looks for a trace of less than the given length.
func Shorter(m *budget.Meter, g *program.Graph, length int) (kernel.Trace, bool) {
	x := forward(m, g, nil)
	x.within = length
	return x.run()
}
