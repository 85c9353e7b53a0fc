package graph

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
)

func TestLabelsStayText(t *testing.T) {
	if got, want := label([]string{"\"]; \\N &lt; \x1b\n"}), `"\"]; \\N &amp;lt; \\u001b\\u000a"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := label(strings.Fields(strings.Repeat(strings.Repeat("&", 9999)+" ", 99))); len(got) > 16384 {
		t.Errorf("a label of %d bytes is too long for Graphviz", len(got))
	}
}

func TestALongPathKeepsBothEnds(t *testing.T) {
	for length, arrows := range map[int]int{0: 1, 60: 60, 61: 61, 62: 61, 5000: 61} {
		steps := make([]equality.Step, length)
		for i := range steps {
			steps[i] = equality.Step{Kind: equality.StepLabel, Label: fmt.Sprint("l", i)}
		}
		d := newDrawing()
		d.trace(d.node(nil), d.node(nil), steps)
		text := d.String()
		if strings.Count(text, " -> ") != arrows || !strings.Contains(text, "n1 -> ") || !strings.Contains(text, " -> n2 ") {
			t.Errorf("%d steps:\n%s", length, text)
		}
		if length > 0 && !strings.Contains(text, steps[length-1].String()) {
			t.Errorf("%d steps: the last is missing", length)
		}
	}
}
