package acceptance

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"pgregory.net/rapid"
)

// An instruction of a two-counter machine. One that tests goes to ifZero, or
// takes 1 from its counter and goes to next.
type instruction struct {
	op                    string // inc, test or halt
	counter, next, ifZero int
}

type machine struct {
	program []instruction
	start   [2]int
}

var machines = rapid.Custom(func(t *rapid.T) (m machine) {
	size := rapid.IntRange(2, 6).Draw(t, "size")
	for i := range size {
		m.program = append(m.program, instruction{
			op:      rapid.SampledFrom([]string{"test", "inc", "test"}).Draw(t, "op"),
			counter: rapid.IntRange(0, 1).Draw(t, "counter"),
			next:    (i + 1 + rapid.IntRange(0, size-1).Draw(t, "jump")) % size,
			ifZero:  min(size, rapid.IntRange(0, 2*size).Draw(t, "exit")),
		})
	}
	m.program = append(m.program, instruction{op: "halt"})
	counters := rapid.SampledFrom([]int{0, 1, 2, 5, 40, 1000})
	m.start = [2]int{counters.Draw(t, "a"), counters.Draw(t, "b")}
	return m
})

// fate runs m. It gives Counterexample if m halts, and Success if m comes back
// to an instruction in a way that must recur: no counter has fallen, and none
// that was found to be 0 on the way has risen.
func (m machine) fate() equality.Verdict {
	at, counters := 0, m.start
	markAt, mark, wasZero := -1, counters, [2]bool{}
	for step := 1; step < 1<<20; step++ {
		recurs := func(c int) bool { return counters[c] == mark[c] || counters[c] > mark[c] && !wasZero[c] }
		if at == markAt && recurs(0) && recurs(1) {
			return equality.Success
		}
		if step&(step-1) == 0 {
			markAt, mark, wasZero = at, counters, [2]bool{}
		}
		switch in := m.program[at]; {
		case in.op == "halt":
			return equality.Counterexample
		case in.op == "inc":
			counters[in.counter]++
			at = in.next
		case counters[in.counter] == 0:
			wasZero[in.counter], at = true, in.ifZero
		default:
			counters[in.counter]--
			at = in.next
		}
	}
	return equality.Unknown
}

// String is the paper's reduction: two copies of the program that differ only at halt.
func (m machine) String() string {
	var text strings.Builder
	for _, side := range []string{"t", "u"} {
		for i, in := range m.program {
			c := []string{"a", "b"}[in.counter]
			jump := func(to int, change string) string {
				return fmt.Sprint(side, to, strings.Replace("{a}{b}", c, c+change, 1))
			}
			fmt.Fprintf(&text, "type %s%d{a}{b} = +{ %s }\n", side, i, map[string]string{
				"inc":  fmt.Sprintf("inc_%s : %s", c, jump(in.next, "+1")),
				"test": fmt.Sprintf("zero_%[1]s : ?{%[1]s = 0}. %s, dec_%[1]s : ?{%[1]s > 0}. %[3]s", c, jump(in.ifZero, ""), jump(in.next, "-1")),
				"halt": fmt.Sprintf("halt_%s : %s", side, jump(i, "")),
			}[in.op])
		}
	}
	fmt.Fprintf(&text, "check loops : t0{%d}{%d} = u0{%[1]d}{%[2]d}\n", m.start[0], m.start[1])
	return text.String()
}

func (m machine) GoString() string { return "\n" + m.String() }

func TestTwoCounterMachines(t *testing.T) {
	var seen tally
	testenv.Check(t, 150, func(t *rapid.T) {
		m := machines.Draw(t, "machine")
		doc := load(t, "machine", []byte(m.String()))
		checker, q := must(equality.New(doc.sig))(t), query(doc.Queries[0])
		r := must(checker.Check(background, q))(t)
		if fate := m.fate(); contradict(r, equality.Result{Verdict: fate}) {
			t.Fatalf("got %v, but running the machine gives %v", r.Verdict, fate)
		}
		judge(t, doc.sig, q, r)
		checkEvidence(t, checker, q, r)
		seen.add(r, m)
	})
	seen.showUndecided(t)
	seen.require(t, floors{success: 20, counterexample: 20, decided: 95})
}
