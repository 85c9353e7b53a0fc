package kernel

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Pair stands for Left = Right, or for Left <= Right.
type Pair struct {
	Left, Right *term.Term
	Subtype     bool
	Silent      bool // promises are no steps of the conversation
}

// With returns two other types in the same relation.
func (p Pair) With(left, right *term.Term) Pair { return Pair{left, right, p.Subtype, p.Silent} }

// Swap returns the pair the other way round.
func (p Pair) Swap() Pair { return p.With(p.Right, p.Left) }

// Heads returns the pair without its delays.
func (p Pair) Heads() Pair { return p.With(p.Left.Head(), p.Right.Head()) }

// Subst returns the pair with values in place of its index variables.
func (p Pair) Subst(s *term.Store, value func(poly.Var) poly.Poly) Pair {
	r := term.Rewriter{Store: s, Poly: func(index poly.Poly) poly.Poly { return index.Subst(s.Meter, value) }}
	return p.With(r.Rewrite(p.Left), r.Rewrite(p.Right))
}

// Delayed reports whether a side begins with a delay.
func (p Pair) Delayed() bool { return p.Left.Delayed() || p.Right.Delayed() }

// Splits reports whether a side, past its delay, begins with a conditional.
func (p Pair) Splits() bool { return isConditional(p.Left) || isConditional(p.Right) }

// Settles reports whether a side, past its delay, begins with a silent promise, and none with a conditional.
func (p Pair) Settles() bool {
	return p.Silent && (isPromise(p.Left) || isPromise(p.Right)) && !p.Splits()
}

// Unspoken reports whether the pair splits or settles. That comes before its delays,
// and is never a step of a trace.
func (p Pair) Unspoken() bool { return p.Splits() || p.Settles() }

func isConditional(t *term.Term) bool { return t.Node != nil && t.Node.Form == term.Conditional }

// Size is the number of names and variables in both sides. No rule depends on it.
func (p Pair) Size() int { return int(p.Left.Size) + int(p.Right.Size) }

// Joins reports whether both sides are names that may be met again. No rule depends on it.
func (p Pair) Joins() bool {
	return p.Left.Node != nil && p.Right.Node != nil && (p.Left.Node.Join || p.Right.Node.Join)
}

// Argument returns what V[A] ≡ V[B] asks of type argument i, by the variance of
// V. It reports false if V never observes that argument.
func (p Pair) Argument(i int) (Pair, bool) {
	variance := p.Left.Node.Variance[i]
	arguments := p.With(p.Left.Args[i], p.Right.Args[i])
	if arguments.Subtype && variance == term.Contravariant {
		return arguments.Swap(), true
	}
	arguments.Subtype = arguments.Subtype && variance == term.Covariant
	return arguments, variance != term.Unused
}

// A Closure is the paper's ⟨V; C; A ≡ B⟩. It stands for all its instances: every
// choice of numbers and of types that meets Constraint and Premises.
type Closure struct {
	Pair
	Constraint *logic.Formula
	Premises   []Pair
	Scope
}

// A Scope is the paper's V: the variables in use are those with lower numbers.
type Scope struct {
	Vars  int
	Types term.TypeVar
}

// maxScope leaves half of all numbers for fresh variables, more than memory can
// hold. From a larger scope they could wrap round to a variable that is in use.
const maxScope = poly.MaxWidth / 2

// contains reports whether p mentions only variables of s. If it had others, a
// variable that a rule takes to be fresh could be one of them.
func (s Scope) contains(p Pair) bool {
	return max(p.Left.Width(), p.Right.Width()) <= s.Vars && max(p.Left.TypeWidth(), p.Right.TypeWidth()) <= s.Types
}
