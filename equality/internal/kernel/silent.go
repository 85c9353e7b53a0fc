package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

func isPromise(t *term.Term) bool { return t.Node != nil && t.Node.Form == term.Guard }

// settle is the demand on a pair that begins with silent promises. A type whose
// first broken promise is the provider's is "never", and below all others. If it
// is the client's, the type is "anything", and above all others.
func (d *Demand) settle(p Pair) {
	a, b := d.promises(p.Left, 0), d.promises(p.Right, 0)
	d.Rule = "settle"
	d.Given = logic.And(a.allHold, b.allHold)
	d.failsUnless(logic.And(d.implies(p, a.notNever, b.notNever), d.implies(p, b.notAnything, a.notAnything)), GuardsDiffer)
	d.then(StepContinue, d.Locals, p.With(a.rest, b.rest)).Joined = a.joined || b.joined
}

// settled is a type with its leading promises folded into conditions.
type settled struct {
	notNever    *logic.Formula // no promise is broken, or the first is the client's
	notAnything *logic.Formula // no promise is broken, or the first is the provider's
	allHold     *logic.Formula

	rest   *term.Term // what follows them, after the sum of all delays
	joined bool       // see [Part.Joined]
}

// promises passes all the promises that t begins with, and the delays between them.
// If a conditional follows, that is the rest; but its promises count for never and anything.
func (d *Demand) promises(t *term.Term, depth int) settled {
	// Promises in a row by one party are one promise.
	type run struct {
		by    term.Polarity
		conds []*logic.Formula
	}
	var runs []run
	var all []*logic.Formula
	s := settled{notNever: logic.True, notAnything: logic.True}
	for isPromise(t) {
		d.s.Spend(4 + t.Delay().Cost())
		if len(runs) == 0 || runs[len(runs)-1].by != t.Node.Polarity {
			runs = append(runs, run{by: t.Node.Polarity})
		}
		cond := d.s.Cond(t, &d.Locals)
		last := &runs[len(runs)-1]
		last.conds = append(last.conds, cond)
		all = append(all, cond)
		next := d.s.Child(t, &d.Locals, 0)
		s.joined = s.joined || t.Node.Join
		t = d.s.Later(next, t.Delay())
	}
	if isConditional(t) {
		s.notNever, s.notAnything = d.eitherBranch(t, depth)
	}
	for _, r := range slices.Backward(runs) {
		cond := logic.And(r.conds...)
		d.s.Spend(2*cond.Size() + len(s.notNever.Args) + len(s.notAnything.Args))
		if r.by == term.Send {
			s.notNever = logic.And(cond, s.notNever)
			s.notAnything = logic.Implies(cond, s.notAnything)
		} else {
			s.notNever = logic.Implies(cond, s.notNever)
			s.notAnything = logic.And(cond, s.notAnything)
		}
	}
	s.allHold = logic.And(all...)
	s.rest = t
	return s
}

// eitherBranch returns the conditions of [settled] for a conditional.
func (d *Demand) eitherBranch(t *term.Term, depth int) (notNever, notAnything *logic.Formula) {
	if depth > budget.MaxDepth {
		d.s.Exceed("conditionals in a row")
	}
	cond := d.s.Cond(t, &d.Locals)
	then := d.promises(d.s.Child(t, &d.Locals, 0), depth+1)
	otherwise := d.promises(d.s.Child(t, &d.Locals, 1), depth+1)
	either := func(f, g *logic.Formula) *logic.Formula {
		d.s.Spend(4 + 2*cond.Size() + len(f.Args) + len(g.Args))
		return logic.And(logic.Implies(cond, f), logic.Or(cond, g))
	}
	return either(then.notNever, otherwise.notNever), either(then.notAnything, otherwise.notAnything)
}
