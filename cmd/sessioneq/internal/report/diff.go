package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/versioning"
	"github.com/sessioneq/sessioneq/types"
)

// maxListed bounds a list of types or labels within a line.
const maxListed = 20

// Diff prints how each type changed. A break is told under the first type that reaches it.
func (t *Text) Diff(diff document.Diff) {
	affected := map[document.BreakKey][]string{}
	for _, c := range diff.Changes {
		for _, b := range c.Breaks {
			if key := b.Key(); key.Left.Line > 0 && !slices.Contains(last(affected[key]), c.Name) {
				affected[key] = append(affected[key], c.Name)
			}
		}
	}
	for _, c := range diff.Changes {
		t.change(c, affected)
	}
	if diff.Roots != nil {
		t.Out.Line("only inner types break, which matters if clients start from them; naming the roots would pass: " + listOf(diff.Roots, " "))
	}
}

func last(names []string) []string { return names[max(len(names)-1, 0):] }

func (t *Text) change(c document.Change, affected map[document.BreakKey][]string) {
	detail := ""
	if c.Witness != nil {
		detail = " (left is new, right is old)"
	} else if c.Detail != "" {
		detail = ": " + c.Detail
	}
	t.Out.Highlighted(place(c.Position)+showName(c.Name)+": ", colourOf(ChangeStatus(c.Change)), c.Kind.String(), detail)
	if c.When != nil && c.Exact {
		t.Out.Line(indent + "it breaks exactly when " + c.When.String())
	} else if c.When != nil {
		t.Out.Line(indent + "it breaks for some values only, at least when " + c.When.String())
	}
	for i, b := range c.Breaks {
		within, reaching := indent, affected[b.Key()]
		if len(reaching) > 0 && reaching[0] != c.Name {
			t.Out.Line(fmt.Sprintf("%sit reaches the break at %v, which is told under %s", indent, b.Places[0].Position, showName(reaching[0])))
			continue
		}
		if len(c.Breaks) > 1 {
			t.Out.Line(fmt.Sprintf("%sbreak %d of %d:", indent, i+1, len(c.Breaks)))
			within += "  "
		}
		t.counterexample(within, b)
		if labels := alsoRemoved(b.Witness); labels != nil {
			t.Out.Line(within + "the left type also lacks " + listOf(labels, ", "))
		}
		if promisesLess(b.Witness) {
			t.Out.Line(within + "here the new provider only promises less, which harms only a client that relies on the old promise")
		}
		if len(reaching) > 1 {
			t.Out.Line(within + "this break affects " + listOf(reaching, ", "))
		}
		if c.Silent != nil && c.Silent.Witness != nil && !slices.ContainsFunc(c.Silent.Breaks, func(s document.Counterexample) bool { return near(s, b) }) {
			t.Out.Line(within + "with -silent, no break is found here")
		}
	}
	if c.Silent != nil && c.Silent.Passes() {
		t.Out.Line(indent + silentAdvice + "it is " + c.Silent.Kind.String())
	}
	if c.PassesWith != "" {
		t.Out.Line(indent + flagAdvice[c.PassesWith] + "it passes")
	}
}

func promisesLess(w *equality.Witness) bool {
	return w.Mismatch == equality.MismatchGuard && versioning.PromisesLess(w.Left, w.Right)
}

// near reports whether two breaks share a place in either version.
func near(a, b document.Counterexample) bool {
	return a.Places[0].Position == b.Places[0].Position || a.Places[1].Position == b.Places[1].Position
}

// alsoRemoved returns the other labels that the new side of a break no longer receives.
// They are one break, as the new version has just one place for them.
func alsoRemoved(w *equality.Witness) (labels []string) {
	now, isChoice := w.Left.(*types.Choice)
	before, wasChoice := w.Right.(*types.Choice)
	if w.Mismatch != equality.MismatchLabel || !isChoice || !wasChoice {
		return nil
	}
	kept := map[string]bool{}
	for _, b := range now.Branches {
		kept[b.Label] = true
	}
	for _, b := range before.Branches {
		if !kept[w.Label] && !kept[b.Label] && b.Label != w.Label {
			labels = append(labels, b.Label)
		}
	}
	return labels
}

func listOf(names []string, separator string) string {
	var shown []string
	for _, name := range names[:min(len(names), maxListed)] {
		shown = append(shown, showName(name))
	}
	if more := len(names) - len(shown); more > 0 {
		shown = append(shown, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(shown, separator)
}
