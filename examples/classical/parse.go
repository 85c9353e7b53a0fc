package main

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

type program struct {
	defs      []signature.Def
	defsAt    []syntax.Position
	functions []*function
	positions equality.Positions[syntax.Position]
}

type function struct {
	at   syntax.Position
	name string
	syntax.Params
	channels []parameter
	body     []statement
}

// A parameter is a channel that a function takes, and gives back unless after is nil.
type parameter struct {
	name          string
	before, after types.Type
}

type statement struct {
	at       syntax.Position
	keyword  string     // or "call"
	names    []string   // in the order of the text
	number   arith.Expr // that is sent
	cond     arith.Prop
	ends     [2]types.Type // of a new channel
	branches []branch
}

type branch struct {
	label string
	body  []statement
}

// The parser borrows the library's tokens and arithmetic. Its first error sticks.
type parser struct {
	*syntax.Parser
	*program
	source   *syntax.Source
	typeVars []types.Var
	depth    int
}

func reserved(word string) bool {
	return slices.Contains([]string{"Skip", "Close", "Wait", "Int", "dualof", "fun", "else"}, word)
}

// program ::= (type Name {n}... = S | function)...
func parse(filename string, src []byte) (*program, error) {
	source, err := syntax.NewSource(filename, src)
	if err != nil {
		return nil, err
	}
	p := parser{Parser: syntax.Config{Reserved: reserved}.Parser(source, source.Span()), program: new(program), source: source}
	for p.Peek().Kind != syntax.End {
		if p.Accept("type") {
			p.definition()
		} else {
			p.function()
		}
	}
	return p.program, p.Err()
}

func (p *parser) position(t syntax.Token) syntax.Position { return p.source.Position(t.Span) }

// maxDepth bounds the recursion of the parser and of the checker.
const maxDepth = 1000

// nest goes a level down, and returns the way back.
func (p *parser) nest() (leave func()) {
	p.depth++
	if p.depth > maxDepth {
		p.Failf(p.Peek().Span, "this is nested more than %d deep", maxDepth)
	}
	return func() { p.depth-- }
}

func (p *parser) definition() {
	first := p.Peek()
	name, params := p.Name("the name of a type"), p.Params()
	if params.TypeVars != nil {
		p.Failf(first.Span, "only a function has type parameters")
	}
	p.Expect("=")
	p.typeVars = nil
	def := signature.Def{Name: name, TypeVars: []types.Var{rest}, Alias: true, Body: p.session()}
	def.Vars, def.Sorts, def.Constraint = params.Vars, params.Sorts, params.Constraint
	p.positions.Define(name, def.Body)
	p.defs = append(p.defs, def)
	p.defsAt = append(p.defsAt, p.position(first))
}

// function ::= fun f [a]... {n | p}... ( c : S (=> S)?, ... ) block
func (p *parser) function() {
	p.Expect("fun")
	f := &function{at: p.position(p.Peek()), name: p.Name("the name of a function"), Params: p.Params()}
	p.typeVars = f.TypeVars
	p.list(func() {
		c := parameter{name: p.Name("a channel")}
		p.Expect(":")
		c.before = p.whole(p.session())
		if p.Accept("=>") {
			c.after = p.whole(p.session())
		}
		f.channels = append(f.channels, c)
	})
	f.body = p.block()
	p.functions = append(p.functions, f)
}

// list ::= ( item, ... )
func (p *parser) list(item func()) {
	p.Expect("(")
	for more := p.Peek().Text != ")"; more; more = p.Accept(",") {
		item()
	}
	p.Expect(")")
}

// block ::= { statement... }
func (p *parser) block() (body []statement) {
	defer p.nest()()
	for p.Expect("{"); p.Err() == nil && !p.Accept("}"); {
		body = append(body, p.statement())
	}
	return body
}

// statement ::= send c {e} | send c d | recv c x | select c l | close c | wait c | new c d : atom
// | case c { l block ... } | if p block else block | f(c, ...) | fork f(c, ...)
func (p *parser) statement() statement {
	s := statement{at: p.position(p.Peek()), keyword: p.Name("a statement")}
	name := func() { s.names = append(s.names, p.Name("a name")) }
	switch s.keyword {
	case "close", "wait":
		name()
	case "send", "recv", "select":
		name()
		if s.keyword == "send" && p.Accept("{") {
			s.number = p.Expr()
			p.Expect("}")
		} else {
			name()
		}
	case "new":
		name()
		name()
		p.Expect(":")
		t := p.atom()
		s.ends = [2]types.Type{p.whole(t), p.whole(p.dualOf(t))}
	case "case":
		name()
		for p.Expect("{"); p.Err() == nil && !p.Accept("}"); {
			s.branches = append(s.branches, branch{p.Name("a label"), p.block()})
		}
	case "if":
		s.cond = p.Prop()
		s.branches = []branch{{body: p.block()}}
		p.Expect("else")
		s.branches = append(s.branches, branch{body: p.block()})
	case "fork":
		name()
		p.list(name)
	default:
		s.names = []string{s.keyword}
		s.keyword = "call"
		p.list(name)
	}
	return s
}
