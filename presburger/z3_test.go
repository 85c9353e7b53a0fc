package presburger_test

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
)

var (
	z3Formulas = flag.Int("z3.formulas", 100, "how many random formulas to compare with z3")
	z3Seed     = flag.Uint64("z3.seed", 0, "the number of the first formula")
	z3Timeout  = flag.Duration("z3.timeout", 50*time.Millisecond, "z3's time for a formula that we decided; for the others it has a second")
)

// benchmarkShape is the family on which we are measured against z3.
var benchmarkShape = shape{minVars: 2, maxVars: 10, coef: 100, atoms: 16, quantifiers: 2}

// A peer is a running z3.
type peer struct {
	tb   testing.TB
	path string
	cmd  *exec.Cmd
	in   io.WriteCloser
	out  *bufio.Reader
}

func startZ3(tb testing.TB) *peer {
	z := &peer{tb: tb, path: testenv.Z3(tb)}
	z.start()
	tb.Cleanup(z.stop)
	return z
}

func (z *peer) start() {
	z.cmd = exec.Command(z.path, "-in")
	in, err := z.cmd.StdinPipe()
	if err != nil {
		z.tb.Fatal(err)
	}
	out, err := z.cmd.StdoutPipe()
	if err != nil {
		z.tb.Fatal(err)
	}
	if err := z.cmd.Start(); err != nil {
		z.tb.Fatal(err)
	}
	z.in, z.out = in, bufio.NewReader(out)
}

func (z *peer) stop() {
	_ = z.cmd.Process.Kill() // it may have ended already
	_ = z.cmd.Wait()
}

func (z *peer) script(p arith.Prop) string {
	script, err := presburger.SMTLIBWith(p, arith.False, sorts(p))
	if err != nil {
		z.tb.Fatal(err)
	}
	return strings.TrimPrefix(script, "(set-logic ALL)\n")
}

// ask runs a script between push and pop, which is z3's quickest way, or else
// after a reset, where it also eliminates quantifiers. It answers as Satisfiable does.
func (z *peer) ask(script string, timeout time.Duration, reset bool) presburger.Verdict {
	before, after := "(push)", "(pop)"
	if reset {
		before, after = "(reset)", "(reset)"
	}
	// z3 sometimes overruns its own timeout by far.
	process := z.cmd.Process
	watchdog := time.AfterFunc(timeout+2*time.Second, func() { _ = process.Kill() })
	fmt.Fprintf(z.in, "%s(set-option :timeout %d)%s%s(echo \"done\")\n", before, timeout.Milliseconds(), script, after)
	verdict := presburger.Unknown
	for {
		line, err := z.out.ReadString('\n')
		switch line = strings.TrimSpace(line); {
		case line == "sat":
			verdict = presburger.Proved
		case line == "unsat":
			verdict = presburger.Refuted
		case err != nil || line == "done" || strings.Contains(line, "canceled"):
			if !watchdog.Stop() || line != "done" {
				z.stop()
				z.start()
			}
			return verdict
		case line != "unknown":
			z.tb.Fatalf("z3 says %q to\n%s", line, script)
		}
	}
}

func TestAgainstZ3(t *testing.T) {
	for name, s := range map[string]shape{
		"linear":            benchmarkShape,
		"prefix":            {minVars: 1, maxVars: 3, coef: 12, atoms: 6, quantifiers: 3, prefix: true},
		"huge":              {minVars: 2, maxVars: 5, coef: 20, atoms: 8, quantifiers: 1, huge: true},
		"nonlinear":         {minVars: 1, maxVars: 4, coef: 6, atoms: 6, degree: 3},
		"integers":          {minVars: 1, maxVars: 5, coef: 12, atoms: 12, quantifiers: 2, integers: true},
		"operators":         {minVars: 1, maxVars: 3, coef: 12, atoms: 8, quantifiers: 1, integers: true, piecewise: true},
		"large divisors":    {minVars: 1, maxVars: 2, coef: 200, atoms: 4, quantifiers: 1, integers: true, piecewise: true},
		"signed products":   {minVars: 1, maxVars: 3, coef: 6, atoms: 6, degree: 2, integers: true},
		"variable divisors": {minVars: 1, maxVars: 2, coef: 4, atoms: 3, degree: 2, integers: true, piecewise: true},
	} {
		t.Run(name, func(t *testing.T) {
			z := startZ3(t)
			var both, onlyWe, onlyZ3, neither, unsat int
			for i := range uint64(*z3Formulas) {
				p := seeded(*z3Seed+i, s).prop()
				ours, script := satisfiable(t, p).Verdict, z.script(p)
				var theirs presburger.Verdict
				if ours != presburger.Unknown {
					theirs = z.ask(script, *z3Timeout, false)
				} else if theirs = z.ask(script, time.Second, false); theirs == presburger.Unknown {
					theirs = z.ask(script, time.Second, true)
				}
				switch {
				case ours == presburger.Unknown && theirs == presburger.Unknown:
					neither++
				case ours == presburger.Unknown:
					onlyZ3++
					t.Logf("formula %d: only z3 decides (%v): %v", *z3Seed+i, theirs, p)
				case theirs == presburger.Unknown:
					onlyWe++
				case ours != theirs:
					t.Errorf("formula %d: we say %v, z3 says %v: %v", *z3Seed+i, ours, theirs, p)
				default:
					if both++; ours == presburger.Refuted {
						unsat++
					}
				}
			}
			t.Logf("both decide %d (%d unsatisfiable), only we %d, only z3 %d, neither %d", both, unsat, onlyWe, onlyZ3, neither)
			if need := map[bool]int{true: 95, false: 99}[s.degree > 1]; 100*both < need*(both+onlyZ3) {
				t.Errorf("we decide under %d%% of what z3 does", need)
			}
			if 10*unsat < both || 10*unsat > 9*both {
				t.Error("the formulas are too one-sided to test much")
			}
		})
	}
}

func TestScriptTakesAnyName(t *testing.T) {
	z := startZ3(t)
	var rising arith.Prop
	names := []arith.Var{"and", "mod", "", "n'", "n%27", "a|b\\", ") (exit", "é", "\n", "1"}
	for i := range names[1:] {
		rising = arith.And(rising, arith.Lt(names[i], names[i+1]))
	}
	for last, want := range map[int64]presburger.Verdict{9: proved, 8: refuted} {
		if got := z.ask(z.script(arith.And(rising, arith.Eq(names[9], arith.Int(last)))), 10*time.Second, false); got != want {
			t.Errorf("ten rising numbers up to %d: z3 says %v", last, got)
		}
	}
}

// BenchmarkAgainstZ3 gives both solvers the same formulas, one per iteration.
// z3 runs in one warm process; the time of an empty exchange with it is taken off.
func BenchmarkAgainstZ3(b *testing.B) {
	z := startZ3(b)
	timed := func(f func()) float64 {
		start := time.Now()
		f()
		return float64(time.Since(start)) / float64(time.Microsecond)
	}
	quantile := func(times []float64, q float64) float64 {
		slices.Sort(times)
		return times[int(q*float64(len(times)-1))]
	}
	var pipe, ours, theirs []float64
	for i := range uint64(100) {
		z.ask(z.script(seeded(1<<40+i, benchmarkShape).prop()), 20*time.Millisecond, false)
		pipe = append(pipe, timed(func() { z.ask("", time.Second, false) }))
	}
	overhead := quantile(pipe, 0.5)
	for i := uint64(0); b.Loop(); i++ {
		p := seeded(i, benchmarkShape).prop()
		script := z.script(p)
		ours = append(ours, timed(func() { satisfiable(b, p) }))
		theirs = append(theirs, timed(func() { z.ask(script, time.Second, false) })-overhead)
	}
	b.ReportMetric(0, "ns/op")
	for name, q := range map[string]float64{"p50": 0.5, "p99": 0.99} {
		b.ReportMetric(quantile(ours, q), "our-µs-"+name)
		b.ReportMetric(quantile(theirs, q), "z3-µs-"+name)
		b.ReportMetric(quantile(theirs, q)/quantile(ours, q), "ratio-"+name)
	}
}
