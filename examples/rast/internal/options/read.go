package options

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A Flag describes one option.
type Flag struct {
	Name   string // with its two dashes
	Letter rune   // its short form; an option that has one may also be abbreviated
	Valued bool
}

// Read splits args in the manner of getopt, as Rast does, and calls set with the
// full name of each option. It returns the arguments that are no options.
//
// A value follows its option as in --work=send, --work send, -w send or -wsend.
// Letters may be bundled, as in -qv, and "--" ends the options.
func Read(args []string, flags []Flag, set func(name, value string) error) (others []string, err error) {
	r := reader{args, flags, set}
	for len(r.args) > 0 && err == nil {
		switch arg := r.next(); {
		case arg == "--":
			return append(others, r.args...), nil
		case strings.HasPrefix(arg, "--"):
			err = r.long(arg)
		case strings.HasPrefix(arg, "-") && arg != "-":
			err = r.letters(arg[1:])
		default:
			others = append(others, arg)
		}
	}
	return others, err
}

type reader struct {
	args  []string
	flags []Flag
	set   func(name, value string) error
}

func (r *reader) next() string {
	arg := r.args[0]
	r.args = r.args[1:]
	return arg
}

func (r *reader) long(arg string) error {
	name, value, given := strings.Cut(arg, "=")
	var matches []Flag
	for _, flag := range r.flags {
		if flag.Name == name || flag.Letter != 0 && strings.HasPrefix(flag.Name, name) && name != "--" {
			matches = append(matches, flag)
		}
	}
	switch {
	case len(matches) == 0:
		return fmt.Errorf("unknown option %q", arg)
	case len(matches) > 1:
		return fmt.Errorf("%s may be %s or %s", name, matches[0].Name, matches[1].Name)
	case given && !matches[0].Valued:
		return fmt.Errorf("%s takes no value", matches[0].Name)
	}
	return r.apply(matches[0], value, given)
}

func (r *reader) letters(bundle string) error {
	for bundle != "" {
		letter, size := utf8.DecodeRuneInString(bundle)
		bundle = bundle[size:]
		flag, known := r.short(letter)
		switch {
		case !known:
			return fmt.Errorf("unknown option %q", "-"+string(letter))
		case flag.Valued:
			return r.apply(flag, bundle, bundle != "")
		}
		if err := r.set(flag.Name, ""); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) short(letter rune) (Flag, bool) {
	for _, flag := range r.flags {
		if flag.Letter == letter && letter != 0 {
			return flag, true
		}
	}
	return Flag{}, false
}

// apply sets an option, and takes the next argument if a value is still to be given.
func (r *reader) apply(flag Flag, value string, given bool) error {
	if flag.Valued && !given {
		if len(r.args) == 0 {
			return fmt.Errorf("%s needs a value", flag.Name)
		}
		value = r.next()
	}
	return r.set(flag.Name, value)
}
