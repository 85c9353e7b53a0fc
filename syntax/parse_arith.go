package syntax

import (
	"strings"

	"github.com/sessioneq/sessioneq/arith"
)

// A parenthesis may open an expression or a proposition, so both are read as
// terms of one grammar, and each operator then demands the sort of its operands.

// A level says how tightly an operator binds.
type level int

const (
	levelNone level = iota
	levelImplies
	levelOr
	levelAnd
	levelComparison
	levelSum
	levelProduct
	levelNegation
	levelPower
)

func levelOf(operator string) level {
	switch operator {
	case "=>":
		return levelImplies
	case `\/`:
		return levelOr
	case `/\`:
		return levelAnd
	case "=", "<", "<=", ">", ">=", notEqual, "|":
		return levelComparison
	case "+", "-":
		return levelSum
	case "*", "div", "mod":
		return levelProduct
	case "^":
		return levelPower
	}
	return levelNone
}

// Expr reads an index expression.
func (p *Parser) Expr() arith.Expr {
	p = p.orEmpty()
	p.nodes = 0
	return p.expr(levelSum)
}

// Prop reads a proposition.
func (p *Parser) Prop() arith.Prop {
	p = p.orEmpty()
	p.nodes = 0
	return p.prop(levelImplies)
}

func (p *Parser) expr(least level) arith.Expr {
	start := p.token.Span.Start
	return p.asExpr(p.term(least), start)
}

func (p *Parser) prop(least level) arith.Prop {
	return p.asProp(p.term(least))
}

func (p *Parser) asExpr(t arith.Term, start int) arith.Expr {
	e, ok := t.(arith.Expr)
	if !ok {
		p.Failf(p.from(start), "expected an index expression, found a proposition")
	}
	return e
}

// asProp is where true and false get their meaning: as an index, each is a
// variable like any other.
func (p *Parser) asProp(t arith.Term) arith.Prop {
	switch t := t.(type) {
	case arith.Prop:
		return t
	case arith.Var:
		if !p.quotedLeaf && (t == "true" || t == "false") {
			return arith.Bool(t == "true")
		}
	}
	p.Expected("a comparison (=, <>, <, <=, >, >=)")
	return nil
}

// term reads operands, and the operators between them that bind at least that tightly.
func (p *Parser) term(least level) arith.Term {
	start, depth := p.token.Span.Start, p.depth
	p.descend()
	t := p.operators(p.operand(), start, least)
	p.depth = depth
	return t
}

// operators reads the rest of a term whose first operand is left. It may leave
// p.depth greater.
func (p *Parser) operators(left arith.Term, start int, least level) arith.Term {
	if p.lastEnd < p.token.Span.Start {
		p.noteRemainder()
	}
	for own := levelOf(p.token.Text); own >= least; own = levelOf(p.token.Text) {
		switch {
		case own == levelPower:
			left = p.power(p.asExpr(left, start), start)
		case own >= levelSum:
			left = p.binary(p.asExpr(left, start), start, own)
			p.descend() // the tree grows to the left, without recursion here
		case own == levelComparison:
			left = p.comparison(left, start)
		default:
			left = p.compound(p.asProp(left), start, own)
		}
	}
	return left
}

// e ::= e + e | e - e | e * e | e div e | e mod e
func (p *Parser) binary(left arith.Expr, start int, own level) arith.Expr {
	e := &arith.Binary{Op: arith.OpAdd, Left: left}
	switch p.token.Text {
	case "-":
		e.Op = arith.OpSub
	case "*":
		e.Op = arith.OpMul
	case "div":
		e.Op = arith.OpDiv
	case "mod":
		e.Op = arith.OpMod
	}
	p.advance()
	e.Right = p.expr(own + 1)
	p.node(start, 2)
	return e
}

// phi ::= phi /\ phi | phi \/ phi | phi => phi
func (p *Parser) compound(left arith.Prop, start int, own level) arith.Prop {
	phi := &arith.Compound{Op: arith.OpAnd, Left: left}
	switch p.token.Text {
	case `\/`:
		phi.Op = arith.OpOr
	case "=>":
		phi.Op = arith.OpImplies
	}
	p.advance()
	phi.Right = p.prop(own)
	p.node(start, 2)
	return phi
}

// phi ::= e (= | <> | < | <= | > | >=) e
func (p *Parser) comparison(left arith.Term, start int) arith.Prop {
	if strings.HasPrefix(p.text[p.token.Span.Start:], "<<") {
		p.Failf(p.token.Span, "%s", shiftAdvice)
	}
	if _, chained := left.(arith.Prop); chained {
		p.Failf(p.token.Span, `a comparison takes two expressions; write a chain as a < b /\ b < c`)
	}
	if p.token.Text == "|" {
		return p.divisibility(left, start)
	}
	phi := &arith.Comparison{Left: p.asExpr(left, start), Op: p.relation()}
	phi.Right = p.expr(levelSum)
	p.node(start, 2)
	return phi
}

func (p *Parser) relation() arith.Relation {
	switch p.Next().Text {
	case "=":
		return arith.OpEq
	case "<=":
		return arith.OpLe
	case ">":
		return arith.OpGt
	case ">=":
		return arith.OpGe
	case "<":
		if !p.Accept(">") {
			return arith.OpLt
		}
	}
	return arith.OpNe
}

// phi ::= nat '|' e
func (p *Parser) divisibility(left arith.Term, start int) arith.Prop {
	divisor, literal := left.(arith.Const)
	switch {
	case p.shapeOnly:
	case !literal:
		p.Failf(p.from(start), `the divisor before | must be a number, as in 2 | n; "or" is \/`)
	case divisor.Sign() == 0:
		p.Failf(p.from(start), "the divisor is 0, and must be at least 1")
	case divisor.Sign() < 0:
		p.Failf(p.from(start), "the divisor is negative, and must be at least 1")
	}
	p.outline.drop()
	p.advance()
	phi := &arith.Divisibility{Divisor: divisor, Operand: p.expr(levelSum)}
	p.node(start, 1)
	return phi
}

// operand ::= nat | id | call | -e | ~phi | ?id sort. phi | !id sort. phi | (term)
func (p *Parser) operand() (t arith.Term) {
	start, text, parts := p.token.Span.Start, p.token.Text, 0
	switch {
	case p.token.Kind == Number:
		t = p.number("")
	case p.token.Kind == Quoted:
		t = p.mention(p.Name("a variable"), start)
		p.quotedLeaf = true
	case p.token.Kind == Identifier:
		p.advance()
		if p.token.Text == "(" && isFunction(text) {
			t, parts = p.call(text)
		} else {
			t = p.mention(text, start)
			p.quotedLeaf = false
		}
	case text == "(":
		return parenthesized(p,
			func(p *Parser, _ int) (arith.Term, bool) { return p.term(levelImplies), false },
			func(p *Parser, left arith.Term, start int) arith.Term { return p.operators(left, start, levelImplies) })
	case p.Accept("-"):
		if p.token.Kind == Number && p.PeekAt(1).Text != "^" {
			t = p.number("-")
		} else {
			t = &arith.Negation{Operand: p.expr(levelNegation)}
			parts = 1
		}
	case p.Accept("~"):
		t = &arith.Complement{Operand: p.prop(levelComparison)}
		parts = 1
	case p.Accept("?"):
		t = p.quantified(arith.OpExists)
		parts = 1
	case p.Accept("!"):
		t = p.quantified(arith.OpForall)
		parts = 1
	default:
		p.Expected("a number or a variable")
	}
	p.node(start, parts)
	return t
}

func isFunction(word string) bool { return word == "min" || word == "max" || word == "if" }

// call ::= min(e, e) | max(e, e) | if(phi, e, e)
func (p *Parser) call(function string) (e arith.Expr, parts int) {
	p.advance()
	var cond arith.Prop
	if function == "if" {
		cond = p.prop(levelImplies)
		p.Expect(",")
	}
	a := p.expr(levelSum)
	p.Expect(",")
	b := p.expr(levelSum)
	p.Expect(")")
	switch function {
	case "min":
		return arith.Min(a, b), 2
	case "max":
		return arith.Max(a, b), 2
	}
	return &arith.Conditional{Cond: cond, Then: a, Else: b}, 3
}

func (p *Parser) quantified(op arith.Quantifier) arith.Prop {
	name := p.Name("a variable")
	phi := &arith.Quantified{Op: op, Var: p.blanks.variable(name, true), Sort: p.sort()}
	p.Expect(".")
	p.constants.bind(name)
	phi.Body = p.prop(levelImplies)
	p.constants.unbind(name)
	return phi
}
