// Package recon supplies the steps that implicit syntax leaves out.
//
// It follows the types and does no arithmetic. Nor does it judge: at a step that
// does not fit it stops supplying, and leaves typing to say what is wrong.
package recon

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/cost"
	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
	"github.com/sessioneq/sessioneq/examples/rast/internal/session"
	"github.com/sessioneq/sessioneq/types"
)

// Complete returns the body of p in explicit syntax. It adds constraints, then
// the charges for work, then potential.
func Complete(env *session.Env, p *ast.Proc, work cost.Model) (ast.Body, error) {
	if err := implicit(p.Body); err != nil {
		return nil, err
	}
	decl, channels, err := env.Enter(p)
	if err != nil {
		return p.Body, nil // for typing to report
	}
	constraints := pass{env: env, early: ast.Assume, late: ast.Assert}
	body := constraints.body(nil, p.Body, state{Channels: channels.Clone()})
	if work == cost.None || constraints.err != nil {
		return body, constraints.err
	}
	body = cost.Models{Work: work}.Charge(body)
	potential := pass{env: env, early: ast.Get, late: ast.Pay}
	body = potential.body(nil, body, state{channels, decl.Potential})
	return body, potential.err
}

// implicit refuses the steps that only explicit syntax may write.
func implicit(body ast.Body) error {
	for _, s := range body {
		if s.Op.Interacts() && !s.Op.Message() || s.Op == ast.Impossible {
			return s.Pos.Errorf("%v is not allowed in implicit syntax; remove it, or use #options --syntax=explicit", s)
		}
		for _, branch := range s.Branches {
			if err := implicit(branch.Body); err != nil {
				return err
			}
		}
	}
	return nil
}

// A pass supplies one pair of steps: assume and assert, or get and pay.
type pass struct {
	env   *session.Env
	early ast.Op // right after a message
	late  ast.Op // right before a message or a hand-over
	err   error
}

// A state gives each channel the type that it had just after its last message.
// Both the early and the late steps are read from the front of that type, so at
// most one kind is supplied between two messages.
type state struct {
	session.Channels
	budget arith.Expr // nil in the pass that does not follow it
}

func (st *state) spend(amount arith.Expr) {
	if st.budget != nil {
		st.budget = session.Minus(st.budget, amount)
	}
}

func (p *pass) body(out, body ast.Body, st state) ast.Body {
	out = append(make(ast.Body, 0, len(out)+2*len(body)+1), out...)
	for i, s := range body {
		var fits bool
		if out, fits = p.step(out, s, &st); !fits {
			return append(out, body[i:]...)
		}
	}
	return out
}

// step appends what goes before s and then, if it fits, s and what goes after it.
func (p *pass) step(out ast.Body, s *ast.Step, st *state) (_ ast.Body, fits bool) {
	switch {
	case s.Op.Interacts():
		return p.message(out, s, st)
	case s.Op == ast.Work:
		st.spend(s.Expr)
	case s.Op == ast.Forward:
		out = p.handOver(out, s.Name, s.Pos, st)
		out = p.supply(out, p.late, s.Chan, s.Pos, st)
		out = surplus(out, s.Pos, st)
	case s.Call != nil:
		callee, err := p.env.Instantiate(s.Call)
		if err != nil {
			return out, false
		}
		for _, arg := range s.Call.Args {
			out = p.handOver(out, arg, s.Pos, st)
		}
		st.spend(callee.Potential)
		if s.Op == ast.Spawn {
			st.Add(s.Chan, callee.Provides)
			break
		}
		out = p.supply(out, p.late, s.Chan, s.Pos, st)
		out = surplus(out, s.Pos, st)
	}
	return append(out, s), p.err == nil
}

func (p *pass) message(out ast.Body, s *ast.Step, st *state) (_ ast.Body, fits bool) {
	out = p.supply(out, p.late, s.Chan, s.Pos, st)
	if s.Op == ast.SendChannel {
		out = p.handOver(out, s.Name, s.Pos, st)
	}
	c, provided := st.Find(s.Chan)
	if c == nil || p.err != nil {
		return out, false
	}
	head := p.skip(c.Type, true)
	if due, ok := session.Due(head, provided); !ok || due != s.Op {
		return out, false
	}
	switch s.Op {
	case ast.Case:
		return append(out, p.branches(s, head.(*types.Choice), st)), true
	case ast.Close:
		return append(surplus(out, s.Pos, st), s), true
	case ast.Wait:
		st.Remove(s.Chan)
		return append(out, s), true
	default: // the channel goes on
	}
	if c.Type = p.env.After(head, s); c.Type == nil {
		return out, false
	}
	if s.Op == ast.RecvChannel {
		st.Add(s.Name, head.(*types.Channel).Payload)
	}
	return p.supply(append(out, s), p.early, s.Chan, s.Pos, st), true
}

// branches returns the case s with its branches completed and the omitted ones added.
func (p *pass) branches(s *ast.Step, choice *types.Choice, st *state) *ast.Step {
	done := *s
	done.Branches = slices.Clone(s.Branches)
	unmatched := map[string]types.Type{}
	for _, offered := range choice.Branches {
		unmatched[offered.Label] = offered.Next
	}
	for i, branch := range s.Branches {
		inner := *st
		if i < len(s.Branches)-1 {
			inner.Channels = st.Clone()
		}
		c, _ := inner.Find(s.Chan)
		if c.Type = unmatched[branch.Label]; c.Type != nil {
			delete(unmatched, branch.Label)
			done.Branches[i].Body = p.body(p.supply(nil, p.early, s.Chan, branch.Pos, &inner), branch.Body, inner)
		}
	}
	if p.early != ast.Assume {
		return &done
	}
	for _, offered := range choice.Branches {
		if unmatched[offered.Label] == nil {
			continue
		}
		if body := p.omitted(s, offered, s.Chan == st.Provided.Name); body != nil {
			done.Branches = append(done.Branches, ast.Branch{Pos: s.Pos, Label: offered.Label, Body: body})
		}
	}
	return &done
}

func (p *pass) handOver(out ast.Body, name string, pos diag.Pos, st *state) ast.Body {
	if name == st.Provided.Name {
		return out
	}
	out = p.supply(out, p.late, name, pos, st)
	st.Remove(name)
	return out
}

// surplus spends what is left of the budget, which makes it an upper bound.
func surplus(out ast.Body, pos diag.Pos, st *state) ast.Body {
	if st.budget == nil || session.IsZero(st.budget) {
		return out
	}
	return append(out, &ast.Step{Op: ast.Work, Origin: ast.Surplus, Pos: pos, Expr: st.budget})
}
