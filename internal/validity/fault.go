package validity

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// A Code classifies a fault. Package signature describes each.
type Code int

// The codes, in the order in which package signature lists them.
const (
	Malformed Code = iota
	TooLarge
	Duplicate
	Undefined
	Unbound
	Arity
	EmptyChoice
	NotContractive
	NotAName
	Violated
	Undecided
	Dependent
	BadOrder
)

// A Fault is one reason why a declaration or a query is not valid.
type Fault struct {
	Decl    int
	Path    []int
	Code    Code
	Message string
	Values  arith.Model
	Name    string
	Goal    arith.Prop
}

// The first element of a path.
const (
	partParams = iota
	partConstraint
	partFirstType
)

const (
	// maxFaults bounds the faults that are kept of one declaration.
	maxFaults = 100

	// maxDetail bounds the memory for paths and values. Past it, each declaration
	// keeps one fault, whose path is no longer than the declaration is large.
	maxDetail = 1 << 20
)

// full reports whether a further fault would only be counted.
func (v *validator) full() bool {
	kept := len(v.faults) - v.firstFault
	return kept >= maxFaults || kept > 0 && v.detail > maxDetail
}

// aboutAName lists the codes whose messages begin with the name at fault, if they have one.
var aboutAName = []Code{Duplicate, Undefined, Unbound, Arity, NotContractive, Dependent, BadOrder}

func (v *validator) fault(code Code, format string, args ...string) *Fault {
	f := &Fault{Decl: v.decl, Code: code}
	if len(args) > 0 && slices.Contains(aboutAName, code) {
		f.Name = args[0]
	}
	v.bad++
	if !v.full() && !v.inTrial {
		v.detail += v.guard.Depth()
		quoted := make([]any, len(args))
		for i, arg := range args {
			quoted[i] = Show(arg)
		}
		f.Message = fmt.Sprintf(format, quoted...)
		v.faults = append(v.faults, f)
	}
	return f
}

// under records that the faults from mark on lie in child i. Paths grow on the
// way out, back to front, so a valid tree pays nothing for them.
func (v *validator) under(mark, i int) {
	if len(v.faults) > mark {
		extendPaths(v.faults[mark:], i)
	}
}

// extendPaths is kept out of line, so that the frames of the recursion stay small.
//
//go:noinline
func extendPaths(faults []*Fault, i int) {
	for _, f := range faults {
		f.Path = append(f.Path, i)
	}
}

// Show makes a user's text fit for a message.
func Show(text string) string {
	text = traversal.Clip(text, 200)
	if text == "" || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}

func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}
