// Package derivation rebuilds trees of goals from the events of a checker.
package derivation

import (
	"fmt"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// Nobody reads more than this, and an unknown may come after millions of events.
const (
	maxEvents      = 2000    // of one derivation
	maxPrinted     = 8 << 20 // bytes of types in one derivation, before they are cut short
	maxDerivations = 12
)

// A Log holds the derivations of one question, the first ones and the last.
type Log struct {
	Derivations []*Derivation
	Omitted     int // derivations just before the last
}

// A Derivation is one stage of the search, with the goals that the rules met in it.
type Derivation struct {
	Note    string
	Roots   []*Goal
	Omitted int // events

	goals           map[int]*Goal
	events, printed int
}

// A Goal is a pair of types, the rules tried on it, and the goals they left.
type Goal struct {
	Left, Right string           // cut short; Right starts with the relation
	Events      []equality.Event // at least one
	Subgoals    []*Goal
}

// Record is the function to give to [equality.Observe].
func (l *Log) Record(e equality.Event) {
	if e.Rule == "start" {
		l.begin(e.Note)
		return
	}
	if l.Derivations == nil {
		l.begin("")
	}
	l.Derivations[len(l.Derivations)-1].record(e)
}

func (l *Log) begin(note string) {
	if len(l.Derivations) == maxDerivations {
		l.Derivations = l.Derivations[:maxDerivations-1]
		l.Omitted++
	}
	l.Derivations = append(l.Derivations, &Derivation{Note: note, goals: map[int]*Goal{}})
}

func (d *Derivation) record(e equality.Event) {
	if d.events == maxEvents || d.printed > maxPrinted {
		d.Omitted++
		return
	}
	d.events++
	goal := d.goals[e.Goal]
	if goal == nil {
		left, right, relation := fmt.Sprint(e.Left), fmt.Sprint(e.Right), "= "
		if e.Subtype {
			relation = "<= "
		}
		d.printed += len(left) + len(right)
		goal = &Goal{Left: traversal.Clip(left, maxText), Right: relation + traversal.Clip(right, maxText)}
		if parent := d.goals[e.Parent]; parent != nil {
			parent.Subgoals = append(parent.Subgoals, goal)
		} else {
			d.Roots = append(d.Roots, goal)
		}
		d.goals[e.Goal] = goal
	}
	goal.Events = append(goal.Events, e)
}

// Last returns the last derivation that has a goal, or nil.
func (l *Log) Last() *Derivation {
	for i := len(l.Derivations) - 1; i >= 0; i-- {
		if d := l.Derivations[i]; d.Roots != nil {
			return d
		}
	}
	return nil
}
