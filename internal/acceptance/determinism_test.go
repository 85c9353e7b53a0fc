package acceptance

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"pgregory.net/rapid"
)

// transcript is all that a caller can see of an answer.
func transcript(checker *equality.Checker, q equality.Query, opts ...equality.Option) string {
	r, err := checker.Check(background, q, opts...)
	text := fmt.Sprintln(r.Verdict, r.Steps, err)
	switch r.Verdict {
	case equality.Success:
		decls, err := r.Proof.Decls()
		return fmt.Sprintln(text, string(printed(decls)), err)
	case equality.Counterexample:
		return text + r.Witness.String()
	default:
		return text + r.Reason.String()
	}
}

func TestSameAnswerInAnyOrderAndGoroutine(t *testing.T) {
	for _, doc := range challenges(t) {
		var alone []string
		for _, q := range doc.Queries {
			alone = append(alone, transcript(must(equality.New(doc.sig))(t), query(q), modest))
		}
		shared := must(equality.New(doc.sig))(t)
		var group sync.WaitGroup
		for seed := range uint64(3) {
			group.Add(1)
			go func() {
				defer group.Done()
				for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(alone)) {
					if got := transcript(shared, query(doc.Queries[i]), modest); got != alone[i] {
						t.Errorf("%v\nalone: %s\namong others: %s", doc.Queries[i], alone[i], got)
					}
				}
			}()
		}
		group.Wait()
	}
}

func TestSameAnswerFromTextAndUnderObservation(t *testing.T) {
	events := 0
	testenv.Check(t, 100, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		first, second := load(t, "", []byte(p.String())), load(t, "", []byte(p.String()))
		want := transcript(must(equality.New(first.sig))(t), query(first.Queries[0]), modest)

		checker, q := must(equality.New(second.sig))(t), query(second.Queries[0])
		transcript(checker, swapped(q), equality.Budget(500))
		if got := transcript(checker, q, modest); got != want {
			t.Fatalf("first: %s\nthen: %s", want, got)
		}
		_, fromTrees := ask(t, p, modest)
		observed := must(checker.Check(background, q, modest, equality.Observe(func(equality.Event) { events++ })))(t)
		if observed.Verdict != fromTrees.Verdict {
			t.Fatalf("%v from trees, but %v from text and observed", fromTrees.Verdict, observed.Verdict)
		}
	})
	if events == 0 {
		t.Error("nothing was observed")
	}
}
