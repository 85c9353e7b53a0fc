package syntax

import (
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// Type reads a type. A word in it is a *[types.Recur] if a rec binds it, a
// [types.Var] if it has no arguments and is among the typeVars or bound within
// the type, and otherwise a *[types.Named].
func (p *Parser) Type(typeVars ...types.Var) types.Type {
	p = p.orEmpty()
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
		p.typeVars[v]--
		if p.typeVars[v] == 0 {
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
	t := p.channel(p.form(), start)
	p.depth--
	return t
}

// channel reads the rest of a type whose first form is t.
func (p *Parser) channel(t types.Type, start int) types.Type {
	if operator := p.token.Text; operator == "*" || operator == "-o" {
		p.advance()
		t = &types.Channel{Polarity: sendsIf(operator == "*"), Payload: t, Next: p.typ()}
		p.node(start, 2)
	}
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
	switch {
	case first == "if" && p.PeekAt(1).Text == "(": // also where a larger language reserves the word
		return p.ifElse(start)
	case p.token.isName():
		return p.word()
	case p.token.Kind == Number && strings.TrimLeft(first, "0") == "1": // Rast reads 01 as a number too
		p.advance()
		p.node(start, 0)
		return types.One
	}
	switch first {
	case bottom:
		p.advance()
		p.node(start, 0)
		p.node(start, 1)
		return types.Dual(types.One)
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
		p.advance()
		if p.Accept(">") {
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
		return parenthesized(p, (*Parser).afterParenthesis, (*Parser).channel)
	}
	p.Expected("a type")
	return nil
}

// afterParenthesis reads a type, or the rest of the delay that the parenthesis opens.
func (p *Parser) afterParenthesis(start int) (t types.Type, delay bool) {
	if p.token.Text == ")" || p.token.Text == "{" {
		return p.delay(start, p.amount(start, ")")), true
	}
	return p.typ(), false
}

// word reads a type that starts with a word. The words dual and rec are names
// like any other, but for where a name would be a syntax error.
func (p *Parser) word() types.Type {
	start, text := p.token.Span.Start, p.token.Text
	name := p.Name("a type")
	switch {
	case text == "dual" && p.token.Text == "(":
		return p.dual(start)
	case text == "rec" && p.token.isName():
		if after := p.PeekAt(1).Text; after == "." || after == "{" {
			return p.recursive(start)
		}
	}
	return p.named(start, name)
}

// A ::= dual(A)
func (p *Parser) dual(start int) types.Type {
	p.advance()
	t := types.Dual(p.typ())
	p.Expect(")")
	p.node(start, 1)
	return t
}

// A ::= if(phi, A, A)
func (p *Parser) ifElse(start int) types.Type {
	p.advance()
	p.Expect("(")
	t := &types.IfElse{Cond: p.prop(levelImplies)}
	p.Expect(",")
	t.Then = p.typ()
	if !p.Accept(",") {
		p.Expected(`"," and the type for where the condition fails`)
	}
	t.Else = p.typ()
	p.Expect(")")
	p.node(start, 3)
	return t
}

// A recBinder is a rec in force. The zero value stands for none.
type recBinder struct {
	inForce  bool
	typeVars int // how many type variables of its name it hides
}

// A ::= rec id {id sort = e | phi}... . A
func (p *Parser) recursive(start int) types.Type {
	t := &types.Recursive{Var: types.Var(p.Name("the name of the rec"))}
	var indices indexList
	names := p.indexNames()
	own := countEach(names)
	p.constants.bind(names...)
	for p.Accept("{") {
		if p.token.Text != "|" {
			p.index(&indices, p.Name("an index"))
			if !p.Accept("=") {
				p.Expected(`"=" and the first value of the index`)
			}
			p.constants.exceptFor(own)
			t.First = append(t.First, p.expr(levelSum))
			p.constants.exceptFor(nil)
		}
		p.constraint(&indices)
	}
	t.Vars, t.Sorts, t.Constraint = indices.result()
	p.outline.joinConstraints(len(t.First) + len(indices.constraints))

	if p.recs == nil {
		p.recs = map[types.Var]recBinder{}
	}
	hidden := p.recs[t.Var]
	p.recs[t.Var] = recBinder{true, p.typeVars[t.Var]}
	t.Body = p.afterDot()
	p.recs[t.Var] = hidden
	p.constants.unbind(names...)
	p.node(start, len(t.First)+min(len(indices.constraints), 1)+1)
	return t
}

// A ::= id [A]... {e}...
func (p *Parser) named(start int, name string) types.Type {
	v, bare := types.Var(name), p.token.Text != "[" && p.token.Text != "{"
	rec := p.recs[v]
	switch {
	case bare && p.typeVars[v] > rec.typeVars:
		p.node(start, 0)
		return v
	case rec.inForce:
		if p.token.Text == "[" {
			p.Failf(p.from(start), "%s is the name of a rec here, and takes no types as arguments", validity.Show(name))
		}
		t := &types.Recur{Var: v, Indices: p.indices()}
		p.node(start, len(t.Indices))
		return t
	case bare && p.bareNames != nil && p.depth > 1:
		p.bareNames.Add(v)
	}
	t := &types.Named{Name: name}
	for p.Accept("[") {
		t.TypeArgs = append(t.TypeArgs, p.typ())
		p.Expect("]")
	}
	t.Indices = p.indices()
	p.node(start, len(t.TypeArgs)+len(t.Indices))
	return t
}

func (p *Parser) indices() (es []arith.Expr) {
	for p.Accept("{") {
		es = append(es, p.expr(levelSum))
		p.closeArgument("}")
	}
	p.refuseLateBracket()
	return es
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

// A ::= +{l : A, ...} | &{l : A, ...}, perhaps with a last comma
func (p *Parser) choice(start int, polarity types.Polarity) types.Type {
	t := &types.Choice{Polarity: polarity}
	p.Expect("{")
	for more := p.token.Text != "}"; more; more = p.Accept(",") && p.token.Text != "}" {
		labelSpan := p.token.Span
		label := p.label()
		t.Branches = append(t.Branches, types.Branch{Label: label, Next: p.typ()})
		p.outline.label(labelSpan)
	}
	if !p.Accept("}") {
		p.Expected(`"," or "}"`)
	}
	p.node(start, len(t.Branches))
	return t
}

// label reads a label and its colon.
func (p *Parser) label() string {
	first := p.token
	label := p.Name("a label")
	p.Expect(":")
	if p.err != nil && first.Kind != End {
		p.adviseQuotes(first)
	}
	return label
}

// A ::= ?{phi}. A | ?[id]. A | ?id sort. A, and the same with !
func (p *Parser) guardOrQuantifier(start int, polarity types.Polarity) (t types.Type) {
	parts := 1
	switch {
	case p.Accept("{"):
		cond := p.prop(levelImplies)
		p.Expect("}")
		t = &types.Guard{Polarity: polarity, Cond: cond, Next: p.afterDot()}
		parts = 2
	case p.Accept("["):
		v := types.Var(p.Name("a type variable"))
		p.Expect("]")
		p.bind(v)
		t = &types.TypeQuantifier{Polarity: polarity, Var: v, Next: p.afterDot()}
		p.unbind(v)
	default:
		name := p.Name("{proposition}, [type variable] or a variable")
		p.constants.bind(name)
		t = &types.IndexQuantifier{Polarity: polarity, Var: p.blanks.variable(name, true), Sort: p.sort(), Next: p.afterDot()}
		p.constants.unbind(name)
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
