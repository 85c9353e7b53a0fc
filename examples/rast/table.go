package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
	"github.com/sessioneq/sessioneq/examples/rast/internal/load"
	"github.com/sessioneq/sessioneq/syntax"
)

// A file is timed this many times, each from scratch, or fewer if they are slow.
const (
	rounds   = 21
	patience = time.Second
)

// A row is one line of the table of case studies.
type row struct {
	name                              string
	implicit, explicit, defs          int
	parsing, reconstruction, checking time.Duration
}

// printTable prints a row for each program that checks, and reports the others.
func (c *command) printTable() bool {
	files, err := programs(c.paths)
	if err != nil {
		c.report(err)
		return false
	}
	var rows []row
	total, width := row{name: "Total"}, len("Module")
	for _, file := range files {
		r, errs := c.measure(file)
		if c.report(errs...); len(errs) > 0 {
			continue
		}
		rows, width = append(rows, r), max(width, len(r.name))
		total.add(r)
	}

	fmt.Fprintf(c.stdout, "%-*s %6s %6s %6s %8s %8s %8s %9s\n", width,
		"Module", "iLOC", "eLOC", "#Defs", "P (ms)", "R (ms)", "T (ms)", "All (ms)")
	for _, r := range append(rows, total) {
		fmt.Fprintf(c.stdout, "%-*s %6d %6d %6d %8.3f %8.3f %8.3f %9.3f\n", width, diag.Printable(r.name),
			r.implicit, r.explicit, r.defs, ms(r.parsing), ms(r.reconstruction), ms(r.checking),
			ms(r.parsing+r.reconstruction+r.checking))
	}
	if rejected := len(files) - len(rows); rejected > 0 {
		fmt.Fprintf(c.stdout, "%% %d of %d files do not check, and are left out\n", rejected, len(files))
		return false
	}
	return true
}

func ms(d time.Duration) float64 { return d.Seconds() * 1000 }

func (r *row) add(other row) {
	r.implicit += other.implicit
	r.explicit += other.explicit
	r.defs += other.defs
	r.parsing += other.parsing
	r.reconstruction += other.reconstruction
	r.checking += other.checking
}

// programs replaces each folder among paths by the .rast files in it.
func programs(paths []string) ([]string, error) {
	var files []string
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, err
		}
		before := len(files)
		for _, entry := range entries {
			if !entry.IsDir() && filepath.Ext(entry.Name()) == ".rast" {
				files = append(files, filepath.Join(path, entry.Name()))
			}
		}
		if len(files) == before {
			return nil, fmt.Errorf("%s has no .rast file", path)
		}
	}
	return files, nil
}

// measure returns the row of a file, with the median time of each phase.
func (c *command) measure(file string) (row, []error) {
	src, err := read(file)
	if err != nil {
		return row{}, []error{err}
	}
	var report *load.Report
	var parsing, reconstruction, checking []time.Duration
	for start := time.Now(); report == nil || len(parsing) < rounds && time.Since(start) < patience; {
		if report = new(load.Program).Load(c.ctx, file, src, c.options); len(report.Errors) > 0 {
			return row{}, report.Errors
		}
		parsing = append(parsing, report.Parsing)
		reconstruction = append(reconstruction, report.Reconstruction)
		checking = append(checking, report.Checking)
	}

	r := row{
		name: strings.TrimSuffix(filepath.Base(file), ".rast"), implicit: codeLines(report.File.Source), defs: len(report.File.Procs),
		parsing: median(parsing), reconstruction: median(reconstruction), checking: median(checking),
	}
	// Each step that was added takes a line of its own.
	r.explicit = r.implicit
	for i, written := range report.File.Procs {
		r.explicit += report.Explicit[i].Body.Len() - written.Body.Len()
	}
	return r, nil
}

func median(times []time.Duration) time.Duration {
	slices.Sort(times)
	return times[len(times)/2]
}

// codeLines counts the lines that hold more than spaces, comments and pragmas.
func codeLines(source *syntax.Source) int {
	lines, end := 0, 0
	p := syntax.Config{}.Parser(source, source.Span())
	for token := p.Next(); token.Kind != syntax.End; token = p.Next() {
		gap := source.Text(syntax.Span{Start: end, End: token.Span.Start})
		if token.Kind != syntax.Pragma && (lines == 0 || strings.ContainsAny(gap, "\r\n")) {
			lines++
		}
		end = token.Span.End
	}
	return lines
}
