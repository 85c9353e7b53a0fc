package term

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/types"
)

// The methods here give the parts of the unfolding of a term that is a name,
// and ignore its delay. A min, max, if, div or mod in the part becomes a local
// of l, whose Next must lie above every variable in use. Such a part depends on l,
// and so is not remembered.

// Child returns part i of t, unless the form is a quantifier.
func (s *Store) Child(t *Term, l *piecewise.Locals, i int) *Term {
	s.Spend(1)
	e := s.own(t)
	if e == nil || e.firstPart == 0 {
		e = s.withParts(t)
	}
	place := int(e.firstPart) - 1 + i
	if s.parts[place] != nil {
		return s.parts[place]
	}
	return s.newChild(t, l, i, place)
}

func (s *Store) newChild(t *Term, l *piecewise.Locals, i, place int) *Term {
	era := s.era
	f := s.open(t, l)
	f.resolve()
	part := f.use(f.of.Node.part(i))
	f.close(l)
	if !f.usedLocals && s.era == era {
		s.parts[place] = part
	}
	return part
}

// UnderIndex returns what follows in t when a number is exchanged.
func (s *Store) UnderIndex(t *Term, l *piecewise.Locals, number poly.Poly) *Term {
	f := s.open(t, l)
	f.resolve()
	f.binder = f.of.Node.Written.(*types.IndexQuantifier).Var
	f.number = number
	next := f.use(f.of.Node.part(0))
	f.close(l)
	return next
}

// UnderType returns what follows in t when a type is exchanged.
func (s *Store) UnderType(t *Term, l *piecewise.Locals, arg *Term) *Term {
	f := s.open(t, l)
	f.resolve()
	f.boundType = arg
	next := f.use(f.of.Node.part(0))
	f.close(l)
	return next
}

// Cond returns the condition of a guard or a conditional.
func (s *Store) Cond(t *Term, l *piecewise.Locals) *logic.Formula {
	s.Spend(1)
	if known := s.entryOf(t).cond; known != nil {
		return known
	}
	f := s.open(t, l)
	f.resolve()
	cond := s.latest.cond
	if !sameCondition(s.latest.term, f.of) {
		cond = f.prop(conditionOf(f.of.Node))
	}
	f.close(l)
	if !f.usedLocals {
		s.entryOf(t).cond = cond
		s.latest = entry{term: f.of, cond: cond}
	}
	return cond
}

func conditionOf(n *Node) arith.Prop {
	if guard, ok := n.Written.(*types.Guard); ok {
		return guard.Cond
	}
	return n.Written.(*types.IfElse).Cond
}

// sameCondition reports whether a, which may be nil, and b have one comparison of the same
// indices. The two sides of a goal most often do, and then share its formula.
func sameCondition(a, b *Term) bool {
	if a == nil || a.Node.Parameters != b.Node.Parameters || len(a.Indices) > fewIndices {
		return false
	}
	p, _ := conditionOf(a.Node).(*arith.Comparison)
	q, _ := conditionOf(b.Node).(*arith.Comparison)
	return p != nil && q != nil && *p == *q && slices.EqualFunc(a.Indices, b.Indices, poly.Poly.Equal)
}

// fewIndices are compared more quickly than a comparison is multiplied out.
const fewIndices = 4

// Amount returns the potential that t pays or gets.
func (s *Store) Amount(t *Term, l *piecewise.Locals) poly.Poly {
	f := s.open(t, l)
	f.resolve()
	amount := f.expr(t.Node.Written.(*types.Potential).Amount)
	f.close(l)
	return amount
}

// Instantiate returns what a use in the definition of t stands for.
func (s *Store) Instantiate(t *Term, l *piecewise.Locals, u Use) *Term {
	f := s.open(t, l)
	part := f.use(u)
	f.close(l)
	return part
}

// Prop returns what a proposition about the parameters of t says of its indices. Nil is
// true. If l is nil, a min, max, if, div or mod becomes cases and quantifiers.
func (s *Store) Prop(t *Term, l *piecewise.Locals, p arith.Prop) *logic.Formula {
	f := s.open(t, l)
	if l == nil {
		s.reader.environment = f.environment
		return lower.Prop(s.Meter, p, s.reader.variable)
	}
	formula := f.prop(p)
	f.close(l)
	return formula
}

// part returns part i of the body. The parts of a mirror are the duals of the original's,
// but for a payload, which stays as it is.
func (n *Node) part(i int) Use {
	u := n.Body[i]
	payload := n.Form == Channel && i == 0
	if n.mirrored && !payload {
		u.Dual = !u.Dual
	}
	return u
}
