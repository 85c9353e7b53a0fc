// Package options reads the settings that the command line shares with the
// #options pragma.
package options

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/examples/rast/internal/cost"
)

// Options say how a file is checked and run. The zero value holds Rast's defaults.
type Options struct {
	Explicit  bool
	Cost      cost.Models
	Verbosity Verbosity
}

// A Verbosity says how much is printed. Each level adds to the one before.
type Verbosity int

// The levels.
const (
	Quiet   Verbosity = iota - 1
	Normal            // what an exec sends
	Verbose           // the numbers among that
	Debug             // each process, with every step written out
)

// Flags lists the options that [Options.Set] takes.
var Flags = []Flag{
	{"--syntax", 's', true},
	{"--work", 'w', true},
	{"--time", 't', true},
	{"--equality", 'u', true},
	{"--expd_depth", 'x', true},
	{"--quiet", 'q', false},
	{"--verbose", 'v', false},
	{"--debug", 'd', false},
}

// Set applies one option.
func (o *Options) Set(name, value string) error {
	choose := func(values ...string) (int, error) {
		if i := slices.Index(values, value); i >= 0 {
			return i, nil
		}
		return 0, fmt.Errorf("unknown value %q for %s; use %s=%s", value, name, name, strings.Join(values, "|"))
	}
	model := func() (cost.Model, error) {
		i, err := choose("none", "free", "recv", "send", "recvsend")
		return cost.Model(i), err
	}

	var err error
	switch name {
	case "--quiet":
		o.Verbosity = Quiet
	case "--verbose":
		o.Verbosity = Verbose
	case "--debug":
		o.Verbosity = Debug
	case "--syntax":
		_, err = choose("implicit", "explicit")
		o.Explicit = value == "explicit"
	case "--work":
		o.Cost.Work, err = model()
	case "--time":
		o.Cost.Time, err = model()
	// The next two steer Rast's search for a proof. The library's needs no steering.
	case "--equality":
		_, err = choose("subsumerefl", "subsume", "refl")
	case "--expd_depth":
		if value == "" || strings.Trim(value, "0123456789") != "" {
			err = fmt.Errorf("unknown value %q for %s; use a natural number, as in %s=1", value, name, name)
		}
	default:
		err = fmt.Errorf("unknown option %q", name)
	}
	return err
}

// Pragma applies a whole pragma line. A #test does not affect checking.
func (o *Options) Pragma(line string) error {
	name, rest := "", strings.Fields(line)
	if len(rest) > 0 {
		name, rest = rest[0], rest[1:]
	}
	switch name {
	case "#options":
		others, err := Read(rest, Flags, o.Set)
		if err == nil && len(others) > 0 {
			err = fmt.Errorf("unknown option %q; the line of #options holds nothing else", others[0])
		}
		return err
	case "#test":
		outcome, _, _ := strings.Cut(strings.Join(rest, " "), "%")
		outcome, _, _ = strings.Cut(outcome, "(*")
		outcome = strings.TrimSpace(outcome)
		if plain := strings.TrimPrefix(outcome, "approx "); plain == "success" || plain == "error" {
			return nil
		}
		return fmt.Errorf("unknown outcome %q for #test; use success, approx success or error", outcome)
	}
	return fmt.Errorf("unknown pragma %q; use #options or #test", name)
}
