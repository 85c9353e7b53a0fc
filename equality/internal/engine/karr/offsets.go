package karr

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/domain"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Offsets guesses that two names with the same type arguments, whose indices differ
// by constants one by one, are related whenever that is so. That is how two copies
// of one protocol compare, and it needs no graph. It returns nil for any other pair.
func Offsets(m *budget.Meter, domains domain.Domains, p kernel.Pair) *kernel.Closure {
	identical := func(a, b *term.Term) bool { return term.Identical(m, a, b) }
	if len(p.Left.Indices) == 0 || !slices.EqualFunc(p.Left.Args, p.Right.Args, identical) {
		return nil
	}
	args := make([]*term.Term, len(p.Left.Args))
	for i := range args {
		args[i] = term.Variable(term.TypeVar(i))
	}
	return offsets(m, domains, p, args, args)
}

// OffsetsUnder is [Offsets] below a claim with premises. The guess keeps the type
// arguments, and has the premises that relate them.
func OffsetsUnder(m *budget.Meter, domains domain.Domains, p kernel.Pair, claim *kernel.Closure) *kernel.Closure {
	// The guess numbers its index variables afresh, so no type may mention the old ones.
	indexed := func(t *term.Term) bool { return t.Width() > 0 }
	m.Spend(len(claim.Premises) + len(p.Left.Args) + len(p.Right.Args))
	if slices.ContainsFunc(p.Left.Args, indexed) || slices.ContainsFunc(p.Right.Args, indexed) ||
		slices.ContainsFunc(claim.Premises, func(p kernel.Pair) bool { return indexed(p.Left) || indexed(p.Right) }) {
		return nil
	}
	guess := offsets(m, domains, p, p.Left.Args, p.Right.Args)
	if guess != nil {
		guess.Premises = claim.Premises
		guess.Types = max(guess.Types, claim.Types)
	}
	return guess
}

func offsets(m *budget.Meter, domains domain.Domains, p kernel.Pair, leftArgs, rightArgs []*term.Term) *kernel.Closure {
	count := len(p.Left.Indices)
	if count == 0 || count != len(p.Right.Indices) {
		return nil
	}
	m.Spend(8 + 2*count + len(p.Left.Args))
	indices := make([]poly.Poly, 2*count)
	left, right := indices[:count:count], indices[count:]
	for i, a := range p.Left.Indices {
		b := p.Right.Indices[i]
		if !a.SameTerms(b) {
			return nil
		}
		v := poly.Numbered(i, p.Left.Node.Signed(i) && p.Right.Node.Signed(i))
		left[i], right[i] = poly.Of(v), poly.Of(v)
		if gap := b.Const.Sub(a.Const); gap.Sign() > 0 {
			right[i] = right[i].AddConst(gap)
		} else {
			left[i] = left[i].AddConst(gap.Neg())
		}
	}
	p.Left, p.Right = term.NewTerm(poly.Poly{}, p.Left.Node, leftArgs, left), term.NewTerm(poly.Poly{}, p.Right.Node, rightArgs, right)
	scope := kernel.Scope{Vars: count, Types: max(p.Left.TypeWidth(), p.Right.TypeWidth())}
	return &kernel.Closure{Pair: p, Constraint: logic.And(domains.Valid(m, p.Left), domains.Valid(m, p.Right)), Scope: scope}
}
