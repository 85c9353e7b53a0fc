// Package options reads the settings that the command line shares with the
// #options pragma.
package options

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/examples/rast/internal/cost"
)

// Options say how a file is checked. The zero value holds Rast's defaults.
type Options struct {
	Explicit bool
	Cost     cost.Models
}

// Set applies one option, such as --work=send.
func (o *Options) Set(option string) error {
	name, value, _ := strings.Cut(option, "=")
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
		err = fmt.Errorf("unknown option %q", option)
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
		for _, option := range rest {
			if err := o.Set(option); err != nil {
				return err
			}
		}
		return nil
	case "#test":
		outcome := strings.Join(rest, " ")
		if outcome == "success" || outcome == "approx success" || outcome == "error" {
			return nil
		}
		return fmt.Errorf("unknown outcome %q for #test; use success, approx success or error", outcome)
	}
	return fmt.Errorf("unknown pragma %q; use #options or #test", name)
}
