package serve

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// A fault is one in a string of a request.
type fault struct {
	Error  string        `json:"error"`
	Code   document.Code `json:"code"`
	In     string        `json:"in"`
	Index  *int          `json:"index,omitempty"` // of the string, if the param is a list
	Line   int           `json:"line"`
	Column int           `json:"column"`
}

type faultList struct {
	Faults []fault `json:"faults"`
}

// A text is a string of a request.
type text struct {
	param  string
	index  *int
	source *syntax.Source
	frame  frame
}

// A frame is what makes a declaration of a text that has been read. The path of a fault
// leads into a declaration, and package syntax finds its place there.
type frame struct{ before, after string }

// A text may end in a comment, so what follows it starts on a new line.
var (
	paramsFrame = frame{"check q ", "\n: 1 = 1"}
	propFrame   = frame{"check q {| ", "\n} : 1 = 1"}
	typeFrame   = frame{"check q : ", "\n= 1"}
	claimFrame  = frame{"eqtype : ", ""}
)

// locate places the faults in an error of the library.
func (t text) locate(err error) syntax.Errors {
	whole := t.source.Span()
	framed, _ := syntax.NewSource("", []byte(t.frame.before+t.source.Text(whole)+t.frame.after)) // past the limit it is empty
	file := syntax.File{Source: framed}
	located := file.LocateQuery(syntax.Query{Span: framed.Span()}, err)
	for _, e := range located {
		start := min(max(e.Span.Start-len(t.frame.before), 0), whole.End)
		e.Position = t.source.Position(syntax.Span{Start: start, End: start})
	}
	return located
}

// faults lists those in an error of the parser, or in one of the library about t.
func (t text) faults(err error) (faults []fault) {
	var located syntax.Errors
	var unread *syntax.Error
	if errors.As(err, &unread) {
		located = syntax.Errors{unread}
	} else {
		located = t.locate(err)
	}
	for _, e := range located {
		faults = append(faults, fault{e.Message, document.CodeOf(e), t.param, t.index, e.Position.Line, e.Position.Column})
	}
	return faults
}

// refuse returns the response to an error about t. It is nil for no error.
func (t text) refuse(err error) error {
	if !errors.As(err, new(*syntax.Error)) && !errors.As(err, new(*signature.Error)) {
		return err // that of the context
	}
	return faulty(t.faults(err))
}

// refuseAt is [text.refuse] for a fault that the server finds itself.
func (t text) refuseAt(span syntax.Span, code signature.Code, format string, args ...any) error {
	e := t.source.Errorf(span, format, args...)
	e.Err = &signature.Error{Code: code}
	return t.refuse(e)
}

// faulty returns the response to some faults, of which there is at least one.
func faulty(faults []fault) error {
	first := faults[0]
	message := fmt.Sprintf("%s:%d:%d: %s", first.In, first.Line, first.Column, first.Error)
	return &refusal{invalidParams, message, &faultList{slices.Compact(faults)}}
}

// moved returns a fault whose path begins that many parts further on in its declaration.
func moved(e *signature.Error, by int) *signature.Error {
	result := *e
	if len(e.Path) > 0 {
		result.Path = slices.Concat([]int{e.Path[0] + by}, e.Path[1:])
	}
	return &result
}
