package arith

import (
	"strconv"

	"github.com/sessioneq/sessioneq/internal/traversal"
)

func (op Op) String() string { return symbol(int(op), "+", "-", "*", "div", "mod", "min", "max") }

func (op Op) bindsLikeProduct() bool { return op == OpMul || op == OpDiv || op == OpMod }

func (s Sort) String() string {
	switch s {
	case Natural:
		return "nat"
	case Integer:
		return "int"
	}
	return "<sort " + strconv.Itoa(int(s)) + ">"
}

func (op Relation) String() string { return symbol(int(op), "=", "<>", "<", "<=", ">", ">=") }

func (op Connective) String() string { return symbol(int(op), `/\`, `\/`, "=>") }

func (op Quantifier) String() string { return symbol(int(op), "?", "!") }

func symbol(op int, symbols ...string) string {
	if op < 0 || op >= len(symbols) {
		return "<operator " + strconv.Itoa(op) + ">"
	}
	return symbols[op]
}

// A level says how tightly a form binds. Arithmetic groups to the left, and
// connectives to the right.
type level int

const (
	levelQuantifier level = iota
	levelImplies
	levelOr
	levelAnd
	levelNot
	levelComparison
	levelSum
	levelProduct
	levelNegation
	levelAtom
)

func levelOf(t Term) level {
	switch t := t.(type) {
	case Const:
		if t.Sign() < 0 {
			return levelNegation
		}
	case *Negation:
		return levelNegation
	case *Binary:
		switch {
		case t.Op.bindsLikeProduct():
			return levelProduct
		case t.Op == OpMin || t.Op == OpMax:
			return levelAtom
		}
		return levelSum
	case *Comparison, *Divisibility:
		return levelComparison
	case *Complement:
		return levelNot
	case *Compound:
		return levelAnd - level(t.Op)
	case *Quantified:
		return levelQuantifier
	}
	return levelAtom
}

func format(t Term) string {
	var p printer
	p.term(t, levelQuantifier)
	return p.String()
}

type printer struct{ traversal.Printer }

// term prints t, in parentheses if it binds less tightly than least.
func (p *printer) term(t Term, least level) {
	if _, _, ok := operands(t); !ok {
		p.Write("<nil>")
		return
	}
	if !p.Enter() {
		return
	}
	own := levelOf(t)
	if own < least {
		p.Write("(")
	}
	p.bare(t, own)
	if own < least {
		p.Write(")")
	}
	p.Leave()
}

func (p *printer) bare(t Term, own level) {
	switch t := t.(type) {
	case *Binary:
		p.binary(t, own)
	case *Conditional:
		p.call("if", t.Cond, t.Then, t.Else)
	case *Negation:
		p.Write("-")
		if _, literal := t.Operand.(Const); literal {
			own = levelAtom + 1 // "-3" would read back as a constant
		} else if startsWithO(t.Operand) {
			p.Write(" ")
		}
		p.term(t.Operand, own)
	case *Comparison:
		p.term(t.Left, levelSum)
		p.Write(" ", t.Op.String(), " ")
		p.term(t.Right, levelSum)
	case *Divisibility:
		p.Write(t.Divisor.String(), " | ")
		p.term(t.Operand, levelSum)
	case *Complement:
		p.Write("~")
		p.term(t.Operand, levelAtom)
	case *Compound:
		p.term(t.Left, own+1)
		p.Write(" ", t.Op.String(), " ")
		p.term(t.Right, own)
	case *Quantified:
		p.Write(t.Op.String(), t.Var.String())
		if t.Sort != Natural {
			p.Write(":", t.Sort.String())
		}
		p.Write(". ")
		p.term(t.Body, levelQuantifier)
	default:
		p.Write(t.String())
	}
}

func (p *printer) binary(e *Binary, own level) {
	switch {
	case e.Op == OpMin || e.Op == OpMax:
		p.call(e.Op.String(), e.Left, e.Right)
	case isDivision(e):
		p.term(e.Left, own)
		p.Write(" ", e.Op.String(), " ")
		p.term(e.Right, own+1)
	default:
		p.tightOperand(e.Left, own)
		p.Write(e.Op.String())
		if e.Op == OpSub && startsWithO(e.Right) {
			p.Write(" ") // "-o" is a token
		}
		p.tightOperand(e.Right, own+1)
	}
}

// tightOperand prints an operand of a sign that has no spaces around it. There
// a division gets parentheses, since a+b mod c looks like (a+b) mod c.
func (p *printer) tightOperand(e Expr, least level) {
	if isDivision(e) {
		least = levelAtom
	}
	p.term(e, least)
}

func isDivision(e Expr) bool {
	b, _ := e.(*Binary)
	return b != nil && (b.Op == OpDiv || b.Op == OpMod)
}

func (p *printer) call(function string, args ...Term) {
	p.Write(function, "(")
	for i, arg := range args {
		if i > 0 {
			p.Write(", ")
		}
		p.term(arg, levelQuantifier)
	}
	p.Write(")")
}

// startsWithO reports whether the text of e may begin with the letter o.
func startsWithO(e Expr) bool {
	for range 64 {
		product, ok := e.(*Binary)
		if !ok || product == nil || product.Op != OpMul {
			v, _ := e.(Var)
			return v != "" && v[0] == 'o'
		}
		e = product.Left
	}
	return true
}
