package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/sessioneq/sessioneq/examples/rast/internal/options"
	"github.com/sessioneq/sessioneq/examples/rast/internal/run"
)

const usage = `usage: rast [option]... FILE...
       rast --table [option]... FOLDER|FILE...

Checks the files in order, each seeing the declarations of those before it, and
then runs their exec lines. The exit status is 0 on success, and otherwise 1.

A file's #options pragma overrides these; the first value is the default:
  --syntax=implicit|explicit            whether omitted steps are supplied
  --work=none|free|recv|send|recvsend   which messages cost a unit of work
  --time=none|free|recv|send|recvsend   which messages cost a unit of time
  --equality=subsumerefl|subsume|refl   accepted, and without effect
  --expd_depth=N                        accepted, and without effect

Only on the command line:
  -q, --quiet     print nothing of what exec does
  -v, --verbose   print the numbers that an exec sends, too
  --steps=N       stop an exec after N steps (default 30000000)
  --show          print each process with every step written out
  --table         check each file alone, and print its lines, definitions and times
  -h, --help      print this text
`

type flags struct {
	options        options.Options
	quiet, verbose bool
	show, table    bool
	steps          int64
	paths          []string
}

var errHelp = errors.New("help was asked for")

// parse reads Rast's style of arguments, in which options and files may mix.
func (f *flags) parse(args []string) error {
	f.steps = run.DefaultSteps
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		switch arg {
		case "--":
			f.paths, args = append(f.paths, args...), nil
		case "-h", "-help", "--help":
			return errHelp
		case "-q", "--quiet":
			f.quiet, f.verbose = true, false
		case "-v", "--verbose":
			f.quiet, f.verbose = false, true
		case "--show":
			f.show = true
		case "--table":
			f.table = true
		case "--syntax", "--work", "--time", "--equality", "--expd_depth", "--steps":
			if len(args) == 0 {
				return fmt.Errorf("%s needs a value", arg)
			}
			args = append([]string{arg + "=" + args[0]}, args[1:]...)
		default:
			if err := f.set(arg); err != nil {
				return err
			}
		}
	}
	if len(f.paths) == 0 {
		return errors.New("no file is given")
	}
	return nil
}

func (f *flags) set(arg string) error {
	if !strings.HasPrefix(arg, "-") {
		f.paths = append(f.paths, arg)
		return nil
	}
	value, ok := strings.CutPrefix(arg, "--steps=")
	if !ok {
		return f.options.Set(arg)
	}
	steps, err := strconv.ParseInt(value, 10, 64)
	if err != nil || steps < 1 {
		return fmt.Errorf("unknown value %q for --steps; use a positive number below 2^63", value)
	}
	f.steps = steps
	return nil
}
