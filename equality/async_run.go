package equality

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/equality/internal/async/search"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// The functions here have a run replayed, be it one that was just found or a stored one.

// witness replays a run of direction i, and returns nil unless it meets a fault.
func (t *asyncTask) witness(m *budget.Meter, i int, run async.Run) (w *Witness) {
	n := &narrator{m: m, swapped: i == 1, renamed: t.checker.renamed, first: map[*async.Step]async.Visit{}}
	_ = m.Run(func() { // without the steps there is no witness
		end, err := t.pairs[i].Replay(m, run, func(v async.Visit) {
			if _, known := n.first[v.Step]; !known {
				n.first[v.Step] = v
			}
		})
		wanted := async.BadMessage
		if len(run.Loop) > 0 {
			wanted = async.Flood
		}
		if party, ok := t.fault(end, wanted); err == nil && ok {
			w = n.witness(t.query.Vars, run, end, party)
		}
	})
	return w
}

// fault returns the party at which a replayed run meets a fault of the task's relation. It takes
// the fault that is wanted if there is such a one.
func (t *asyncTask) fault(end async.Ending, wanted async.Fault) (party async.Party, ok bool) {
	for p, fault := range end.Faults {
		if fault != async.NoFault && (fault != async.Flood || !t.config.streams) && (!ok || fault == wanted) {
			party = async.Party(p)
			ok = true
		}
	}
	return party, ok
}

func (t *asyncTask) verifyWitness(m *budget.Meter, w *Witness) error {
	provider := 0
	if w.Swapped {
		if t.query.Subtype {
			return errors.New("the sides of a subtyping cannot be swapped")
		}
		provider = 1
	}
	run, err := runOf(t.query.Vars, w)
	if err != nil {
		return err
	}
	search.NamePayloads(m, run, func() *async.Pair {
		own, _ := t.pair(m, provider) // it has been made once
		return own
	})
	end, err := t.pairs[provider].Replay(m, run, nil)
	if err != nil {
		return err
	}
	party, ok := t.fault(end, faultOf(w.Mismatch))
	if !ok || end.Faults[party] != faultOf(w.Mismatch) {
		return fmt.Errorf("the run does not end in the fault %q", w.Mismatch)
	}
	return nil
}

func faultOf(m Mismatch) async.Fault    { return async.Fault(m-MismatchMessage) + async.BadMessage }
func mismatchOf(f async.Fault) Mismatch { return Mismatch(f-async.BadMessage) + MismatchMessage }
func (m Mismatch) asynchronous() bool   { return MismatchMessage <= m && m <= MismatchFlood }

func valuesOf(vars []arith.Var, model arith.Model) []*big.Int {
	values := make([]*big.Int, len(vars))
	for i, x := range vars {
		values[i] = model[x]
	}
	return values
}

// runOf converts a witness that anyone may have made.
func runOf(vars []arith.Var, w *Witness) (run async.Run, err error) {
	run.Values, err = exact(valuesOf(vars, w.Values))
	if err == nil {
		run.Steps, err = sentIn(&traversal.Guard{}, w.Trace)
	}
	if err == nil {
		run.Loop, err = sentIn(&traversal.Guard{}, w.Loop)
	}
	return run, err
}

func sentIn(g *traversal.Guard, steps []Step) ([]async.Step, error) {
	sent := make([]async.Step, len(steps))
	for i, s := range steps {
		if !g.Enter() {
			return nil, g.Err()
		}
		var err error
		sent[i], err = sentBy(g, s)
		if err != nil {
			return nil, err
		}
		g.Leave()
	}
	return sent, nil
}

func sentBy(g *traversal.Guard, s Step) (sent async.Step, err error) {
	sent.Sender = async.Party(s.Sender - Provider)
	switch {
	case s.Kind == StepRepeat && s.Times != nil:
		sent.Times = num.FromBig(s.Times)
		sent.Body, err = sentIn(g, s.Trace)
	case s.Sender != Provider && s.Sender != Client:
		err = errors.New("a step has no sender, or a repeat no count")
	case s.Kind == StepLabel:
		sent.Message = async.Message{Kind: async.KindLabel, Word: s.Label}
	case s.Kind == StepContinue:
		sent.Message = async.Message{Kind: async.KindPayload} // its type follows from the sender's
	case s.Kind == StepNumber && s.Value != nil:
		sent.Kind = async.KindNumber
		sent.Value = num.FromBig(s.Value)
		sent.Strides, err = exact(s.Strides)
	default:
		err = errors.New("a step is no label, number, payload or repeat")
	}
	return sent, err
}
