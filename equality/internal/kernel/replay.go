package kernel

import (
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A StepError says which step of a trace cannot be taken, and why.
type StepError struct {
	Step *Step
	Err  error
}

func (e *StepError) Error() string { return e.Err.Error() }
func (e *StepError) Unwrap() error { return e.Err }

var (
	errEarly   = errors.New("the types already differ before a step")
	errNoMove  = errors.New("the types make no such move")
	errBlocked = errors.New("a guard on the way does not hold, or a number is negative")
	errBranch  = errors.New("a conditional does not take the same branch for all values")
	errScope   = errors.New("a number has a variable that is out of scope")
)

// Replay checks that a trace refutes a claim. It follows only steps that the
// definition demands, through pairs that do not break it, to one that does. Where
// labels differ, it may also go on with one that both sides have.
func Replay(m *budget.Meter, claim *Closure, trace Trace) (Refutation, error) {
	r := replayer{m: m, s: term.NewStore(m), scope: claim.Scope, region: trace.Region != nil}
	defer r.s.Release()
	at, err := r.start(claim, trace)
	start := at.Pair
	if err == nil {
		at, err = r.run(at, trace.Steps)
	}
	if err != nil {
		return Refutation{}, err
	}
	if then := trace.Then; then != nil {
		if !r.meets(at, then) {
			return Refutation{}, errors.New("the steps do not lead to the start of the other refutation")
		}
		return Refutation{then.Ending, claim, start, trace.Region}, nil
	}
	// Whatever stops approach, the demand there must fail. For a region, which has
	// assumed Agree all along, that is to say that no value comes through.
	at, _ = r.approach(at, nil)
	d := &r.demand
	if !r.holds(logic.Not(d.Agree)) {
		return Refutation{}, errors.New("the types do not differ where the trace ends")
	}
	return Refutation{Ending{at.Pair, at.turned, d.Mismatch, d.Label, r.binders}, claim, start, trace.Region}, nil
}

// meets reports whether a position comes to the same first step as the start of a refutation.
func (r *replayer) meets(at position, then *Refutation) bool {
	if r.region || then.claim == nil || then.region != nil || at.turned || at.Subtype != then.start.Subtype || at.Silent != then.start.Silent {
		return false
	}
	own, ownErr := r.approach(at, nil)
	other, otherErr := r.approach(position{Pair: then.start}, nil)
	return ownErr == nil && otherErr == nil && term.Identical(r.m, own.Left, other.Left) && term.Identical(r.m, own.Right, other.Right)
}

// A replayer follows steps. Indices have variables only in the trace of a region,
// and within a repeat, whose rounds are followed all at once.
type replayer struct {
	m       *budget.Meter
	s       *term.Store
	scope   Scope
	facts   *solver.Facts
	region  bool
	free    int         // the steps may mention the variables below this number
	rounds  []poly.Poly // the number of the round, for each enclosing repeat
	binders []*term.Node
	demand  Demand
}

type position struct {
	Pair
	turned bool
}

func (r *replayer) holds(f *logic.Formula) bool { return f == logic.True || r.facts.Entails(r.m, f) }

func (r *replayer) assume(f *logic.Formula) {
	if f != logic.True {
		r.facts = r.facts.And(r.m, f)
	}
}

func (r *replayer) start(claim *Closure, trace Trace) (position, error) {
	if len(claim.Premises) > 0 {
		return position{}, errors.New("a trace cannot show that premises hold")
	}
	if trace.Region != nil {
		if r.free = max(claim.Vars, trace.Region.Width()); r.free > maxScope {
			return position{}, errors.New("a region leaves no numbers for fresh variables")
		}
		r.scope.Vars = r.free
		r.assume(logic.And(claim.Constraint, trace.Region))
		return position{Pair: claim.Pair}, nil
	}
	if len(trace.Values) != claim.Vars {
		return position{}, errors.New("the values do not fit the claim")
	}
	allowed := true
	value := func(v poly.Var) poly.Poly {
		allowed = allowed && (v.Signed() || trace.Values[v.Index()].Sign() >= 0)
		return poly.Constant(trace.Values[v.Index()])
	}
	ground := term.Rewriter{Store: r.s, Poly: func(p poly.Poly) poly.Poly { return p.Subst(r.m, value) }}
	pair, constraint := claim.With(ground.Rewrite(claim.Left), ground.Rewrite(claim.Right)), claim.Constraint.Subst(r.m, value)
	if !allowed || !r.holds(constraint) {
		return position{}, errors.New("a value is negative, or the values do not meet the constraint")
	}
	return position{Pair: pair}, nil
}

func (r *replayer) run(at position, steps []Step) (position, error) {
	for i := range steps {
		s, move := &steps[i], r.step
		if s.Kind == StepRepeat {
			move = r.repeat
		}
		next, err := move(at, s)
		if inner := (*StepError)(nil); errors.As(err, &inner) {
			return at, err
		} else if err != nil {
			return at, &StepError{s, err}
		}
		at = next
	}
	return at, nil
}

// approach passes what takes no step of a trace: conditionals, silent promises, and delays that
// are silent or 0. It leaves the demand on the pair that it returns.
func (r *replayer) approach(at position, number *poly.Poly) (position, error) {
	for d, next := &r.demand, 0; ; at = r.enter(at, d.Parts[next]) {
		next = 0
		d.Unfold(r.s, at.Pair, r.scope, number)
		r.assume(d.Locals.Facts())
		if r.region {
			r.assume(d.Agree) // where it fails, the claim is refuted already
		}
		switch {
		case !r.holds(d.Agree):
			return at, errEarly
		case !r.holds(d.Given):
			return at, errBlocked
		case d.Progress || len(d.Parts) == 0:
			return at, nil
		case at.Splits():
			next = slices.IndexFunc(d.Parts, func(part Part) bool { return r.holds(part.When) })
			if next < 0 {
				return at, errBranch
			}
		case !at.Silent && !r.holds(logic.Zero(at.Left.Delay())):
			if !r.holds(logic.Gt(at.Left.Delay(), poly.Poly{})) {
				return at, errNoMove
			}
			return at, nil
		}
	}
}

func (r *replayer) enter(at position, part Part) position {
	if part.Types > r.scope.Types {
		r.binders = append(r.binders, at.Left.Node)
	}
	r.scope = part.Scope
	r.assume(part.Locals.Facts())
	return position{r.resolve(part), at.turned != part.Turned}
}

func (r *replayer) step(at position, s *Step) (position, error) {
	r.m.Spend(4)
	number, err := r.number(s)
	if err == nil {
		if at, err = r.approach(at, &number); r.demand.Mismatch == LabelsDiffer {
			r.demand.AddSharedLabels(at.Pair)
			err = nil
		}
	}
	if err != nil {
		return at, err
	}
	for _, part := range r.demand.Parts {
		if part.Kind != s.Kind || s.Kind == StepLabel && part.Label != s.Label {
			continue
		}
		if s.Left, s.Right = nil, nil; r.demand.Progress {
			s.Left, s.Right = at.Left, at.Right
		}
		if at.turned {
			s.Left, s.Right = s.Right, s.Left
		}
		return r.enter(at, part), nil
	}
	return at, errNoMove
}

// number returns the value of a step in the current round.
func (r *replayer) number(s *Step) (poly.Poly, error) {
	if len(s.Strides) > 0 && len(s.Strides) != len(r.rounds) {
		return poly.Poly{}, errors.New("a number needs one stride for each enclosing repeat")
	}
	number, width := s.Value, s.Value.Width()
	for i, stride := range s.Strides {
		number, width = number.Add(stride.Mul(r.m, r.rounds[i])), max(width, stride.Width())
	}
	if width > r.free {
		return number, errScope
	}
	for v := range number.Vars() {
		if v < 0 { // a quantifier in a guard would capture it
			return number, errScope
		}
	}
	return number, nil
}
