package main

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// The parser translates session types as it reads them. Whoever holds a channel is taken to be
// its client, so a tree is the type of the other end. Then <= is the <: of Gay and Hole,
// and a channel that is sent needs no dual.
const (
	out = types.Receive // the holder sends
	in  = types.Send    // the holder receives
)

// rest stands in a tree wherever its session goes on with what comes after it.
const rest types.Var = ";"

// skip is the base type that takes its place in a whole type, which nothing comes after.
const skip = "Skip"

// then returns the tree of first; second.
func (p *parser) then(first, second types.Type) types.Type {
	return p.positions.Subst(first, types.Substitution{Types: map[types.Var]types.Type{rest: second}})
}

func (p *parser) whole(t types.Type) types.Type { return p.then(t, types.Name(skip)) }

// dualOf leaves what comes after t as it is.
func (p *parser) dualOf(t types.Type) types.Type { return types.Dual(p.then(t, types.Dual(rest))) }

// placed gives t the position of a token.
func (p *parser) placed(at syntax.Token, t types.Type) types.Type {
	p.positions.Set(t, p.position(at))
	return t
}

// S ::= atom (; S)?
func (p *parser) session() types.Type {
	defer p.nest()()
	if p.atNumber() {
		return p.number(p.following) // its variable is bound in what follows
	}
	first := p.atom()
	if semicolon := p.Peek(); semicolon.Text == ";" && !slices.Contains(types.FreeTypeVars(first), rest) {
		p.Failf(semicolon.Span, "nothing can follow an end or a type variable")
	}
	return p.then(first, p.following())
}

func (p *parser) following() types.Type {
	if p.Accept(";") {
		return p.session()
	}
	return rest
}

func (p *parser) atNumber() bool {
	return p.PeekAt(1).Text == "Int" || p.PeekAt(1).Text == "(" && p.PeekAt(3).Text == "|"
}

// number ::= (! | ?) (Int | ( x | p ))
func (p *parser) number(next func() types.Type) types.Type {
	first := p.Peek()
	way := p.way("!", "?")
	if p.Accept("Int") {
		return p.placed(first, &types.IndexQuantifier{Polarity: way, Var: "_", Sort: arith.Integer, Next: next()})
	}
	p.Expect("(")
	x := arith.Var(p.Name("a variable"))
	p.Expect("|")
	promise := p.promise(way, ")")
	promise.Next = next()
	return p.placed(first, &types.IndexQuantifier{Polarity: way, Var: x, Sort: arith.Integer, Next: promise})
}

func (p *parser) way(send, receive string) types.Polarity {
	if p.Accept(send) {
		return out
	}
	p.Expect(receive)
	return in
}

// promise reads a refinement up to its closing bracket.
func (p *parser) promise(way types.Polarity, closer string) *types.Guard {
	first := p.Peek()
	guard := &types.Guard{Polarity: way, Cond: p.Prop()}
	p.Expect(closer)
	p.placed(first, guard)
	return guard
}

// atom ::= Skip | Close | Wait | number | (! | ?) atom | choice | dualof atom | ( S ) | a | Name {e}...
func (p *parser) atom() types.Type {
	defer p.nest()()
	switch first := p.Peek(); {
	case p.Accept("Skip"):
		return rest
	case p.Accept("Close"):
		return p.placed(first, types.Dual(types.One))
	case p.Accept("Wait"):
		return types.One
	case p.atNumber():
		return p.number(func() types.Type { return rest })
	case first.Text == "!" || first.Text == "?":
		return p.placed(first, &types.Channel{Polarity: p.way("!", "?"), Payload: p.whole(p.atom()), Next: rest})
	case first.Text == "+" || first.Text == "&":
		return p.placed(first, p.choice())
	case p.Accept("dualof"):
		return p.dualOf(p.atom())
	case p.Accept("("):
		defer p.Expect(")")
		return p.session()
	case slices.Contains(p.typeVars, types.Var(first.Text)):
		return types.Var(p.Next().Text)
	default:
		use := &types.Named{Name: p.Name("a session type"), TypeArgs: []types.Type{rest}}
		for p.Accept("{") {
			use.Indices = append(use.Indices, p.Expr())
			p.Expect("}")
		}
		return p.placed(first, use)
	}
}

// choice ::= (+ | &) { label ({p})? : S, ... }
func (p *parser) choice() types.Type {
	choice := &types.Choice{Polarity: p.way("+", "&")}
	p.Expect("{")
	for more := true; more; more = p.Accept(",") {
		branch := types.Branch{Label: p.Name("a label")}
		next := &branch.Next
		if p.Accept("{") {
			promise := p.promise(choice.Polarity, "}")
			branch.Next = promise
			next = &promise.Next
		}
		p.Expect(":")
		*next = p.session()
		choice.Branches = append(choice.Branches, branch)
	}
	p.Expect("}")
	return choice
}
