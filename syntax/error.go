package syntax

import (
	"fmt"
	"strings"
)

// An Error is a fault at a place in a text.
type Error struct {
	Position Position
	Span     Span
	Message  string
	Err      error  // the fault that [File.Locate] placed here; nil for a syntax error
	Query    string // the name of the check or refute in which it lies, if any
}

// Errorf returns an error at the span.
func (s *Source) Errorf(span Span, format string, args ...any) *Error {
	return &Error{Position: s.Position(span), Span: span, Message: fmt.Sprintf(format, args...)}
}

// Error returns file:line:column: message.
func (e *Error) Error() string {
	if e == nil {
		return "<nil>"
	}
	return e.Position.String() + ": " + e.Message
}

// Unwrap returns e.Err.
func (e *Error) Unwrap() error {
	if e == nil {
		return nil
	}
	return e.Err
}

// Errors lists faults in the order of the text.
type Errors []*Error

// Error returns the first few faults, one a line, and counts the others.
func (es Errors) Error() string {
	const shown = 20
	var lines []string
	for _, e := range es[:min(len(es), shown)] {
		lines = append(lines, e.Error())
	}
	if len(es) > shown {
		lines = append(lines, fmt.Sprintf("and %d more", len(es)-shown))
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns each fault, so that errors.As finds an *[Error].
func (es Errors) Unwrap() []error {
	errs := make([]error, 0, len(es))
	for _, e := range es {
		if e != nil {
			errs = append(errs, e)
		}
	}
	return errs
}
