// Package document takes a file through the library, from text to verdicts,
// and lists what there is to report in the order of the text.
package document

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"
	"time"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/derivation"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/parallel"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// A Document is a file with what is known of it.
type Document struct {
	File      *syntax.File
	Signature *signature.Signature // the declarations that depend on no faulty one
	Checker   *equality.Checker    // nil until ProveEquations has ended

	names       []string // for each of File.DeclSpans, the type that it declares, or "" for an eqtype
	entries     []Entry  // the faults and the eqtypes
	inherited   int      // how many eqtypes of the signature were declared before the file
	settings    Settings
	definitions func() map[string]int // the place of each type among names
}

// Settings say how to ask questions, and what to keep of the answers.
type Settings struct {
	Cores      parallel.Pool
	Silent     bool // the checker's options include silent promises
	Async      bool // they include asynchronous subtyping
	Paper      bool // they include the paper's rules
	Explain    bool // entries get their derivations
	Advise     bool // work out what only a person wants, such as what -silent would change
	KeepProofs bool
}

// resultsAhead is how far work may run ahead of a slow question, whose result is
// printed first. Without its proof and its derivations, a result is small.
const resultsAhead = 1024

// Load parses and validates. Faults become entries: the error is the context's.
func Load(ctx context.Context, name string, src []byte) (*Document, error) {
	return Extend(ctx, nil, syntax.Config{}, name, src)
}

// Extend is [Load] for declarations that join those of a signature.
func Extend(ctx context.Context, base *signature.Signature, config syntax.Config, name string, src []byte) (*Document, error) {
	file, err := config.Parse(name, src)
	d := &Document{File: file, inherited: len(validity.TableOf(base).Equations())}
	d.definitions = sync.OnceValue(d.indexDefinitions)
	var unparsed syntax.Errors
	errors.As(err, &unparsed)
	d.add(d.faults(unparsed))
	d.names = make([]string, len(file.Decls))
	for i, decl := range file.Decls {
		d.names[i] = nameOf(decl)
	}
	d.Signature, err = file.Signature(ctx, signature.Extending(base))
	if d.Signature == nil {
		return d, err
	}
	var invalid syntax.Errors
	errors.As(err, &invalid)
	d.add(d.faults(invalid))
	return d, nil
}

// DropTrees empties File.Decls, to save memory. The signature has its own copy of
// the valid ones, and no method of a document needs them.
func (d *Document) DropTrees() { d.File.Decls = nil }

func (d *Document) faults(errs syntax.Errors) []Entry {
	entries := make([]Entry, len(errs))
	for i, e := range errs {
		entries[i] = d.entry(Fault, e.Span)
		entries[i].Error = e.Message
		entries[i].Code = CodeOf(e)
		entries[i].Name = e.Query
	}
	return entries
}

func (d *Document) entry(kind Kind, span syntax.Span) Entry {
	return Entry{Kind: kind, Position: d.File.Source.Position(span), Span: span, Source: d.File.Source}
}

func (d *Document) add(entries []Entry) {
	d.entries = append(d.entries, entries...)
	slices.SortStableFunc(d.entries, func(a, b Entry) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
}

// Faults returns those of the declarations, and the eqtypes that were not proved.
func (d *Document) Faults() []Entry {
	return slices.DeleteFunc(slices.Clone(d.entries), func(e Entry) bool { return e.Error == "" })
}

// ProveEquations makes the checker.
func (d *Document) ProveEquations(ctx context.Context, settings Settings, opts ...equality.Option) (err error) {
	d.settings = settings
	log, observing := d.observe()
	start := time.Now()
	if d.Checker, err = equality.Build(ctx, d.Signature, append(observing, opts...)...); d.Checker == nil {
		return err
	}
	elapsed, results := time.Since(start), d.Checker.Equations()[d.inherited:]
	entries, answered := d.equationEntries(results, elapsed), map[int]bool{}
	if len(entries) > 0 {
		entries[0].Derivations = log
	}
	for _, r := range results {
		answered[r.Decl] = true
	}
	for i, name := range d.names {
		if name == "" && !answered[i] && !d.hasFaultIn(d.File.DeclSpans[i]) {
			e := d.entry(Fault, d.File.DeclSpans[i])
			e.Error = "this eqtype is not checked, as it depends on a faulty definition"
			e.Code = goName(signature.Dependent)
			entries = append(entries, e)
		}
	}
	d.add(entries)
	return nil
}

// equationEntries shares out the time by steps, as the eqtypes are proved together.
func (d *Document) equationEntries(results []equality.EquationResult, elapsed time.Duration) []Entry {
	var total float64
	for _, r := range results {
		total += float64(max(r.Result.Steps, 1))
	}
	entries := make([]Entry, len(results))
	for i, r := range results {
		span := d.File.DeclSpans[r.Decl]
		e := d.entry(Eqtype, span)
		e.Claim = traversal.Clip(signature.Premise{Left: r.Equation.Left, Right: r.Equation.Right, Subtype: r.Equation.Subtype}.String(), 200)
		e.Vars, e.Result, e.Places = r.Equation.Vars, r.Result, places(r.Result.Witness, d, d, span)
		e.Elapsed = time.Duration(float64(elapsed) * float64(max(r.Result.Steps, 1)) / total)
		switch r.Result.Verdict {
		case equality.Counterexample:
			e.Error = "eqtype " + e.Claim + " is false"
			e.Code = Unproved
		case equality.Unknown:
			e.Error = "eqtype " + e.Claim + " could not be proved"
			e.Code = Unproved
			if r.Result.Reason.Cause == equality.CauseCycle {
				e = d.entry(Fault, span)
				e.Error = r.Result.Reason.Limit
				e.Code = goName(signature.NotContractive)
			}
		case equality.Success:
		}
		entries[i] = e
	}
	return entries
}

func (d *Document) hasFaultIn(span syntax.Span) bool {
	i, _ := slices.BinarySearchFunc(d.entries, span.Start, func(e Entry, start int) int { return cmp.Compare(e.Span.Start, start) })
	return i < len(d.entries) && d.entries[i].Span.Start < span.End
}

func (d *Document) observe() (*derivation.Log, []equality.Option) {
	if !d.settings.Explain {
		return nil, nil
	}
	log := &derivation.Log{}
	return log, []equality.Option{equality.Observe(log.Record)}
}

// Entries starts on the queries, and returns their results among the faults and
// eqtypes. These must be read to their end; waiting is told which query is next. Once
// the context has ended, or if there is no checker, it asks no more, but still yields all else.
func (d *Document) Entries(ctx context.Context, waiting func(query int)) iter.Seq[Entry] {
	return d.answers(ctx, d.File.Queries, d.entries, d.Ask, waiting)
}

// answers merges the entries that ask gives for each query with some that are known.
func (d *Document) answers(
	ctx context.Context, queries []syntax.Query, known []Entry, ask func(context.Context, syntax.Query) []Entry, waiting func(query int),
) iter.Seq[Entry] {
	if d.Checker == nil {
		queries = nil
	}
	ahead := resultsAhead
	if d.settings.Explain {
		ahead = 2 * cap(d.settings.Cores)
	}
	answers := parallel.Map(d.settings.Cores, len(queries), ahead, func(i int) []Entry { return ask(ctx, queries[i]) }, nil)
	return func(yield func(Entry) bool) {
		wanted, next := true, 0
		all := func(entries []Entry) {
			for _, e := range entries {
				wanted = wanted && yield(e)
			}
		}
		// What stands before a query is not held back while that is worked on.
		approach := func() {
			before := 0
			for before < len(known) && (next == len(queries) || known[before].Span.Start <= queries[next].Span.Start) {
				before++
			}
			all(known[:before])
			if next < len(queries) {
				waiting(next)
			}
			known = known[before:]
			next++
		}
		approach()
		for entries := range answers {
			all(entries)
			approach()
		}
	}
}

// Ask returns the verdict on a query, or its faults, or nothing if the context ended.
func (d *Document) Ask(ctx context.Context, q syntax.Query) []Entry {
	log, observing := d.observe()
	start := time.Now()
	result, err := d.Checker.Check(ctx, Question(q), observing...)
	elapsed := time.Since(start)
	if err != nil {
		return d.QueryFaults(ctx, q, err)
	}
	e := d.entry(Check, q.Span)
	if q.Refute {
		e.Kind = Refute
	}
	e.Name = q.Name
	e.Vars = q.Vars
	e.Result = result
	e.Elapsed = elapsed
	e.Derivations = log
	e.Places = places(result.Witness, d, d, q.Span)
	if !d.settings.KeepProofs {
		e.Result.Proof = nil
	}
	failure := result.Witness
	if d.settings.Advise && !d.settings.Silent && e.Kind == Check && result.Witness != nil {
		silent, _ := d.Checker.Check(ctx, Question(q), equality.SilentGuards()) // an error has no verdict
		e.HoldsIfSilent = silent.Verdict == equality.Success
		failure = silent.Witness
	}
	d.adviseAsync(ctx, &e, Question(q), failure)
	return []Entry{e}
}

// QueryFaults places the error of a query, unless it is that of the context.
func (d *Document) QueryFaults(ctx context.Context, q syntax.Query, err error) []Entry {
	if errors.Is(err, ctx.Err()) {
		return nil
	}
	// Both sides often have the same fault.
	faults := d.faults(slices.CompactFunc(d.File.LocateQuery(q, err), func(a, b *syntax.Error) bool { return a.Message == b.Message }))
	for i := range faults {
		faults[i].Error += d.outsideAt(err)
	}
	return faults
}

// Question returns what a query asks of the checker.
func Question(q syntax.Query) equality.Query {
	return equality.Query{Vars: q.Vars, Sorts: q.Sorts, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype}
}

// Query returns the one query with this name.
func (d *Document) Query(name string) (syntax.Query, error) {
	named := func(q syntax.Query) bool { return q.Name == name }
	queries := d.File.Queries
	i := slices.IndexFunc(queries, named)
	if i < 0 {
		return syntax.Query{}, fmt.Errorf("%s has no query %q", d.Name(), name)
	}
	if j := slices.IndexFunc(queries[i+1:], named); j >= 0 {
		first, second := d.File.Source.Position(queries[i].Span), d.File.Source.Position(queries[i+1+j].Span)
		return syntax.Query{}, fmt.Errorf("%s has a query %q on line %d and another on line %d; rename one", d.Name(), name, first.Line, second.Line)
	}
	return queries[i], nil
}

// Name returns the name of the file.
func (d *Document) Name() string { return d.File.Source.Position(syntax.Span{}).File }

// Defines reports whether the file declares a type of this name.
func (d *Document) Defines(name string) bool {
	_, ok := d.definition(name)
	return ok
}
