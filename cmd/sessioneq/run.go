package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/parallel"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/report"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/lint"
)

// An invocation is one run of a subcommand.
type invocation struct {
	*console.Console
	stdin  io.Reader // nil once it has been read
	args   []string
	status document.Status
	cores  parallel.Pool

	keepProofs bool

	json, paper, silent, explain, query, smtlib bool
	async, streams                              bool
	budget                                      []equality.Option // empty for the default
	lintBudget                                  []lint.Option
}

// run is main, without the process around it.
func run(ctx context.Context, args []string, stdin io.Reader, streams console.Streams) document.Status {
	in := &invocation{Console: console.Open(streams), stdin: stdin, cores: parallel.NewPool(runtime.GOMAXPROCS(0))}
	switch err := in.dispatch(ctx, args); {
	case ctx.Err() != nil:
		in.Err.Line("sessioneq: interrupted")
		in.status = document.Interrupted
	case err != nil:
		in.Err.Lines("", "sessioneq: "+err.Error())
		in.status = document.Invalid
	}
	if err := in.Close(); err != nil {
		fmt.Fprintln(streams.Err, "sessioneq:", console.Escape(err.Error()))
		return document.Invalid
	}
	return in.status
}

func (in *invocation) dispatch(ctx context.Context, args []string) error {
	if len(args) == 0 {
		return errors.New("no command is given\n\n" + overview())
	}
	cmd, err := findCommand(args[0])
	if err != nil {
		return err
	}
	in.args, err = parseAnywhere(in.flagSet(cmd), args[1:])
	switch {
	case errors.Is(err, flag.ErrHelp):
		in.Out.Lines("", cmd.help())
		return nil
	case err != nil && (strings.HasSuffix(err.Error(), ": -async") || strings.HasSuffix(err.Error(), ": -streams")):
		return cmd.misused("this command has no meaning for asynchronous subtyping, and takes neither -async nor -streams")
	case err != nil:
		return cmd.misused(err.Error())
	case in.buffered() && (in.paper || in.explain):
		return cmd.misused("-paper and -explain are about the rules, which do not decide asynchronous subtyping")
	case len(in.args) < cmd.least:
		return cmd.misused("too few arguments")
	case len(in.args) > cmd.most:
		return cmd.misused("too many arguments")
	case in.json && in.explain:
		return cmd.misused("-explain is for people, and does not go with -json")
	}
	return cmd.run(in, ctx)
}

// flagSet returns the flags of the command, which set the fields of in.
func (in *invocation) flagSet(cmd command) *flag.FlagSet {
	flags := flag.NewFlagSet(cmd.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	for _, name := range cmd.flags {
		switch name {
		case "json":
			flags.BoolVar(&in.json, name, false, "print one JSON object a line")
		case "paper":
			flags.BoolVar(&in.paper, name, false, "use the paper's rules alone, and infer nothing")
		case "silent":
			flags.BoolVar(&in.silent, name, false, "take promises to be no steps of the conversation, as on a wire")
		case "async":
			flags.BoolVar(&in.async, name, false, "let a subtype send early, over buffered channels; implies -silent")
		case "streams":
			flags.BoolVar(&in.streams, name, false, "as -async, and let a party with an unread message send for ever")
		case "smtlib":
			flags.BoolVar(&in.smtlib, name, false, "print the arithmetic that the proofs rest on, for an SMT solver")
		case "explain":
			flags.BoolVar(&in.explain, name, false, "show each derivation, rule by rule")
		case "query":
			flags.BoolVar(&in.query, name, false, "draw the query, where a type has the same name")
		case "budget":
			flags.Func(name, "answer unknown after `N` steps on one question", in.setBudget)
		}
	}
	return flags
}

func (in *invocation) setBudget(text string) error {
	steps, err := strconv.ParseInt(strings.ReplaceAll(text, "_", ""), 10, 64)
	if err != nil || steps < 0 {
		return errors.New("want a number of steps, such as 50000000")
	}
	in.budget = []equality.Option{equality.Budget(steps)}
	in.lintBudget = []lint.Option{lint.Budget(steps)}
	return nil
}

// parseAnywhere lets flags stand among the other arguments, up to a "--".
func parseAnywhere(flags *flag.FlagSet, args []string) (others []string, err error) {
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		rest := flags.Args()
		if taken := len(args) - len(rest); len(rest) == 0 || taken > 0 && args[taken-1] == "--" {
			return append(others, rest...), nil
		}
		others = append(others, rest[0])
		args = rest[1:]
	}
}

func (in *invocation) options() []equality.Option {
	opts := slices.Clone(in.budget)
	if in.paper {
		opts = append(opts, equality.PaperRules())
	}
	if in.silent {
		opts = append(opts, equality.SilentGuards())
	}
	if in.async {
		opts = append(opts, equality.Asynchronous())
	}
	if in.streams {
		opts = append(opts, equality.Streams())
	}
	return opts
}

// buffered reports whether subtyping is asynchronous.
func (in *invocation) buffered() bool { return in.async || in.streams }

func (in *invocation) settings() document.Settings {
	return document.Settings{
		Cores: in.cores, Explain: in.explain, Silent: in.silent || in.buffered(), Async: in.buffered(), Paper: in.paper,
		Advise: !in.json && !in.keepProofs, KeepProofs: in.keepProofs,
	}
}

// results reports on standard output.
func (in *invocation) results() report.Reporter {
	if in.json {
		return report.JSON{Out: in.Out}
	}
	return &report.Text{Out: in.Out}
}

// diagnostics reports on standard error, for a command whose output is a file.
func (in *invocation) diagnostics() report.Reporter { return &report.Text{Out: in.Err} }

// report prints entries, and lets them count in the exit status.
func (in *invocation) report(to report.Reporter, entries ...document.Entry) {
	for _, e := range entries {
		to.Entry(e)
		in.status = in.status.And(e.Status())
	}
}
