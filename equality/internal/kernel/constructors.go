package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Pair stands for Left = Right, or for Left <= Right.
type Pair struct {
	Left, Right *term.Term
	Subtype     bool
}

// Heads returns the pair without its delays.
func (p Pair) Heads() Pair { return Pair{p.Left.Head(), p.Right.Head(), p.Subtype} }

// Swap returns the pair the other way round.
func (p Pair) Swap() Pair { return Pair{p.Right, p.Left, p.Subtype} }

// Size is the number of names and variables in both sides.
func (p Pair) Size() int { return int(p.Left.Size) + int(p.Right.Size) }

// Joins reports whether both sides are names, and the pair may be met again.
func (p Pair) Joins() bool {
	return p.Left.Node != nil && p.Right.Node != nil && (p.Left.Node.Join || p.Right.Node.Join)
}

// SameDelay is the premise of the rule for delays: ({s}) A and ({t}) B need s = t.
func (p Pair) SameDelay() *logic.Formula {
	if p.Left.Delay.Equal(p.Right.Delay) {
		return logic.True
	}
	return logic.Eq(p.Left.Delay, p.Right.Delay)
}

// A Mismatch is the way in which a pair breaks the definition.
type Mismatch uint8

// The mismatches.
const (
	FormsDiffer Mismatch = iota
	LabelsDiffer
	GuardsDiffer
	PotentialsDiffer
	DelaysDiffer
	VariablesDiffer
)

// A Demand is what the rule for a constructor asks of a pair, past its delays.
type Demand struct {
	Rule     string
	Agree    *logic.Formula // must hold, or else the pair has the Mismatch
	Mismatch Mismatch
	Label    string         // one that only one side has
	Given    *logic.Formula // the parts matter only where this holds
	Parts    []Part
}

// A Part is a pair below a constructor, and the way there.
type Part struct {
	Pair
	Kind   StepKind
	Label  string
	Turned bool // Left descends from the right side
}

// Fresh is what a quantifier binds its variable to.
type Fresh struct {
	Number poly.Poly
	Type   term.TypeVar
}

// Unfold sets d to the demand on p. It reuses the storage of d.Parts.
func (d *Demand) Unfold(m *budget.Meter, p Pair, fresh Fresh) {
	m.Spend(4)
	*d = Demand{Rule: "mismatch", Agree: logic.True, Given: logic.True, Parts: d.Parts[:0]}
	a, b := p.Left.Node, p.Right.Node
	for _, t := range [...]*term.Term{p.Left, p.Right} {
		if n := t.Node; t.Mirrored || n != nil && (n.Form == term.Base || n.Integer || len(n.Integers) > 0) {
			m.Exceed("a form that the kernel does not know")
		}
	}
	switch {
	case a == nil && b == nil:
		d.Rule, d.Agree, d.Mismatch = "var", logic.Bool(p.Left.Var == p.Right.Var), VariablesDiffer
		return
	case a == nil || b == nil || a.Form != b.Form || a.Polarity != b.Polarity:
		d.Agree, d.Mismatch = logic.False, FormsDiffer
		return
	}
	d.Rule = ruleNames[a.Form][a.Polarity]
	switch a.Form {
	case term.Unit:
	case term.Choice:
		d.choice(m, p)
	case term.Channel:
		d.channel(m, p)
	case term.Guard:
		d.guard(m, p)
	case term.IndexQuantifier:
		// ∃, ∀: A[k/m] and B[k/n] are related, for a fresh k.
		d.then(StepNumber, Pair{p.Left.UnderIndex(m, nil, fresh.Number), p.Right.UnderIndex(m, nil, fresh.Number), p.Subtype})
	case term.TypeQuantifier:
		a := term.Variable(fresh.Type)
		d.then(StepContinue, Pair{p.Left.UnderType(m, nil, a), p.Right.UnderType(m, nil, a), p.Subtype})
	case term.Potential:
		d.Agree, d.Mismatch = logic.Eq(p.Left.Amount(m, nil), p.Right.Amount(m, nil)), PotentialsDiffer
		d.then(StepContinue, p.child(m, 0, 0))
	case term.Modal:
		d.then(StepContinue, p.child(m, 0, 0))
	}
}

var ruleNames = [...][2]string{
	term.Unit:            {"1", "1"},
	term.Choice:          {"⊕", "&"},
	term.Channel:         {"⊗", "⊸"},
	term.Guard:           {"?", "!"},
	term.IndexQuantifier: {"∃", "∀"},
	term.TypeQuantifier:  {"∃[]", "∀[]"},
	term.Potential:       {"▷", "◁"},
	term.Modal:           {"◇", "□"},
}

func (p Pair) child(m *budget.Meter, left, right int) Pair {
	return Pair{p.Left.Child(m, nil, left), p.Right.Child(m, nil, right), p.Subtype}
}

func (d *Demand) then(kind StepKind, p Pair) { d.Parts = append(d.Parts, Part{Pair: p, Kind: kind}) }

// choice is ⊕ and &: the labels agree and their branches are related. A subtype
// may send fewer labels, and receive more.
func (d *Demand) choice(m *budget.Meter, p Pair) {
	a, b := p.Left.Node, p.Right.Node
	m.Spend(2 * (len(a.Labels) + len(b.Labels)))
	if slices.Equal(a.Labels, b.Labels) {
		for i, label := range a.Labels {
			d.Parts = append(d.Parts, Part{Pair: p.child(m, i, i), Kind: StepLabel, Label: label})
		}
		return
	}
	fewer, more := a, b
	if a.Polarity == term.Receive {
		fewer, more = b, a
	}
	if d.lacks(more, fewer) || !p.Subtype && d.lacks(fewer, more) {
		return
	}
	for _, label := range fewer.Labels {
		i, _ := a.Branch(label)
		j, _ := b.Branch(label)
		d.Parts = append(d.Parts, Part{Pair: p.child(m, i, j), Kind: StepLabel, Label: label})
	}
}

// lacks records a mismatch if n lacks a label of other.
func (d *Demand) lacks(n, other *term.Node) bool {
	for _, label := range other.Labels {
		if _, ok := n.Branch(label); !ok {
			d.Agree, d.Mismatch, d.Label = logic.False, LabelsDiffer, label
			return true
		}
	}
	return false
}

// channel is ⊗ and ⊸: both parts are related. Left of ⊸, <= turns round.
func (d *Demand) channel(m *budget.Meter, p Pair) {
	payload := Part{Pair: p.child(m, 0, 0), Kind: StepChannel}
	if p.Subtype && p.Left.Node.Polarity == term.Receive {
		payload.Pair, payload.Turned = payload.Swap(), true
	}
	d.Parts = append(d.Parts, payload)
	d.then(StepContinue, p.child(m, 1, 1))
}

// guard is ? and !: φ ↔ ψ, and the continuations are related under φ. A subtype
// may assert more, and assume less.
func (d *Demand) guard(m *budget.Meter, p Pair) {
	stronger, weaker := p.Left.Cond(m, nil), p.Right.Cond(m, nil)
	if p.Subtype && p.Left.Node.Polarity == term.Receive {
		stronger, weaker = weaker, stronger
	}
	d.Given, d.Mismatch = stronger, GuardsDiffer
	if !stronger.Equal(weaker) {
		m.Spend(2 * (stronger.Size() + weaker.Size()))
		if d.Agree = logic.Implies(stronger, weaker); !p.Subtype {
			d.Agree = logic.And(d.Agree, logic.Implies(weaker, stronger))
		}
	}
	d.then(StepContinue, p.child(m, 0, 0))
}
