package acceptance

import (
	"strings"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/equality"
)

// Z3 confirms each fact that the kernel took from our solver.
func TestZ3ConfirmsTheKernelsFacts(t *testing.T) {
	z3, total := newSpacer(t), 0
	for _, doc := range challenges(t) {
		checker := must(equality.New(doc.sig))(t)
		var names []string
		var proofs []*equality.Proof
		for _, e := range checker.Equations() {
			names, proofs = append(names, ""), append(proofs, e.Result.Proof)
		}
		for _, q := range doc.Queries {
			if !q.Refute {
				names, proofs = append(names, q.Name), append(proofs, must(checker.Check(background, query(q)))(t).Proof)
			}
		}
		for fact := range strings.SplitAfterSeq(must(checker.SMTLIB(background, names, proofs...))(t), "(reset)\n") {
			if fact == "" {
				continue
			}
			if total++; !strings.HasPrefix(fact, "; ") || strings.Count(fact, "(check-sat)") != 1 {
				t.Fatalf("%s: this is not one fact under a comment:\n%s", doc.name, fact)
			}
			if reply, _ := z3.send(t, fact, 20*time.Second); reply != "unsat" {
				t.Errorf("%s: z3 says %q to\n%s", doc.name, reply, fact)
			}
		}
	}
	if t.Logf("%d facts", total); total < 100 {
		t.Error("too few for the challenges")
	}
}

func TestTheScriptOfAProofStandsAlone(t *testing.T) {
	doc := load(t, "", []byte(`
		type even{n} = +{ a : ?{2 | n}. even{n+2} }  type any = +{ a : ?{true}. any }
		type other{n} = +{ a : ?{n >= 1}. other{n+1} }
		eqtype {n | 2 | n} : even{n} = any
		eqtype {n | n > 0} : other{n} = any
		check by_lemma{n | 4 | n} : even{n} = any
		check by_shortcut{m}{n | m = n + 1} : even{m} = even{n+1}
		type down{n} = +{ a : ?{n > 0}. down{n-1} }  type unused{n} = ?{n > 0}. unused{n-1}
		check by_validity{n | n > 6} : +{ a : ?{n > 7 /\ n > 3}. down{n-8} } = down{n-7}
		check by_nothing : any = any
		check by_hint{n | n > 10200} : ?{?a. ?b. n = 101*a + 103*b}. 1 = ?{true}. 1`))
	checker := must(equality.New(doc.sig))(t)
	script := func(i int, name string) string {
		return must(must(checker.Check(background, query(doc.Queries[i])))(t).Proof.SMTLIB(background, name))(t)
	}
	if s := script(0, "q"); !strings.Contains(s, "; query q, rule def\n") || !strings.Contains(s, "even{n} = any, rule ?\n") || strings.Contains(s, "other") {
		t.Errorf("want the facts of the query and of the eqtype that it uses, and no others:\n%s", s)
	}
	if s := script(2, "q"); !strings.Contains(s, "; query q, validity\n") || !strings.Contains(s, "; type down, validity\n") || strings.Contains(s, "unused") {
		t.Errorf("want what makes the query and its definitions valid, and nothing of other definitions:\n%s", s)
	}
	if s := script(3, "q"); !strings.HasPrefix(s, "; query q needs no fact") || strings.Contains(s, "check-sat") {
		t.Errorf("want only a comment:\n%s", s)
	}
	if s := script(4, "q"); strings.Count(s, ", a hint\n") != 2 || strings.Count(s, "; a hint, checked above\n") != 2 {
		t.Errorf("want a check for each hint:\n%s", s)
	}
	if s := script(1, "a\n(exit)"); !strings.HasPrefix(s, `; query "a\n(exit)", rule refl`+"\n") {
		t.Errorf("want the arithmetic of the shortcut, under a name that stays in its comment:\n%s", s)
	}
}
