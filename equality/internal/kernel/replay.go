package kernel

import (
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A StepKind is a way to move both types of a pair.
type StepKind uint8

// The kinds of step.
const (
	StepLabel StepKind = iota
	StepNumber
	StepChannel
	StepContinue
	StepRepeat
)

// A Step is one move of a trace, or a repeat of several.
type Step struct {
	Kind    StepKind
	Label   string
	Value   num.Int   // the number, or how many times to repeat
	Strides []num.Int // none, or one for each enclosing repeat
	Body    []Step

	Passed *term.Node // set by replay: the constructor, or nil for a delay
}

// An Ending is the broken pair at which a trace ends.
type Ending struct {
	Pair
	Turned   bool // Left descends from the right side of the claim
	Mismatch Mismatch
	Label    string
	// Peeled is the most rounds that any repeat needed before its indices moved evenly.
	Peeled  int64
	Binders []string // the user's name for each type variable that the trace passed
}

// Replay checks that a trace refutes a claim. It follows only steps that the
// definition demands, through pairs that do not break it, to one that does.
// If turned is set, it describes what it meets as if the sides were swapped.
func Replay(m *budget.Meter, claim *Closure, trace Trace, turned bool) (Ending, error) {
	if len(trace.Values) != int(claim.Vars) || len(claim.Premises) > 0 {
		return Ending{}, errors.New("the values do not fit the claim")
	}
	for _, value := range trace.Values {
		if value.Sign() < 0 {
			return Ending{}, errors.New("a value is negative")
		}
	}
	value := func(v poly.Var) poly.Poly { return poly.Constant(trace.Values[v]) }
	r := replayer{m: m}
	if !r.holds(claim.Constraint.Subst(m, value)) {
		return Ending{}, errors.New("the values do not meet the constraint")
	}
	ground := term.Rewriter{Meter: m, Poly: func(p poly.Poly) poly.Poly { return p.Subst(m, value) }}
	at := position{Pair{ground.Rewrite(claim.Left), ground.Rewrite(claim.Right), claim.Subtype}, turned}
	at, err := r.run(at, trace.Steps)
	if err != nil {
		return Ending{}, err
	}
	return r.end(at)
}

type position struct {
	Pair
	turned bool
}

// A replayer follows steps on closed types. Within a repeat it follows them for
// all rounds at once, and then indices mention the number of the round.
type replayer struct {
	m       *budget.Meter
	rounds  []poly.Poly   // of each enclosing repeat
	facts   *solver.Facts // the ranges of those that are variables
	binders []string
	peeled  int64
	demand  Demand
}

func (r *replayer) holds(f *logic.Formula) bool {
	return f == logic.True || f != logic.False && r.facts.Entails(r.m, f)
}

func (r *replayer) run(at position, steps []Step) (position, error) {
	for i := range steps {
		var err error
		if steps[i].Kind == StepRepeat {
			at, err = r.repeat(at, &steps[i])
		} else {
			at, err = r.step(at, &steps[i])
		}
		if err != nil && len(r.rounds) < 8 {
			err = fmt.Errorf("step %d: %w", i+1, err)
		}
		if err != nil {
			return at, err
		}
	}
	return at, nil
}

var (
	errEarly   = errors.New("the types already differ before it")
	errNoMove  = errors.New("the types make no such move")
	errBlocked = errors.New("the guard does not hold")
)

func (r *replayer) step(at position, s *Step) (position, error) {
	r.m.Spend(4)
	if !r.holds(at.SameDelay()) {
		return at, errEarly
	}
	if delay := at.Left.Delay; !delay.IsZero() && !r.holds(logic.Zero(delay)) {
		if s.Kind != StepContinue || !r.holds(logic.Gt(delay, poly.Poly{})) {
			return at, errNoMove
		}
		s.Passed = nil
		return position{at.Heads(), at.turned}, nil
	}
	number, err := r.number(s)
	if err != nil {
		return at, err
	}
	d := &r.demand
	d.Unfold(r.m, at.Pair, Fresh{number, term.TypeVar(len(r.binders))})
	switch {
	case !r.holds(d.Agree):
		return at, errEarly
	case !r.holds(d.Given):
		return at, errBlocked
	}
	for _, part := range d.Parts {
		if part.Kind != s.Kind || s.Kind == StepLabel && part.Label != s.Label {
			continue
		}
		if s.Passed = at.Left.Node; at.turned {
			s.Passed = at.Right.Node
		}
		if s.Passed.Form == term.TypeQuantifier {
			r.binders = append(r.binders, naming.Binder(s.Passed))
		}
		return position{part.Pair, at.turned != part.Turned}, nil
	}
	return at, errNoMove
}

func (r *replayer) number(s *Step) (poly.Poly, error) {
	if s.Kind != StepNumber {
		return poly.Poly{}, nil
	}
	number := poly.Constant(s.Value)
	if len(s.Strides) > 0 && len(s.Strides) != len(r.rounds) {
		return number, errors.New("it needs one stride for each enclosing repeat")
	}
	for i, stride := range s.Strides {
		number = number.AddScaled(stride, r.rounds[i])
	}
	if !r.holds(logic.NonNegative(number)) {
		return number, errors.New("the number is negative")
	}
	return number, nil
}

func (r *replayer) end(at position) (Ending, error) {
	ending := Ending{Pair: at.Pair, Turned: at.turned, Mismatch: DelaysDiffer, Binders: r.binders, Peeled: r.peeled}
	if at.SameDelay() == logic.False {
		return ending, nil
	}
	d := &r.demand
	d.Unfold(r.m, at.Pair, Fresh{})
	if !at.Left.Delay.IsZero() || !r.holds(logic.Not(d.Agree)) {
		return Ending{}, errors.New("the types do not differ where the trace ends")
	}
	ending.Mismatch, ending.Label = d.Mismatch, d.Label
	return ending, nil
}
