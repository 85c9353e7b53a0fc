package kernel

import (
	"errors"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// ErrInduction says that a repeat could not be checked as its Degree and Unroll
// propose. It may be right all the same.
var ErrInduction = errors.New("the rounds of a repeat do not follow the pattern of the first ones")

// repeat follows the body of s as many times as it says.
func (r *replayer) repeat(at position, s *Step) (position, error) {
	if len(s.Strides) > 0 && !r.region {
		return at, errors.New("a witness cannot say that the count of a repeat changes")
	}
	count, err := r.number(s)
	if err != nil {
		return at, err
	}
	for done := 0; ; done++ {
		r.m.Spend(1)
		left := count.Sub(poly.Int(int64(done)))
		switch {
		case r.holds(logic.Zero(left)):
			return at, nil
		case s.Degree > 0 && done >= s.Unroll && r.holds(logic.NonNegative(left)):
			return r.induct(at, s, poly.Int(int64(done)), left)
		case !r.holds(logic.Gt(left, poly.Poly{})):
			return at, errors.New("a repeat may not have that many rounds")
		}
		if at, err = r.round(at, s, poly.Int(int64(done))); err != nil {
			return at, err
		}
	}
}

func (r *replayer) round(at position, s *Step, number poly.Poly) (position, error) {
	r.rounds = append(r.rounds, number)
	at, err := r.run(at, s.Body)
	r.rounds = r.rounds[:len(r.rounds)-1]
	return at, err
}

// induct checks count rounds at once. It extrapolates from the first few to a
// pair P(i) for the start of round i, where P(0) is the current pair. Then, for
// every i below the count, the body must lead from P(i) to P(i+1).
func (r *replayer) induct(at position, s *Step, done, count poly.Poly) (position, error) {
	outer, samples := r.facts, []position{at}
	for i := range int64(s.Degree) {
		r.assume(logic.Lt(poly.Int(i), count))
		next, err := r.round(samples[i], s, done.AddConst(num.Of(i)))
		if err != nil {
			return at, err
		}
		samples = append(samples, next)
	}

	// The samples only suggest P. Any P that passes the check below will do, so
	// what was assumed to get them is dropped.
	r.facts = outer
	i := poly.Of(poly.Var(r.scope.Vars))
	r.scope.Vars++
	r.assume(logic.Lt(i, count))
	got, err := r.round(r.extrapolate(samples, i), s, done.Add(i))
	want := r.extrapolate(samples, i.AddConst(num.Of(1)))
	if err != nil || !r.same(got.Left, want.Left, s.SkipUnused) || !r.same(got.Right, want.Right, s.SkipUnused) {
		return at, &StepError{s, ErrInduction}
	}

	r.facts = outer
	last := r.extrapolate(samples, count)
	if count.Const.Mod(num.Of(2)).Is(1) { // a round may turn the pair, and two turn it back
		last.turned = samples[1].turned
	}
	return last, nil
}

// extrapolate returns P(i) by Newton's formula, as a sum over j of the binomial
// coefficient (i choose j) times the j-th difference of the samples.
func (r *replayer) extrapolate(samples []position, i poly.Poly) position {
	locals, binomials := piecewise.Locals{Next: r.scope.Vars}, []poly.Poly{poly.Int(1)}
	for j := range int64(len(samples) - 1) {
		product := binomials[j].Mul(r.m, i.AddConst(num.Of(-j)))
		binomials = append(binomials, locals.Apply(r.m, piecewise.Let{Op: piecewise.Div, A: product, B: poly.Int(j + 1)}))
	}
	r.scope.Vars = locals.Next
	r.assume(locals.Facts())
	left := r.extend(each(samples, func(p position) *term.Term { return p.Left }), binomials)
	right := r.extend(each(samples, func(p position) *term.Term { return p.Right }), binomials)
	return position{samples[0].With(left, right), samples[0].turned}
}

// extend extrapolates the indices of a term. A part whose samples differ in more
// than their indices stays as in the first.
func (r *replayer) extend(samples []*term.Term, binomials []poly.Poly) *term.Term {
	r.m.Spend(4 * len(samples))
	first, moves := samples[0], false
	for _, t := range samples {
		if moves = moves || t != first; t.Node != first.Node {
			return first
		}
	}
	if !moves {
		return first
	}
	newton := func(of func(*term.Term) poly.Poly) (sum poly.Poly) {
		differences := each(samples, of)
		for j, binomial := range binomials {
			sum = sum.Add(differences[0].Mul(r.m, binomial))
			for k := range len(samples) - 1 - j {
				differences[k] = differences[k+1].Sub(differences[k])
			}
		}
		return sum
	}
	delay := newton(func(t *term.Term) poly.Poly { return t.Delay() })
	if first.Node == nil {
		return first.After(delay)
	}
	args, indices := make([]*term.Term, len(first.Args)), make([]poly.Poly, len(first.Indices))
	for i := range args {
		args[i] = r.extend(each(samples, func(t *term.Term) *term.Term { return t.Args[i] }), binomials)
	}
	for i := range indices {
		indices[i] = newton(func(t *term.Term) poly.Poly { return t.Indices[i] })
	}
	return term.NewTerm(delay, first.Node, args, indices)
}

// same reports whether the facts make a and b one type.
func (r *replayer) same(a, b *term.Term, skipUnused bool) bool {
	r.m.Spend(2)
	if a == b {
		return true
	}
	same := a.Node == b.Node && a.Var == b.Var && a.Mirrored == b.Mirrored && r.holds(logic.Eq(a.Delay(), b.Delay()))
	for i := range a.Indices {
		same = same && r.holds(logic.Eq(a.Indices[i], b.Indices[i]))
	}
	for i := range a.Args {
		same = same && (skipUnused && a.Node.Variance[i] == term.Unused || r.same(a.Args[i], b.Args[i], skipUnused))
	}
	return same
}

func each[S, T any](list []S, f func(S) T) []T {
	images := make([]T, len(list))
	for i, element := range list {
		images[i] = f(element)
	}
	return images
}

// resolve returns the pair of a part, with each min, max, if and mod that the facts
// decide replaced by its value: an operand, or for a remainder one that has wrapped
// once. An index must be a polynomial to be extrapolated.
func (r *replayer) resolve(part Part) Pair {
	values := map[poly.Var]poly.Poly{}
	image := func(v poly.Var) poly.Poly {
		if value, known := values[v]; known {
			return value
		}
		return poly.Of(v)
	}
	for v, let := range part.Locals.All() {
		for _, value := range [...]poly.Poly{let.A, let.B, let.A.Sub(let.B), let.A.Add(let.B)} {
			if r.holds(logic.Eq(poly.Of(v), value)) {
				values[v] = value.Subst(r.m, image)
				break
			}
		}
	}
	if len(values) == 0 {
		return part.Pair
	}
	known := term.Rewriter{Store: r.s, Poly: func(p poly.Poly) poly.Poly { return p.Subst(r.m, image) }}
	return part.With(known.Rewrite(part.Left), known.Rewrite(part.Right))
}
