package kernel

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Demand is one step of the definition: a pair is related exactly if Agree
// holds, and each part is related wherever Given and its own When hold.
type Demand struct {
	Rule string // as the paper names it
	// Progress says that the step passes a constructor. Delays, conditionals and silent promises
	// are none, or a closure could prove itself by passing only those.
	Progress bool

	Locals   piecewise.Locals // the new variables that stand for min, mod and so on
	Agree    *logic.Formula   // where it fails, the pair has the Mismatch
	Mismatch Mismatch
	Label    string         // one that only one side has
	Given    *logic.Formula // where it fails, the conversation does not go on
	Implied  *logic.Formula // follows from Agree and Given; no rule depends on it
	Parts    []Part

	s     *term.Store
	types term.TypeVar
}

// A Part is a pair that a demand leads to, and the way there.
type Part struct {
	Pair
	Scope
	Locals piecewise.Locals // those of the demand, and of this part
	When   *logic.Formula   // it is a part only where this holds; True but for the branch of a conditional
	Label  string
	number *poly.Poly // nil unless one is exchanged, which keeps a part small
	Kind   StepKind
	Turned bool // Left descends from the right side
	Joined bool // a conditional or a silent promise on the way may be met again; no rule depends on it
}

// Number returns the one that is exchanged on the way to the part, or 0.
func (p *Part) Number() poly.Poly {
	if p.number == nil {
		return poly.Poly{}
	}
	return *p.number
}

// A Mismatch is a way in which a pair breaks the definition.
type Mismatch uint8

// The mismatches.
const (
	FormsDiffer Mismatch = iota
	LabelsDiffer
	GuardsDiffer
	PotentialsDiffer
	DelaysDiffer
	VariablesDiffer
	BasesDiffer
	SortsDiffer
)

// Unfold sets d to the demand on p, and reuses the storage of d.Parts. New
// variables come after those of the scope. If a number is exchanged, it is the
// one given, or if that is nil a new variable.
func (d *Demand) Unfold(s *term.Store, p Pair, scope Scope, number *poly.Poly) {
	s.Spend(4)
	d.reset(s, scope)
	a, b := p.Left, p.Right
	switch {
	case p.Splits():
		d.split(p)
	case p.Settles():
		d.settle(p)
	case p.Delayed():
		// ○: the delays are equal, and what follows them is related.
		d.Rule = "○"
		d.failsUnless(logic.Eq(a.Delay(), b.Delay()), DelaysDiffer)
		d.then(StepContinue, d.Locals, p.Heads())
	case a.Node == nil && b.Node == nil && a.Mirrored == b.Mirrored:
		d.Rule = "var"
		d.failsUnless(logic.Bool(a.Var == b.Var), VariablesDiffer)
	case a.Node == nil || b.Node == nil || a.Node.Form != b.Node.Form || a.Node.Polarity != b.Node.Polarity:
		d.failsUnless(logic.False, FormsDiffer)
	default:
		d.Progress = true
		d.constructor(p, number)
	}
}

func (d *Demand) reset(s *term.Store, scope Scope) {
	parts := d.Parts[:0]
	*d = Demand{}
	d.Rule = "mismatch"
	d.Agree = logic.True
	d.Given = logic.True
	d.Implied = logic.True
	d.Parts = parts
	d.s = s
	d.Locals.Next = scope.Vars
	d.types = scope.Types
}

// failsUnless sets what the two sides must agree on.
func (d *Demand) failsUnless(agree *logic.Formula, mismatch Mismatch) {
	d.Agree = agree
	d.Mismatch = mismatch
}

// split is the demand on a pair with a conditional, the left one first: each branch is
// related to the other side where it is taken. A delay passes into both.
func (d *Demand) split(p Pair) {
	d.Rule = "if"
	onLeft := isConditional(p.Left)
	t := p.Right
	if onLeft {
		t = p.Left
	}
	cond := d.s.Cond(t, &d.Locals)
	d.s.Spend(cond.Size())
	for i, when := range [...]*logic.Formula{cond, logic.Not(cond)} {
		if when == logic.False {
			continue
		}
		locals := d.Locals
		branch := d.s.Child(t, &locals, i)
		branch = d.s.Later(branch, t.Delay())
		next := p.With(p.Left, branch)
		if onLeft {
			next = p.With(branch, p.Right)
		}
		part := d.then(StepContinue, locals, next)
		part.When = when
		part.Joined = t.Node.Join
	}
}

// then adds a part, whose variables are those of locals.
func (d *Demand) then(kind StepKind, locals piecewise.Locals, p Pair) *Part {
	d.Parts = append(d.Parts, Part{})
	part := &d.Parts[len(d.Parts)-1]
	part.Pair = p
	part.Scope = Scope{locals.Next, d.types}
	part.Locals = locals
	part.When = logic.True
	part.Kind = kind
	return part
}

// children adds the part made of a child of each side.
func (d *Demand) children(kind StepKind, p Pair, left, right int) *Part {
	locals := d.Locals
	children := p.With(d.s.Child(p.Left, &locals, left), d.s.Child(p.Right, &locals, right))
	return d.then(kind, locals, children)
}

// implies returns f ⇒ g for subtyping, and f ⇔ g for equality.
func (d *Demand) implies(p Pair, f, g *logic.Formula) *logic.Formula {
	if f.Equal(g) {
		return logic.True
	}
	d.s.Spend(2 * (f.Size() + g.Size()))
	if p.Subtype {
		return logic.Implies(f, g)
	}
	return logic.And(logic.Implies(f, g), logic.Implies(g, f))
}
