package kernel

import (
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Cursor is a place on the way of a trace. A copy goes on by itself. It is exported for
// whoever plans a repeat, and proves nothing: [Replay] makes its own.
//
// Indices have variables only in the trace of a region, and within a repeat, whose
// rounds are followed all at once.
type Cursor struct {
	Pair
	Scope
	Rounds []poly.Poly                   // the number of the round, for each enclosing repeat
	Locals *small.List[piecewise.Locals] // of the steps so far; no rule depends on them

	turned  bool
	facts   *solver.Facts
	binders *small.List[*term.Node]
	*course
}

// A course is what all cursors on one trace share.
type course struct {
	s      *term.Store
	region bool
	free   int // the steps may mention the variables below this number
	demand Demand
}

var (
	errEarly   = errors.New("the types already differ before a step")
	errNoMove  = errors.New("the types make no such move")
	errBlocked = errors.New("a guard on the way does not hold, or a number is negative")
	errBranch  = errors.New("a conditional does not take the same branch for all values")
	errScope   = errors.New("a number has a variable that is out of scope")
)

// Start returns the cursor before the first step of a trace.
func Start(s *term.Store, claim *Closure, trace Trace) (Cursor, error) {
	c := Cursor{Pair: claim.Pair, Scope: claim.Scope, course: &course{s: s, region: trace.Region != nil}}
	switch {
	case len(claim.Premises) > 0:
		return c, errors.New("a trace cannot show that premises hold")
	case c.region:
		c.free = max(claim.Vars, trace.Region.Width())
		c.Vars = c.free
		if c.free > maxScope {
			return c, errors.New("a region leaves no numbers for fresh variables")
		}
		c.Assume(logic.And(claim.Constraint, trace.Region))
		return c, nil
	case len(trace.Values) != claim.Vars:
		return c, errors.New("the values do not fit the claim")
	}
	allowed := true
	value := func(v poly.Var) poly.Poly {
		allowed = allowed && (v.Signed() || trace.Values[v.Index()].Sign() >= 0)
		return poly.Constant(trace.Values[v.Index()])
	}
	c.Pair = c.Subst(s, value)
	constraint := claim.Constraint.Subst(s.Meter, value)
	if !allowed || !c.Holds(constraint) {
		return c, errors.New("a value is negative, or the values do not meet the constraint")
	}
	return c, nil
}

// Holds reports whether the facts so far imply f.
func (c *Cursor) Holds(f *logic.Formula) bool {
	return f == logic.True || c.facts.Entails(c.s.Meter, f)
}

// Assume adds a fact.
func (c *Cursor) Assume(f *logic.Formula) { c.facts = c.facts.And(c.s.Meter, f) }

// Step takes a step that is no repeat, and sets its Left and Right.
func (c *Cursor) Step(s *Step) error {
	c.s.Spend(4)
	number, err := c.Number(s)
	if err != nil {
		return err
	}
	d := &c.demand
	err = c.approach(&number)
	if d.Mismatch == LabelsDiffer {
		d.AddSharedLabels(c.Pair)
	} else if err != nil {
		return err
	}
	i := slices.IndexFunc(d.Parts, func(part Part) bool { return part.Kind == s.Kind && (s.Kind != StepLabel || part.Label == s.Label) })
	if i < 0 {
		return errNoMove
	}
	var passed Pair
	if d.Progress {
		passed = c.Pair
	}
	if c.turned {
		passed = passed.Swap()
	}
	s.Left = passed.Left
	s.Right = passed.Right
	c.enter(&d.Parts[i])
	return nil
}

// approach passes what takes no step of a trace: conditionals, silent promises, and delays that
// are silent or 0. It leaves the demand on the pair at which it stops.
func (c *Cursor) approach(number *poly.Poly) error {
	for d := &c.demand; ; {
		d.Unfold(c.s, c.Pair, c.Scope, number)
		c.Assume(d.Locals.Facts())
		if c.region {
			c.Assume(d.Agree) // where it fails, the claim is refuted already
		}
		next := 0
		switch {
		case !c.Holds(d.Agree):
			return errEarly
		case !c.Holds(d.Given):
			return errBlocked
		case d.Progress || len(d.Parts) == 0:
			return nil
		case c.Splits():
			next = slices.IndexFunc(d.Parts, func(part Part) bool { return c.Holds(part.When) })
			if next < 0 {
				return errBranch
			}
		case !c.Silent && !c.Holds(logic.Zero(c.Left.Delay())):
			if !c.Holds(logic.Gt(c.Left.Delay(), poly.Poly{})) {
				return errNoMove
			}
			return nil
		}
		c.enter(&d.Parts[next])
	}
}

func (c *Cursor) enter(part *Part) {
	if part.Types > c.Types {
		c.binders = c.binders.Push(c.Left.Node)
	}
	if part.Vars > c.Vars {
		c.Locals = c.Locals.Push(part.Locals)
	}
	c.Pair = part.Pair
	c.Scope = part.Scope
	c.turned = c.turned != part.Turned
	c.Assume(part.Locals.Facts())
}

// Number returns the value of a step in the current round.
func (c *Cursor) Number(s *Step) (poly.Poly, error) {
	if len(s.Strides) > 0 && len(s.Strides) != len(c.Rounds) {
		return poly.Poly{}, errors.New("a number needs one stride for each enclosing repeat")
	}
	number := s.Value
	width := number.Width()
	for i, stride := range s.Strides {
		number = number.Add(stride.Mul(c.s.Meter, c.Rounds[i]))
		width = max(width, stride.Width())
	}
	if width > c.free {
		return number, errScope
	}
	for v := range number.Vars() {
		if v < 0 { // a quantifier in a guard would capture it
			return number, errScope
		}
	}
	return number, nil
}
