package equality

import (
	"context"
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/telling"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/types"
)

// narrate says who takes the first step of a type, and what a continue passes.
func narrate(passed *term.Term) (Party, string) {
	sender := Provider
	if passed.Node.Polarity == term.Receive {
		sender = Client
	}
	switch source := resugar.Source(passed.Node).(type) {
	case *types.Guard:
		return sender, "asserts " + show(source.Cond)
	case *types.Potential:
		return sender, "pays " + show(source.Amount)
	case *types.TypeQuantifier:
		return sender, "sends a type " + show(source.Var)
	case *types.Modal:
		return sender, "says now"
	case *types.Channel:
		return sender, "sends a channel"
	}
	return sender, ""
}

// numberName returns what the first of the sides that has a name for its number calls it.
func numberName(sides ...*term.Term) string {
	for _, t := range sides {
		if name := resugar.Binder(t.Node); name != validity.Anonymous {
			return name
		}
	}
	return ""
}

// showName prints a name or a label for a message, as it is written in the text form.
func showName(name string) string { return validity.Show(spelling.Name(name)) }

// String is one line of a conversation. That of a repeat leaves out its trace.
func (s Step) String() string {
	who := s.Sender.String() + " "
	if s.Sender == Nobody {
		who = ""
	}
	switch {
	case s.Kind == StepLabel:
		return who + "sends " + showName(s.Label) + s.remark()
	case s.Kind == StepNumber && s.Name != "":
		return who + "sends " + showName(s.Name) + " = " + s.number() + s.remark()
	case s.Kind == StepNumber:
		return who + "sends the number " + s.number() + s.remark()
	case s.Kind == StepChannel:
		return who + "sends a channel; on that channel:"
	case s.Kind == StepRepeat:
		return show(s.Times) + " times:"
	case s.Note != "":
		return who + s.Note
	case s.Sender == Nobody:
		return "time passes"
	}
	return who + "goes on"
}

// remark is the note on a label or a number, which only an asynchronous witness has.
func (s Step) remark() string {
	if s.Note == "" {
		return ""
	}
	return " " + s.Note
}

func (s Step) number() string {
	text := show(s.Value)
	var changes []string
	for i, stride := range s.Strides[:min(len(s.Strides), 8)] {
		if stride == nil || stride.Sign() == 0 {
			continue
		}
		change := validity.Show(fmt.Sprintf("%+d", stride)) + " each round"
		if len(s.Strides) > 1 {
			change += fmt.Sprintf(" of repeat %d", i+1)
		}
		changes = append(changes, change)
	}
	if len(changes) > 0 {
		text += " (" + strings.Join(changes, ", ") + ")"
	}
	return text
}

// String tells the witness as a conversation, a step to a line, that ends at the
// mismatch. Of a long one it gives the start and the end.
func (w *Witness) String() string {
	if w == nil {
		return "<nil>"
	}
	var lines []string
	if len(w.Values) > 0 {
		lines = append(lines, "with "+show(w.Values))
	}
	if w.Swapped {
		lines = append(lines, "with the right type as the provider's")
	}
	body := func(s Step) []Step { return s.Trace }
	lines = telling.Append(lines, w.Trace, body)
	if len(w.Loop) > 0 {
		lines = append(lines, "for ever:")
		for _, line := range telling.Append(nil, w.Loop, body) {
			lines = append(lines, "  "+line)
		}
	}
	lines = append(lines, w.Summary())
	for _, note := range w.Notes[min(len(w.Notes), 1):] {
		lines = append(lines, "  "+note)
	}
	return strings.Join(append(lines, "  left:  "+show(w.Left), "  right: "+show(w.Right)), "\n")
}

// Summary says in one sentence how the types differ where the trace ends.
func (w *Witness) Summary() string {
	if w == nil {
		return "<nil>"
	}
	if len(w.Notes) > 0 {
		return w.Notes[0]
	}
	if w.Mismatch.asynchronous() {
		return "the run ends in the fault " + w.Mismatch.String()
	}
	if w.Mismatch == MismatchLabel {
		has, lacks := "left", "right"
		if !offers(w.Left, w.Label) {
			has, lacks = lacks, has
		}
		return fmt.Sprintf("the %s type has the label %s and the %s does not", has, showName(w.Label), lacks)
	}
	if w.Mismatch == MismatchBase && w.Label != "" {
		return fmt.Sprintf("the left type is %s and the right is %s, but %s is below only one of them in its version",
			show(w.Left), show(w.Right), showName(w.Label))
	}
	left, right := w.Left, w.Right
	if w.Mismatch == MismatchGuard {
		// With silent promises, only one side may have a promise here, or it may follow a delay.
		leftGuard, rightGuard := guardOf(left), guardOf(right)
		switch {
		case leftGuard != nil && rightGuard != nil:
			left = leftGuard
			right = rightGuard
		case leftGuard != nil:
			return "the left type " + next(leftGuard) + " but the right has no such condition"
		case rightGuard != nil:
			return "the right type " + next(rightGuard) + " but the left has no such condition"
		}
	}
	if w.Mismatch == MismatchSort {
		return "the left type " + nextNumber(left) + " but the right " + nextNumber(right)
	}
	return "the left type " + next(left) + " but the right " + next(right)
}

// guardOf returns the guard with which t begins after any delay, or nil.
func guardOf(t types.Type) *types.Guard {
	if delay, ok := t.(*types.Delay); ok && delay != nil {
		t = delay.Next
	}
	guard, _ := t.(*types.Guard)
	return guard
}

// nextNumber is [next], and says of a number which sort it has.
func nextNumber(t types.Type) string {
	q, ok := t.(*types.IndexQuantifier)
	switch {
	case !ok || q == nil:
		return next(t)
	case q.Sort == arith.Integer:
		return verb(q.Polarity, "sends", "receives") + " an integer"
	}
	return verb(q.Polarity, "sends", "receives") + " a natural number"
}

func verb(p types.Polarity, send, receive string) string {
	if p == types.Send {
		return send
	}
	return receive
}

func offers(t types.Type, label string) bool {
	if choice, ok := t.(*types.Choice); ok && choice != nil {
		for _, b := range choice.Branches {
			if b.Label == label {
				return true
			}
		}
	}
	return false
}

// next says what a provider of t does first.
func next(t types.Type) string {
	if t == nil || t.String() == "<nil>" {
		return "is missing"
	}
	switch t := t.(type) {
	case types.Unit:
		return "closes"
	case *types.Named:
		return "is the base type " + show(t)
	case *types.Mirror:
		if t.Of == types.One {
			return "waits for the other end to close"
		}
	case *types.Choice:
		return verb(t.Polarity, "sends", "receives") + " a label"
	case *types.Channel:
		return verb(t.Polarity, "sends", "receives") + " a channel"
	case *types.IndexQuantifier:
		return verb(t.Polarity, "sends", "receives") + " a number"
	case *types.TypeQuantifier:
		return verb(t.Polarity, "sends", "receives") + " a type"
	case *types.Guard:
		return verb(t.Polarity, "asserts ", "assumes ") + show(t.Cond) + truth(t.Cond)
	case *types.Potential:
		return verb(t.Polarity, "pays ", "gets ") + show(t.Amount) + worth(t.Amount)
	case *types.Delay:
		return "waits " + show(t.Amount) + worth(t.Amount)
	case *types.Modal:
		return verb(t.Polarity, "says when to go on", "is told when to go on")
	}
	return "is " + show(t)
}

// worth gives the value of an amount that is not written as a number.
func worth(e arith.Expr) string {
	value, err := arith.Eval(e, nil)
	if err != nil || value.String() == e.String() {
		return ""
	}
	return " (" + show(value) + ")"
}

// truthEffort is a few milliseconds, for a condition with quantifiers.
const truthEffort = 100_000

// truth says whether a condition holds, unless that is plain or cannot be told.
func truth(p arith.Prop) string {
	if _, plain := p.(arith.Bool); plain {
		return ""
	}
	if holds, err := arith.EvalProp(p, nil); err == nil {
		return fmt.Sprintf(" (%t)", holds)
	}
	if len(arith.FreeVars(p)) > 0 {
		return ""
	}
	answer, err := presburger.Entails(context.Background(), nil, p, presburger.Budget(truthEffort))
	if err != nil || answer.Verdict == presburger.Unknown {
		return ""
	}
	return fmt.Sprintf(" (%t)", answer.Verdict == presburger.Proved)
}
