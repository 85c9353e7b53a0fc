package kernel

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A StepError says which step of a trace cannot be taken, and why.
type StepError struct {
	Index int // of the step, or of the repeat that it is in
	Err   error
}

func (e *StepError) Error() string { return fmt.Sprintf("step %d: %v", e.Index+1, e.Err) }
func (e *StepError) Unwrap() error { return e.Err }

// Replay checks that a trace refutes a claim. It follows only steps that the
// definition demands, through pairs that do not break it, to one that does. Where
// labels differ, it may also go on with one that both sides have.
func Replay(s *term.Store, claim *Closure, trace Trace) (*Refutation, error) {
	r := &Refutation{claim: claim.Copy(), trace: trace.copy()}
	c, err := Start(s, &r.claim, r.trace)
	if err != nil {
		return nil, err
	}
	r.start = c.Pair
	plans := plans(r.trace.Plans)
	for i := range r.trace.Steps {
		if err := plans.follow(&c, r.trace.Steps[i:i+1]); err != nil {
			return nil, &StepError{i, err}
		}
	}
	if then := trace.Then; then != nil {
		if !c.meets(then) {
			return nil, errors.New("the steps do not lead to the start of the other refutation")
		}
		r.ending = then.ending
		return r, nil
	}
	// Whatever stops approach, the demand there must fail. For a region, which has
	// assumed Agree all along, that is to say that no value comes through.
	_ = c.approach(nil)
	d := &c.demand
	if !c.Holds(logic.Not(d.Agree)) {
		return nil, errors.New("the types do not differ where the trace ends")
	}
	binders := c.binders.Slice()
	slices.Reverse(binders)
	r.ending = Ending{c.Pair, c.turned, d.Mismatch, d.Label, binders}
	return r, nil
}

// meets reports whether c comes to the same first step as the start of a refutation.
func (c *Cursor) meets(then *Refutation) bool {
	if c.region || c.turned || then.start.Left == nil || then.trace.Region != nil {
		return false
	}
	other := *c
	other.Pair = then.start
	if c.Subtype != other.Subtype || c.Silent != other.Silent || c.approach(nil) != nil || other.approach(nil) != nil {
		return false
	}
	return term.Identical(c.s.Meter, c.Left, other.Left) && term.Identical(c.s.Meter, c.Right, other.Right)
}

// plans are those of a trace that have not been used yet.
type plans []Plan

func (p *plans) follow(c *Cursor, steps []Step) (err error) {
	for i := 0; i < len(steps) && err == nil; i++ {
		if steps[i].Kind == StepRepeat {
			err = c.Repeat(&steps[i], p.next(), p.follow)
		} else {
			err = c.Step(&steps[i])
		}
	}
	return err
}

func (p *plans) next() (plan Plan) {
	if len(*p) > 0 {
		plan = (*p)[0]
		*p = (*p)[1:]
	}
	return plan
}
