package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/sessioneq/sessioneq/examples/rast/internal/options"
	"github.com/sessioneq/sessioneq/examples/rast/internal/run"
)

const usage = `usage: rast [option]... FILE...
       rast --table [option]... FOLDER|FILE...

Checks the files in order, each seeing the declarations of those before it, and
then runs their exec lines. The exit status is 0 on success, and otherwise 1.

A file's #options pragma overrides these; the first value is the default:
  -s, --syntax=implicit|explicit            whether omitted steps are supplied
  -w, --work=none|free|recv|send|recvsend   which messages cost a unit of work
  -t, --time=none|free|recv|send|recvsend   which messages cost a unit of time
  -u, --equality=subsumerefl|subsume|refl   accepted, and without effect
  -x, --expd_depth=N                        accepted, and without effect
  -q, --quiet                               print nothing of what exec does
  -v, --verbose                             print the numbers that an exec sends, too
  -d, --debug                               --verbose and --show

Only on the command line:
  --steps=N       stop an exec after N steps (default 30000000)
  --show          print each process with every step written out
  --table         check each file alone, and print its lines, definitions and times
  -h, --help      print this text
`

type flags struct {
	options     options.Options
	show, table bool
	steps       int64
	paths       []string
}

var errHelp = errors.New("help was asked for")

// parse reads the arguments, in which options and files may mix.
func (f *flags) parse(args []string) (err error) {
	known := append([]options.Flag{
		{Name: "--help", Letter: 'h'}, {Name: "--show"}, {Name: "--table"}, {Name: "--steps", Valued: true},
	}, options.Flags...)
	f.steps = run.DefaultSteps
	if f.paths, err = options.Read(args, known, f.set); err == nil && len(f.paths) == 0 {
		return errors.New("no file is given")
	}
	return err
}

func (f *flags) set(name, value string) error {
	switch name {
	case "--help":
		return errHelp
	case "--show":
		f.show = true
	case "--table":
		f.table = true
	case "--steps":
		steps, err := strconv.ParseInt(value, 10, 64)
		if err != nil || steps < 1 {
			return fmt.Errorf("unknown value %q for --steps; use a positive number below 2^63", value)
		}
		f.steps = steps
	default:
		return f.options.Set(name, value)
	}
	return nil
}
