// Package cost charges work and time for the messages of a process.
package cost

import (
	"slices"

	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
)

// A Model says which messages cost one unit.
type Model int

// The models. None and Free differ only in implicit syntax.
const (
	None Model = iota
	Free
	Recv
	Send
	RecvSend
)

// charges reports whether op costs anything. Numbers and types are free.
func (m Model) charges(op ast.Op) bool {
	switch op {
	case ast.SendLabel, ast.SendChannel, ast.Close:
		return m == Send || m == RecvSend
	case ast.Case, ast.RecvChannel, ast.Wait:
		return m == Recv || m == RecvSend
	default:
		return false
	}
}

// Models holds the model for each resource.
type Models struct {
	Work, Time Model
}

// Charge returns body with the steps that the models add: work before a send
// and after a receive, and a delay after either.
func (m Models) Charge(body ast.Body) ast.Body {
	if m.Work <= Free && m.Time <= Free {
		return body
	}
	return m.charge(nil, body)
}

func (m Models) charge(out, body ast.Body) ast.Body {
	out = slices.Grow(out, 2*len(body))
	for _, s := range body {
		if s.Op.Sends() && m.Work.charges(s.Op) {
			out = append(out, unit(ast.Work, s.Pos))
		}
		switch s.Op {
		case ast.Case:
			charged := *s
			charged.Branches = make([]ast.Branch, len(s.Branches))
			for i, branch := range s.Branches {
				branch.Body = m.charge(m.after(nil, s.Op, branch.Pos), branch.Body)
				charged.Branches[i] = branch
			}
			out = append(out, &charged)
		case ast.Close:
			out = append(out, s)
		default:
			out = m.after(append(out, s), s.Op, s.Pos)
		}
	}
	return out
}

func (m Models) after(out ast.Body, op ast.Op, pos diag.Pos) ast.Body {
	if !op.Sends() && m.Work.charges(op) {
		out = append(out, unit(ast.Work, pos))
	}
	if m.Time.charges(op) {
		out = append(out, unit(ast.Delay, pos))
	}
	return out
}

func unit(op ast.Op, pos diag.Pos) *ast.Step {
	return &ast.Step{Op: op, Origin: ast.Charged, Pos: pos, Expr: ast.One}
}
