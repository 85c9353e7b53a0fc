package desugar

import (
	"math/bits"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// unknownForm is the limit that a tree exceeds if a pass has no case for it.
const unknownForm = "a form of type that desugaring does not know"

// isConstructor reports whether t has a [term.Form] of its own.
func isConstructor(t types.Type) bool {
	switch t.(type) {
	case types.Var, *types.Delay, *types.Mirror, *types.Named, *types.Recursive, *types.Recur:
		return false
	}
	return true
}

// constructor gives the current node the form of t, and the parts of t as its body.
func (l *lifter) constructor(t types.Type) {
	n := l.current
	n.Written = t
	switch t := t.(type) {
	case types.Unit:
		n.Form = term.Unit
	case *types.Choice:
		l.choice(t)
	case *types.Channel:
		l.define(term.Channel, t.Polarity, t.Payload, t.Next)
	case *types.Guard:
		l.mentionProp(t.Cond)
		l.define(term.Guard, t.Polarity, t.Next)
	case *types.IndexQuantifier:
		n.Integer = t.Sort == arith.Integer
		l.bind(binding{kind: indexKind, name: string(t.Var), integer: n.Integer})
		l.define(term.IndexQuantifier, t.Polarity, t.Next)
		l.unbind(1)
	case *types.TypeQuantifier:
		l.bind(binding{kind: typeKind, name: string(t.Var)})
		l.define(term.TypeQuantifier, t.Polarity, t.Next)
		l.unbind(1)
	case *types.Potential:
		l.mention(t.Amount)
		l.define(term.Potential, t.Polarity, t.Next)
	case *types.Modal:
		l.define(term.Modal, t.Polarity, t.Next)
	case *types.IfElse:
		l.mentionProp(t.Cond)
		l.define(term.Conditional, types.Send, t.Then, t.Else)
	default:
		l.m.Exceed(unknownForm)
	}
}

func (l *lifter) define(form term.Form, polarity types.Polarity, parts ...types.Type) {
	n := l.current
	n.Form = form
	if polarity == types.Receive {
		n.Polarity = term.Receive
	}
	n.Body = l.room.Uses.Blank(len(parts))
	for i, part := range parts {
		n.Body[i] = l.use(part)
	}
}

// choice sorts the labels, so that their order in the text does not matter.
func (l *lifter) choice(t *types.Choice) {
	n, count := l.current, len(t.Branches)
	l.define(term.Choice, t.Polarity)
	l.m.Spend(count * bits.Len(uint(count)) / 2)
	n.Labels = l.labels(t.Branches)
	n.Body = l.room.Uses.Blank(count)
	for i, branch := range t.Branches {
		position := i
		if n.Labels[i] != branch.Label {
			position, _ = n.Branch(branch.Label)
		}
		n.Body[position] = l.use(branch.Next)
	}
}

// labels returns those of a choice, sorted. They are often those of the choice before it.
func (l *lifter) labels(branches []types.Branch) []string {
	if slices.EqualFunc(branches, l.latestBranches, func(a, b types.Branch) bool { return spelling.Equal(a.Label, b.Label) }) {
		return l.latestLabels
	}
	labels := l.room.Labels.Blank(len(branches))
	for i, branch := range branches {
		labels[i] = branch.Label
	}
	slices.Sort(labels)
	l.latestBranches = branches
	l.latestLabels = labels
	return labels
}
