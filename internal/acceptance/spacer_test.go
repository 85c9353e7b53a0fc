package acceptance

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"math"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"pgregory.net/rapid"
)

var spacerLimit = flag.Duration("spacer.limit", 10*time.Second, "how long the benchmark lets Spacer work on one query")

// Each of these settings decides queries that the other does not.
var spacerSettings = []string{":fp.spacer.global true", ":fp.spacer.eq_prop false"}

// A spacer is a z3 that stays running, so that its start-up is never timed.
type spacer struct {
	path    string
	process *exec.Cmd
	input   io.Writer
	output  *bufio.Scanner
}

func newSpacer(tb testing.TB) *spacer {
	s := &spacer{path: testenv.Z3(tb)}
	tb.Cleanup(s.stop)
	if reply, _ := s.send(tb, "(set-option "+spacerSettings[0]+")", time.Minute); reply != "" {
		tb.Skipf("this z3 is too old: %s", reply)
	}
	return s
}

func (s *spacer) stop() {
	if s.process != nil {
		_ = s.process.Process.Kill() // it may have ended already
		_ = s.process.Wait()
		s.process = nil
	}
}

// send returns z3's reply. Spacer can overrun its own timeout, so past the limit it is killed.
func (s *spacer) send(t reporter, commands string, limit time.Duration) (reply string, ok bool) {
	t.Helper()
	if s.process == nil {
		s.process = exec.Command(s.path, "-in")
		s.input, s.output = must(s.process.StdinPipe())(t), bufio.NewScanner(must(s.process.StdoutPipe())(t))
		if err := s.process.Start(); err != nil {
			t.Fatalf("%v", err)
		}
		const warmUp = "(set-logic HORN)(declare-fun p (Int) Bool)(assert (forall ((x Int)) (p x)))(check-sat)(reset)"
		if _, ok := s.send(t, warmUp, time.Minute); !ok {
			t.Fatalf("%s does not answer", s.path)
		}
	}
	process := s.process.Process
	defer time.AfterFunc(limit, func() { _ = process.Kill() }).Stop()
	fmt.Fprintln(s.input, commands, "\n(echo \"end\")")
	for s.output.Scan() {
		if s.output.Text() == "end" {
			return strings.TrimSpace(reply), true
		}
		reply += s.output.Text() + "\n"
	}
	s.stop()
	return "", false
}

// solve returns the answer of the better setting, and its time.
func (s *spacer) solve(t reporter, clauses string, limit time.Duration) (verdict equality.Verdict, best time.Duration) {
	t.Helper()
	const defaults = "(reset)(set-option :fp.spacer.global false)(set-option :fp.spacer.eq_prop true)"
	for _, setting := range spacerSettings {
		s.send(t, fmt.Sprintf("%s(set-option %s)(set-option :timeout %d)", defaults, setting, limit.Milliseconds()+1), time.Minute)
		start := time.Now()
		reply, _ := s.send(t, clauses, limit+200*time.Millisecond)
		took := time.Since(start)
		answer := spacerVerdicts[reply]
		if strings.Contains(reply, "(error") && !strings.Contains(reply, "canceled") {
			t.Fatalf("z3: %s\n%s", reply, clauses)
		}
		if answer != equality.Unknown && (verdict == equality.Unknown || took < best) {
			verdict, best, limit = answer, took, min(limit, took)
		}
	}
	return verdict, best
}

// insists reports whether Spacer keeps to a verdict when it checks its own evidence.
// With global guidance it has answered sat with an invariant that is none.
func (s *spacer) insists(t reporter, clauses string, verdict equality.Verdict) bool {
	defer s.stop() // the option outlasts a reset
	for _, setting := range spacerSettings {
		reply, _ := s.send(t, "(reset)(set-option :fp.validate true)(set-option "+setting+")"+clauses, *spacerLimit)
		if spacerVerdicts[reply] == verdict {
			return true
		}
		s.stop()
	}
	return false
}

var spacerVerdicts = map[string]equality.Verdict{"sat": equality.Success, "unsat": equality.Counterexample}

func TestAgreementWithSpacer(t *testing.T) {
	z3 := newSpacer(t)
	var theirs tally
	testenv.Check(t, 40, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		checker, ours := ask(t, p, modest)
		var r equality.Result
		// Clauses cannot express type arguments that grow.
		if clauses, err := checker.Horn(background, p.Query); err == nil && !multiplies(clauses) {
			requireHornFormat(t, clauses)
			r.Verdict, _ = z3.solve(t, clauses, 200*time.Millisecond)
			if contradict(r, ours) {
				t.Fatalf("we say %v, Spacer says %v:\n%s", ours.Verdict, r.Verdict, clauses)
			}
		}
		theirs.add(r, p)
	})
	theirs.require(t, floors{success: 20, counterexample: 5})
}

// BenchmarkBesideSpacer answers each query with a fresh checker. Spacer gets
// each once, and is timed from the finished clauses. The ratio of our time to its
// time is a geometric mean over the queries that both decide.
func BenchmarkBesideSpacer(b *testing.B) {
	b.Run("challenges", func(b *testing.B) { raceSpacer(b, challenges(b)) })
	b.Run("natural", func(b *testing.B) { raceSpacer(b, naturalQuestions(b)) })
	b.Run("horn", func(b *testing.B) { raceSpacer(b, loadFolder(b, testenv.Corpus(b, "horn"))) })
}

func raceSpacer(b *testing.B, docs []document) {
	type race struct {
		doc          document
		q            equality.Query
		want         equality.Verdict
		ours, theirs time.Duration // 0 if undecided
	}
	z3 := newSpacer(b)
	var races []race
	var wrong float64
	for _, doc := range docs {
		checker := must(equality.New(doc.sig))(b)
		for _, q := range doc.Queries {
			r := race{doc: doc, q: query(q), want: stated(q)}
			if clauses, err := checker.Horn(background, r.q); err == nil {
				var verdict equality.Verdict
				if verdict, r.theirs = z3.solve(b, clauses, *spacerLimit); r.theirs > 0 && verdict != stated(q) {
					if r.theirs, wrong = 0, wrong+1; !multiplies(clauses) && z3.insists(b, clauses, verdict) {
						b.Fatalf("%v: Spacer says %v", q, verdict)
					}
				}
			}
			races = append(races, r)
		}
	}

	b.ReportAllocs()
	for b.Loop() {
		for i := range races {
			r := &races[i]
			sig := must(signature.New(r.doc.Decls...))(b) // one that no checker has named yet
			start := time.Now()
			if must(must(equality.New(sig))(b).Check(background, r.q))(b).Verdict == r.want {
				r.ours += time.Since(start)
			}
		}
	}

	var ours, theirs, both, logOurs, logTheirs float64
	for _, r := range races {
		ours, theirs = ours+float64(min(r.ours, 1)), theirs+float64(min(r.theirs, 1))
		if r.ours > 0 && r.theirs > 0 {
			both++
			logOurs += math.Log(float64(r.ours) / float64(b.N))
			logTheirs += math.Log(float64(r.theirs))
		}
	}
	b.ReportMetric(ours, "decided")
	b.ReportMetric(theirs, "decided-by-spacer")
	b.ReportMetric(wrong, "wrong-by-spacer")
	b.ReportMetric(both, "decided-by-both")
	b.ReportMetric(math.Exp(logOurs/both), "geomean-ns")
	b.ReportMetric(math.Exp(logTheirs/both), "spacer-geomean-ns")
	b.ReportMetric(math.Exp((logOurs-logTheirs)/both), "of-spacer")
}
