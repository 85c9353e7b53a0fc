package types

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

func (p Polarity) String() string { return p.choose("send", "receive") }

func (p Polarity) choose(send, receive string) string {
	if p == Send {
		return send
	}
	return receive
}

func (Unit) String() string               { return "1" }
func (t Var) String() string              { return string(t) }
func (t *Choice) String() string          { return format(t) }
func (t *Channel) String() string         { return format(t) }
func (t *Guard) String() string           { return format(t) }
func (t *IndexQuantifier) String() string { return format(t) }
func (t *TypeQuantifier) String() string  { return format(t) }
func (t *Potential) String() string       { return format(t) }
func (t *Delay) String() string           { return format(t) }
func (t *Modal) String() string           { return format(t) }
func (t *Named) String() string           { return format(t) }
func (t *Mirror) String() string          { return format(t) }
func (t *Recursive) String() string       { return format(t) }
func (t *Recur) String() string           { return format(t) }

func format(t Type) string {
	var p printer
	p.typ(t)
	return p.String()
}

type printer struct{ traversal.Printer }

func (p *printer) typ(t Type) {
	if !p.Enter() {
		return
	}
	defer p.Leave()
	switch t := t.(type) {
	case Unit, Var:
		p.Write(t.String())
		return
	}
	if !composite(t) {
		p.Write("<nil>")
		return
	}
	switch t := t.(type) {
	case *Choice:
		p.choice(t)
	case *Named:
		p.named(t)
	case *Channel:
		p.payload(t.Payload)
		p.Write(t.Polarity.choose(" * ", " -o "))
		p.typ(t.Next)
	case *Guard:
		p.Write(t.Polarity.choose("?", "!"))
		p.braces(t.Cond)
		p.Write(". ")
		p.typ(t.Next)
	case *IndexQuantifier:
		p.Write(t.Polarity.choose("?", "!"), string(t.Var), ". ")
		p.typ(t.Next)
	case *TypeQuantifier:
		p.Write(t.Polarity.choose("?[", "!["), string(t.Var), "]. ")
		p.typ(t.Next)
	case *Potential:
		p.Write(t.Polarity.choose("|", "<"))
		p.braces(t.Amount)
		p.Write(t.Polarity.choose("> ", "| "))
		p.typ(t.Next)
	case *Delay:
		p.Write("(")
		p.braces(t.Amount)
		p.Write(") ")
		p.typ(t.Next)
	case *Modal:
		p.Write(t.Polarity.choose("<> ", "[] "))
		p.typ(t.Next)
	}
}

func (p *printer) choice(t *Choice) {
	p.Write(t.Polarity.choose("+{", "&{"))
	for i, branch := range t.Branches {
		if i > 0 {
			p.Write(",")
		}
		p.Write(" ", branch.Label, " : ")
		p.typ(branch.Next)
	}
	p.Write(" }")
}

func (p *printer) named(t *Named) {
	p.Write(t.Name)
	for _, arg := range t.TypeArgs {
		p.Write("[")
		p.typ(arg)
		p.Write("]")
	}
	for _, index := range t.Indices {
		p.braces(index)
	}
}

// payload prints the left of * or -o, where a form that extends to the right
// needs parentheses.
func (p *printer) payload(t Type) {
	switch t.(type) {
	case Unit, Var, *Choice, *Named:
		p.typ(t)
	default:
		p.Write("(")
		p.typ(t)
		p.Write(")")
	}
}

func (p *printer) braces(t arith.Term) {
	switch {
	case p.Tripped():
	case t == nil:
		p.Write("{<nil>}")
	default:
		text := t.String()
		p.Count(len(text) / 16)
		p.Write("{", text, "}")
	}
}
