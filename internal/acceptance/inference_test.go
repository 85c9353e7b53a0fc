package acceptance

import (
	"os"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

func loadFile(t reporter, path string) document {
	t.Helper()
	return load(t, path, must(os.ReadFile(path))(t))
}

func naturalQuestions(t reporter) []document {
	return append(loadFolder(t, "../../testdata/natural"), loadFile(t, "../../testdata/reported.rast"))
}

func TestQuestionsThatUsersAsk(t *testing.T) {
	for _, doc := range append(naturalQuestions(t), loadFile(t, "../../testdata/protocols.rast")) {
		t.Run(doc.name, func(t *testing.T) { answerAsStated(t, doc) })
	}
}

func TestHornProblems(t *testing.T) {
	for _, doc := range loadFolder(t, testenv.Corpus(t, "horn")) {
		t.Run(doc.name, func(t *testing.T) { answerAsStated(t, doc) })
	}
}

// No power of two is one more than a cube above 1. That s + 1 = p is found, but not
// that p is a power of two, which no formula here can say.
func TestUnknownNamesTheMissingInvariant(t *testing.T) {
	const types = `
		type powers{p}{s} = +{ next : powers{2*p}{s+p}, ask : ?{p > 2 => ~(?k. s = k*k*k)}. 1 }
		type always = +{ next : always, ask : ?{true}. 1 }
		check q : powers{1}{0} = always
		`
	doc := load(t, "powers", []byte(types))
	checker := must(equality.New(doc.sig))(t)
	for _, q := range []equality.Query{query(doc.Queries[0]), swapped(query(doc.Queries[0]))} {
		r := must(checker.Check(background, q, equality.Budget(100_000)))(t)
		missing := r.Reason.Missing
		if missing == nil || !strings.Contains(r.String(), missing.String()) {
			t.Fatalf("got %v", r)
		}
		if name, _, _ := strings.Cut(q.Left.String(), "{"); !strings.HasPrefix(missing.Left.String(), name) || !strings.Contains(missing.String(), "powers{s+1}{s}") {
			t.Errorf("%v lacks the query's order of sides, or the facts found", missing)
		}
		load(t, "completed", []byte(types+missing.String()))
	}
}
