package document

import (
	"errors"
	"strings"

	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// A Code classifies a fault for programs. It is one of the constants below, or the Go
// name of a [signature.Code], such as Violated.
type Code string

// The codes of the faults that package signature does not find.
const (
	Syntax     Code = "Syntax"
	Unproved   Code = "Unproved"   // an eqtype is false or unknown
	Unreadable Code = "Unreadable" // the file cannot be read
)

// CodeOf returns the code of a fault that package syntax found or placed.
func CodeOf(e *syntax.Error) Code {
	var fault *signature.Error
	switch {
	case errors.As(e.Err, &fault):
		return goName(fault.Code)
	case e.Err != nil:
		return goName(signature.TooLarge) // valid input has no other way to fail
	}
	return Syntax
}

// goName turns the words of a code, such as "not a name", into NotAName.
func goName(code signature.Code) Code {
	var name strings.Builder
	for word := range strings.FieldsSeq(code.String()) {
		name.WriteString(strings.ToUpper(word[:1]) + word[1:])
	}
	return Code(name.String())
}
