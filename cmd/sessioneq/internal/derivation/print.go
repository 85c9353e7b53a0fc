package derivation

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

const (
	maxText   = 160 // of a type or a proposition
	maxIndent = 24  // levels
)

// String shows each derivation as a tree, with the rules under each goal.
func (l *Log) String() string {
	var b strings.Builder
	for i, d := range l.Derivations {
		if l.Omitted > 0 && i == len(l.Derivations)-1 {
			fmt.Fprintf(&b, "… %d more stages\n", l.Omitted)
		}
		if d.Note != "" {
			fmt.Fprintf(&b, "stage: %s\n", d.Note)
		}
		for _, root := range d.Roots {
			root.print(&b, 1)
		}
		if d.Omitted > 0 {
			fmt.Fprintf(&b, "  … %d more rules\n", d.Omitted)
		}
	}
	return b.String()
}

func (g *Goal) print(b *strings.Builder, depth int) {
	indent := strings.Repeat("  ", min(depth, maxIndent))
	fmt.Fprintf(b, "%s%s %s", indent, g.Left, g.Right)
	if constraints := g.Constraints(); constraints != "" {
		fmt.Fprintf(b, "  given %s", constraints)
	}
	fmt.Fprintf(b, "  [%s]\n", g.Rules())
	for _, sub := range g.Subgoals {
		sub.print(b, depth+1)
	}
}

// Constraints returns those in force, or nothing.
func (g *Goal) Constraints() string {
	if c := g.Events[0].Constraints; c != nil && c != arith.True {
		return clip(c)
	}
	return ""
}

// Rules lists the rules that were tried, each with its obligation.
func (g *Goal) Rules() string {
	rules := make([]string, len(g.Events))
	for i, e := range g.Events {
		rules[i] = rule(e)
	}
	return strings.Join(rules, "; ")
}

func rule(e equality.Event) string {
	text := e.Rule
	if e.Failed {
		text += " fails"
	}
	if _, trivial := e.Obligation.(arith.Bool); e.Obligation != nil && !trivial {
		text += ": " + clip(e.Obligation)
	}
	if e.Note != "" {
		text += " (" + traversal.Clip(e.Note, maxText) + ")"
	}
	return text
}

func clip(tree fmt.Stringer) string { return traversal.Clip(fmt.Sprint(tree), maxText) }
