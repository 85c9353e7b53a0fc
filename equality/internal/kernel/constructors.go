package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// constructor is the demand on two types of one form and polarity.
func (d *Demand) constructor(p Pair, number *poly.Poly) {
	n := p.Left.Node
	name := func(sends, receives string) {
		if d.Rule = sends; n.Polarity == term.Receive {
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
		d.Agree, d.Mismatch = logic.Bool(below), BasesDiffer
	case term.Choice:
		name("⊕", "&")
		d.choice(p)
	case term.Channel:
		name("⊗", "⊸")
		if payload := d.children(StepChannel, p, 0, 0); p.Subtype && n.Polarity == term.Receive {
			payload.Pair, payload.Turned = payload.Swap(), true
		}
		d.children(StepContinue, p, 1, 1)
	case term.Guard:
		name("?", "!")
		stronger, weaker := bySender(p)
		d.Given, d.Implied = d.s.Cond(stronger, &d.Locals), d.s.Cond(weaker, &d.Locals)
		d.Agree, d.Mismatch = d.implies(p, d.Given, d.Implied), GuardsDiffer
		d.children(StepContinue, p, 0, 0)
	case term.IndexQuantifier:
		name("∃", "∀")
		d.number(p, number)
	case term.TypeQuantifier:
		name("∃[]", "∀[]")
		locals, fresh := d.Locals, term.Variable(d.types)
		next := p.With(d.s.UnderType(p.Left, &locals, fresh), d.s.UnderType(p.Right, &locals, fresh))
		d.then(StepContinue, locals, next).Types++
	case term.Potential:
		name("▷", "◁")
		d.Agree, d.Mismatch = logic.Eq(d.s.Amount(p.Left, &d.Locals), d.s.Amount(p.Right, &d.Locals)), PotentialsDiffer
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
	fewer, more := bySender(p)
	labels := fewer.Node.Labels
	if !p.Subtype {
		labels = slices.Compact(slices.Sorted(slices.Values(slices.Concat(labels, more.Node.Labels))))
	}
	for _, label := range labels {
		locals := d.Locals
		branch := func(t *term.Term) *term.Term {
			if i, ok := t.Node.Branch(label); ok {
				return d.s.Child(t, &locals, i)
			}
			// With silent promises, a missing label is one whose sender breaks a promise.
			if !p.Silent {
				d.Agree, d.Mismatch, d.Label = logic.False, LabelsDiffer, label
			}
			return term.Impossible(a.Polarity)
		}
		branches := p.With(branch(p.Left), branch(p.Right))
		if d.Agree == logic.False {
			d.Parts = d.Parts[:0]
			return
		}
		d.then(StepLabel, locals, branches).Label = label
	}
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
		d.Agree, d.Mismatch = logic.False, SortsDiffer
		return
	}
	locals := d.Locals
	var k poly.Poly
	if given == nil {
		k = locals.Fresh(integer)
	} else if k = *given; !integer {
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
	d.then(StepNumber, locals, next).Number = k
}
