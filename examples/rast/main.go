// Command rast checks and runs programs in Rast, a language of processes with
// refined session types. It is a full example of a compiler that embeds
// sessioneq, and uses the library's exported API alone.
//
// Run it with --help for its options. The pages docs/rast.md and
// docs/embedding.md describe the command and how it is built.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
	"github.com/sessioneq/sessioneq/examples/rast/internal/load"
	"github.com/sessioneq/sessioneq/examples/rast/internal/options"
	"github.com/sessioneq/sessioneq/examples/rast/internal/run"
)

func main() {
	os.Exit(rast(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}

type command struct {
	flags
	ctx            context.Context
	stdout, stderr io.Writer
}

// rast runs the command, and returns its exit status.
func rast(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	out := &checkedWriter{Writer: stdout}
	c := command{ctx: ctx, stdout: out, stderr: stderr}
	var ok bool
	switch err := c.parse(args); {
	case errors.Is(err, errHelp):
		fmt.Fprint(c.stdout, usage)
		ok = true
	case err != nil:
		c.report(fmt.Errorf("rast: %w\nRun rast --help for the options", err))
	case c.table:
		ok = c.printTable()
	default:
		ok = c.checkAndRun()
	}
	if out.err != nil {
		c.report(fmt.Errorf("rast: cannot write the output: %w", out.err))
	}
	if !ok || out.err != nil {
		return 1
	}
	return 0
}

// A checkedWriter keeps its first error, and writes nothing after it.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (n int, _ error) {
	if w.err == nil {
		n, w.err = w.Writer.Write(p)
	}
	return n, w.err
}

func (c *command) report(errs ...error) {
	for _, err := range errs {
		fmt.Fprintln(c.stderr, diag.Printable(err.Error()))
	}
}

func (c *command) checkAndRun() bool {
	var prog load.Program
	if !c.check(&prog) {
		fmt.Fprintln(c.stdout, "% parsing or type-checking failed")
		return false
	}
	runner := run.New(prog.Procs, c.steps)
	for _, e := range prog.Execs {
		if e.Verbosity > options.Quiet {
			fmt.Fprintln(c.stdout, "exec", e.Name)
		}
		output, err := runner.Exec(e.Exec, e.Verbosity >= options.Verbose)
		if err != nil {
			c.report(err)
			fmt.Fprintln(c.stdout, "% execution failed")
			return false
		}
		if e.Verbosity > options.Quiet {
			fmt.Fprintln(c.stdout, output)
		}
	}
	fmt.Fprintln(c.stdout, "% success")
	return true
}

// check loads the files in order, and reports every fault in them.
func (c *command) check(prog *load.Program) bool {
	ok := true
	for _, name := range c.paths {
		src, err := read(name)
		if err != nil {
			c.report(err)
			return false
		}
		report := prog.Load(c.ctx, name, src, c.options)
		if c.show || report.Options.Verbosity == options.Debug {
			for _, p := range report.Explicit {
				fmt.Fprintf(c.stdout, "%v\n\n", p)
			}
		}
		c.report(report.Errors...)
		ok = ok && len(report.Errors) == 0
	}
	return ok
}

// maxRead lies past the size at which the parser refuses a file, and stops the
// reading of one that has no end.
const maxRead = 128 << 20

func read(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	var src bytes.Buffer
	if info, err := file.Stat(); err == nil {
		src.Grow(int(min(max(info.Size(), 0), maxRead)) + bytes.MinRead)
	}
	_, err = src.ReadFrom(io.LimitReader(file, maxRead))
	return src.Bytes(), errors.Join(err, file.Close())
}
