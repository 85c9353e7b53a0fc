// Command classical is a type checker for a small language of classical, context-free
// session types, with its own syntax and its own errors. docs/classical.md explains it.
//
// Usage:
//
//	go run ./examples/classical FILE
package main

import (
	"context"
	"fmt"
	"io"
	"os"
)

func main() {
	os.Exit(run(context.Background(), os.Args[1:], os.Stdout))
}

// run prints the errors of a program, and returns the exit status.
func run(ctx context.Context, args []string, out io.Writer) int {
	if len(args) != 1 {
		fmt.Fprintln(out, "usage: classical FILE")
		return 2
	}
	src, err := os.ReadFile(args[0])
	if err != nil {
		fmt.Fprintln(out, err)
		return 2
	}
	prog, err := parse(args[0], src)
	if err == nil {
		err = check(ctx, prog)
	}
	if err != nil {
		fmt.Fprintln(out, err)
		return 1
	}
	fmt.Fprintln(out, "ok")
	return 0
}
