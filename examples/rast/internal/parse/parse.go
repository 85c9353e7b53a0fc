// Package parse reads Rast programs. Package syntax reads the type declarations,
// and every type, expression and proposition; this one adds the processes.
package parse

import (
	"errors"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// A File is a parsed program. A decl with a syntax error has only its name and
// position, and so has a proc.
type File struct {
	*syntax.File
	ProcDecls []*ast.Decl
	Procs     []*ast.Proc
	Execs     []ast.Exec

	// Incomplete says that an error may have cost the file a declaration.
	Incomplete bool
}

// reserved reports whether word is a keyword of processes.
func reserved(word string) bool {
	switch word {
	case "case", "close", "wait", "send", "recv", "assert", "assume", "impossible",
		"work", "pay", "get", "delay", "tick", "now", "when":
		return true
	}
	return false
}

// Parse reads a file, and returns a *diag.Error for each declaration that it
// cannot read. Defined reports whether an earlier file defines a type.
func Parse(filename string, src []byte, defined func(name string) bool) (*File, []error) {
	config := syntax.Config{Defined: defined, Reserved: reserved}
	base, err := config.Parse(filename, src)
	f := &File{File: base, Incomplete: err != nil}
	errs := f.Faults(err)
	received := map[string]int{}
	if len(f.Constants) > 0 {
		config.Constant = func(name string) *big.Int {
			if received[name] > 0 {
				return nil
			}
			return f.Constants[name]
		}
	}
	p := parser{source: f.Source, received: received}
	for _, span := range f.Processes {
		p.Parser = config.Parser(f.Source, span)
		p.declaration(f)
		errs = append(errs, f.Faults(p.Err())...)
	}
	return f, errs
}

// Pos returns the place of span in f.
func (f *File) Pos(span syntax.Span) diag.Pos { return diag.Pos{Source: f.Source, Span: span} }

// Faults converts the errors that package syntax has placed in f.
func (f *File) Faults(err error) []error {
	if err == nil {
		return nil
	}
	var list syntax.Errors
	if single := (*syntax.Error)(nil); !errors.As(err, &list) && errors.As(err, &single) {
		list = syntax.Errors{single}
	}
	var errs []error
	for _, e := range list {
		errs = append(errs, f.Pos(e.Span).Errorf("%s", e.Message))
	}
	return errs
}

type parser struct {
	*syntax.Parser
	source   *syntax.Source
	typeVars []types.Var    // in scope
	received map[string]int // how many received numbers of each name are in scope; they hide constants
	depth    int            // of cases
	steps    ast.Steps
}

// pos returns the place from first to the token read last.
func (p *parser) pos(first syntax.Token) diag.Pos {
	return diag.Pos{Source: p.source, Span: p.From(first)}
}

func (p *parser) declaration(f *File) {
	first := p.Next()
	switch first.Text {
	case "decl":
		d := &ast.Decl{Name: p.word("the name of a process"), Pos: p.pos(first)}
		f.Incomplete = f.Incomplete || p.Err() != nil
		if p.decl(d); !p.end() {
			*d = ast.Decl{Pos: d.Pos, Name: d.Name}
		}
		f.ProcDecls = append(f.ProcDecls, d)
	case "proc":
		proc := &ast.Proc{Provides: p.channel()}
		p.Expect("<-")
		proc.Name, proc.Pos = p.word("the name of a process"), p.pos(first)
		f.Incomplete = f.Incomplete || p.Err() != nil
		if p.proc(proc); !p.end() {
			*proc = ast.Proc{Pos: proc.Pos, Name: proc.Name}
		}
		f.Procs = append(f.Procs, proc)
	case "exec":
		if e := (ast.Exec{Name: p.word("the name of a process"), Pos: p.pos(first)}); p.end() {
			f.Execs = append(f.Execs, e)
		}
	}
}

// end reports whether the whole declaration has been read without error.
func (p *parser) end() bool {
	if p.Peek().Kind != syntax.End {
		p.Expected("the end of the declaration")
	}
	return p.Err() == nil
}

// decl ::= decl f params : (. | (x : A)...) (|- or |{e}-) (z : A)
func (p *parser) decl(d *ast.Decl) {
	params := p.params()
	d.TypeVars, d.Vars, d.Constraint = params.TypeVars, params.Vars, params.Constraint
	p.Expect(":")
	names := make([]string, 0, 8)
	typed := func() ast.Channel {
		first := p.Peek()
		p.Expect("(")
		name := p.newChannel(&names)
		p.Expect(":")
		t := p.Type(p.typeVars...)
		p.Expect(")")
		return ast.Channel{Pos: p.pos(first), Name: name, Type: t}
	}
	if !p.Accept(".") {
		if p.Peek().Text != "(" {
			p.Expected(`the channels used, or "." for none`)
		}
		for p.Peek().Text == "(" {
			d.Uses = append(d.Uses, typed())
		}
	}
	switch {
	case p.Accept("|-"):
		d.Potential = ast.Zero
	case p.Accept("|"):
		d.Potential = p.index()
		p.Expect("-")
	default:
		p.Expected(`"|-"`)
	}
	d.Provides = typed()
}

// decl ::= proc z <- f params x... = P
func (p *parser) proc(proc *ast.Proc) {
	first := p.Peek()
	params := p.params()
	if params.Constraint != nil {
		p.Failf(p.From(first), "a constraint belongs in the decl, not in the proc")
	}
	proc.TypeVars, proc.Vars = params.TypeVars, params.Vars
	names := append(make([]string, 0, 4), proc.Provides)
	for p.Peek().Kind == syntax.Identifier {
		p.newChannel(&names)
	}
	proc.Uses = names[1:]
	p.Expect("=")
	proc.Body = p.body()
}

// params reads the parameters of a header, which are distinct, and brings them into scope.
func (p *parser) params() syntax.Params {
	first := p.Peek()
	params := p.Params()
	if slices.Contains(params.Sorts, arith.Integer) {
		p.Failf(p.From(first), "an index of a process is a natural number, so it cannot be an int")
	}
	for i, v := range params.TypeVars {
		if slices.Contains(params.TypeVars[:i], v) {
			p.Failf(p.From(first), "type parameter %v is repeated", v)
		}
	}
	for i, v := range params.Vars {
		if v != ast.Blank && slices.Contains(params.Vars[:i], v) {
			p.Failf(p.From(first), "index parameter %v is repeated", v)
		}
	}
	p.typeVars = slices.Clip(params.TypeVars)
	return params
}

// newChannel reads a channel of a header, and adds it to those seen there.
func (p *parser) newChannel(seen *[]string) string {
	span := p.Peek().Span
	name := p.channel()
	if slices.Contains(*seen, name) {
		p.Failf(span, "channel %s is repeated", name)
	}
	*seen = append(*seen, name)
	return name
}

func (p *parser) channel() string { return p.word("a channel") }

// word reads a name that only processes use. Unlike a label, it has no need of quotes.
func (p *parser) word(what string) string {
	if next := p.Peek(); next.Kind == syntax.Quoted {
		p.Failf(next.Span, "expected %s, which cannot be in quotes", what)
	}
	return p.Name(what)
}
