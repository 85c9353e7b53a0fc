package recon

import (
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
	"github.com/sessioneq/sessioneq/examples/rast/internal/session"
	"github.com/sessioneq/sessioneq/types"
)

// maxPrefixes bounds the prefixes between two messages. There is no end to
// those of type t = ?{p}. t, although that definition is contractive.
const maxPrefixes = 1000

// supply appends op for each leading prefix of the channel's type that calls for it.
func (p *pass) supply(out ast.Body, op ast.Op, name string, pos diag.Pos, st *state) ast.Body {
	c, provided := st.Find(name)
	if c == nil || p.err != nil {
		return out
	}
	t := c.Type
	for range maxPrefixes {
		t = p.skip(t, false)
		if due, ok := session.Due(t, provided); !ok || due != op {
			return out
		}
		s := p.env.Steps.New(ast.Step{Op: op, Origin: ast.Copied, Pos: pos, Chan: name})
		switch t := t.(type) {
		case *types.Guard:
			s.Prop = t.Cond
		case *types.Potential:
			s.Expr = t.Amount
			if op == ast.Pay {
				st.spend(t.Amount)
			} else {
				st.budget = session.Plus(st.budget, t.Amount)
			}
		}
		out, t = append(out, s), p.env.After(t, s)
	}
	p.endless(name, pos)
	return out
}

// omitted returns the body for a branch that the case s leaves out: an assume
// for each constraint that the branch begins with, then impossible. It is nil
// if there is no such constraint.
func (p *pass) omitted(s *ast.Step, branch types.Branch, provided bool) ast.Body {
	var body ast.Body
	t := branch.Next
	for range maxPrefixes {
		t = p.env.Unfold(t)
		if due, ok := session.Due(t, provided); ok && due == ast.Assume {
			guard := t.(*types.Guard)
			body = append(body, &ast.Step{Op: ast.Assume, Origin: ast.Copied, Pos: s.Pos, Chan: s.Chan, Prop: guard.Cond})
			t = guard.Next
			continue
		}
		if body == nil {
			return nil
		}
		return append(body, &ast.Step{Op: ast.Impossible, Origin: ast.Omitted, Pos: s.Pos, Chan: s.Chan, Name: branch.Label})
	}
	p.endless(s.Chan, s.Pos)
	return nil
}

func (p *pass) endless(name string, pos diag.Pos) {
	if p.err == nil {
		p.err = pos.Errorf("the type of %s calls for %d or more constraints or payments in a row, which is the limit in implicit syntax", name, maxPrefixes)
	}
}

// skip looks through names, time, and the prefixes that a later pass supplies;
// with own, also through those of this pass. It returns nil for a type that
// cannot be unfolded or has no end of such prefixes.
func (p *pass) skip(t types.Type, own bool) types.Type {
	constraints := p.early == ast.Assume
	for range 3 * maxPrefixes {
		switch head := t.(type) {
		case *types.Named, *types.Recursive, *types.Mirror:
			if name, ok := t.(*types.Named); ok && !own && p.env.Plain(name.Name) {
				return t // nothing to supply, and no need to unfold
			}
			if t = p.env.Unfold(head); session.Folded(t) {
				return t
			}
		case *types.Delay:
			t = head.Next
		case *types.Modal:
			t = head.Next
		case *types.Potential:
			if !constraints && !own {
				return t
			}
			t = head.Next
		case *types.Guard:
			if !constraints || !own {
				return t
			}
			t = head.Next
		default:
			return t
		}
	}
	return nil
}
