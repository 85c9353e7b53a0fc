package simplex_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/simplex"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

const unknowns = 3

// An inequality says that the unknowns times their coefficients, plus the last entry, are at least 0.
type inequality [unknowns + 1]int64

// feasible decides inequalities over the rationals by the elimination of Fourier and Motzkin.
func feasible(system []inequality) bool {
	for v := range unknowns {
		var rest []inequality
		for _, lower := range system {
			if lower[v] == 0 {
				rest = append(rest, lower)
			}
			for _, upper := range system {
				if lower[v] <= 0 || upper[v] >= 0 {
					continue
				}
				var sum inequality
				for i := range sum {
					sum[i] = lower[v]*upper[i] - upper[v]*lower[i]
				}
				rest = append(rest, sum)
			}
		}
		system = rest
	}
	return !slices.ContainsFunc(system, func(q inequality) bool { return q[unknowns] < 0 })
}

// A problem is a tableau together with what its variables and reasons stand for.
type problem struct {
	simplex.Tableau
	random   *rand.Rand
	forms    []inequality // by variable, without a constant
	asserted []inequality // by reason
}

func newProblem(t *rapid.T) *problem {
	p := &problem{random: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}
	p.Reset(budget.New(context.Background(), 1<<60))
	p.forms = make([]inequality, unknowns)
	for v := range unknowns {
		p.forms[p.NewVar()][v] = 1
	}
	return p
}

func (p *problem) addForm() {
	var form inequality
	var entries []simplex.Entry
	for v := range unknowns {
		form[v] = p.random.Int64N(9) - 4
		if form[v] != 0 {
			entries = append(entries, simplex.Entry{Var: simplex.Var(v), Coef: num.Of(form[v])})
		}
	}
	p.NewForm(entries)
	p.forms = append(p.forms, form)
}

// bounded returns the inequality that bounds v by c.
func (p *problem) bounded(v simplex.Var, side simplex.Side, c int64) inequality {
	q := p.forms[v]
	q[unknowns] = -c
	if side == simplex.Upper {
		for i := range q {
			q[i] = -q[i]
		}
	}
	return q
}

func (p *problem) pick() (simplex.Var, simplex.Side) {
	return simplex.Var(p.random.IntN(len(p.forms))), simplex.Side(p.random.IntN(2))
}

// tighten adds a random bound, and reports whether the tableau finds a solution.
func (p *problem) tighten() bool {
	v, side := p.pick()
	c := p.random.Int64N(15) - 7
	p.asserted = append(p.asserted, p.bounded(v, side, c))
	return p.Assert(v, side, num.Of(c), simplex.Reason(len(p.asserted)-1)) && p.Check()
}

func (p *problem) value(v simplex.Var) *big.Rat {
	n, d := p.Value(v)
	return new(big.Rat).SetFrac(n.Big(), d.Big())
}

func (p *problem) eval(q inequality) *big.Rat {
	sum := big.NewRat(q[unknowns], 1)
	for v := range simplex.Var(unknowns) {
		sum.Add(sum, new(big.Rat).Mul(big.NewRat(q[v], 1), p.value(v)))
	}
	return sum
}

func (p *problem) checkAssignment(t *rapid.T) {
	for v, form := range p.forms {
		if got, want := p.value(simplex.Var(v)), p.eval(form); got.Cmp(want) != 0 {
			t.Fatalf("the form %v is said to be %v, and is %v", form, got, want)
		}
	}
	for _, q := range p.asserted {
		if p.eval(q).Sign() < 0 {
			t.Fatalf("the assignment breaks %v", q)
		}
	}
}

// Each answer is checked by its own evidence. Forms are added between pivots, and a
// bound that fails is taken back.
func TestAssignmentsHoldAndConflictsAreContradictory(t *testing.T) {
	conflicts := 0
	testenv.Check(t, 300, func(t *rapid.T) {
		p := newProblem(t)
		for range 12 {
			if p.random.IntN(2) == 0 {
				p.addForm()
			}
			mark := p.Mark()
			if !p.tighten() {
				var blamed []inequality
				for _, why := range p.Conflict {
					blamed = append(blamed, p.asserted[why])
				}
				if feasible(blamed) {
					t.Fatalf("the conflict %v has a solution", blamed)
				}
				conflicts++
				p.Undo(mark)
				p.asserted = p.asserted[:len(p.asserted)-1]
				if !p.Check() {
					t.Fatalf("%v has no solution after Undo", p.asserted)
				}
			}
			p.checkAssignment(t)
		}
	})
	if conflicts == 0 {
		t.Error("no system was contradictory")
	}
}

func TestOptimizeReachesTheEdge(t *testing.T) {
	outcomes := map[bool]int{}
	testenv.Check(t, 300, func(t *rapid.T) {
		p := newProblem(t)
		for range 6 {
			p.addForm()
			if !p.tighten() {
				return
			}
		}
		v, side := p.pick()
		bounded := p.Optimize(v, side)
		outcomes[bounded]++
		p.checkAssignment(t)
		// No value is beyond the best, not even by a thousandth. If there is no best, one is far beyond.
		const parts = 1000
		best := p.value(v)
		outward := int64(2*side) - 1
		beyond := p.bounded(v, side.Other(), 0)
		for i := range beyond {
			beyond[i] *= parts * best.Denom().Int64()
		}
		beyond[unknowns] = -outward*parts*best.Num().Int64() - 1
		if !bounded {
			beyond = p.bounded(v, side.Other(), outward*1_000_000)
		}
		if feasible(append(p.asserted, beyond)) == bounded {
			t.Fatalf("under %v, side %d of %v: bounded is %v, at %v", p.asserted, side, p.forms[v], bounded, best)
		}
	})
	if outcomes[true] == 0 || outcomes[false] == 0 {
		t.Errorf("the cases are one-sided: %v", outcomes)
	}
}

// A row this long is first tried by moving its variables from bound to bound.
func TestLongRow(t *testing.T) {
	const n = 100
	for least, want := range map[int64]bool{2*n - 1: true, 2 * n: true, 2*n + 1: false} {
		var lp simplex.Tableau
		lp.Reset(budget.New(t.Context(), 1<<60))
		var entries []simplex.Entry
		for range n {
			v := lp.NewVar()
			lp.Assert(v, simplex.Lower, num.Of(0), 0)
			lp.Assert(v, simplex.Upper, num.Of(2), 0)
			entries = append(entries, simplex.Entry{Var: v, Coef: num.Of(1)})
		}
		sum := lp.NewForm(entries)
		lp.Assert(sum, simplex.Lower, num.Of(least), 1)
		if got := lp.Check(); got != want || got && lp.Compare(sum, num.Of(least)) < 0 {
			t.Errorf("%d numbers up to 2 with a sum of at least %d: got %v", n, least, got)
		}
	}
}
