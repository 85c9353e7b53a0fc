package main

import (
	"context"
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/parallel"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/report"
	"github.com/sessioneq/sessioneq/syntax"
)

func (in *invocation) check(ctx context.Context) error {
	results := in.results()
	for names := in.args; len(names) > 0 && ctx.Err() == nil; {
		// Standard input is read only when its turn has come, as someone may be typing.
		end := len(names)
		if i := slices.Index(names, "-"); i >= 0 {
			end = max(i, 1)
		}
		in.checkFiles(ctx, names[:end], results)
		names = names[end:]
	}
	if text, ok := results.(*report.Text); ok && ctx.Err() == nil {
		text.Summary()
	}
	return nil
}

// A startedFile is one whose queries are under way.
type startedFile struct {
	name    string
	doc     *document.Document // nil if it could not be read
	entries iter.Seq[document.Entry]
	err     error
}

// checkFiles works on several files at once, and reports on them in order.
func (in *invocation) checkFiles(ctx context.Context, names []string, to report.Reporter) {
	start := func(i int) startedFile {
		f := startedFile{name: names[i]}
		f.doc, f.err = in.open(ctx, f.name)
		if f.doc != nil {
			if f.err == nil {
				f.err = f.doc.ProveEquations(ctx, in.settings(), in.options()...)
			}
			f.entries = in.entries(ctx, f.doc)
		}
		return f
	}
	waiting := func(i int) {
		if names[i] != "-" {
			in.Doing(func() string { return "validating " + names[i] + " and proving its eqtypes" })
		}
	}
	in.Doing(nil)
	// One more than the cores, so that they have work while a file is being printed.
	for f := range parallel.Map(in.cores, len(names), cap(in.cores)+1, start, waiting) {
		if f.doc != nil {
			in.warn(f.doc)
			for e := range f.entries {
				in.report(to, e)
			}
		}
		if f.err != nil && ctx.Err() == nil {
			in.report(to, document.Entry{Position: syntax.Position{File: f.name}, Error: f.err.Error(), Code: document.Unreadable})
		}
	}
}
