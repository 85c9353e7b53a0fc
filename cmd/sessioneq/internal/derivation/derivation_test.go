package derivation

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/types"
)

func event(rule string, goal, parent int) equality.Event {
	return equality.Event{Rule: rule, Goal: goal, Parent: parent, Left: types.Name(fmt.Sprint("t", goal)), Right: types.One}
}

func TestBreadthFirstEventsPrintAsATree(t *testing.T) {
	var log Log
	failed := event("refl", 1, 0)
	failed.Failed = true
	for _, e := range []equality.Event{failed, event("⊗", 1, 0), event("?", 2, 1), event("def", 3, 1), event("⊥", 4, 2)} {
		log.Record(e)
	}
	want := "  t1 = 1  [refl fails; ⊗]\n    t2 = 1  [?]\n      t4 = 1  [⊥]\n    t3 = 1  [def]\n"
	if got := log.String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestALongSearchIsCutButKeepsItsEnd(t *testing.T) {
	var log Log
	for stage := range maxDerivations + 5 {
		log.Record(equality.Event{Rule: "start", Note: fmt.Sprint("number ", stage)})
	}
	for goal := range maxEvents + 7 {
		log.Record(event("⊕", goal+1, goal))
	}
	text := log.String()
	if !strings.Contains(text, "… 5 more stages\nstage: number 16\n") || !strings.HasSuffix(text, "… 7 more rules\n") || len(text) > 100*maxEvents {
		t.Errorf("%d bytes: %.500s", len(text), text)
	}
}
