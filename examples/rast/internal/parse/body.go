package parse

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// maxDepth bounds the nesting of cases, and with it the recursion of every pass.
const maxDepth = 10_000

// P ::= step ; P | call | x <-> y | close x | impossible | case x ( ... )
func (p *parser) body() ast.Body {
	outer := len(p.typeVars)
	body := make(ast.Body, 0, 8)
	for p.Err() == nil {
		s := p.step()
		body = append(body, s)
		if s.Op == ast.RecvNumber {
			p.received[s.Name]++
		}
		if s.Op.Final() {
			if next := p.Peek(); next.Text == ";" {
				p.Failf(next.Span, `%v ends the process, so no ";" can follow`, s)
			}
			break
		}
		if !p.Accept(";") {
			p.Expected(`";" and the rest of the process`)
		}
	}
	p.typeVars = p.typeVars[:outer]
	for _, s := range body {
		if s.Op == ast.RecvNumber {
			p.received[s.Name]--
		}
	}
	return body
}

func (p *parser) step() *ast.Step {
	first, s := p.Peek(), p.steps.New(ast.Step{})
	on := func(op ast.Op) {
		p.Next()
		s.Op, s.Chan = op, p.channel()
	}
	switch first.Text {
	case "case":
		on(ast.Case)
	case "close":
		on(ast.Close)
	case "wait":
		on(ast.Wait)
	case "now":
		on(ast.Now)
	case "when":
		on(ast.When)
	case "send":
		on(ast.SendChannel)
		p.payload(s)
	case "assert":
		on(ast.Assert)
		s.Prop = p.condition()
	case "assume":
		on(ast.Assume)
		s.Prop = p.condition()
	case "pay":
		on(ast.Pay)
		s.Expr = p.amount()
	case "get":
		on(ast.Get)
		s.Expr = p.amount()
	case "work":
		p.Next()
		s.Op, s.Expr = ast.Work, p.amount()
	case "delay":
		p.Next()
		s.Op, s.Expr = ast.Delay, p.amount()
	case "tick":
		p.Next()
		s.Op, s.Expr = ast.Delay, ast.One
	case "impossible":
		p.Next()
		s.Op = ast.Impossible
	case "{":
		s.Op, s.Name, s.Chan = ast.RecvNumber, p.binder("an index variable", "}"), p.channel()
	case "[":
		s.Op, s.Name, s.Chan = ast.RecvType, p.binder("a type variable", "]"), p.channel()
		p.typeVars = append(p.typeVars, types.Var(s.Name))
	default:
		p.named(s)
	}
	s.Pos = p.pos(first)
	if s.Op == ast.Case {
		p.branches(s)
	}
	return s
}

// named reads a step that starts with a channel: x.l, x <-> y, x <- recv y, or a call.
func (p *parser) named(s *ast.Step) {
	s.Chan = p.word("a process")
	switch {
	case p.Accept("."):
		s.Op, s.Name = ast.SendLabel, p.Name("a label")
	case p.Accept("<->"):
		s.Op, s.Name = ast.Forward, p.channel()
	case !p.Accept("<-"):
		p.Expected(`".", "<-" or "<->"`)
	case p.Accept("recv"):
		s.Op, s.Name = ast.RecvChannel, s.Chan
		s.Chan = p.channel()
	default:
		s.Op, s.Call = ast.TailCall, p.call()
		if p.Peek().Text == ";" {
			s.Op = ast.Spawn
		}
	}
}

// call ::= f [A]... {e}... y...
func (p *parser) call() *ast.Call {
	call := &ast.Call{Proc: p.word("recv or the name of a process")}
	for p.Peek().Text == "[" {
		call.TypeArgs = append(call.TypeArgs, p.typeArgument())
	}
	for p.Peek().Text == "{" {
		call.Indices = append(call.Indices, p.index())
	}
	// A check or refute that follows is outside the span being read.
	for p.Peek().Kind == syntax.Identifier {
		call.Args = append(call.Args, p.channel())
	}
	return call
}

// payload reads the rest of send x y, send x {e} or send x [A].
func (p *parser) payload(s *ast.Step) {
	switch p.Peek().Text {
	case "{":
		s.Op, s.Expr = ast.SendNumber, p.index()
	case "[":
		s.Op, s.Type = ast.SendType, p.typeArgument()
	default:
		s.Name = p.word("a channel, {number} or [type] to send")
	}
}

// branches ::= ( l => P | l => P ... )
func (p *parser) branches(s *ast.Step) {
	if p.depth++; p.depth > maxDepth {
		p.Failf(s.Pos.Span, "cases are nested deeper than the limit of %d", maxDepth)
	}
	p.Expect("(")
	for more := true; more; more = p.Accept("|") {
		first := p.Peek()
		branch := ast.Branch{Label: p.Name("a label"), Pos: p.pos(first)}
		p.Expect("=>")
		branch.Body = p.body()
		s.Branches = append(s.Branches, branch)
	}
	if !p.Accept(")") {
		p.Expected(`"|" or ")"`)
	}
	p.depth--
}

// binder reads {n} <- recv, or [a] <- recv.
func (p *parser) binder(what, closer string) string {
	p.Next()
	name := p.word(what)
	p.Expect(closer)
	p.Expect("<-")
	p.Expect("recv")
	return name
}

// amount ::= {e} | nothing, which means {1}
func (p *parser) amount() arith.Expr {
	if p.Peek().Text == "{" {
		return p.index()
	}
	return ast.One
}

func (p *parser) index() arith.Expr {
	p.Expect("{")
	e := p.Expr()
	p.Expect("}")
	return e
}

func (p *parser) condition() arith.Prop {
	p.Expect("{")
	prop := p.Prop()
	p.Expect("}")
	return prop
}

func (p *parser) typeArgument() types.Type {
	p.Expect("[")
	t := p.Type(p.typeVars...)
	p.Expect("]")
	return t
}
