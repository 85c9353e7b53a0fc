package presburger_test

import (
	"flag"
	"math/big"
	"runtime"
	"strconv"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/presburger"
)

func v(i int) arith.Var { return arith.Var("v" + strconv.Itoa(i)) }

func c(n int) arith.Expr { return arith.Int(int64(n)) }

func each(n int, part func(i int) arith.Prop) []arith.Prop {
	parts := make([]arith.Prop, n)
	for i := range parts {
		parts[i] = part(i)
	}
	return parts
}

func total(n int, term func(i int) arith.Expr) arith.Expr {
	e := term(0)
	for i := 1; i < n; i++ {
		e = arith.Add(e, term(i))
	}
	return e
}

func power(e arith.Expr, n int) arith.Expr {
	if n == 1 {
		return e
	}
	return arith.Mul(e, power(e, n-1))
}

var largeSize = flag.Int("large.size", 500, "the length of the lists in the large inputs whose cost should be about linear")

func size() int { return *largeSize }

// long returns a number of some thousand digits.
func long(i int) arith.Expr {
	n := new(big.Int).Exp(big.NewInt(int64(3+2*i)), big.NewInt(3000), nil)
	return arith.Big(n.Add(n, big.NewInt(int64(i))))
}

// largeCases strain one dimension each. Where may is set, Unknown is fine too.
var largeCases = []struct {
	name string
	prop func() arith.Prop
	want presburger.Verdict
	may  bool
}{
	{"many values", func() arith.Prop {
		return arith.And(arith.Or(each(10_000, func(i int) arith.Prop { return arith.Eq(v(0), c(2*i)) })...), arith.Gt(v(0), c(19_990)))
	}, proved, false},
	{"many holes", func() arith.Prop {
		return arith.And(arith.And(each(10_000, func(i int) arith.Prop { return arith.Ne(v(0), c(i)) })...), arith.Lt(v(0), c(10_000)))
	}, refuted, false},
	{"many odd values", func() arith.Prop {
		return arith.And(arith.Or(each(1000, func(i int) arith.Prop { return arith.Eq(v(0), c(2*i+1)) })...), arith.Divides(2, v(0)))
	}, refuted, false},
	{"every value of a progression", func() arith.Prop {
		listed := arith.Or(each(size(), func(i int) arith.Prop { return arith.Eq(v(0), c(3*i)) })...)
		return arith.Not(arith.Iff(listed, arith.And(arith.Divides(3, v(0)), arith.Lt(v(0), c(3*size())))))
	}, refuted, false},
	{"ranges in two orders", func() arith.Prop {
		ranges := func(stride int) arith.Prop {
			return arith.Or(each(size(), func(i int) arith.Prop {
				low := 10 * (i * stride % size())
				return arith.And(arith.Le(c(low), arith.Sub(v(0), v(1))), arith.Lt(arith.Sub(v(0), v(1)), c(low+5)))
			})...)
		}
		return arith.And(ranges(1), arith.Not(ranges(7)))
	}, refuted, false},
	{"a table", func() arith.Prop {
		rows := arith.Or(each(size(), func(i int) arith.Prop { return arith.And(arith.Eq(v(0), c(i)), arith.Eq(v(1), c(i*i%97))) })...)
		return arith.And(rows, arith.Or(arith.Ge(v(1), c(97)), arith.Eq(v(1), c(5))))
	}, refuted, false},
	{"two lists", func() arith.Prop {
		list := func(x arith.Expr, from int) arith.Prop {
			return arith.Or(each(size(), func(i int) arith.Prop { return arith.Eq(x, c(from+4*i)) })...)
		}
		return arith.And(list(v(0), 0), list(v(1), 1), arith.Or(arith.Divides(2, v(1)), arith.Not(arith.Divides(2, v(0)))))
	}, refuted, false},
	{"a list and its shift", func() arith.Prop {
		list := func(x arith.Expr, from int) arith.Prop {
			return arith.Or(each(size(), func(i int) arith.Prop { return arith.Eq(x, c(from+i*i)) })...)
		}
		return arith.And(list(v(0), 0), arith.Eq(v(1), arith.Add(v(0), c(1))), arith.Not(list(v(1), 1)))
	}, refuted, false},
	{"a chain of ifs", func() arith.Prop {
		e := c(0)
		for i := range size() {
			e = arith.If(arith.Eq(v(0), c(i)), c(2*i), e)
		}
		return arith.Gt(e, arith.Mul(c(2), v(0)))
	}, refuted, false},
	{"the least of many", func() arith.Prop {
		var e arith.Expr = v(0)
		for i := range size() {
			e = arith.Min(e, v(i+1))
		}
		return arith.Gt(e, v(size()/2))
	}, refuted, false},
	{"many minima", func() arith.Prop {
		return arith.Gt(total(size(), func(i int) arith.Expr { return arith.Min(v(i), c(5)) }), c(5*size()))
	}, refuted, false},
	{"many bounds on a sum", func() arith.Prop {
		bounds := arith.And(each(size(), func(i int) arith.Prop { return arith.Le(v(i), c(i%7)) })...)
		return arith.And(bounds, arith.Gt(total(size(), func(i int) arith.Expr { return v(i) }), total(size(), func(i int) arith.Expr { return c(i % 7) })))
	}, refuted, false},
	{"many bounds met", func() arith.Prop {
		bounds := arith.And(each(size(), func(i int) arith.Prop { return arith.Le(v(i), c(3)) })...)
		return arith.And(bounds, arith.Eq(total(size(), func(i int) arith.Expr { return v(i) }), c(2*size())))
	}, proved, false},
	{"many constraints", func() arith.Prop {
		above := func(by int) arith.Prop {
			return arith.And(each(size(), func(i int) arith.Prop { return arith.Gt(v(i), c(i+by)) })...)
		}
		return arith.And(above(1), arith.Not(above(0)))
	}, refuted, false},
	{"many constraints on pairs", func() arith.Prop {
		above := func(by int) arith.Prop {
			return arith.And(each(size(), func(i int) arith.Prop { return arith.Gt(v(i), arith.Add(v(i+1), c(by))) })...)
		}
		return arith.And(above(1), arith.Not(above(0)))
	}, refuted, false},
	{"many equations", func() arith.Prop {
		shifted := func(from, by int) arith.Prop {
			return arith.And(each(size(), func(i int) arith.Prop { return arith.Eq(v(3*i+from), arith.Add(v(3*i+from+by), c(by))) })...)
		}
		return arith.And(shifted(0, 1), shifted(1, 1), arith.Not(shifted(0, 2)))
	}, refuted, false},
	{"many choices", func() arith.Prop {
		return arith.And(each(1000, func(i int) arith.Prop { return arith.Or(arith.Gt(v(i), c(3)), arith.Gt(v(i+1), c(5))) })...)
	}, proved, false},
	{"many congruences", func() arith.Prop {
		return arith.And(each(300, func(i int) arith.Prop { return arith.Divides(3, arith.Add(arith.Add(v(i), v(i+1)), c(1))) })...)
	}, proved, true},
	{"diamonds", func() arith.Prop {
		return arith.And(arith.And(each(40, func(i int) arith.Prop {
			return arith.Or(arith.Eq(v(i+1), arith.Add(v(i), c(1))), arith.Eq(v(i+1), arith.Add(v(i), c(2))))
		})...), arith.Lt(v(40), v(0)))
	}, refuted, false},
	{"long sum", func() arith.Prop {
		return arith.Eq(total(20_000, func(i int) arith.Expr { return arith.Mul(c(2+i%2), v(i)) }), c(1))
	}, refuted, true},
	{"long sum met", func() arith.Prop {
		return arith.Eq(total(20_000, func(i int) arith.Expr { return v(i) }), c(7))
	}, proved, false},
	{"deep alternation", func() arith.Prop {
		p := arith.Gt(v(0), c(50_000))
		for i := range 20_000 {
			p = arith.And(arith.Gt(v(0), c(i)), arith.Or(arith.Lt(v(0), c(i)), p))
		}
		return p
	}, proved, false},
	{"deep quantifiers", func() arith.Prop {
		p := arith.Prop(arith.True)
		for i := 40; i > 0; i -= 2 {
			p = arith.Forall(v(i-1), arith.Exists(v(i), arith.And(arith.Gt(v(i), arith.Add(v(i-1), v(i-2))), p)))
		}
		return p
	}, proved, false},
	{"many quantifiers", func() arith.Prop {
		p := arith.Prop(arith.True)
		for i := 5000; i > 0; i-- {
			p = arith.Exists(v(i), arith.And(arith.Gt(v(i), v(i-1)), p))
		}
		return p
	}, proved, true},
	{"pigeons", func() arith.Prop {
		return arith.And(each(14*14, func(i int) arith.Prop {
			if i/14 >= i%14 {
				return arith.Lt(v(i/14), c(13))
			}
			return arith.Ne(v(i/14), v(i%14))
		})...)
	}, refuted, true},
	{"dense", func() arith.Prop {
		g := seeded(1, shape{minVars: 60, maxVars: 60, coef: 100})
		return arith.And(each(30, func(int) arith.Prop {
			return arith.Eq(total(60, func(i int) arith.Expr { return arith.Mul(g.number(100), arith.Sub(v(i), c(i%2))) }), c(0))
		})...)
	}, proved, true},
	{"long numbers", func() arith.Prop {
		return arith.And(each(3, func(i int) arith.Prop {
			return arith.Eq(total(5, func(j int) arith.Expr { return arith.Mul(long(5*i+j), arith.Sub(v(j), c(j))) }), c(0))
		})...)
	}, proved, true},
	{"long divisors", func() arith.Prop {
		return arith.And(each(4, func(i int) arith.Prop {
			return &arith.Divisibility{Divisor: long(i).(arith.Const), Operand: arith.Add(arith.Mul(long(i+4), v(0)), long(i+4))}
		})...)
	}, proved, true},
	{"large Frobenius", func() arith.Prop {
		paid := arith.Exists("a", arith.Exists("b", arith.Eq(v(0), arith.Add(arith.Mul(c(100_003), arith.Var("a")), arith.Mul(c(100_019), arith.Var("b"))))))
		return arith.And(arith.Ge(v(0), arith.Mul(c(100_002), c(100_018))), arith.Not(paid))
	}, refuted, true},
	{"high degree", func() arith.Prop {
		return arith.And(arith.Gt(v(1), c(5)), arith.Gt(power(v(0), 120), power(arith.Add(v(1), c(1)), 125)))
	}, proved, true},
	{"many terms", func() arith.Prop {
		return arith.Eq(power(total(12, func(i int) arith.Expr { return v(i) }), 12), c(4096))
	}, proved, true},
	{"repeated squaring", func() arith.Prop {
		return arith.And(arith.Gt(v(0), c(1)), arith.And(each(40, func(i int) arith.Prop { return arith.Eq(v(i+1), arith.Mul(v(i), v(i))) })...))
	}, proved, true},
	{"sum of cubes", func() arith.Prop {
		return arith.And(arith.Gt(arith.Mul(v(0), v(1)), c(0)), arith.Eq(arith.Add(power(v(0), 3), power(v(1), 3)), power(v(2), 3)))
	}, refuted, true},
}

func TestLargeInputEnds(t *testing.T) {
	for _, tt := range largeCases {
		steps := int64(20_000_000)
		if tt.may {
			steps = 1_000_000
		}
		got, err := presburger.Satisfiable(t.Context(), tt.prop(), presburger.Budget(steps))
		if err != nil || got.Verdict != tt.want && (!tt.may || got.Verdict != presburger.Unknown) {
			t.Errorf("%s: got %v (%v), %v; want %v", tt.name, got.Verdict, got.Cause, err, tt.want)
		}
	}
}

// BenchmarkLargeInput shows whether a step costs about the same time and memory everywhere.
func BenchmarkLargeInput(b *testing.B) {
	for _, tt := range largeCases {
		b.Run(tt.name, func(b *testing.B) {
			var before, after runtime.MemStats
			p, steps := tt.prop(), int64(0)
			runtime.ReadMemStats(&before)
			for b.Loop() {
				steps += satisfiable(b, p).Steps
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(float64(steps)/float64(b.N), "steps")
			b.ReportMetric(float64(b.Elapsed())/float64(steps), "ns/step")
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(steps), "B/step")
		})
	}
}
