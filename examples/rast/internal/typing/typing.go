// Package typing checks processes in explicit syntax against their declarations.
//
// It decides nothing about types or numbers itself. It asks an [equality.Scope], mostly
// from need.go, and whatever that leaves unknown is an error.
package typing

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
	"github.com/sessioneq/sessioneq/examples/rast/internal/session"
	"github.com/sessioneq/sessioneq/types"
)

// A Checker checks the processes of one file.
type Checker struct {
	Env      *session.Env
	Implicit bool // the source was in implicit syntax, which errors take into account
}

// A judgment is scope; Used; budget |- P :: Provided, for the P still to check.
type judgment struct {
	*Checker
	ctx context.Context
	session.Channels
	scope  *equality.Scope
	budget arith.Expr

	// An assume may add less to the scope than its type offers. The types in play are
	// valid under the whole offer, so they are compared under that.
	offered *equality.Scope
	// solvent records that the facts are known to imply budget >= 0.
	solvent bool
}

// Proc returns the first fault in p, as a *diag.Error or session.ErrDependent.
func (c *Checker) Proc(ctx context.Context, p *ast.Proc) error {
	decl, channels, err := c.Env.Enter(p)
	if err != nil {
		return at(p.Pos, err)
	}
	j := judgment{Checker: c, ctx: ctx, Channels: channels, scope: c.enter(p.Vars, decl.Constraint), budget: decl.Potential, solvent: true}
	j.offered = j.scope
	return j.body(p.Body)
}

// enter returns the scope of a header.
func (c *Checker) enter(vars []arith.Var, constraint arith.Prop) *equality.Scope {
	scope := c.Env.Global
	for _, v := range vars {
		if v != ast.Blank {
			scope = scope.Bind(v, arith.Natural)
		}
	}
	return scope.Assume(constraint)
}

// at gives err a position, unless it has one or is not to be reported.
func at(pos diag.Pos, err error) error {
	var placed *diag.Error
	if errors.As(err, &placed) || errors.Is(err, session.ErrDependent) {
		return err
	}
	return pos.Errorf("%v", err)
}

func (j *judgment) body(body ast.Body) error {
	for _, s := range body {
		if err := j.step(s); err != nil {
			switch s.Origin {
			case ast.Copied:
				err = fmt.Errorf("implicit %s: %w", brief(s), err)
			case ast.Charged:
				err = fmt.Errorf("%v, charged for this message: %w", s, err)
			default:
			}
			return at(s.Pos, err)
		}
	}
	return nil
}

func (j *judgment) step(s *ast.Step) error {
	switch s.Op {
	case ast.Spawn, ast.TailCall:
		return j.call(s)
	case ast.Forward:
		return j.forward(s)
	case ast.Work:
		return j.work(s)
	case ast.Delay:
		return j.delay(s.Expr)
	case ast.Impossible:
		return j.impossible(s)
	default:
		return j.interact(s)
	}
}

// forward checks z <-> y: y is the only used channel, and can stand in for z.
func (j *judgment) forward(s *ast.Step) error {
	if s.Chan != j.Provided.Name {
		return fmt.Errorf("the left of <-> must be the provided channel %s, not %s", j.Provided.Name, s.Chan)
	}
	t, err := j.take(s.Name)
	if err != nil {
		return err
	}
	if err := j.noneLeft(); err != nil {
		return err
	}
	if err := j.subtype(t, j.Provided.Type); err != nil {
		return fmt.Errorf("cannot forward %s to %s: %w", s.Name, s.Chan, err)
	}
	return j.spendAll(ast.Zero)
}

// call checks x <- f [A]... {e}... y..., as a spawn or a tail call.
func (j *judgment) call(s *ast.Step) error {
	call := s.Call
	callee, err := j.Env.Instantiate(call)
	if err != nil {
		return err
	}
	for _, t := range call.TypeArgs {
		if err := j.valid(t); err != nil {
			return err
		}
	}
	for _, e := range call.Indices {
		if err := j.needNatural(e); err != nil {
			return fmt.Errorf("index %v of %s may be negative: %w", e, call.Proc, err)
		}
	}
	if err := j.need(callee.Constraint); err != nil {
		return fmt.Errorf("the constraint of %s is not met: %w", call.Proc, err)
	}
	for i, arg := range call.Args {
		t, err := j.take(arg)
		if err != nil {
			return err
		}
		if err := j.subtype(t, callee.Uses[i]); err != nil {
			return fmt.Errorf("cannot pass %s to %s: %w", arg, call.Proc, err)
		}
	}

	// The callee's potential is natural: its decl was checked under the constraint just shown.
	if s.Op == ast.Spawn {
		if err := j.spend(callee.Potential); err != nil {
			return err
		}
		return j.add(s.Chan, callee.Provides)
	}
	if s.Chan != j.Provided.Name {
		return fmt.Errorf("a tail call must provide %s, not %s", j.Provided.Name, s.Chan)
	}
	if err := j.noneLeft(); err != nil {
		return err
	}
	if err := j.subtype(callee.Provides, j.Provided.Type); err != nil {
		return fmt.Errorf("%s cannot provide %s: %w", call.Proc, s.Chan, err)
	}
	return j.spendAll(callee.Potential)
}

func (j *judgment) impossible(s *ast.Step) error {
	doubt, err := j.doubt(j.scope, arith.False)
	if doubt == nil {
		return err
	}
	subject := "this point"
	if s.Origin == ast.Omitted {
		subject = fmt.Sprintf("the case on %s has no branch for %s, which", s.Chan, s.Name)
	}
	if !doubt.refuted {
		return fmt.Errorf("%s cannot be shown to be impossible%s", subject, doubt.given())
	}
	return fmt.Errorf("%s is not impossible%s%s", subject, doubt.when(), doubt.given())
}

// take removes a used channel, to hand it over, and returns its type.
func (j *judgment) take(name string) (types.Type, error) {
	c, provided := j.Find(name)
	switch {
	case c == nil:
		return nil, j.unknownChannel(name)
	case provided:
		return nil, fmt.Errorf("%s is the provided channel and cannot be handed over", name)
	}
	t := c.Type
	j.Remove(name)
	return t, nil
}

func (j *judgment) add(name string, t types.Type) error {
	if c, _ := j.Find(name); c != nil {
		return fmt.Errorf("channel %s is still in use; choose another name", name)
	}
	j.Add(name, t)
	return nil
}

func (j *judgment) noneLeft() error {
	if len(j.Used) == 0 {
		return nil
	}
	return fmt.Errorf("the process ends with channels unused: %s", list(j.Used))
}

func (j *judgment) unknownChannel(name string) error {
	return fmt.Errorf("channel %s is unknown or used up\nchannels: %s", name, list(append([]session.Channel{j.Provided}, j.Used...)))
}

func list(channels []session.Channel) string {
	texts := make([]string, len(channels))
	for i, c := range channels {
		texts[i] = fmt.Sprintf("(%s : %s)", c.Name, brief(c.Type))
	}
	return strings.Join(texts, " ")
}

// maxText is how much of one type or proposition an error shows.
const maxText = 300

func brief(tree fmt.Stringer) string {
	text := tree.String()
	if len(text) > maxText {
		return text[:maxText] + "..."
	}
	return text
}
