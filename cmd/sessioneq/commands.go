package main

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/graph"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal_names"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

func (in *invocation) certify(ctx context.Context) error {
	diagnostics := in.diagnostics()
	in.keepProofs = true
	doc, err := in.loadChecker(ctx, in.args[0], diagnostics)
	if doc == nil || err != nil {
		return err
	}
	var names []string
	var proofs []*equality.Proof
	for e := range in.entries(ctx, doc) {
		if e.Status() != document.AsStated {
			in.report(diagnostics, e)
		}
		if e.Result.Proof != nil {
			names = append(names, e.Name)
			proofs = append(proofs, e.Result.Proof)
		}
	}
	if in.status == document.Invalid {
		return nil
	}
	in.Doing(func() string { return "writing the certificate" })
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx) // the proofs so far are kept
	}
	if in.smtlib {
		script, err := doc.Checker.SMTLIB(ctx, names, proofs...)
		in.Out.Lines("", script)
		return err
	}
	certificate, err := doc.Checker.Certify(ctx, proofs...)
	if err != nil && certificate == nil {
		return err
	}
	if err != nil {
		in.Err.Lines("", "sessioneq: "+strings.TrimPrefix(err.Error(), "equality: "))
		in.status = in.status.And(document.Unknown)
	}
	printDecls(in.Out, certificate)
	if len(doc.File.Queries) > 0 {
		in.Out.Line("")
		printConstants(in.Out, doc.File.Constants)
	}
	for _, q := range doc.File.Queries {
		in.Out.Lines("", asWritten(doc.File.Source, q))
	}
	return nil
}

// printConstants declares again the constants that queries may mention as they are written.
func printConstants(out *console.Writer, constants map[string]*big.Int) {
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		out.Line(fmt.Sprintf("const %s = %v", spelling.Name(name), constants[name]))
	}
}

// asWritten returns the text of a query, or prints it afresh if its comments or
// spaces hold characters that must not reach a terminal.
func asWritten(source *syntax.Source, q syntax.Query) string {
	text := strings.ReplaceAll(strings.ReplaceAll(source.Text(q.Span), "\r\n", "\n"), "\r", "\n")
	if flat := strings.ReplaceAll(text, "\n", " "); console.Escape(flat) != flat {
		return q.String()
	}
	return text
}

func (in *invocation) names(ctx context.Context) error {
	diagnostics := in.diagnostics()
	doc, err := in.load(ctx, in.args[0], diagnostics)
	if err != nil || !in.usable(doc, diagnostics) {
		return err
	}
	named, err := internal_names.Apply(doc.Signature)
	if err != nil {
		return err
	}
	printDecls(in.Out, named.Decls())
	return nil
}

// printDecls leaves a line free where definitions give way to eqtypes.
func printDecls(out *console.Writer, decls []signature.Decl) {
	previous := ""
	for _, decl := range decls {
		text := decl.String()
		keyword, _, _ := strings.Cut(text, " ")
		if previous != "" && keyword != previous {
			out.Line("")
		}
		out.Line(text)
		previous = keyword
	}
}

func (in *invocation) horn(ctx context.Context) error {
	diagnostics := in.diagnostics()
	doc, err := in.loadChecker(ctx, in.args[0], diagnostics)
	if err != nil || !in.usable(doc, diagnostics) {
		return err
	}
	q, err := doc.Query(in.args[1])
	if err != nil {
		return err
	}
	clauses, err := doc.Checker.Horn(ctx, document.Question(q))
	if err != nil {
		in.report(diagnostics, doc.QueryFaults(ctx, q, err)...)
	}
	in.Out.Lines("", clauses)
	return nil
}

func (in *invocation) graph(ctx context.Context) error {
	diagnostics, name := in.diagnostics(), in.args[1]
	doc, err := in.load(ctx, in.args[0], diagnostics)
	if err != nil || !in.usable(doc, diagnostics) {
		return err
	}
	if doc.Defines(name) && !in.query {
		in.Out.Lines("", graph.Machine(doc.Signature, name))
		return nil
	}
	q, err := doc.Query(name)
	if err != nil {
		if !in.query {
			err = fmt.Errorf("%w, and no such type", err)
		}
		return err
	}
	in.explain = true
	if err := in.prove(ctx, doc); err != nil || !in.usable(doc, diagnostics) {
		return err
	}
	in.Doing(func() string { return "deciding " + name })
	for _, e := range doc.Ask(ctx, q) {
		switch e.Result.Verdict {
		case equality.Success:
			in.Out.Lines("", graph.Proof(q, e.Derivations.Last()))
		case equality.Counterexample:
			in.Out.Lines("", graph.Path(q, e.Result.Witness))
		default:
			e.Derivations = nil
			in.report(diagnostics, e)
		}
	}
	return nil
}
