package acceptance

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/syntax"
)

func asyncOption(streams bool) equality.Option {
	if streams {
		return equality.Streams()
	}
	return equality.Asynchronous()
}

// answerAsync wants a verdict that the oracle bears out, with evidence that passes through JSON and Verify.
func answerAsync(t *testing.T, doc document, q syntax.Query, streams bool, want equality.Verdict) {
	t.Helper()
	checker := must(equality.New(doc.sig, asyncOption(streams)))(t)
	r := must(checker.Check(background, query(q)))(t)
	if r.Verdict != want {
		t.Errorf("%s, with streams %t: got %v, want %v; %v", q.Name, streams, r.Verdict, want, r.Reason)
		return
	}
	l := equalitytest.Language{Async: true, Streams: streams}
	if r.Witness == nil || !errors.Is(l.Replay(doc.sig, query(q), r.Witness), equalitytest.ErrUndecided) {
		judgeIn(t, l, doc.sig, query(q), r)
	}
	var stored equality.Result
	if err := errors.Join(json.Unmarshal(must(json.Marshal(r))(t), &stored), checker.Verify(background, query(q), stored)); err != nil {
		t.Errorf("%s, with streams %t: %v", q.Name, streams, err)
	}
}

func TestAsyncQuestions(t *testing.T) {
	for _, doc := range loadFolder(t, "../../testdata/async") {
		t.Run(doc.name, func(t *testing.T) {
			if !*long && doc.name != "refined" && doc.name != "streamed" {
				t.Skip("it takes some seconds; give -long")
			}
			for _, q := range doc.Queries {
				answerAsync(t, doc, q, strings.HasPrefix(doc.name, "streamed"), stated(q))
			}
		})
	}
}

var publicAsyncSuites = []string{"sound", "fair", "scaled"}

// TestAsyncCorpus asks each query with floods as faults and without.
func TestAsyncCorpus(t *testing.T) {
	table := csv.NewReader(strings.NewReader(string(must(os.ReadFile(testenv.Corpus(t, "async", "peers.tsv")))(t))))
	table.Comma = '\t'
	rows := must(table.ReadAll())(t)
	withoutFloods := map[[2]string]string{}
	for _, row := range rows[1:] {
		withoutFloods[[2]string{row[0], row[1]}] = row[slices.Index(rows[0], "without_floods")]
	}
	verdicts := map[string]equality.Verdict{"true": equality.Success, "false": equality.Counterexample}
	for _, doc := range loadFolder(t, testenv.Corpus(t, "async")) {
		t.Run(doc.name, func(t *testing.T) {
			if !*long && doc.name != "sound" && doc.name != "fair" {
				t.Skip("it takes some seconds; give -long")
			}
			for _, q := range doc.Queries {
				if doc.name != "streamed" {
					answerAsync(t, doc, q, false, stated(q))
				}
				// What holds with floods as faults holds without, so that is asked only of a long run.
				if want, known := verdicts[withoutFloods[[2]string{doc.name + ".rast", q.Name}]]; known && (q.Refute || *long) {
					answerAsync(t, doc, q, true, want)
				}
			}
		})
	}
}

// BenchmarkAsync times each public pair with a fresh checker, and takes its best round.
func BenchmarkAsync(b *testing.B) {
	var all, proofs []time.Duration
	for _, doc := range loadFolder(b, testenv.Corpus(b, "async")) {
		for _, q := range doc.Queries {
			if !slices.Contains(publicAsyncSuites, doc.name) {
				break
			}
			best := time.Hour
			for range b.N {
				start := time.Now()
				r := must(must(equality.New(doc.sig, equality.Asynchronous()))(b).Check(background, query(q)))(b)
				best = min(best, time.Since(start))
				if r.Verdict != stated(q) {
					b.Errorf("%s gives %v", q.Name, r.Verdict)
				}
			}
			all = append(all, best)
			if !q.Refute {
				proofs = append(proofs, best)
			}
		}
	}
	slices.Sort(all)
	slices.Sort(proofs)
	b.ReportMetric(all[len(all)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(proofs[len(proofs)/2].Seconds()*1000, "median-proof-ms")
	b.ReportMetric(all[len(all)-1].Seconds()*1000, "longest-ms")
}
