package ast

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// Label returns the text of a label, which needs quotes where a variable would.
func Label(label string) string { return arith.Var(label).String() }

// String returns the text of s. That of a case stops before its branches.
func (s *Step) String() string {
	switch s.Op {
	case SendLabel:
		return s.Chan + "." + Label(s.Name)
	case Case:
		return "case " + s.Chan
	case SendChannel:
		return "send " + s.Chan + " " + s.Name
	case RecvChannel:
		return s.Name + " <- recv " + s.Chan
	case Close:
		return "close " + s.Chan
	case Wait:
		return "wait " + s.Chan
	case SendNumber:
		return fmt.Sprintf("send %s {%v}", s.Chan, s.Expr)
	case RecvNumber:
		return fmt.Sprintf("{%s} <- recv %s", s.Name, s.Chan)
	case SendType:
		return fmt.Sprintf("send %s [%v]", s.Chan, s.Type)
	case RecvType:
		return fmt.Sprintf("[%s] <- recv %s", s.Name, s.Chan)
	case Assert:
		return fmt.Sprintf("assert %s {%v}", s.Chan, s.Prop)
	case Assume:
		return fmt.Sprintf("assume %s {%v}", s.Chan, s.Prop)
	case Pay:
		return fmt.Sprintf("pay %s {%v}", s.Chan, s.Expr)
	case Get:
		return fmt.Sprintf("get %s {%v}", s.Chan, s.Expr)
	case Now:
		return "now " + s.Chan
	case When:
		return "when " + s.Chan
	case Spawn, TailCall:
		return s.Chan + " <- " + application(s.Call.Proc, s.Call.TypeArgs, s.Call.Indices, s.Call.Args)
	case Forward:
		return s.Chan + " <-> " + s.Name
	case Work:
		return fmt.Sprintf("work {%v}", s.Expr)
	case Delay:
		return fmt.Sprintf("delay {%v}", s.Expr)
	default:
		return "impossible"
	}
}

// application serves both a call and the header of a proc.
func application[T types.Type, E arith.Expr](name string, typeArgs []T, indices []E, channels []string) string {
	var b strings.Builder
	b.WriteString(name)
	for _, t := range typeArgs {
		fmt.Fprintf(&b, "[%v]", t)
	}
	for _, e := range indices {
		fmt.Fprintf(&b, "{%v}", e)
	}
	for _, channel := range channels {
		b.WriteString(" " + channel)
	}
	return b.String()
}

// String returns the text of p, one step to a line.
func (p *Proc) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "proc %s <- %s =", p.Provides, application(p.Name, p.TypeVars, p.Vars, p.Uses))
	p.Body.print(&b, "\n  ")
	return b.String()
}

// maxIndent keeps the text of a deeply nested process linear in its size.
const maxIndent = 80

func (body Body) print(b *strings.Builder, newline string) {
	inner := newline
	if len(newline) < maxIndent {
		inner += "    "
	}
	for _, s := range body {
		b.WriteString(newline + s.String())
		if !s.Op.Final() {
			b.WriteString(" ;")
		}
		opener := "( "
		for _, branch := range s.Branches {
			b.WriteString(newline + opener + Label(branch.Label) + " =>")
			branch.Body.print(b, inner)
			opener = "| "
		}
		if s.Op == Case {
			b.WriteString(" )")
		}
	}
}
