package arith

import (
	"strconv"

	"github.com/sessioneq/sessioneq/internal/traversal"
)

func (op Op) String() string { return symbol(int(op), "+", "-", "*") }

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
		if t.Op == OpMul {
			return levelProduct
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
		p.term(t.Left, own)
		p.Write(t.Op.String())
		if t.Op == OpSub && startsWithO(t.Right) {
			p.Write(" ") // "-o" is a token
		}
		p.term(t.Right, own+1)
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
		p.Write(t.Op.String(), string(t.Var), ". ")
		p.term(t.Body, levelQuantifier)
	default:
		p.Write(t.String())
	}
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
