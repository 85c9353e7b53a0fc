package acceptance

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// A shape writes a file of any size.
type shape struct {
	name string
	text func(size int) string
}

// levels writes the definitions name0 to name(size-1). In def, THIS and NEXT
// stand for a level's name and the one after, and # for its number.
func levels(name string, size int, ring bool, def string) string {
	var text strings.Builder
	for i := range size {
		next := i + 1
		if ring {
			next %= size
		}
		text.WriteString("type " + strings.NewReplacer("THIS", name+strconv.Itoa(i), "NEXT", name+strconv.Itoa(next), "#", strconv.Itoa(i)).Replace(def) + "\n")
	}
	return text.String()
}

// each writes an item for every number below size, for which # stands.
func each(size int, backwards bool, item, separator string) string {
	items := make([]string, size)
	for i := range items {
		number := i
		if backwards {
			number = size - 1 - i
		}
		items[i] = strings.ReplaceAll(item, "#", strconv.Itoa(number))
	}
	return strings.Join(items, separator)
}

// wider gives the internal choices of a definition one more label.
func wider(def string) string { return strings.ReplaceAll(def, "+{", "+{ more : 1,") }

func ring(name, left, right, query string) shape {
	return shape{"ring/" + name, func(size int) string {
		return levels("a", size, true, left) + levels("b", size, true, right) + query
	}}
}

// chain ends its two copies in different types.
func chain(name, def, leftEnd, rightEnd, query string) shape {
	return shape{name, func(size int) string {
		params, _, _ := strings.Cut(strings.TrimPrefix(def, "THIS"), " = ")
		return levels("a", size, false, def) + levels("b", size, false, def) +
			fmt.Sprintf("type a%d%s = %s\ntype b%[1]d%[2]s = %[4]s\n", size, params, leftEnd, rightEnd) + query
	}}
}

func choice(name, left, right, relation string) shape {
	return shape{"choice/" + name, func(size int) string {
		return "type a{n} = +{ " + each(size, false, left, ",\n") + " }\ntype b{n} = +{ " + each(size, true, right, ",\n") + " }\n" +
			"check q{n} : a{n} " + relation + " b{n}"
	}}
}

func coprime(name, left, right, query string) shape {
	return shape{"coprime/" + name, func(size int) string {
		return levels("a", size, true, left) + levels("b", size+1, true, right) + query
	}}
}

const (
	countDown  = "THIS{n} = +{ next : ?{n > 0}. NEXT{n-1}, stop : ?{n = 0}. 1 }"
	countUp    = "THIS{n} = +{ next : ?{n >= 0}. NEXT{n+1}, stop : ?{n = 7}. 1 }"
	perLevel   = "THIS{n} = +{ next : ?{n > #}. NEXT{n}, stop : ?{n <= #}. 1 }"
	excluding  = "THIS{n} = +{ next : ?{n <> #}. NEXT{n}, stop : 1 }"
	freshIndex = "THIS{n} = +{ next : ?k. ?{k > n}. NEXT{k}, stop : 1 }"
	twoIndices = "THIS{m}{n} = &{ up : NEXT{m+1}{n}, down : !{n < m}. NEXT{m}{n+1} }"
	queueLevel = "THIS{n} = &{ ins : 1 -o NEXT{n+1}, del : +{ none : ?{n = 0}. 1, some : ?{n > 0}. 1 * NEXT{n-1} } }"
	plain      = "THIS = +{ next : NEXT, stop : 1 }"

	equal, subtype       = "check q{n} : a0{n} = b0{n}", "check q{n} : a0{n} <= b0{n}"
	unequal, notASubtype = "refute q{n} : a0{n} = b0{n}", "refute q{n} : a0{n} <= b0{n}"
	few, many            = "+{ a : 1 }", "+{ a : 1, b : 1 }"
)

var shapes = []shape{
	ring("count-down", countDown, countDown, equal),
	ring("count-up", countUp, countUp, equal),
	ring("from-a-constant", countUp, countUp, "check q : a0{0} = b0{0}"),
	ring("per-level", perLevel, perLevel, equal),
	ring("fresh-numbers", freshIndex, freshIndex, equal),
	ring("two-indices", twoIndices, twoIndices, "check q{m}{n} : a0{m}{n} = b0{m}{n}"),
	ring("shifted", twoIndices, twoIndices, "check q : a0{0}{0} = b0{1}{1}"),
	ring("queue", queueLevel, queueLevel, equal),
	ring("reworded", countDown, "THIS{n} = +{ stop : ?{n < 1}. 1, next : ?{1 <= n}. NEXT{n-1} }", equal),
	ring("subtype", countDown, wider(countDown), subtype),

	chain("twice/plain", "THIS = NEXT * NEXT", "1", "1", "check q : a0 = b0"),
	chain("twice/indexed", "THIS{n} = +{ l : NEXT{n}, r : NEXT{n+1} }", "|{n}> 1", "|{n}> 1", equal),
	chain("twice/guarded", "THIS{n} = +{ l : ?{n > 0}. NEXT{n-1}, r : ?{n > #}. NEXT{n+1} }", "|{n}> 1", "|{n}> 1", equal),
	chain("twice/doubling", "THIS{n} = +{ l : NEXT{2*n}, r : NEXT{2*n+1} }", "|{n}> 1", "|{n}> 1", equal),
	chain("twice/parameter", "THIS[x] = NEXT[x] -o NEXT[x]", "x * 1", "x * 1", "check q[x] : a0[x] = b0[x]"),
	chain("twice/subtype", "THIS{n} = NEXT{n} * NEXT{n+1}", few, many, subtype),
	chain("twice/mismatch", "THIS = NEXT * NEXT", few, many, "refute q : a0 = b0"),

	choice("ending", "l# : ?{n = #}. 1", "l# : ?{# = n}. 1", "="),
	choice("recursive", "l# : ?{n > #}. a{n-#}", "l# : ?{n >= #+1}. b{n-#}", "="),
	choice("fresh-numbers", "l# : ?k. ?{k = n+#}. a{k}", "l# : ?k. ?{k-# = n}. b{k}", "="),
	choice("subtype", "l# : ?{n > #}. a{n+1}", "l# : ?{n >= #}. b{n+1}", "<="),

	chain("mismatch/count-down", countDown, few, many, unequal),
	chain("mismatch/count-up", countUp, few, many, unequal),
	chain("mismatch/from-a-constant", countUp, "|{n}> 1", "|{n+1}> 1", "refute q : a0{0} = b0{0}"),
	chain("mismatch/per-level", perLevel, few, many, unequal),
	chain("mismatch/excluding", excluding, few, many, unequal),
	chain("mismatch/fresh-numbers", freshIndex, few, many, unequal),
	chain("mismatch/subtype", countDown, many, few, notASubtype),
	{"mismatch/one-type", func(size int) string {
		guards := each(size, false, "?{n > #}.", "\n")
		return "type a0{n} = " + guards + few + "\ntype b0{n} = " + guards + many + "\n" + unequal
	}},

	coprime("equal", plain, plain, "check q : a0 = b0"),
	coprime("channels", "THIS = NEXT -o NEXT", "THIS = NEXT -o NEXT", "check q : a0 = b0"),
	coprime("subtype-of-equal", plain, plain, "check q : a0 <= b0"),

	{"queries/one-type", func(size int) string {
		return levels("a", 1, true, countDown) + levels("b", 1, true, countDown) + each(size, false, "check q#{n} : a0{n+#} = b0{#+n}", "\n")
	}},
	{"queries/a-type-each", func(size int) string {
		own := strings.ReplaceAll(countDown, "NEXT", "THIS")
		return levels("a", size, true, own) + levels("b", size, true, own) + each(size, false, "check q#{n} : a#{n} = b#{n}", "\n")
	}},
	{"queries/on-a-ring", func(size int) string {
		return levels("a", size, true, countDown) + each(size, false, "refute q#{n} : a#{n} = a0{n+1}", "\n")
	}},
}

// run does what the command does with a text, and returns the steps of its queries.
func run(t reporter, text []byte) (steps int64) {
	t.Helper()
	doc := load(t, "shape", text)
	checker := must(equality.New(doc.sig))(t)
	for _, e := range checker.Equations() {
		steps += e.Result.Steps
	}
	for _, q := range doc.Queries {
		r := must(checker.Check(background, query(q)))(t)
		if steps += r.Steps; r.Verdict != stated(q) {
			t.Fatalf("%v gives %v after %d steps: %v", q, r.Verdict, r.Steps, r.Reason)
		}
	}
	return steps
}

func allocated(work func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// mostGrowth is what ten times the input may cost.
const mostGrowth = 15

// Steps and bytes stand in for time here, since they do not depend on the machine's load.
func TestScale(t *testing.T) {
	small, large := 150, 1500
	if *long {
		small, large = sizes[0], sizes[1]
	}
	for _, s := range shapes {
		t.Run(s.name, func(t *testing.T) { requireLinear(t, s, small, large) })
	}
}

func requireLinear(t *testing.T, s shape, small, large int) {
	measure := func(size int) (steps, bytes float64) {
		text := []byte(s.text(size))
		bytes = allocated(func() { steps = float64(run(t, text)) })
		return steps, bytes
	}
	fewSteps, fewBytes := measure(small)
	steps, bytes := measure(large)
	if steps > mostGrowth*max(fewSteps, float64(small)) || bytes > mostGrowth*fewBytes {
		t.Errorf("from %d to %d, steps go from %.0f to %.0f and bytes from %.0f to %.0f", small, large, fewSteps, steps, fewBytes, bytes)
	}
}

// A proper subtyping has no union-find to help it, and meets every pair of names.
func TestProperSubtypingOfCoprimeRings(t *testing.T) {
	rings := coprime("subtype", plain, wider(plain), "check q : a0 <= b0")
	run(t, []byte(rings.text(100)))
	defuse(t, rings.text(1500), modest)
}

var sizes = []int{3000, 30_000}

// BenchmarkScale times each shape from its text to its verdicts.
func BenchmarkScale(b *testing.B) {
	for _, s := range shapes {
		for _, size := range sizes {
			b.Run(fmt.Sprint(s.name, "/", size), func(b *testing.B) {
				text, steps := []byte(s.text(size)), int64(0)
				b.ReportAllocs()
				for b.Loop() {
					steps = run(b, text)
				}
				b.ReportMetric(float64(steps), "steps")
			})
		}
	}
}

// extender returns what an editor does at a keystroke: add one definition to a
// large signature, and ask about it.
func extender(t reporter, size int) func() {
	base := load(t, "base", []byte(levels("a", size, true, countDown))).sig
	added := must(syntax.Parse("added", []byte(levels("b", 1, false, strings.ReplaceAll(countDown, "NEXT", "a1"))+equal)))(t)
	return func() {
		sig := must(signature.Build(background, added.Decls, signature.Extending(base)))(t)
		if r := must(must(equality.New(sig))(t).Check(background, query(added.Queries[0])))(t); r.Verdict != equality.Success {
			t.Fatalf("got %v", r.Verdict)
		}
	}
}

func TestExtendingScales(t *testing.T) {
	small, large := allocated(extender(t, 300)), allocated(extender(t, 3000))
	if large > mostGrowth*small {
		t.Errorf("on a base ten times as large, bytes go from %.0f to %.0f", small, large)
	}
}

// BenchmarkExtending times every keystroke but the first, which also names the base.
func BenchmarkExtending(b *testing.B) {
	for _, size := range sizes {
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			extend := extender(b, size)
			extend()
			b.ReportAllocs()
			for b.Loop() {
				extend()
			}
		})
	}
}
