package kernel

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Plan says how to check a repeat. If Degree is 0, that is round by round. Otherwise
// only the first Unroll rounds are, and the rest by induction.
type Plan struct {
	Degree, Unroll int

	// Left and Right are the pair P(i) at the start of round i of the rest. In them, the
	// first Degree variables after those in scope stand for (i choose 1), (i choose 2) and so on.
	Left, Right *term.Term

	// SkipUnused lets type arguments that are never observed change in any way. The
	// pair at the end may then have other ones than the trace really leads to.
	SkipUnused bool
}

// ErrPlan says that a repeat could not be checked as planned. It may be right all the same.
var ErrPlan = errors.New("the rounds of a repeat do not go as planned")

// A Follower moves a cursor along some steps.
type Follower func(*Cursor, []Step) error

// Repeat follows the body of s as many times as it says.
func (c *Cursor) Repeat(s *Step, plan Plan, follow Follower) error {
	if len(s.Strides) > 0 && !c.region {
		return errors.New("a witness cannot say that the count of a repeat changes")
	}
	count, err := c.Number(s)
	for i := 0; err == nil; i++ {
		c.s.Spend(1)
		done := poly.Int(int64(i))
		left := count.Sub(done)
		switch {
		case c.Holds(logic.Zero(left)):
			return nil
		case plan.Degree > 0 && i >= plan.Unroll && c.Holds(logic.NonNegative(left)):
			return c.induct(s, plan, done, left, follow)
		case !c.Holds(logic.Gt(left, poly.Poly{})):
			return fmt.Errorf("%w: there may not be that many", ErrPlan)
		}
		err = c.Round(s, done, follow)
	}
	return err
}

// Round follows the body of s once.
func (c *Cursor) Round(s *Step, number poly.Poly, follow Follower) error {
	outer := c.Rounds
	c.Rounds = append(slices.Clip(outer), number)
	err := follow(c, s.Body)
	c.Rounds = outer
	return err
}

// induct checks count rounds at once: P(0) is the current pair, and for every i below
// the count, the body leads from P(i) to P(i+1).
func (c *Cursor) induct(s *Step, plan Plan, done, count poly.Poly, follow Follower) error {
	first := c.Vars
	if !(Scope{first + plan.Degree, c.Types}).contains(c.With(plan.Left, plan.Right)) || !c.isAt(plan, first, poly.Poly{}) {
		return ErrPlan
	}
	step := *c
	i := poly.Of(poly.Numbered(first, false))
	step.Vars++
	step.Assume(logic.Lt(i, count))
	step.Pair = step.planned(plan, first, i)
	if step.Round(s, done.Add(i), follow) != nil || !step.isAt(plan, first, i.AddConst(num.Of(1))) {
		return ErrPlan
	}
	c.Pair = c.planned(plan, first, count)
	c.Types = step.Types
	c.binders = step.binders
	if count.Const.Mod(num.Of(2)).Is(1) { // a round may turn the pair, and two turn it back
		c.turned = step.turned
	}
	return nil
}

// planned returns P(i), for a plan whose own variables begin at first.
func (c *Cursor) planned(plan Plan, first int, i poly.Poly) Pair {
	locals := piecewise.Locals{Next: c.Vars}
	binomials := []poly.Poly{i}
	for j := int64(1); j < int64(plan.Degree); j++ {
		product := binomials[j-1].Mul(c.s.Meter, i.AddConst(num.Of(-j)))
		binomials = append(binomials, locals.Apply(c.s.Meter, piecewise.Let{Op: piecewise.Div, A: product, B: poly.Int(j + 1)}))
	}
	c.Vars = locals.Next
	c.Assume(locals.Facts())
	return c.With(plan.Left, plan.Right).Subst(c.s, func(v poly.Var) poly.Poly {
		if v.Index() < first {
			return poly.Of(v)
		}
		return binomials[v.Index()-first]
	})
}

// isAt reports whether the facts make the current pair P(i).
func (c *Cursor) isAt(plan Plan, first int, i poly.Poly) bool {
	p := c.planned(plan, first, i)
	return c.same(c.Left, p.Left, plan.SkipUnused) && c.same(c.Right, p.Right, plan.SkipUnused)
}

func (c *Cursor) same(a, b *term.Term, skipUnused bool) bool {
	c.s.Spend(2)
	if a == b {
		return true
	}
	same := a.Node == b.Node && a.Var == b.Var && a.Mirrored == b.Mirrored && c.Holds(logic.Eq(a.Delay(), b.Delay()))
	for i := range a.Indices {
		same = same && c.Holds(logic.Eq(a.Indices[i], b.Indices[i]))
	}
	for i := range a.Args {
		same = same && (skipUnused && a.Node.Variance[i] == term.Unused || c.same(a.Args[i], b.Args[i], skipUnused))
	}
	return same
}
