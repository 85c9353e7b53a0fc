package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"strings"
)

type command struct {
	name        string
	flags       []string
	operands    string
	least, most int // operands
	summary     string
	details     string
	example     string
	run         func(*invocation, context.Context) error
}

func commands() []command {
	return []command{{
		name: "check", flags: []string{"json", "silent", "async", "streams", "paper", "budget", "explain"}, operands: "FILE...", least: 1, most: math.MaxInt,
		summary: "decide each eqtype, check and refute",
		details: `Each file stands alone, and - is standard input. A verdict is success,
counterexample or unknown. The exit status is 0 if all is as stated, 1 if a
query is not, 2 for invalid input, and 3 if the worst is an unknown.`,
		example: "check examples/counter.rast", run: (*invocation).check,
	}, {
		name: "diff", flags: []string{"json", "silent", "async", "streams", "budget"}, operands: "OLD NEW [TYPE...]", least: 2, most: math.MaxInt,
		summary: "tell whether a new version of a protocol can stand in for the old",
		details: `Each type of OLD, or each TYPE, is equal, compatible (new <= old), breaking or
unknown. For a protocol on a wire, give -silent and name the types that clients
start from. The exit status is 0 if nothing breaks, 1 if something does, 2 for
invalid input, and 3 if the worst is an unknown.`,
		example: "diff -silent examples/store_v1.rast examples/store_v2.rast", run: (*invocation).diff,
	}, {
		name: "when", flags: []string{"json", "silent", "budget"}, operands: "FILE [QUERY...]", least: 1, most: math.MaxInt,
		summary: "tell for which values of its variables a query holds",
		details: `The condition of each check and refute, or of each QUERY, is proved to suffice.
It is exact if the types are also proved to differ outside it. The exit status
is 0 if every condition is exact, 3 if one is not, and 2 for invalid input.`,
		example: "when examples/settings.rast", run: (*invocation).when,
	}, {
		name: "lint", flags: []string{"json", "budget"}, operands: "FILE [TYPE...]", least: 1, most: math.MaxInt,
		summary: "find where a protocol is stuck, breaks a promise or has a dead branch",
		details: `Conversations start at each TYPE, which is a name or an instance such as
'upload{0}', or else at the definitions that no other uses. The exit status is 0
if nothing is found, 1 for a finding, 2 for invalid input, and 3 for unknowns alone.`,
		example: "lint examples/recipients.rast", run: (*invocation).lint,
	}, {
		name: "certify", flags: []string{"smtlib", "silent", "budget"}, operands: "FILE", least: 1, most: 1,
		summary: "print the file with the invariants that prove its queries",
		details: `On the output, check -paper proves every query that check proves on FILE.
With -smtlib the output is a script, and each of its checks must be unsat.
The exit status is that of check.`,
		example: "certify examples/counter.rast", run: (*invocation).certify,
	}, {
		name: "graph", flags: []string{"query", "silent", "paper", "budget"}, operands: "FILE TYPE|QUERY", least: 2, most: 2,
		summary: "draw a type, a proof or a counterexample in Graphviz DOT",
		details: `A type is drawn as a state machine, a proof as its pairs of types, and a
counterexample as its path. An unknown has no picture, and exit status 3.`,
		example: "graph examples/queue.rast queue | dot -Tsvg > queue.svg", run: (*invocation).graph,
	}, {
		name: "names", operands: "FILE", least: 1, most: 1,
		summary: "print the signature after the naming pass",
		details: "Each part of a definition gets a name of its own, as in the paper.",
		example: "names examples/queue.rast", run: (*invocation).names,
	}, {
		name: "horn", flags: []string{"silent"}, operands: "FILE QUERY", least: 2, most: 2,
		summary: "print a query as Horn clauses in SMT-LIB",
		details: "A solver answers sat if the two types are related, and unsat if they are not.",
		example: "horn examples/counter.rast from_zero | z3 -in fp.spacer.global=true", run: (*invocation).horn,
	}, {
		name: "serve", flags: []string{"silent", "async", "streams", "budget"},
		summary: "answer a type checker's questions over JSON-RPC",
		details: `It reads one JSON-RPC 2.0 request a line from standard input, and answers each on
standard output. The methods are declare, check, when, entails, unfold, match,
join and meet. The exit status is 0 at the end of the input.`,
		example: "serve < examples/requests.jsonl", run: (*invocation).serve,
	}, {
		name:    "version",
		summary: "print the version",
		details: "It is that of the module, as Go recorded it in the build.",
		example: "version", run: (*invocation).version,
	}, {
		name: "help", operands: "[COMMAND]", most: 1,
		summary: "describe a command",
		details: "Without a COMMAND, list them all.",
		example: "help diff", run: (*invocation).help,
	}}
}

func findCommand(name string) (command, error) {
	switch name {
	case "-h", "-help", "--help":
		name = "help"
	case "-version", "--version":
		name = "version"
	}
	var names []string
	for _, cmd := range commands() {
		if cmd.name == name {
			return cmd, nil
		}
		names = append(names, cmd.name)
	}
	if strings.HasSuffix(name, ".rast") {
		return command{}, fmt.Errorf("%q is no command; to check the file, put check before it", name)
	}
	return command{}, fmt.Errorf("%q is no command; there are %s", name, strings.Join(names, ", "))
}

func overview() string {
	var b strings.Builder
	b.WriteString("sessioneq decides equality and subtyping of session types with arithmetic refinements.\n\n")
	b.WriteString("usage: sessioneq COMMAND [ARGUMENT...]\n\n")
	for _, cmd := range commands() {
		fmt.Fprintf(&b, "  %-8s %s\n", cmd.name, cmd.summary)
	}
	b.WriteString("\nexample:\n  sessioneq check examples/counter.rast\n")
	return b.String()
}

// describeFlags returns each flag as it is typed, and what it does.
func (cmd command) describeFlags() (forms, effects []string) {
	flags := new(invocation).flagSet(cmd)
	for _, name := range cmd.flags {
		value, effect := flag.UnquoteUsage(flags.Lookup(name))
		forms = append(forms, strings.TrimSpace("-"+name+" "+value))
		effects = append(effects, effect)
	}
	return forms, effects
}

func (cmd command) usage() string {
	line := "usage: sessioneq " + cmd.name
	forms, _ := cmd.describeFlags()
	for _, form := range forms {
		line += " [" + form + "]"
	}
	return strings.TrimSpace(line + " " + cmd.operands)
}

func (cmd command) help() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n\n%s%s.\n%s\n", cmd.usage(), strings.ToUpper(cmd.summary[:1]), cmd.summary[1:], cmd.details)
	forms, effects := cmd.describeFlags()
	if forms != nil {
		b.WriteString("\n")
	}
	for i, form := range forms {
		fmt.Fprintf(&b, "  %-10s %s\n", form, effects[i])
	}
	fmt.Fprintf(&b, "\nexample:\n  sessioneq %s\n", cmd.example)
	return b.String()
}

func (cmd command) misused(how string) error {
	return fmt.Errorf("%s\n%s\nFor more, run: sessioneq help %s", how, cmd.usage(), cmd.name)
}

func (in *invocation) help(context.Context) error {
	if len(in.args) == 0 {
		in.Out.Lines("", overview())
		return nil
	}
	cmd, err := findCommand(in.args[0])
	if err == nil {
		in.Out.Lines("", cmd.help())
	}
	return err
}

func (in *invocation) version(context.Context) error {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	in.Out.Line(fmt.Sprintf("sessioneq %s %s %s/%s", version, runtime.Version(), runtime.GOOS, runtime.GOARCH))
	return nil
}
