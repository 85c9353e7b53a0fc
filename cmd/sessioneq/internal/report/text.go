package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/syntax"
)

const (
	indent  = "    "
	maxName = 200

	silentAdvice = "with -silent, where a promise is no message, "
)

var flagAdvice = map[document.Flag]string{
	document.Async:   "with -async, where a type may send early, ",
	document.Streams: "with -streams, where a party may send for ever before it reads, ",
}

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
	default:
		return console.Red
	}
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
		subject := string(e.Kind) + " " + cmp.Or(e.Claim, showName(e.Name))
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
		t.counterexample(indent, document.Counterexample{Witness: e.Result.Witness, Places: e.Places})
		if e.HoldsIfSilent {
			t.Out.Line(indent + silentAdvice + "it holds")
		}
		if e.HoldsWith != "" {
			t.Out.Line(indent + flagAdvice[e.HoldsWith] + "it holds")
		}
	case e.Result.Verdict == equality.Unknown:
		t.Out.Lines(indent, e.Result.Reason.String())
	}
}

func (t *Text) condition(e document.Entry) {
	subject, c := place(e.Position)+showName(e.Name)+": ", e.Condition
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

func (t *Text) counterexample(indent string, c document.Counterexample) {
	t.Out.Lines(indent, c.String())
	for i, side := range [...]string{"left", "right"} {
		p, within := c.Places[i], ""
		if p.Definition != "" {
			within = ", in " + showName(p.Definition)
		}
		if p.Position.Line > 0 {
			t.Out.Line(fmt.Sprintf("%s  %s is at %v%s", indent, side, p.Position, within))
		}
	}
}

// showName prints a name as the text form does, so that it cannot pass for more of the line.
func showName(name string) string { return traversal.Clip(spelling.Name(name), maxName) }
