package search

import (
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// NamePayloads gives each payload of a run, which has no word yet, the one that its sender's type has there.
// It finds them by a replay in which all payloads are alike, for which it spoils a pair of its own.
func NamePayloads(m *budget.Meter, run async.Run, newPair func() *async.Pair) {
	if !hasPayload(run.Steps) && !hasPayload(run.Loop) {
		return
	}
	pair := newPair()
	words := map[*async.Edge]string{}
	named := map[*async.Step]string{}
	for _, machine := range pair.Machines {
		for _, e := range machine.Edges {
			if e.Kind == async.KindPayload {
				words[e] = e.Word
				e.Word = ""
			}
		}
	}
	// A run that fails here fails the real replay too.
	_, _ = pair.Replay(m, run, func(v async.Visit) {
		if v.Step.Kind == async.KindPayload {
			named[v.Step] = words[pair.Allows(m, v.State, v.Values, v.Step.Message, num.Int{})]
		}
	})
	for step, word := range named {
		step.Word = word
	}
}

func hasPayload(steps []async.Step) bool {
	for _, s := range steps {
		if s.Kind == async.KindPayload || hasPayload(s.Body) {
			return true
		}
	}
	return false
}
