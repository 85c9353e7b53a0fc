package kernel

import (
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// constructor is the demand on two types of one form and polarity.
func (d *Demand) constructor(p Pair, number *poly.Poly) {
	n := p.Left.Node
	name := func(sends, receives string) {
		d.Rule = sends
		if n.Polarity == term.Receive {
			d.Rule = receives
		}
	}
	switch n.Form {
	case term.Unit:
		name("1", "1")
	case term.Base:
		name("base", "base")
		lower, upper := bySender(p)
		below := lower.Node.Below(d.s.Meter, upper.Node) && (p.Subtype || upper.Node.Below(d.s.Meter, lower.Node))
		d.failsUnless(logic.Bool(below), BasesDiffer)
	case term.Choice:
		name("⊕", "&")
		d.choice(p)
	case term.Channel:
		name("⊗", "⊸")
		payload := d.children(StepChannel, p, 0, 0)
		if p.Subtype && n.Polarity == term.Receive {
			payload.Pair = payload.Swap()
			payload.Turned = true
		}
		d.children(StepContinue, p, 1, 1)
	case term.Guard:
		name("?", "!")
		stronger, weaker := bySender(p)
		d.Given = d.s.Cond(stronger, &d.Locals)
		d.Implied = d.s.Cond(weaker, &d.Locals)
		d.failsUnless(d.implies(p, d.Given, d.Implied), GuardsDiffer)
		d.children(StepContinue, p, 0, 0)
	case term.IndexQuantifier:
		name("∃", "∀")
		d.number(p, number)
	case term.TypeQuantifier:
		name("∃[]", "∀[]")
		locals := d.Locals
		fresh := term.Variable(d.types)
		next := p.With(d.s.UnderType(p.Left, &locals, fresh), d.s.UnderType(p.Right, &locals, fresh))
		d.then(StepContinue, locals, next).Types++
	case term.Potential:
		name("▷", "◁")
		d.failsUnless(logic.Eq(d.s.Amount(p.Left, &d.Locals), d.s.Amount(p.Right, &d.Locals)), PotentialsDiffer)
		d.children(StepContinue, p, 0, 0)
	case term.Modal:
		name("◇", "□")
		d.children(StepContinue, p, 0, 0)
	default:
		d.s.Exceed("a form of type that the kernel does not know")
	}
}

// bySender returns first the side that may allow less. A subtype may send less,
// and must receive all that its supertype does.
func bySender(p Pair) (less, more *term.Term) {
	if p.Subtype && p.Left.Node.Polarity == term.Receive {
		return p.Right, p.Left
	}
	return p.Left, p.Right
}

// choice is ⊕ and &: each label that may be sent is one of both sides, and its
// branches are related.
func (d *Demand) choice(p Pair) {
	a, b := p.Left.Node, p.Right.Node
	d.s.Spend(2 * (len(a.Labels) + len(b.Labels)))
	if slices.Equal(a.Labels, b.Labels) {
		for i, label := range a.Labels {
			d.children(StepLabel, p, i, i).Label = label
		}
		return
	}
	fewer, _ := bySender(p)
	for i, j := 0, 0; i < len(a.Labels) || j < len(b.Labels); {
		// Both lists are sorted, so the next label is the lesser of two.
		order := 1
		if j == len(b.Labels) {
			order = -1
		} else if i < len(a.Labels) {
			order = strings.Compare(a.Labels[i], b.Labels[j])
		}
		switch {
		case order == 0:
			d.children(StepLabel, p, i, j).Label = a.Labels[i]
		case order < 0 && (!p.Subtype || fewer == p.Left):
			d.lacking(p, true, i)
		case order > 0 && (!p.Subtype || fewer == p.Right):
			d.lacking(p, false, j)
		}
		if d.Agree == logic.False {
			return
		}
		if order <= 0 {
			i++
		}
		if order >= 0 {
			j++
		}
	}
}

// lacking is for label i of one side, which may be sent and which the other side lacks.
// With silent promises, a missing label is one whose sender breaks a promise.
func (d *Demand) lacking(p Pair, onLeft bool, i int) {
	if !onLeft {
		p = p.Swap()
	}
	label := p.Left.Node.Labels[i]
	if !p.Silent {
		d.failsUnless(logic.False, LabelsDiffer)
		d.Label = label
		d.Parts = d.Parts[:0]
		return
	}
	locals := d.Locals
	branches := p.With(d.s.Child(p.Left, &locals, i), term.Impossible(p.Left.Node.Polarity))
	if !onLeft {
		branches = branches.Swap()
	}
	d.then(StepLabel, locals, branches).Label = label
}

// AddSharedLabels gives a demand whose labels differ the parts for the labels that
// both sides have. The pair is broken whatever they lead to: they serve to show a second fault.
func (d *Demand) AddSharedLabels(p Pair) {
	d.s.Spend(2 * len(p.Left.Node.Labels))
	for i, label := range p.Left.Node.Labels {
		if j, shared := p.Right.Node.Branch(label); shared {
			d.children(StepLabel, p, i, j).Label = label
		}
	}
}

// number is ∃ and ∀: A[k/m] and B[k/n] are related for every k that may be sent.
func (d *Demand) number(p Pair, given *poly.Poly) {
	less, more := bySender(p)
	integer := less.Node.Integer
	if p.Silent {
		integer = integer || more.Node.Integer
	} else if integer != more.Node.Integer && (integer || !p.Subtype) {
		d.failsUnless(logic.False, SortsDiffer)
		return
	}
	locals := d.Locals
	var k poly.Poly
	if given == nil {
		k = locals.Fresh(integer)
	} else {
		k = *given
	}
	if given != nil && !integer {
		d.Given = logic.NonNegative(k)
	}
	under := func(t *term.Term) *term.Term {
		next := d.s.UnderIndex(t, &locals, k)
		if integer && !t.Node.Integer {
			// With silent promises, a natural is an integer and a promise.
			return term.IfNatural(t.Node.Polarity, k, next)
		}
		return next
	}
	next := p.With(under(p.Left), under(p.Right))
	d.then(StepNumber, locals, next).number = &k
}
