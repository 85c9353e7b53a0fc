package acceptance

import (
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
)

func TestChallenges(t *testing.T) {
	for _, doc := range challenges(t) {
		t.Run(doc.name, func(t *testing.T) {
			checker := must(equality.New(doc.sig))(t)
			for _, q := range doc.Queries {
				t.Run(q.Name, func(t *testing.T) {
					r := must(checker.Check(background, query(q)))(t)
					if r.Verdict == equality.Unknown {
						t.Errorf("unknown: %v", r.Reason)
					}
					for _, r := range []equality.Result{r, must(checker.Check(background, query(q), equality.PaperRules(), modest))(t)} {
						if contradict(r, equality.Result{Verdict: stated(q)}) {
							t.Fatalf("wrong verdict: %v", r.Verdict)
						}
						judge(t, doc.sig, query(q), r)
					}
					if checkEvidence(t, checker, query(q), r); r.Verdict == equality.Counterexample {
						tamperWithWitness(t, equalitytest.Language{}, doc.sig, checker, query(q), r.Witness)
					}
				})
			}
		})
	}
}

// The cases in testdata once went wrong, or are relatives of such cases.
func TestKeptCases(t *testing.T) {
	for _, doc := range loadFolder(t, "testdata") {
		t.Run(doc.name, func(t *testing.T) { answerAsStated(t, doc) })
	}
}

func TestCorpus(t *testing.T) {
	total := 0
	for _, doc := range loadFolder(t, testenv.Corpus(t, "queries")) {
		t.Run(doc.name, func(t *testing.T) {
			answerAsStated(t, doc)
			total += len(doc.Queries)
		})
	}
	t.Logf("%d queries", total)
}

func TestPolymorphicCorpusWithoutEquations(t *testing.T) {
	total := 0
	for _, doc := range loadFolder(t, testenv.Corpus(t, "queries")) {
		if !strings.HasPrefix(doc.name, "polytests") {
			continue
		}
		t.Run(doc.name, func(t *testing.T) {
			doc.sig = must(signature.New(definitions(doc.Decls)...))(t)
			answerAsStated(t, doc)
			total += len(doc.Queries)
		})
	}
	t.Logf("%d queries", total)
}

func definitions(decls []signature.Decl) []signature.Decl {
	return slices.DeleteFunc(slices.Clone(decls), func(decl signature.Decl) bool {
		_, isEquation := decl.(signature.Equation)
		return isEquation
	})
}

func answerAsStated(t *testing.T, doc document) {
	t.Helper()
	checker := must(equality.New(doc.sig))(t)
	var proofs []*equality.Proof
	for _, q := range doc.Queries {
		r := must(checker.Check(background, query(q)))(t)
		if r.Verdict != stated(q) {
			t.Errorf("%v: %v %v", q, r.Verdict, r.Reason)
			continue
		}
		if err := checker.Verify(background, query(q), r); err != nil {
			t.Errorf("%v: %v", q, err)
		}
		if q.Refute {
			judge(t, doc.sig, query(q), r)
		} else {
			proofs = append(proofs, r.Proof)
		}
	}
	if t.Failed() {
		return
	}

	// One certificate serves all the queries of a file.
	paper := must(equality.New(load(t, doc.name, printed(must(checker.Certify(background, proofs...))(t))).sig, equality.PaperRules()))(t)
	for _, q := range doc.Queries {
		if r := must(paper.Check(background, query(q)))(t); (r.Verdict == equality.Success) == q.Refute {
			t.Errorf("%v: the certificate gives %v", q, r.Verdict)
		}
	}
}
