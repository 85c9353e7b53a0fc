package lint

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/reachability"
	"github.com/sessioneq/sessioneq/internal/route"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// tell gives a finding the conversation of a route. That begins with the edge that picks
// a start and one for each of its variables, and ends with the mark.
func (l *linter) tell(f *Finding, r route.Route) {
	s := l.starts[r[0].Edge.Part]
	f.Start = s.given
	f.Values = arith.Model{}
	for i, name := range s.names {
		f.Values[name] = r[1+i].Value.Big()
	}
	f.Trace = traceOf(r)
	at := r[len(r)-1].Edge.From
	f.Party = partyOf(at)
	if guard, ok := at.Written().(*types.Guard); ok {
		f.promise = show(guard.Cond)
	}
}

func partyOf(s *automaton.State) equality.Party {
	if s.Party == term.Send {
		return equality.Provider
	}
	return equality.Client
}

func traceOf(r route.Route) (trace []equality.Step) {
	for _, s := range r {
		if s.Edge == nil {
			trace = append(trace, equality.Step{Kind: equality.StepRepeat, Times: s.Times.Big(), Trace: traceOf(s.Body)})
		} else if s.IsMessage() {
			trace = append(trace, messageOf(s))
		}
	}
	return trace
}

func messageOf(s route.Step) equality.Step {
	from := s.Edge.From
	step := equality.Step{Kind: equality.StepContinue, Sender: partyOf(from)}
	switch written := from.Written().(type) {
	case *types.Choice:
		step.Kind = equality.StepLabel
		step.Label = from.Node.Labels[s.Edge.Part]
	case *types.IndexQuantifier:
		step.Kind = equality.StepNumber
		step.Value = s.Value.Big()
		step.Strides = reachability.Bigs(s.Strides)
		if written.Var != validity.Anonymous {
			step.Name = string(written.Var)
		}
	case *types.Channel:
		step.Note = "sends a channel"
		if s.Edge.Part == automaton.Payload {
			step.Kind = equality.StepChannel
		}
	case *types.Potential:
		step.Note = "pays " + show(written.Amount)
	case *types.TypeQuantifier:
		step.Note = "sends a type " + show(written.Var)
	case *types.Modal:
		step.Note = "says now"
	}
	return step
}
