package kernel

import (
	"errors"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// tries is the number of rounds at whose start a repeat tries to leap.
const tries = 4

// repeat follows the body of s as many times as it says. It goes round by round
// until the rest can be checked in one pass.
func (r *replayer) repeat(at position, s *Step) (position, error) {
	if s.Value.Sign() < 0 {
		return at, errors.New("the count is negative")
	}
	for done := int64(0); num.Of(done).Cmp(s.Value) < 0; done++ {
		r.m.Spend(1)
		next, err := r.round(at, s, poly.Int(done))
		if err != nil {
			return at, err
		}
		if left := s.Value.Sub(num.Of(done)); done < tries && left.Cmp(num.Of(tries)) > 0 {
			if last, ok := r.leap(at, next, s, done, left); ok {
				r.peeled = max(r.peeled, done)
				return last, nil
			}
		}
		at = next
	}
	return at, nil
}

func (r *replayer) round(at position, s *Step, round poly.Poly) (position, error) {
	r.rounds = append(r.rounds, round)
	at, err := r.run(at, s.Body)
	r.rounds = r.rounds[:len(r.rounds)-1]
	return at, err
}

// leap checks the rounds that are left by induction. The first of them led from
// indices v to v + d. For every i below their count, the body must lead from
// v + i·d to v + (i+1)·d.
func (r *replayer) leap(first, second position, s *Step, done int64, left num.Int) (position, bool) {
	// Unused arguments may grow as they like. Only the last try lets them go stale.
	lax := done == tries-1
	along := func(k poly.Poly) (position, bool) {
		a, ok := r.extend(first.Left, second.Left, k, lax)
		b, ok2 := r.extend(first.Right, second.Right, k, lax)
		return position{Pair{a, b, first.Subtype}, first.turned}, ok && ok2
	}
	i := poly.Of(poly.Var(len(r.rounds)))
	from, ok := along(i)
	if !ok {
		return first, false
	}
	outer := r.facts
	r.facts = outer.And(r.m, logic.Lt(i, poly.Constant(left)))
	got, err := r.round(from, s, i.AddConst(num.Of(done)))
	want, _ := along(i.AddConst(num.Of(1)))
	ok = err == nil && r.same(got.Left, want.Left, lax) && r.same(got.Right, want.Right, lax)
	r.facts = outer

	last, _ := along(poly.Constant(left))
	if second.turned != first.turned && left.Mod(num.Of(2)).Is(1) {
		last.turned = second.turned
	}
	return last, ok
}

// extend returns a + k·(b - a), if a and b differ in their indices alone.
func (r *replayer) extend(a, b *term.Term, k poly.Poly, lax bool) (*term.Term, bool) {
	r.m.Spend(4)
	if a == b {
		return a, true
	}
	if a.Node != b.Node || a.Var != b.Var || a.Mirrored != b.Mirrored {
		return nil, false
	}
	along := func(p, q poly.Poly) poly.Poly { return p.Add(q.Sub(p).Mul(r.m, k)) }
	if a.Node == nil {
		return a.After(along(a.Delay, b.Delay)), true
	}
	args, indices := make([]*term.Term, len(a.Args)), make([]poly.Poly, len(a.Indices))
	for i := range args {
		ok := true
		if args[i] = a.Args[i]; !lax || a.Node.Variance[i] != term.Unused {
			args[i], ok = r.extend(a.Args[i], b.Args[i], k, lax)
		}
		if !ok {
			return nil, false
		}
	}
	for i := range indices {
		indices[i] = along(a.Indices[i], b.Indices[i])
	}
	return term.NewTerm(along(a.Delay, b.Delay), a.Node, args, indices), true
}

// same reports whether a and b are one type in every round.
func (r *replayer) same(a, b *term.Term, lax bool) bool {
	r.m.Spend(2)
	if a == b {
		return true
	}
	if a.Node != b.Node || a.Var != b.Var || a.Mirrored != b.Mirrored || !r.holds(logic.Eq(a.Delay, b.Delay)) {
		return false
	}
	for i := range a.Indices {
		if !r.holds(logic.Eq(a.Indices[i], b.Indices[i])) {
			return false
		}
	}
	for i := range a.Args {
		if (!lax || a.Node.Variance[i] != term.Unused) && !r.same(a.Args[i], b.Args[i], lax) {
			return false
		}
	}
	return true
}
