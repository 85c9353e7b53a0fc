package reachability

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/route"
)

// The functions here carry a run between the form of a route and that of a trace of a claim.

// refutation returns the evidence that a route without rules gives against the claim.
func (c *claim) refutation(r route.Route) equality.Result {
	witness := &equality.Witness{Trace: c.trace(r), Mismatch: equality.MismatchLabel, Label: taken}
	return equality.Result{Verdict: equality.Counterexample, Witness: witness}
}

func (c *claim) trace(r route.Route) (trace []equality.Step) {
	for _, s := range r {
		if s.Edge == nil {
			trace = append(trace, equality.Step{Kind: equality.StepRepeat, Times: s.Times.Big(), Trace: c.trace(s.Body)})
			continue
		}
		trace = append(trace, equality.Step{Kind: equality.StepLabel, Label: c.labels[s.Edge]})
		if s.Edge.Binds {
			trace = append(trace, equality.Step{Kind: equality.StepNumber, Value: s.Value.Big(), Strides: Bigs(s.Strides)})
		}
	}
	return trace
}

// Bigs converts numbers.
func Bigs(numbers []num.Int) (bigs []*big.Int) {
	for _, n := range numbers {
		bigs = append(bigs, n.Big())
	}
	return bigs
}

// route undoes trace. An edge that binds a number is taken at the step of that number,
// as a repeat may begin between the two.
func (c *claim) route(trace []equality.Step) (r route.Route) {
	for _, s := range trace {
		switch s.Kind {
		case equality.StepRepeat:
			r = append(r, route.Step{Times: num.FromBig(s.Times), Body: c.route(s.Trace)})
		case equality.StepNumber:
			step := route.Step{Edge: c.edgeOf(s.Name), Value: num.FromBig(s.Value)}
			for _, stride := range s.Strides {
				step.Strides = append(step.Strides, num.FromBig(stride))
			}
			r = append(r, step)
		default:
			if e := c.edgeOf(s.Label); e != nil && !e.Binds {
				r = append(r, route.Step{Edge: e})
			}
		}
	}
	return r
}

// edgeOf undoes [claim.label]. It returns nil for any other word.
func (c *claim) edgeOf(label string) *automaton.Edge {
	i, err := strconv.Atoi(strings.TrimPrefix(label, "e"))
	if err != nil {
		return nil
	}
	return c.edges[i]
}

// markOf returns the edge of the last step of a route, or nil.
func markOf(r route.Route) *automaton.Edge {
	if len(r) == 0 {
		return nil
	}
	return r[len(r)-1].Edge
}
