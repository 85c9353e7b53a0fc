package acceptance

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
)

func answerAll(b *testing.B, checker *equality.Checker, doc document) {
	for _, q := range doc.Queries {
		if r, err := checker.Check(background, query(q)); err != nil || r.Verdict != stated(q) {
			b.Errorf("%s: %v gives %v, %v", doc.name, q, r.Verdict, err)
		}
	}
}

// rastNanos sums a column of the table of Rast's times.
func rastNanos(b *testing.B, column string) (total float64) {
	table := csv.NewReader(strings.NewReader(string(must(os.ReadFile(testenv.Corpus(b, "queries", "rast-1.02.tsv")))(b))))
	table.Comma = '\t'
	rows := must(table.ReadAll())(b)
	for _, row := range rows[1:] {
		total += must(strconv.ParseFloat(row[slices.Index(rows[0], column)], 64))(b)
	}
	return total
}

// BenchmarkCorpus answers each file's queries once, with a fresh checker that
// first proves the file's equations. Rast's times were recorded in another run,
// and include no validation.
//
// Each round gets signatures that no checker has seen, so that nothing a
// signature might remember is of help. Only the second variant times them.
// The best round is also reported without the proofs of the equations.
func BenchmarkCorpus(b *testing.B) {
	docs := loadFolder(b, testenv.Corpus(b, "queries"))
	for _, variant := range []string{"queries", "with-signatures"} {
		b.Run(variant, func(b *testing.B) {
			b.ReportAllocs()
			best := time.Duration(math.MaxInt64)
			for range b.N {
				if variant == "queries" {
					b.StopTimer()
				}
				for i := range docs {
					docs[i].sig = must(signature.New(docs[i].Decls...))(b)
				}
				b.StartTimer()
				var answering time.Duration
				for _, doc := range docs {
					checker := must(equality.New(doc.sig))(b)
					start := time.Now()
					answerAll(b, checker, doc)
					answering += time.Since(start)
				}
				best = min(best, answering)
			}
			b.ReportMetric(float64(best), "best-answers-ns")
			nanos := float64(b.Elapsed()) / float64(b.N)
			b.ReportMetric(nanos/rastNanos(b, "total_nanos"), "of-rast")
			b.ReportMetric(nanos/rastNanos(b, "in_source_total_nanos"), "of-rast-in-source")
		})
	}
}

// BenchmarkChallenges times the decided queries of each family, with a fresh checker.
func BenchmarkChallenges(b *testing.B) {
	for _, doc := range challenges(b) {
		b.Run(doc.name, func(b *testing.B) {
			doc := decidedPart(b, doc)
			b.ReportAllocs()
			for b.Loop() {
				answerAll(b, must(equality.New(doc.sig))(b), doc)
			}
			b.ReportMetric(float64(len(doc.Queries)), "decided")
		})
	}
}

func decidedPart(b *testing.B, doc document) document {
	checker, file := must(equality.New(doc.sig))(b), *doc.File
	file.Queries = nil
	for _, q := range doc.Queries {
		if must(checker.Check(background, query(q)))(b).Verdict != equality.Unknown {
			file.Queries = append(file.Queries, q)
		}
	}
	doc.File = &file
	return doc
}

// BenchmarkTwoGoroutines does the same work twice on the same checkers: in a
// row, and then side by side. A speedup of 2 is perfect.
func BenchmarkTwoGoroutines(b *testing.B) {
	for _, source := range []string{"corpus", "challenges"} {
		b.Run(source, func(b *testing.B) {
			docs, rounds := challenges(b), 1
			if source == "corpus" {
				docs, rounds = loadFolder(b, testenv.Corpus(b, "queries")), 50
			}
			var checkers []*equality.Checker
			for i, doc := range docs {
				docs[i], checkers = decidedPart(b, doc), append(checkers, must(equality.New(doc.sig))(b))
			}
			work := func(goroutines, each int) time.Duration {
				var group sync.WaitGroup
				start := time.Now()
				for range goroutines {
					group.Add(1)
					go func() {
						defer group.Done()
						for i := range each * rounds * len(docs) {
							answerAll(b, checkers[i%len(docs)], docs[i%len(docs)])
						}
					}()
				}
				group.Wait()
				return time.Since(start)
			}
			var alone, together time.Duration
			b.ReportAllocs()
			for b.Loop() {
				alone, together = alone+work(1, 2), together+work(2, 1)
			}
			b.ReportMetric(float64(alone)/float64(together), "speedup")
		})
	}
}
