// Sessioneq decides equality and subtyping of session types with arithmetic
// refinements, in files of Rast's text form.
//
// Usage:
//
//	sessioneq check [-json] [-silent] [-async] [-streams] [-paper] [-budget N] [-explain] FILE...
//	sessioneq diff [-json] [-silent] [-async] [-streams] [-budget N] OLD NEW [TYPE...]
//	sessioneq when [-json] [-silent] [-budget N] FILE [QUERY...]
//	sessioneq lint [-json] [-budget N] FILE [TYPE...]
//	sessioneq certify [-smtlib] [-silent] [-budget N] FILE
//	sessioneq graph [-query] [-silent] [-paper] [-budget N] FILE TYPE|QUERY
//	sessioneq names FILE
//	sessioneq horn [-silent] FILE QUERY
//	sessioneq serve [-silent] [-async] [-streams] [-budget N]
//	sessioneq version
//	sessioneq help [COMMAND]
//
// The exit status is 0 if all is as stated, 1 if a query is not, 2 for invalid
// input or usage, and 3 if nothing is contradicted but something is unknown.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
)

func main() {
	signals := []os.Signal{syscall.SIGTERM}
	// A shell starts a background job with SIGINT ignored, so that Ctrl-C leaves it running.
	if !signal.Ignored(os.Interrupt) {
		signals = append(signals, os.Interrupt)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(int(run(ctx, os.Args[1:], os.Stdin, console.Streams{
		Out: os.Stdout, Err: os.Stderr,
		Colour:   isTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "",
		Progress: isTerminal(os.Stderr),
	})))
}

// isTerminal reports whether f is a terminal that obeys escape sequences.
func isTerminal(f *os.File) bool {
	term := os.Getenv("TERM")
	if term == "dumb" || runtime.GOOS == "windows" && term == "" && os.Getenv("WT_SESSION") == "" {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
