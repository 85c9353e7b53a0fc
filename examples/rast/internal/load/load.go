// Package load takes files through every phase of checking, one after another.
package load

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/cost"
	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
	"github.com/sessioneq/sessioneq/examples/rast/internal/options"
	"github.com/sessioneq/sessioneq/examples/rast/internal/parse"
	"github.com/sessioneq/sessioneq/examples/rast/internal/recon"
	"github.com/sessioneq/sessioneq/examples/rast/internal/scope"
	"github.com/sessioneq/sessioneq/examples/rast/internal/session"
	"github.com/sessioneq/sessioneq/examples/rast/internal/typing"
	"github.com/sessioneq/sessioneq/signature"
)

// A Program holds the declarations of the files loaded so far, which later files
// see. The zero value is empty.
type Program struct {
	Procs map[string]*ast.Proc // as written
	Execs []Exec

	sig    *signature.Signature
	decls  map[string]*ast.Decl // nil for one that is faulty
	places map[string]diag.Pos  // of each decl
	// unread says that some declaration could not be read, after which any
	// other error may be a mere consequence.
	unread bool
}

// An Exec is an exec line, with the verbosity that holds in its file.
type Exec struct {
	ast.Exec
	Verbosity options.Verbosity
}

// A Report says how one file fared.
type Report struct {
	File     *parse.File
	Options  options.Options // with the pragmas applied
	Errors   []error         // each a *diag.Error, in the order of the text
	Explicit []*ast.Proc     // the processes as typing saw them, with every step written out

	Parsing, Reconstruction, Checking time.Duration
}

// Load checks a file and adds its declarations. Its pragmas override opts.
func (prog *Program) Load(ctx context.Context, filename string, src []byte, opts options.Options) *Report {
	start := time.Now()
	l := loader{Program: prog, Report: &Report{Options: opts}, ctx: ctx}
	l.File, l.Errors = parse.Parse(filename, src, func(name string) bool {
		_, ok := prog.sig.Lookup(name)
		return ok
	})
	l.pragmas()
	l.Parsing = time.Since(start)

	if prog.unread = prog.unread || l.File.Incomplete; !prog.unread {
		l.check()
	}
	l.Checking = time.Since(start) - l.Parsing - l.Reconstruction
	slices.SortStableFunc(l.Errors, func(a, b error) int { return cmp.Compare(offset(a), offset(b)) })
	return l.Report
}

func offset(err error) int {
	var placed *diag.Error
	if errors.As(err, &placed) {
		return placed.Pos.Span.Start
	}
	return 0
}

type loader struct {
	*Program
	*Report
	ctx     context.Context
	checker typing.Checker
}

// ok records err, and reports whether there was none.
func (l *loader) ok(err error) bool {
	if err != nil && !errors.Is(err, session.ErrDependent) {
		l.Errors = append(l.Errors, err)
	}
	return err == nil
}

func (l *loader) pragmas() {
	f := l.File
	for _, span := range f.Pragmas {
		late := len(f.DeclSpans) > 0 && f.DeclSpans[0].Start < span.Start ||
			len(f.Processes) > 0 && f.Processes[0].Start < span.Start ||
			len(f.Queries) > 0 && f.Queries[0].Span.Start < span.Start
		err := l.Options.Pragma(f.Source.Text(span))
		if err != nil {
			l.unread = true
		} else if late {
			err = errors.New("a pragma must come before all declarations")
		}
		if err != nil {
			l.ok(f.Pos(span).Errorf("%v", err))
		}
	}
}

func (l *loader) check() {
	if l.Procs == nil {
		n := len(l.File.ProcDecls)
		l.Procs, l.decls, l.places = make(map[string]*ast.Proc, n), make(map[string]*ast.Decl, n), make(map[string]diag.Pos, n)
	}
	if !l.types() {
		return
	}
	for _, d := range l.File.ProcDecls {
		l.decl(d)
	}
	procs := l.File.Procs
	checkable := l.Options.Explicit || l.Options.Cost.Time == cost.None
	if !checkable && len(procs) > 0 {
		l.ok(procs[0].Pos.Errorf("implicit syntax allows no --time but none; use #options --syntax=explicit"))
	}
	for _, p := range procs {
		if first, ok := l.Procs[p.Name]; ok {
			l.ok(p.Pos.Errorf("process %s already has a proc, at %v", p.Name, first.Pos))
			continue
		}
		l.Procs[p.Name] = p
		if checkable && p.Body != nil {
			l.ok(l.proc(p))
		}
	}
	for _, e := range l.File.Execs {
		l.ok(l.exec(e))
	}
}

func (l *loader) decl(d *ast.Decl) {
	if first, ok := l.places[d.Name]; ok {
		l.ok(d.Pos.Errorf("process %s already has a decl, at %v", d.Name, first))
		return
	}
	l.places[d.Name], l.decls[d.Name] = d.Pos, nil
	if d.Provides.Type != nil && l.ok(l.checker.Decl(l.ctx, d)) {
		l.decls[d.Name] = d
	}
}

func (l *loader) proc(p *ast.Proc) (err error) {
	if err := scope.Resolve(p); err != nil {
		return err
	}
	explicit := *p
	start := time.Now()
	if l.Options.Explicit {
		explicit.Body = l.Options.Cost.Charge(p.Body)
	} else {
		explicit.Body, err = recon.Complete(l.checker.Env, p, l.Options.Cost.Work)
	}
	l.Reconstruction += time.Since(start)
	if err != nil {
		return err
	}
	l.Explicit = append(l.Explicit, &explicit)
	return l.checker.Proc(l.ctx, &explicit)
}

func (l *loader) exec(e ast.Exec) error {
	p := l.Procs[e.Name]
	switch {
	case p == nil:
		return e.Pos.Errorf("process %s has no proc, so it cannot be run", e.Name)
	case len(p.TypeVars)+len(p.Vars)+len(p.Uses) > 0:
		return e.Pos.Errorf("process %s cannot be run, since it takes types, indices or channels", e.Name)
	}
	l.Execs = append(l.Execs, Exec{e, l.Options.Verbosity})
	return nil
}
