package types

import (
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

func (p Polarity) String() string { return p.choose("send", "receive") }

func (p Polarity) choose(send, receive string) string {
	if p == Send {
		return send
	}
	return receive
}

func format(t Type) string { return printTree(t, false).String() }

// marshal returns the text of t. It refuses a tree whose text would not read back.
func marshal(t Type) ([]byte, error) {
	p := printTree(t, true)
	if p.Nodes() > budget.MaxNodes {
		return nil, fmt.Errorf("written out, %w", p.Err())
	}
	if err := errors.Join(p.Err(), p.flaw); err != nil {
		return nil, err
	}
	return []byte(p.String()), nil
}

// printTree prints t, and does so again with other names for some binders if
// it turns out that they would capture.
func printTree(t Type, strict bool) *printer {
	p := &printer{strict: strict, root: t}
	p.typ(t)
	if p.binders.capturing != nil && !p.Tripped() {
		p = &printer{strict: strict, binders: binders{renamed: p.binders.freshNames(t)}}
		p.typ(t)
	}
	return p
}

type printer struct {
	traversal.Printer
	root    Type // until its size has been looked at
	binders binders
	strict  bool  // look for a flaw
	flaw    error // the first reason why the text does not stand for the tree
}

func (p *printer) note(flaw error) {
	if p.flaw == nil {
		p.flaw = flaw
	}
}

var errNoNode = errors.New("a part of the tree is nil or malformed")

func (p *printer) malformed() {
	p.note(errNoNode)
	p.Write("<nil>")
}

func (p *printer) name(name string) {
	if p.strict {
		p.note(spelling.Check(name))
	}
	p.Write(spelling.Name(name))
}

func (p *printer) sign(polarity Polarity, send, receive string) {
	if polarity != Send && polarity != Receive {
		p.note(errNoNode)
	}
	p.Write(polarity.choose(send, receive))
}

// manyNodes is past what is shown of a text that is cut short. There the printer
// finds out whether the text will be, rather than write millions of nodes in vain.
const manyNodes = 4096

func (p *printer) typ(t Type) {
	if p.root != nil && p.Nodes() > manyNodes {
		if exceedsWrittenOut(p.root) {
			p.Trip()
		}
		p.root = nil
	}
	if !p.Enter() {
		return
	}
	switch leaf := t.(type) {
	case Unit:
		p.Write("1")
		if leaf != One {
			p.note(errNoNode)
		}
	case Var:
		p.name(p.binders.use(binder{typeBinder, leaf}))
	default:
		if composite(t) {
			p.node(t)
		} else {
			p.malformed()
		}
	}
	p.Leave()
}

func (p *printer) node(t Type) {
	switch t := t.(type) {
	case *Choice:
		p.choice(t)
	case *Named:
		p.named(t)
	case *Channel:
		p.payload(t.Payload)
		p.sign(t.Polarity, " * ", " -o ")
		p.typ(t.Next)
	case *Guard:
		p.sign(t.Polarity, "?", "!")
		p.braces(t.Cond)
		p.Write(". ")
		p.typ(t.Next)
	case *IndexQuantifier:
		p.sign(t.Polarity, "?", "!")
		p.name(string(t.Var))
		p.sort(t.Sort, ":int")
		p.Write(". ")
		p.typ(t.Next)
	case *TypeQuantifier:
		b := binder{typeBinder, t.Var}
		p.sign(t.Polarity, "?[", "![")
		p.name(p.binders.push(b))
		p.Write("]. ")
		p.typ(t.Next)
		p.binders.pop(b)
	case *Potential:
		p.sign(t.Polarity, "|", "<")
		p.braces(t.Amount)
		p.sign(t.Polarity, "> ", "| ")
		p.typ(t.Next)
	case *Delay:
		p.Write("(")
		p.braces(t.Amount)
		p.Write(") ")
		p.typ(t.Next)
	case *Modal:
		p.sign(t.Polarity, "<> ", "[] ")
		p.typ(t.Next)
	case *Mirror:
		p.Write("dual(")
		p.typ(t.Of)
		p.Write(")")
	case *IfElse:
		p.Write("if(")
		p.term(t.Cond)
		p.Write(", ")
		p.typ(t.Then)
		p.Write(", ")
		p.typ(t.Else)
		p.Write(")")
	case *Recursive:
		p.recursive(t)
	case *Recur:
		p.name(p.binders.use(binder{recBinder, t.Var}))
		p.indices(t.Indices)
	default:
		p.malformed()
	}
}

func (p *printer) choice(t *Choice) {
	p.sign(t.Polarity, "+{", "&{")
	for i, branch := range t.Branches {
		if i > 0 {
			p.Write(",")
		}
		p.Write(" ")
		p.name(branch.Label)
		p.Write(" : ")
		p.typ(branch.Next)
		if p.Tripped() {
			return
		}
	}
	p.Write(" }")
}

func (p *printer) named(t *Named) {
	p.binders.useDefined(t)
	p.name(t.Name)
	for _, arg := range t.TypeArgs {
		p.Write("[")
		p.typ(arg)
		p.Write("]")
	}
	p.indices(t.Indices)
}

func (p *printer) recursive(t *Recursive) {
	b := binder{recBinder, t.Var}
	p.Write("rec ")
	p.name(p.binders.push(b))
	if len(t.First) != len(t.Vars) || len(t.Sorts) > len(t.Vars) {
		p.note(errNoNode)
	}
	for i, v := range t.Vars {
		p.Write("{")
		p.name(string(v))
		if i < len(t.Sorts) {
			p.sort(t.Sorts[i], " : int")
		}
		p.Write(" = ")
		if i < len(t.First) {
			p.term(t.First[i])
		}
		if i == len(t.Vars)-1 && t.Constraint != nil {
			p.Write(" | ")
			p.term(t.Constraint)
		}
		p.Write("}")
	}
	if len(t.Vars) == 0 && t.Constraint != nil && t.Constraint != arith.True {
		p.Write("{| ")
		p.term(t.Constraint)
		p.Write("}")
	}
	p.Write(". ")
	p.typ(t.Body)
	p.binders.pop(b)
}

func (p *printer) sort(sort arith.Sort, integer string) {
	switch sort {
	case arith.Natural:
	case arith.Integer:
		p.Write(integer)
	default:
		p.malformed()
	}
}

// payload prints the left of * or -o, where a form that extends to the right
// needs parentheses.
func (p *printer) payload(t Type) {
	switch t.(type) {
	case Unit, Var, *Choice, *Named, *Mirror, *Recur, *IfElse:
		p.typ(t)
	default:
		p.Write("(")
		p.typ(t)
		p.Write(")")
	}
}

func (p *printer) indices(es []arith.Expr) {
	for _, e := range es {
		p.braces(e)
	}
}

func (p *printer) braces(t arith.Term) {
	p.Write("{")
	p.term(t)
	p.Write("}")
}

func (p *printer) term(t arith.Term) {
	if p.Tripped() {
		return
	}
	switch t {
	case nil, (*arith.Var)(nil), (*arith.Const)(nil), (*arith.Bool)(nil):
		p.malformed()
		return
	}
	if p.strict && p.flaw == nil {
		p.note(arith.Check(t))
		var c indexCollector
		c.All = true
		c.term(t)
		for _, v := range c.Found.List {
			p.note(spelling.Check(string(v)))
		}
	}
	text := t.String()
	p.Count(len(text) / 16)
	p.Write(text)
}
