package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/syntax"
)

const (
	indent  = "    "
	maxName = 200
)

// Text prints file:line:column: message, with any details indented below it.
type Text struct {
	Out *console.Writer

	counts map[document.Status]int
}

func colourOf(status document.Status) console.Colour {
	switch status {
	case document.AsStated:
		return console.Green
	case document.Unknown:
		return console.Yellow
	}
	return console.Red
}

func place(p syntax.Position) string {
	if p.Line == 0 {
		return p.File + ": "
	}
	return p.String() + ": "
}

// Entry prints a verdict or a fault.
func (t *Text) Entry(e document.Entry) {
	status := e.Status()
	if t.counts == nil {
		t.counts = map[document.Status]int{}
	}
	t.counts[status]++

	if e.Kind == document.When {
		t.condition(e)
		return
	}
	if e.Error != "" {
		t.Out.Highlighted(place(e.Position), console.Red, "error", ": "+e.Error)
	} else {
		subject := string(e.Kind) + " " + cmp.Or(e.Claim, traversal.Clip(e.Name, maxName))
		remark := ""
		if status == document.Contradicted {
			remark = " (not as stated)"
		}
		t.Out.Highlighted(place(e.Position)+subject+": ", colourOf(status), e.Result.Verdict.String()+remark, "")
	}

	if e.Derivations != nil {
		t.Out.Lines(indent, e.Derivations.String())
	}
	switch {
	case e.Kind == document.Fault && e.Source.Span().End > 0:
		t.Out.Lines(indent, e.Source.Excerpt(e.Span))
	case e.Kind == document.Fault:
	case e.Result.Witness != nil:
		t.Out.Lines(indent, e.Result.Witness.String())
	case e.Result.Verdict == equality.Unknown:
		t.Out.Lines(indent, e.Result.Reason.String())
	}
}

func (t *Text) condition(e document.Entry) {
	subject, c := place(e.Position)+traversal.Clip(e.Name, maxName)+": ", e.Condition
	if c.Exact {
		t.Out.Highlighted(subject, console.Green, "exactly when", " "+c.Holds.String())
		return
	}
	t.Out.Highlighted(subject, console.Yellow, "at least when", " "+c.Holds.String())
	t.Out.Lines(indent, "unknown when "+c.Open.String())
}

// Summary counts the entries printed so far.
func (t *Text) Summary() {
	var parts []string
	for _, row := range []struct {
		status document.Status
		words  string
	}{
		{document.AsStated, "as stated"},
		{document.Contradicted, "not as stated"},
		{document.Unknown, "unknown"},
		{document.Invalid, "faulty"},
	} {
		if count := t.counts[row.status]; count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", row.words))
		}
	}
	t.Out.Line(cmp.Or(strings.Join(parts, ", "), "the definitions are valid, and there is no query"))
}

// Change prints how a type changed.
func (t *Text) Change(at syntax.Position, c equality.Change) {
	detail := ""
	if c.Witness != nil {
		detail = " (left is new, right is old)"
	} else if c.Detail != "" {
		detail = ": " + c.Detail
	}
	t.Out.Highlighted(place(at)+traversal.Clip(c.Name, maxName)+": ", colourOf(ChangeStatus(c)), c.Kind.String(), detail)
	if c.Witness != nil {
		t.Out.Lines(indent, c.Witness.String())
	}
}
