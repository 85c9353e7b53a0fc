package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"runtime"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/report"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/syntax"
)

// largeFile is the size in bytes from which the parser's trees are collected as soon as they are dropped.
// The collector may have just counted them as live, and would then let the heap grow to twice that.
// The trees take about ten times the text, so for a smaller file there is little to save.
const largeFile = 1 << 20

// open reads and validates a file. Without a document, the error says why it cannot be read.
func (in *invocation) open(ctx context.Context, name string) (*document.Document, error) {
	src, err := in.read(ctx, name)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
			err = pathError.Err
		}
		return nil, fmt.Errorf("cannot read the file: %w", err)
	}
	if name == "-" {
		in.Doing(func() string { return "validating standard input" })
	}
	doc, err := document.Load(ctx, name, src)
	doc.DropTrees()
	if len(src) >= largeFile {
		runtime.GC()
	}
	return doc, err
}

// load returns nil if the file cannot be read, which it reports.
func (in *invocation) load(ctx context.Context, name string, to report.Reporter) (*document.Document, error) {
	in.Doing(nil)
	if name != "-" { // or someone may be typing
		in.Doing(func() string { return "validating " + name })
	}
	doc, err := in.open(ctx, name)
	if doc == nil && ctx.Err() == nil {
		in.report(to, document.Entry{Position: syntax.Position{File: name}, Error: err.Error(), Code: document.Unreadable})
		return nil, nil
	}
	if doc != nil {
		in.warn(doc)
	}
	return doc, err
}

func (in *invocation) warn(doc *document.Document) {
	for _, warning := range doc.File.Warnings {
		in.Err.Lines("", warning.Position.String()+": warning: "+warning.Message)
	}
}

// loadChecker also proves the eqtypes.
func (in *invocation) loadChecker(ctx context.Context, name string, to report.Reporter) (*document.Document, error) {
	doc, err := in.load(ctx, name, to)
	if doc == nil || err != nil {
		return doc, err
	}
	return doc, in.prove(ctx, doc)
}

func (in *invocation) prove(ctx context.Context, doc *document.Document) error {
	in.Doing(func() string { return "proving the eqtypes of " + doc.Name() })
	return doc.ProveEquations(ctx, in.settings(), in.options()...)
}

// usable reports the faults of a document, and whether it has none.
func (in *invocation) usable(doc *document.Document, to report.Reporter) bool {
	if doc == nil {
		return false
	}
	faults := doc.Faults()
	in.report(to, faults...)
	return len(faults) == 0
}

// entries starts on the queries, and shows progress while their results are read.
func (in *invocation) entries(ctx context.Context, doc *document.Document) iter.Seq[document.Entry] {
	queries := doc.File.Queries
	return doc.Entries(ctx, func(i int) {
		in.Doing(func() string { return fmt.Sprintf("%d/%d %s in %s", i+1, len(queries), queries[i].Name, doc.Name()) })
	})
}

// read gives up when the context ends, since a pipe or a terminal may never.
func (in *invocation) read(ctx context.Context, name string) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var stdin io.Reader
	if name == "-" {
		stdin = in.stdin
		in.stdin = nil
		if stdin == nil {
			return nil, errors.New("standard input is named twice")
		}
	}
	var src []byte
	done := make(chan error, 1)
	go func() {
		var err error
		src, err = readAll(name, stdin)
		done <- err
	}()
	select {
	case err := <-done:
		return src, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// readAll stops one byte past the limit, which is enough for the parser to name it.
func readAll(name string, r io.Reader) ([]byte, error) {
	var text bytes.Buffer
	if name != "-" {
		f, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer f.Close() //nolint:errcheck // only read
		if info, err := f.Stat(); err == nil {
			text.Grow(int(min(info.Size(), budget.MaxFileBytes)) + bytes.MinRead)
		}
		r = f
	}
	_, err := text.ReadFrom(io.LimitReader(r, budget.MaxFileBytes+1))
	return text.Bytes(), err
}
