package typing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/session"
	"github.com/sessioneq/sessioneq/types"
)

// interact checks a step on a channel: it is the one that the head of the
// channel's type calls for, and meets the conditions of its kind.
func (j *judgment) interact(s *ast.Step) error {
	c, provided := j.Find(s.Chan)
	if c == nil {
		return j.unknownChannel(s.Chan)
	}
	head, err := j.scope.Unfold(j.ctx, c.Type)
	if err != nil {
		return err
	}
	if due, ok := session.Due(head, provided); !ok || due != s.Op {
		return j.misfit(s, c, head, provided)
	}
	if number, ok := head.(*types.IndexQuantifier); ok && number.Sort != arith.Natural {
		return fmt.Errorf("the type of %s calls for an integer, but a process has only natural numbers", s.Chan)
	}
	c.Type = j.Env.After(head, s)
	if c.Type == nil && !slices.Contains([]ast.Op{ast.SendLabel, ast.Case, ast.Close, ast.Wait}, s.Op) {
		return fmt.Errorf("the type of %s has grown past the limits on the size of a type", s.Chan)
	}

	switch s.Op {
	case ast.SendLabel:
		if c.Type == nil {
			return unknownLabel(s.Name, s.Chan, head.(*types.Choice))
		}
	case ast.Case:
		return j.branches(s, head.(*types.Choice))
	case ast.SendChannel:
		return j.sendChannel(s, head.(*types.Channel))
	case ast.RecvChannel:
		return j.add(s.Name, head.(*types.Channel).Payload)
	case ast.Close:
		if err := j.noneLeft(); err != nil {
			return err
		}
		return j.spendAll(ast.Zero)
	case ast.Wait:
		j.Remove(s.Chan)
	case ast.SendNumber:
		if err := j.needNatural(s.Expr); err != nil {
			return fmt.Errorf("the number sent may be negative: %w", err)
		}
	case ast.RecvNumber:
		j.extend(func(scope *equality.Scope) *equality.Scope { return scope.Bind(arith.Var(s.Name), arith.Natural) })
	case ast.SendType:
		return j.valid(s.Type)
	case ast.Assert:
		return j.assert(s, head.(*types.Guard))
	case ast.Assume:
		return j.assume(s, head.(*types.Guard))
	case ast.Pay, ast.Get:
		return j.transfer(s, head.(*types.Potential))
	case ast.When:
		return j.patientBesides(s.Chan)
	default: // it has no condition of its own
	}
	return nil
}

// branches checks a case: one branch for each label, each from the same judgment.
func (j *judgment) branches(s *ast.Step, choice *types.Choice) error {
	unmatched := map[string]types.Type{}
	for _, offered := range choice.Branches {
		unmatched[offered.Label] = offered.Next
	}
	next := make([]types.Type, 0, 4)
	for _, branch := range s.Branches {
		t, ok := unmatched[branch.Label]
		switch {
		case !ok && session.Branch(choice, branch.Label) == nil:
			return at(branch.Pos, unknownLabel(branch.Label, s.Chan, choice))
		case !ok:
			return branch.Pos.Errorf("the case on %s has a second branch for %s", s.Chan, branch.Label)
		}
		delete(unmatched, branch.Label)
		next = append(next, t)
	}
	for _, offered := range choice.Branches {
		if unmatched[offered.Label] == nil {
			continue
		}
		hint := ""
		if j.Implicit {
			hint = "\nonly a branch whose type begins with a constraint to assume may be left out"
		}
		return fmt.Errorf("the case on %s has no branch for %s%s", s.Chan, offered.Label, hint)
	}
	start := *j
	for i, branch := range s.Branches {
		if *j = start; i < len(s.Branches)-1 {
			j.Channels = start.Clone()
		}
		c, _ := j.Find(s.Chan)
		c.Type = next[i]
		if err := j.body(branch.Body); err != nil {
			return err
		}
	}
	return nil
}

func (j *judgment) sendChannel(s *ast.Step, head *types.Channel) error {
	if s.Name == s.Chan {
		return fmt.Errorf("cannot send %s along itself", s.Chan)
	}
	t, err := j.take(s.Name)
	if err != nil {
		return err
	}
	if err := j.subtype(t, head.Payload); err != nil {
		return fmt.Errorf("cannot send %s on %s: %w", s.Name, s.Chan, err)
	}
	return nil
}

// assert checks assert x {p} at a guard q: both hold.
func (j *judgment) assert(s *ast.Step, guard *types.Guard) error {
	if err := j.need(s.Prop); err != nil || s.Prop == guard.Cond {
		return err
	}
	if err := j.need(guard.Cond); err != nil {
		return fmt.Errorf("the type of %s asks for more than is asserted: %w", s.Chan, err)
	}
	return nil
}

// assume checks assume x {p} at a guard q: q implies p, and p becomes a fact.
func (j *judgment) assume(s *ast.Step, guard *types.Guard) error {
	if s.Prop == guard.Cond {
		j.extend(func(scope *equality.Scope) *equality.Scope { return scope.Assume(s.Prop) })
		return nil
	}
	if err := j.needIn(j.scope.Assume(guard.Cond), s.Prop); err != nil {
		return fmt.Errorf("the type of %s offers only %s: %w", s.Chan, brief(guard.Cond), err)
	}
	j.scope = j.scope.Assume(s.Prop)
	j.offered = j.offered.Assume(guard.Cond)
	return nil
}

// extend adds the same to both scopes. If they are one, they stay one.
func (j *judgment) extend(add func(*equality.Scope) *equality.Scope) {
	same := j.scope == j.offered
	j.scope = add(j.scope)
	if same {
		j.offered = j.scope
	} else {
		j.offered = add(j.offered)
	}
}

func unknownLabel(label, channel string, choice *types.Choice) error {
	labels := make([]string, len(choice.Branches))
	for i, branch := range choice.Branches {
		labels[i] = ast.Label(branch.Label)
	}
	return fmt.Errorf("the type of %s has no label %s; it has %s", channel, ast.Label(label), strings.Join(labels, ", "))
}

// misfit explains that s is not the step that head calls for.
func (j *judgment) misfit(s *ast.Step, c *session.Channel, head types.Type, provided bool) error {
	role := "used"
	if provided {
		role = "provided"
	}
	due, ok := session.Due(head, provided)
	expects, hint := "is abstract and allows only a hand-over", ""
	if delay, isDelay := head.(*types.Delay); isDelay {
		expects = fmt.Sprintf("calls for a delay of %s first", brief(delay.Amount))
	} else if ok {
		expects = "calls for " + describe(due)
	}
	switch {
	case !j.Implicit || !ok || due.Message():
	case due == ast.Now || due == ast.When:
		hint = "\nnow and when need --syntax=explicit"
	case due == ast.Get || due == ast.Pay:
		hint = "\nimplicit syntax supplies get only right after a message, never both get and pay between two, and neither under --work=none"
	default:
		hint = "\nimplicit syntax supplies assume only right after a message, and never both assume and assert between two"
	}
	return fmt.Errorf("the type of the %s channel %s %s, not %s\n%s : %s%s",
		role, c.Name, expects, describe(s.Op), c.Name, brief(c.Type), hint)
}

// describe names a kind of step on a channel.
func describe(op ast.Op) string {
	return [...]string{
		ast.SendLabel: "sending a label", ast.Case: "a case",
		ast.SendChannel: "sending a channel", ast.RecvChannel: "receiving a channel",
		ast.Close: "a close", ast.Wait: "a wait",
		ast.SendNumber: "sending a number", ast.RecvNumber: "receiving a number",
		ast.SendType: "sending a type", ast.RecvType: "receiving a type",
		ast.Assert: "an assert", ast.Assume: "an assume",
		ast.Pay: "a pay", ast.Get: "a get",
		ast.Now: "a now", ast.When: "a when",
	}[op]
}
