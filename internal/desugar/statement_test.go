package desugar_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
)

func numbers(values ...int64) []num.Int {
	var list []num.Int
	for _, value := range values {
		list = append(list, num.Of(value))
	}
	return list
}

func TestExtraVariablesAreDefined(t *testing.T) {
	const claim = "{n}{i : int | i < n} : t{max(n, 3)} = t{if(i < 0, 7, n)}\n"
	src := termtest.Load(t, "type t{n} = |{n}> 1\neqtype "+claim+"check q"+claim)
	termtest.Run(t, func(s *term.Store) {
		for _, st := range []desugar.Statement{src.Query(s), desugar.Equation(s, src.Table.Equations()[0])} {
			if len(st.Variables) != 4 || st.Variables[0] != poly.Numbered(0, false) || st.Variables[1] != poly.Numbered(1, true) {
				t.Fatalf("got the variables %v", st.Variables)
			}
			holds := func(values []num.Int) bool {
				return st.Constraint.Subst(s.Meter, func(v poly.Var) poly.Poly { return poly.Constant(values[v.Index()]) }) == logic.True
			}
			for _, want := range [][]num.Int{numbers(1, -1, 3, 7), numbers(5, 2, 5, 5)} {
				if got := st.Values(s.Meter, want[:2]); fmt.Sprint(got) != fmt.Sprint(want) || !holds(want) {
					t.Errorf("got the values %v, want %v, which meet %v", got, want, st.Constraint)
				}
			}
			if holds(numbers(1, -1, 4, 7)) || holds(numbers(5, 5, 5, 5)) {
				t.Errorf("the constraint %v is too weak", st.Constraint)
			}
		}
	})
}

func TestAnUndecidedConditionGivesNoValue(t *testing.T) {
	src := termtest.Load(t, "type t{n} = |{n}> 1\ncheck q{n} : t{if(?x. ?y. ?z. x*x*x + y*y*y = z*z*z + n, 1, 0)} = 1")
	s := term.NewStore(budget.New(context.Background(), 1_000_000))
	var limit *budget.LimitError
	err := s.Run(func() {
		st := src.Query(s)
		t.Errorf("got the values %v", st.Values(s.Meter, numbers(114)))
	})
	if !errors.As(err, &limit) {
		t.Errorf("got %v, want a limit", err)
	}
}

// Lifters and the room of a store are used again, also after the meter has stopped a query.
func TestAStoppedQueryLeavesNothingBehind(t *testing.T) {
	const head = library + "\ncheck q[a][b][c]{n}{m} : "
	first := termtest.Load(t, head+"c * rec x{k = n}. ({m}) ?[b]. ?{?n. ?m. n+m > k}. +{ p : b -o x{m}, q : late[a][c]{k} } = c")
	second := termtest.Load(t, head+"rec y. |{n+m}> (a -o y) = +{ p : b, q : ticks{m} }")
	q := second.Queries[0]
	all := termtest.Run(t, func(s *term.Store) { first.Query(s) })
	want := termtest.Run(t, func(s *term.Store) { second.Query(s) })
	s := term.NewStore(nil)
	for limit := range all {
		s.Meter = budget.New(context.Background(), 1_000_000)
		s.Try(limit, func() { first.Query(s) })
		s.Recycle()
		s.Meter = budget.New(context.Background(), 1_000_000)
		st := second.Query(s)
		if s.Used() != want {
			t.Fatalf("after a stop at %d, a query takes %d steps, and otherwise %d", limit, s.Used(), want)
		}
		compareAll(t, s, second.Table, st, termtest.ContextOf(q), q.Left, q.Right)
		checkNodes(t, s, second.Table, st)
		s.Recycle()
	}
}
