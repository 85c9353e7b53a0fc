package acceptance

import (
	"fmt"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// sample draws values for the variables of q, and returns the query about just those.
func sample(t *rapid.T, q equality.Query) (arith.Model, equality.Query) {
	values, with := arith.Model{}, map[arith.Var]arith.Expr{}
	for i, v := range q.Vars {
		least := int64(0)
		if i < len(q.Sorts) && q.Sorts[i] == arith.Integer {
			least = -4
		}
		n := rapid.Int64Range(least, 7).Draw(t, string(v))
		values[v], with[v] = big.NewInt(n), arith.Int(n)
	}
	closed := types.Substitution{Indices: with}
	return values, equality.Query{Left: types.Subst(q.Left, closed), Right: types.Subst(q.Right, closed), Subtype: q.Subtype}
}

// holdsAt reports whether p is known to hold at the values.
func holdsAt(t reporter, p arith.Prop, values arith.Model) bool {
	with := map[arith.Var]arith.Expr{}
	for v, n := range values {
		with[v] = arith.Big(n)
	}
	answer := must(presburger.Satisfiable(background, arith.SubstProp(arith.And(p), with)))(t)
	return answer.Verdict == presburger.Proved
}

func TestConditionsAgreeWithTheOracle(t *testing.T) {
	for _, language := range []equalitytest.Language{{}, paperReading.Language, silentReading.Language, {Conditionals: true}} {
		t.Run(fmt.Sprintf("%+v", language), func(t *testing.T) {
			var opts []equality.Option
			if language.Silent {
				opts = append(opts, equality.SilentGuards())
			}
			var cases, exact, proper, inside, refuted int
			testenv.Check(t, 60, func(t *rapid.T) {
				p := language.MutatedPairs().Filter(func(p equalitytest.Pair) bool { return len(p.Query.Vars) > 0 }).Draw(t, "pair")
				checker := must(equality.New(p.Signature, opts...))(t)
				steps := rapid.SampledFrom([]int64{600_000, 600_000, 600_000, 5000}).Draw(t, "budget")
				c := must(checker.When(background, p.Query, equality.Budget(steps)))(t)
				if cases++; c.Exact {
					exact++
				}
				if _, constant := c.Holds.(arith.Bool); !constant {
					proper++
				}
				for range 6 {
					values, closed := sample(t, p.Query)
					allowed := holdsAt(t, p.Query.Constraints, values)
					holds := holdsAt(t, c.Holds, values)
					fails := holdsAt(t, arith.Not(arith.Or(c.Holds, c.Open)), values)
					if !allowed || !holds && !fails {
						continue
					}
					// The oracle sees only so far, so a witness from the checker may stand in for its own.
					truth := must(language.Bisimulate(p.Signature, closed, equalitytest.Bounds{Pairs: 100, Number: 2}))(t).Verdict
					if fails && truth == equality.Unknown {
						r := must(checker.Check(background, closed, modest))(t)
						if truth = r.Verdict; r.Witness != nil && language.Replay(p.Signature, closed, r.Witness) != nil {
							truth = equality.Unknown
						}
					}
					switch {
					case holds && truth == equality.Counterexample, fails && truth == equality.Success:
						t.Fatalf("%v, but at %v: %v", c, values, truth)
					case holds:
						inside++
					case truth == equality.Counterexample:
						refuted++
					}
				}
			})
			t.Logf("%d cases, %d exact, %d neither true nor false; %d values inside, %d refuted outside", cases, exact, proper, inside, refuted)
			if !t.Failed() && (3*exact < 2*cases || proper == 0 || inside == 0 || refuted == 0) {
				t.Error("too few cases of some kind")
			}
		})
	}
}

// A question is a query with its exact condition.
type question struct {
	syntax.Query
	file string
	sig  *signature.Signature
	want arith.Prop
}

func questions(t reporter) (all []question) {
	const folder = "../../testdata/when"
	conditions := map[string]string{}
	for line := range strings.Lines(string(must(os.ReadFile(folder + "/conditions.tsv"))(t))) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		conditions[fields[1]] = fields[2]
	}
	for _, doc := range loadFolder(t, folder) {
		for _, q := range doc.Queries {
			guard := load(t, q.Name, []byte("check q : ?{"+conditions[q.Name]+"}. 1 = 1")).Queries[0].Left
			all = append(all, question{q, doc.name, doc.sig, guard.(*types.Guard).Cond})
		}
	}
	return all
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// A thirteenth of the default budget keeps the test short, and -long gives it all. A
// condition that is not exact within it must still be right.
func TestConditions(t *testing.T) {
	steps, mostInexact := int64(1_500_000), 4
	if *long {
		steps, mostInexact = 20_000_000, 1
	}
	var inexact []string
	var lengths []float64
	for _, question := range questions(t) {
		q, checker := query(question.Query), must(equality.New(question.sig))(t)
		c := must(checker.When(background, q, equality.Budget(steps)))(t)
		var integers []arith.Var
		for i, sort := range q.Sorts {
			if sort == arith.Integer {
				integers = append(integers, q.Vars[i])
			}
		}
		// The true condition lies between what is proved, and that together with what is open.
		between := arith.And(arith.Implies(c.Holds, question.want), arith.Implies(question.want, arith.Or(c.Holds, c.Open)))
		if a := must(presburger.Entails(background, q.Constraints, between, presburger.Integers(integers...)))(t); a.Verdict != presburger.Proved {
			t.Errorf("%s: %v, want %v (%v at %v)", question.Name, c, question.want, a.Verdict, a.Values)
		}
		if c.Exact != (c.Open == arith.False) {
			t.Errorf("%s: exact is %v, and %v is open", question.Name, c.Exact, c.Open)
		}
		q.Constraints = arith.And(q.Constraints, c.Holds)
		if err := checker.Verify(background, q, equality.Result{Verdict: equality.Success, Proof: c.Proof}); err != nil {
			t.Errorf("%s: the proof under %v: %v", question.Name, c.Holds, err)
		}
		if !c.Exact {
			inexact = append(inexact, question.Name)
			continue
		}
		lengths = append(lengths, float64(len(c.Holds.String()))/float64(len(question.want.String())))
	}
	t.Logf("not exact: %v; the median length is %.2f of that written", inexact, median(lengths))
	if len(inexact) > mostInexact || median(lengths) > 2 {
		t.Error("too few conditions are exact, or they are too long")
	}
}

// Each of these takes many regions. The answer must still have the start at which the two
// sides are alike, and be short enough to read.
func TestInexactConditions(t *testing.T) {
	doc := load(t, "", []byte(`
		type s{u}{c} = &{ add : !z. !{z <= 10}. ?r. ?{r = min(u, c)}. s{(u+z) mod 4096}{c} }
		type t{c}{u} = &{ add : !z. !{z < 11}. ?r. ?{r = min(c, u)}. t{c}{(u+z) mod 4096} }
		check turned{u}{v}{c} : s{u}{c} = t{c}{v}
		type double{u}{m} = +{ go : ?{u <= m}. double{2*u+1}{m} }
		type twice{u}{m}  = +{ go : ?{u < m+1}. twice{u+u+1}{m} }
		check shifted{u}{v}{m} : double{u+3}{m} = twice{v}{m}`))
	u, v := arith.Var("u"), arith.Var("v")
	alike := []arith.Prop{arith.Eq(u, v), arith.Eq(arith.Add(u, arith.Int(3)), v)}
	checker := must(equality.New(doc.sig))(t)
	for i, q := range doc.Queries {
		c := must(checker.When(background, query(q), equality.Budget(2_000_000)))(t)
		if a := must(presburger.Entails(background, alike[i], c.Holds))(t); a.Verdict != presburger.Proved {
			t.Errorf("%s: %v, which leaves out %v", q.Name, c, alike[i])
		}
		if c.Exact || c.Open == arith.True || len(c.String()) > 300 {
			t.Errorf("%s: got %v", q.Name, c)
		}
	}
}

// BenchmarkWhen reports the median time of a query, each with a fresh checker.
func BenchmarkWhen(b *testing.B) {
	all := slices.DeleteFunc(questions(b), func(q question) bool { return q.file == "unseen" || q.file == "divisors" })
	millis := make([]float64, len(all))
	for b.Loop() {
		for i, q := range all {
			start := time.Now()
			must(must(equality.New(q.sig))(b).When(background, query(q.Query)))(b)
			millis[i] += time.Since(start).Seconds() * 1000
		}
	}
	b.ReportMetric(median(millis)/float64(b.N), "median-ms")
}
