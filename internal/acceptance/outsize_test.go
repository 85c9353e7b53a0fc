package acceptance

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
)

// An outsize is large but plain input, of a kind that can escape a budget.
type outsize struct {
	shape
	size   int
	linear bool // in the size
}

var outsizes = []outsize{
	{shape{"long_record", func(n int) string {
		record := each(n, false, "?x#. ", "") + "?{" + each(n, false, "x#", "+")
		return each(5, false, "type a# = "+record+" > 0}. 1  type b# = "+record+" >= 1}. 1  check q# : a# = b#", "\n")
	}}, 3000, true},
	{shape{"guarded_record", func(n int) string {
		return "type a = " + each(n, false, "?x#. ?{x# < 9}. ", "") + "1  type b = " + each(n, false, "?x#. ?{x# <= 8}. ", "") + "1  check q : a = b"
	}}, 10_000, true},
	{shape{"many_type_parameters", func(n int) string {
		return "type a" + each(n, false, "[p#]", "") + " = +{" + each(n, false, "l# : p#", ", ") + "}\n" +
			"check q : a" + strings.Repeat("[1]", n) + " = +{" + each(n, false, "l# : 1", ", ") + "}"
	}}, 50_000, true},
	{shape{"many_delays", func(n int) string {
		params := each(n, false, "{d#}", "")
		return "type a" + params + " = " + each(n, false, "({d#}) ", "") + "1  type b" + params + " = " + each(n, true, "({d#}) ", "") + "1\n" +
			"check q" + params + " : a" + params + " = b" + params
	}}, 20_000, true},
	{shape{"many_constraints", func(n int) string {
		return "type a" + each(n, false, "{x# | x# > #}", "") + " = +{l : 1}  refute q : a" + each(n, false, "{#+1}", "") + " = 1"
	}}, 50_000, true},
	{shape{"status_codes", func(n int) string {
		return fmt.Sprintf(`check q : ?c. ?{%s}. 1 = ?c. ?{3 | c /\ c < %d}. 1`, each(n, false, "c = 3*#", ` \/ `), 3*n)
	}}, 500, false},
	{shape{"many_counters", func(n int) string {
		counters := func(name, limit string) string {
			call, branches := name+each(n, false, "{c#}", ""), ""
			for i := range n {
				counter := "{c" + strconv.Itoa(i)
				branches += "up" + strconv.Itoa(i) + " : " + strings.Replace(call, counter+"}", counter+"+1}", 1) + ", "
			}
			return "type " + call + " = &{" + branches + "read : ?{" + each(n, false, "c#", "+") + " >= " + limit + "}. 1}\n"
		}
		return counters("a", "1") + counters("b", "2") + "refute q : a" + strings.Repeat("{0}", n) + " = b" + strings.Repeat("{0}", n)
	}}, 50, false},
	{shape{"nested_payloads", func(n int) string {
		tree := func(depth int) string {
			return "THIS = " + strings.Repeat("(", depth) + "NEXT" + strings.Repeat(" * 1)", depth)
		}
		return levels("a", 41, true, tree(n)) + levels("b", 43, true, tree(n+1)) + "check q : a0 = b0"
	}}, 1000, true},
	{shape{"coprime_subtypes", func(n int) string {
		return levels("a", n, true, "THIS = +{go : NEXT}") + levels("b", n+1, true, "THIS = +{go : NEXT, stop# : 1}") + "check q : a0 <= b0"
	}}, 500, false},
	{shape{"doubling_sequence", func(n int) string {
		halves := func(name string) string {
			return levels(name, n, false, "THIS[k] = +{m : NEXT[NEXT[k]]}") + fmt.Sprintf("type %s%d[k] = +{m : k}\n", name, n)
		}
		return halves("a") + halves("b") + "check q : +{m : a0[1]} = b0[+{m : 1}]"
	}}, 20, false},
	{shape{"polynomial_potentials", func(n int) string {
		power := each(11, false, "(a+b+c+d+e+1)", "*")
		return "type t{a}{b}{c}{d}{e} = +{l : 1, m : " + each(n, false, "|{"+power+"+#}> ", "") + "1}\nrefute q{a}{b}{c}{d}{e} : t{a}{b}{c}{d}{e} = +{l : 1}"
	}}, 360, true},
	{shape{"many_eqtypes", func(n int) string {
		return levels("a", n, true, "THIS{n} = +{go : NEXT{n+1}}") + levels("b", n, true, "THIS{n} = +{go : NEXT{n+2}}") +
			each(n, false, "eqtype a#{n} = b#{m}", "\n") + "\ncheck q : a0{0} = b0{1}"
	}}, 10_000, true},
	{shape{"queries_on_a_generic_ring", func(n int) string {
		return levels("a", n, true, "THIS[x] = +{go : NEXT[x], stop : x}") + each(n, false, "refute q# : a#[1] = a#[1 * 1]", "\n")
	}}, 10_000, true},
	{shape{"eqtypes_of_one_pair", func(n int) string {
		return "type a{n} = +{go : 1}  type b{n} = +{go : 1}\n" + each(n, false, "eqtype a{#} = b{#}", "\n") + "\ncheck q : a{0} = b{1}"
	}}, 10_000, true},
	{shape{"lemmas_of_one_pair", func(n int) string {
		return "type a{n} = +{go : a{n+1}}  type b{n} = +{go : b{n+1}}\n" + each(n, false, "eqtype a{n} = b{n+#}", "\n") + "\ncheck q : a{0} = b{1}"
	}}, 20_000, true},
	{shape{"chain_of_aliases", func(n int) string {
		return levels("a", n, false, "THIS{n} := dual(NEXT{n+1})") + fmt.Sprintf("type a%d{n} = ?{n >= 0}. 1  check q : a0{0} = a0{1}", n)
	}}, 30_000, true},
	{shape{"chain_of_base_types", func(n int) string {
		return levels("a", n, false, "THIS <= NEXT") + fmt.Sprintf("type a%d  check q : a0 * 1 <= a%[1]d * 1", n)
	}}, 30_000, true},
	{shape{"leading_delay", func(n int) string {
		delayed := func(name string) string {
			return "type " + name + "{t} = " + strings.Repeat("() ({t}) ", n/2) + "+{" + each(n, false, "l# : "+name+"{t}", ", ") + "}\n"
		}
		return delayed("a") + delayed("b") + "check q{t} : a{t} = b{t}"
	}}, 3000, true},
	{shape{"many_uses_of_a_chain_of_aliases", func(n int) string {
		return levels("a", n, false, "THIS[k] := NEXT[() k]") + fmt.Sprintf("type a%d[k] := k\n", n) +
			"check q : +{" + each(n, false, "l# : a0[1]", ", ") + "} = +{" + each(n, false, fmt.Sprintf("l# : ({%d}) 1", n), ", ") + "}"
	}}, 10_000, true},
	{shape{"chain_of_conditionals", func(n int) string {
		return levels("a", n, false, "THIS{n} := if(n = #, +{l : 1}, NEXT{n})") + fmt.Sprintf("type a%d{n} = +{l : 1}  check q{n} : a0{n} = +{l : 1}", n)
	}}, 10_000, true},
	{shape{"run_of_remainders", func(n int) string {
		record := func(name, bound string) string {
			return "type " + name + " = " + each(n, false, "?x#. ?{x# mod 4 "+bound+"}. |{x# mod 4 - 1}> ", "") + "1\n"
		}
		return record("a", "> 0") + record("b", ">= 1") + "check q : a = b"
	}}, 3000, true},
	{shape{"nested_recs", func(n int) string {
		nest := func(last string) string {
			return "rec up. " + each(n, false, "+{up : up, down : rec x#. +{up : up, again : x#, down : rec up. ", "") + last + strings.Repeat("}}", n)
		}
		return "check q : " + nest("+{a : 1}") + " <= " + nest("+{a : 1, b : 1}")
	}}, 5000, true},
	basePairs("chain", "b# * 1", "top * 1", func(n int) string {
		return levels("b", n, false, "THIS <= NEXT") + fmt.Sprintf("type b%d <= top  type top", n)
	}),
	basePairs("fan", "low * 1", "b# * 1", func(n int) string {
		return levels("b", n, false, "THIS") + "type low <= " + each(n, false, "b#", ", ")
	}),
	basePairs("comb", "b0 * 1", "c# * 1", func(n int) string {
		return levels("b", n, false, "THIS <= NEXT, c#") + levels("c", n, false, "THIS") + fmt.Sprintf("type b%d", n)
	}),
}

// basePairs asks for many pairs in an order of base types.
func basePairs(name, lower, upper string, order func(int) string) outsize {
	return outsize{shape{"pairs_of_base_types/" + name, func(n int) string {
		return order(n) + "\ncheck q : +{" + each(n, false, "l# : "+lower, ", ") + "} <= +{" + each(n, false, "l# : "+upper, ", ") + "}"
	}}, 10_000, true}
}

// remainders are long runs of guards, in which # is the number of the guard. Each is worded
// in two ways, so that the solver is asked at each.
func remainders() (all []outsize) {
	for _, guard := range []struct{ name, left, right string }{
		{"of_fresh_numbers", "?x#. ?{x# mod 7 = 3}. ", "?x#. ?{(x#+4) mod 7 = 0}. "},
		{"by_many_numbers", "?{n mod (#+2) < #+1}. ", "?{(n+1) mod (#+2) > 0}. "},
		{"at_many_offsets", "?{(n+#) mod 65536 <> 0}. ", "?{(n+#+65536) mod 65536 > 0}. "},
		{"of_remainders", "?x#. ?{x# = (n+#) mod 256}. ", "?x#. ?{x# = (n mod 256 + #) mod 256}. "},
		{"by_a_variable", "?x#. ?{x# mod n = 1}. ", "?x#. ?{1 = x# mod n}. "},
	} {
		for _, query := range [][2]string{{"check", "1"}, {"refute", "+{l : 1}"}} {
			keyword, end := query[0], query[1]
			all = append(all, outsize{shape{"remainders_" + guard.name + "/" + keyword, func(n int) string {
				return "type a{n} = " + each(n, false, guard.left, "") + "1\ntype b{n} = " + each(n, false, guard.right, "") + end + "\n" +
					keyword + " q{n} : a{n} = b{n}"
			}}, 10_000, true})
		}
	}
	return all
}

// Steps and bytes stand in for time. The linear shapes run at a fraction of their size.
func TestOutsizeInput(t *testing.T) {
	for _, o := range append(remainders(), outsizes...) {
		t.Run(o.name, func(t *testing.T) {
			size := o.size
			switch {
			case *long:
			case o.linear:
				size /= 20
			case o.name == "coprime_subtypes":
				size /= 4
			}
			if o.linear {
				requireLinear(t, o.shape, size/10, size)
			} else {
				run(t, []byte(o.text(size)))
			}
		})
	}
}

// BenchmarkPerStep runs every shape from its text to its verdicts, and reports the
// time and the bytes of one step. Reading and validating count as a few steps for each
// byte of text. Work that nobody is charged for shows as a high figure.
func BenchmarkPerStep(b *testing.B) {
	all := slices.Concat(outsizes, remainders())
	for _, s := range shapes {
		all = append(all, outsize{shape: s, size: sizes[0]})
	}
	var mostNanos, mostBytes float64
	for _, o := range all {
		b.Run(o.name, func(b *testing.B) {
			text := []byte(o.text(o.size))
			var steps float64
			bytes := allocated(func() {
				for b.Loop() {
					steps += float64(run(b, text)) + stepsPerByte*float64(len(text))
				}
			})
			b.ReportMetric(float64(b.Elapsed())/steps, "ns/step")
			b.ReportMetric(bytes/steps, "B/step")
			mostNanos, mostBytes = max(mostNanos, float64(b.Elapsed())/steps), max(mostBytes, bytes/steps)
		})
	}
	b.Run("most", func(b *testing.B) {
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(mostNanos, "ns/step")
		b.ReportMetric(mostBytes, "B/step")
	})
}

// stepsPerByte is about what parsing and validation take, which have no steps of a query.
const stepsPerByte = 2

// BenchmarkOutsizeCancellation reports the longest wait after a deadline, in any call.
func BenchmarkOutsizeCancellation(b *testing.B) {
	for _, o := range outsizes {
		b.Run(o.name, func(b *testing.B) {
			doc := load(b, o.name, []byte(o.text(o.size)))
			q, checker := query(doc.Queries[0]), must(equality.New(doc.sig))(b)
			r := must(checker.Check(background, q))(b)
			fresh := func() *signature.Signature { return must(signature.New(doc.Decls...))(b) }
			calls := map[string]func(context.Context, *signature.Signature) error{
				"signature.Build": func(ctx context.Context, _ *signature.Signature) error {
					return second(signature.Build(ctx, doc.Decls))
				},
				"Check": func(ctx context.Context, sig *signature.Signature) error {
					checker, _ := equality.Build(ctx, sig)
					return second(checker.Check(ctx, q))
				},
				"Diff": func(ctx context.Context, sig *signature.Signature) error {
					return second(equality.Diff(ctx, doc.sig, sig, nil))
				},
				"Verify":  func(ctx context.Context, _ *signature.Signature) error { return checker.Verify(ctx, q, r) },
				"Certify": func(ctx context.Context, _ *signature.Signature) error { return second(checker.Certify(ctx, r.Proof)) },
				"Horn":    func(ctx context.Context, _ *signature.Signature) error { return second(checker.Horn(ctx, q)) },
				"When":    func(ctx context.Context, _ *signature.Signature) error { return second(checker.When(ctx, q)) },
			}
			longest := map[string]time.Duration{}
			for b.Loop() {
				for name, call := range calls {
					for _, patience := range []time.Duration{time.Millisecond, 20 * time.Millisecond, 100 * time.Millisecond} {
						sig := fresh()
						deadline := time.Now().Add(patience)
						ctx, cancel := context.WithDeadline(background, deadline)
						_ = call(ctx, sig) // an answer in time is as good
						longest[name] = max(longest[name], time.Since(deadline))
						cancel()
					}
				}
			}
			for name, wait := range longest {
				b.ReportMetric(float64(wait)/1e6, name+"-ms")
			}
		})
	}
}

func TestExtendingKeepsTheProofsOfTheBase(t *testing.T) {
	oneByOne := func(count int) float64 {
		doc := load(t, "", []byte(each(count, false, "type a#{n} = +{go : a#{n+1}}  eqtype a#{n} = a#{m}", "\n")))
		return allocated(func() {
			var sig *signature.Signature
			for decls := range slices.Chunk(doc.Decls, 2) {
				sig = must(signature.Build(background, decls, signature.Extending(sig)))(t)
				must(equality.New(sig))(t)
			}
		})
	}
	if few, many := oneByOne(100), oneByOne(1000); many > mostGrowth*few {
		t.Errorf("for ten times the eqtypes, bytes go from %.0f to %.0f", few, many)
	}
}

func TestALaterEqtypeHelpsAnEarlierOne(t *testing.T) {
	doc := load(t, "", []byte(`
		type a{n} = +{go : a{n+1}}  type b{n} = +{go : b{n+2}}  type c = +{in : a{0}}  type d = +{in : b{0}}
		eqtype c = d
		eqtype a{m} = b{n}`))
	base := must(signature.New(doc.Decls[:5]...))(t)
	if _, err := equality.New(base, equality.PaperRules()); err == nil {
		t.Fatal("the paper's rules prove the first alone")
	}
	sig := must(signature.Build(background, doc.Decls[5:], signature.Extending(base)))(t)
	if results := must(equality.New(sig, equality.PaperRules()))(t).Equations(); len(results) != 2 || results[0].Result.Verdict != equality.Success {
		t.Errorf("got %v", results)
	}
}
