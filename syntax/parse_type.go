package syntax

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/types"
)

// Type reads a type. An identifier in it is a [types.Var] if it is among the
// typeVars or bound within the type, and otherwise a *[types.Named].
func (p *Parser) Type(typeVars ...types.Var) types.Type {
	p.bind(typeVars...)
	defer p.unbind(typeVars...)
	p.nodes = 0
	return p.typ()
}

func (p *Parser) bind(vs ...types.Var) {
	for _, v := range vs {
		if p.typeVars == nil {
			p.typeVars = map[types.Var]int{}
		}
		p.typeVars[v]++
	}
}

func (p *Parser) unbind(vs ...types.Var) {
	for _, v := range vs {
		if p.typeVars[v]--; p.typeVars[v] == 0 {
			delete(p.typeVars, v)
		}
	}
}

// A ::= form | form * A | form -o A
//
// A prefix takes all that follows it, so no operator is left over after one.
func (p *Parser) typ() types.Type {
	start := p.token.Span.Start
	p.descend()
	t := p.form()
	if operator := p.token.Text; operator == "*" || operator == "-o" {
		p.advance()
		t = &types.Channel{Polarity: sendsIf(operator == "*"), Payload: t, Next: p.typ()}
		p.node(start, 2)
	}
	p.depth--
	return t
}

func sendsIf(sends bool) types.Polarity {
	if sends {
		return types.Send
	}
	return types.Receive
}

func (p *Parser) form() types.Type {
	start, first := p.token.Span.Start, p.token.Text
	if p.token.Kind == Identifier {
		return p.named()
	}
	switch first {
	case "1":
		p.advance()
		p.node(start, 0)
		return types.One
	case "+", "&":
		p.advance()
		return p.choice(start, sendsIf(first == "+"))
	case "?", "!":
		p.advance()
		return p.guardOrQuantifier(start, sendsIf(first == "?"))
	case "|":
		p.advance()
		return p.potential(start, types.Send, ">")
	case "<":
		if p.advance(); p.Accept(">") {
			return p.modal(start, types.Send)
		}
		return p.potential(start, types.Receive, "|")
	case "[":
		p.advance()
		p.Expect("]")
		return p.modal(start, types.Receive)
	case "`":
		p.advance()
		return p.delay(start, p.unitAmount(start))
	case "(":
		if p.advance(); p.token.Text == ")" || p.token.Text == "{" {
			return p.delay(start, p.amount(start, ")"))
		}
		t := p.typ()
		p.Expect(")")
		return t
	}
	p.Expected("a type")
	return nil
}

// A ::= id [A]... {e}...
func (p *Parser) named() types.Type {
	start, name := p.token.Span.Start, p.leaves.word(p.token.Text)
	p.advance()
	bare := p.token.Text != "[" && p.token.Text != "{"
	if p.typeVars[types.Var(name)] > 0 {
		if !bare {
			p.Failf(p.from(start), "%s is a type variable here, and takes no arguments", traversal.Clip(name, 40))
		}
		p.node(start, 0)
		return types.Var(name)
	}
	if bare && p.bareNames != nil && p.depth > 1 {
		p.bareNames.Add(types.Var(name))
	}
	t := &types.Named{Name: name}
	for p.Accept("[") {
		t.TypeArgs = append(t.TypeArgs, p.typ())
		p.Expect("]")
	}
	for p.Accept("{") {
		t.Indices = append(t.Indices, p.expr(levelSum))
		p.closeArgument("}")
	}
	p.refuseLateBracket()
	p.node(start, len(t.TypeArgs)+len(t.Indices))
	return t
}

func (p *Parser) closeArgument(closer string) {
	if p.token.Text == "," {
		p.Failf(p.token.Span, "each parameter or argument has its own brackets, as in t[a][b]{m}{n}")
	}
	p.Expect(closer)
}

func (p *Parser) refuseLateBracket() {
	if p.token.Text == "[" {
		p.Failf(p.token.Span, "types in [ ] come before indices in { }")
	}
}

// A ::= +{l : A, ...} | &{l : A, ...}
func (p *Parser) choice(start int, polarity types.Polarity) types.Type {
	t := &types.Choice{Polarity: polarity}
	p.Expect("{")
	for more := p.token.Text != "}"; more; more = p.Accept(",") {
		labelSpan := p.token.Span
		label := p.Name("a label")
		p.Expect(":")
		t.Branches = append(t.Branches, types.Branch{Label: label, Next: p.typ()})
		p.outline.label(labelSpan)
	}
	if !p.Accept("}") {
		p.Expected(`"," or "}"`)
	}
	p.node(start, len(t.Branches))
	return t
}

// A ::= ?{phi}. A | ?[id]. A | ?id. A, and the same with !
func (p *Parser) guardOrQuantifier(start int, polarity types.Polarity) (t types.Type) {
	parts := 1
	switch {
	case p.Accept("{"):
		cond := p.prop(levelImplies)
		p.Expect("}")
		t, parts = &types.Guard{Polarity: polarity, Cond: cond, Next: p.afterDot()}, 2
	case p.Accept("["):
		v := types.Var(p.Name("a type variable"))
		p.Expect("]")
		p.bind(v)
		t = &types.TypeQuantifier{Polarity: polarity, Var: v, Next: p.afterDot()}
		p.unbind(v)
	default:
		v := arith.Var(p.Name("{proposition}, [type variable] or a variable"))
		t = &types.IndexQuantifier{Polarity: polarity, Var: v, Next: p.afterDot()}
	}
	p.node(start, parts)
	return t
}

func (p *Parser) afterDot() types.Type {
	if !p.Accept(".") {
		p.Expected(`a dot (".") before the rest of the type`)
	}
	return p.typ()
}

// A ::= |{e}> A | <{e}| A | |> A | <| A
func (p *Parser) potential(start int, polarity types.Polarity, closer string) types.Type {
	t := &types.Potential{Polarity: polarity, Amount: p.amount(start, closer), Next: p.typ()}
	p.node(start, 2)
	return t
}

// A ::= ({e}) A | () A | `A
func (p *Parser) delay(start int, amount arith.Expr) types.Type {
	t := &types.Delay{Amount: amount, Next: p.typ()}
	p.node(start, 2)
	return t
}

// A ::= [] A | <> A
func (p *Parser) modal(start int, polarity types.Polarity) types.Type {
	t := &types.Modal{Polarity: polarity, Next: p.typ()}
	p.node(start, 1)
	return t
}

// amount reads {e}, or nothing for 1, and then the closer.
func (p *Parser) amount(start int, closer string) (e arith.Expr) {
	if p.Accept("{") {
		e = p.expr(levelSum)
		p.Expect("}")
	} else {
		e = p.unitAmount(start)
	}
	p.Expect(closer)
	return e
}

func (p *Parser) unitAmount(start int) arith.Expr {
	p.node(start, 0)
	return arith.Int(1)
}
