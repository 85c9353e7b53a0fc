package signature

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// An Error is one fault in a declaration or a query.
type Error struct {
	// Decl is the place of the declaration among those given, or -1 for a
	// query or a lone type.
	Decl int

	// Path leads to the fault, and is empty for the declaration as a whole.
	//
	// Its first element is 0 for the parameters (the next then counts TypeVars
	// and Vars together), 1 for the constraint, 2 for the body or left side, 3
	// for the right side, and 4+2i and 5+2i for the sides of premise i. Each
	// further element picks a subtree, counted from 0 in the order of the text
	// form: the types of a choice, the condition and then the continuation of a
	// guard, the type arguments and then the indices of a name, and so on. The
	// parts of a conditional are its condition and its two branches. The
	// parts of a rec are its first values, its constraint if it has one, and its
	// body. For a [Base], the one element 2+i picks Below[i].
	Path []int

	Code    Code
	Message string

	// Values break the rule, if Code is Violated.
	Values arith.Model

	// Name is the type, variable or label that the fault is about, if there is one.
	// For an index or a constraint it is the type or the rec that they belong to.
	Name string
	// Goal is what had to hold, if Code is Violated or Undecided: that an index or an
	// amount is at least 0, or a constraint with the indices put in. It is left out of
	// JSON, which could not be read back into it.
	Goal arith.Prop `json:"-"`
}

// A Code classifies an [Error]. Later releases may add codes.
type Code int

// The codes.
const (
	Malformed      Code = iota // a nil part, an unknown operator or sort, a divisor below 1, or a name that is empty or not UTF-8
	TooLarge                   // past a limit, or cyclic
	Duplicate                  // a definition, parameter or label occurs twice
	Undefined                  // a name has no definition
	Unbound                    // a variable is not in scope
	Arity                      // a name has too few arguments, or too many
	EmptyChoice                // a choice has no label
	NotContractive             // a body is a name or a type variable, or recurs before any message
	NotAName                   // a side of an equation is no defined name
	Violated                   // an amount is negative or a constraint fails, for Values
	Undecided                  // that could be neither shown nor ruled out
	Dependent                  // a name is used that Build dropped
	BadOrder                   // a base type is below itself, or below a type that has a body
	Unsupported                // a query leads to a form for which asynchronous subtyping is not defined
)

func (c Code) String() string {
	names := [...]string{
		Malformed: "malformed", TooLarge: "too large", Duplicate: "duplicate", Undefined: "undefined",
		Unbound: "unbound", Arity: "arity", EmptyChoice: "empty choice", NotContractive: "not contractive",
		NotAName: "not a name", Violated: "violated", Undecided: "undecided", Dependent: "dependent",
		Unsupported: "unsupported", BadOrder: "bad order",
	}
	if c < 0 || int(c) >= len(names) {
		return fmt.Sprintf("Code(%d)", int(c))
	}
	return names[c]
}

func (e *Error) Error() string {
	switch {
	case e == nil:
		return "<nil>"
	case e.Decl < 0:
		return e.Message
	}
	return fmt.Sprintf("declaration %d: %s", e.Decl, e.Message)
}

// Errors lists every fault, by declaration. [errors.As] finds the list, and
// also its first [*Error].
type Errors []*Error

// Error gives the first few faults, one to a line.
func (errs Errors) Error() string {
	const shown = 10
	var lines []string
	for _, e := range errs[:min(len(errs), shown)] {
		lines = append(lines, e.Error())
	}
	if len(errs) > shown {
		lines = append(lines, fmt.Sprintf("and %d more", len(errs)-shown))
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns the faults.
func (errs Errors) Unwrap() []error {
	all := make([]error, 0, len(errs))
	for _, e := range errs {
		if e != nil {
			all = append(all, e)
		}
	}
	return all
}

func report(faults []*validity.Fault) error {
	if len(faults) == 0 {
		return nil
	}
	errs := make(Errors, len(faults))
	for i, f := range faults {
		errs[i] = &Error{f.Decl, f.Path, Code(f.Code), f.Message, f.Values, f.Name, f.Goal}
	}
	return errs
}
