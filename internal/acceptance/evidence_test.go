package acceptance

import (
	"encoding/json"
	"maps"
	"math/big"
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// checkEvidence fails unless the kernel accepts a verdict, and the paper's rules
// prove a success from the text of its certificate.
func checkEvidence(t reporter, checker *equality.Checker, q equality.Query, r equality.Result, opts ...equality.Option) {
	t.Helper()
	if err := checker.Verify(background, q, r); (err == nil) != (r.Verdict != equality.Unknown) {
		t.Fatalf("Verify of our own %v for %v and %v: %v", r.Verdict, q.Left, q.Right, err)
	}
	if r.Verdict != equality.Success {
		return
	}
	if stored, ok := derivationAlone(t, r); ok {
		if err := checker.Verify(background, q, stored); err != nil {
			t.Fatalf("the stored derivation for %v and %v: %v", q.Left, q.Right, err)
		}
	} else if r.Steps > 0 {
		t.Fatalf("the proof for %v and %v has no derivation", q.Left, q.Right)
	}
	text := printed(must(checker.Certify(background, r.Proof))(t))
	paper, err := equality.New(load(t, "certificate", text).sig, append(opts, equality.PaperRules())...)
	if err == nil {
		r, err = paper.Check(background, q)
	}
	if err != nil || r.Verdict != equality.Success {
		t.Fatalf("the certificate for %v and %v gives %v, %v:\n%s", q.Left, q.Right, r.Verdict, err, text)
	}
}

// derivationAlone returns a success after a trip through JSON, without the declarations
// from which Verify could search. It reports false if the proof has no derivation.
func derivationAlone(t reporter, r equality.Result) (equality.Result, bool) {
	t.Helper()
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(must(json.Marshal(r.Proof))(t), &fields); err != nil {
		t.Fatalf("%v", err)
	}
	delete(fields, "Decls")
	r.Proof = new(equality.Proof)
	if err := json.Unmarshal(must(json.Marshal(fields))(t), r.Proof); err != nil {
		t.Fatalf("%v", err)
	}
	return r, fields["Derivation"] != nil
}

func TestEvidenceIsAccepted(t *testing.T) {
	var seen tally
	testenv.Check(t, 400, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		if rapid.IntRange(0, 4).Draw(t, "with lemmas") == 4 {
			p = withEquations(p, p.Lemmas)
		}
		checker, _ := equality.Build(background, p.Signature, modest)
		r := must(checker.Check(background, p.Query))(t)
		checkEvidence(t, checker, p.Query, r)
		seen.add(r, p)
	})
	seen.require(t, floors{success: 40, counterexample: 15})
}

// tamperings returns witnesses that differ from w in one place. Some may still be valid.
func tamperings(w equality.Witness) (all []equality.Witness) {
	for _, v := range slices.Sorted(maps.Keys(w.Values)) {
		for _, value := range neighbours(w.Values[v]) {
			changed := w
			changed.Values = maps.Clone(w.Values)
			changed.Values[v] = value
			all = append(all, changed)
		}
	}
	for _, trace := range append(traceTamperings(w.Trace), append(slices.Clip(w.Trace), equality.Step{Kind: equality.StepContinue})) {
		changed := w
		changed.Trace = trace
		all = append(all, changed)
	}
	return all
}

func neighbours(n *big.Int) []*big.Int {
	return []*big.Int{new(big.Int).Add(n, big.NewInt(1)), new(big.Int).Sub(n, big.NewInt(1)), nil}
}

func traceTamperings(trace []equality.Step) (all [][]equality.Step) {
	const ends = 6 // a long trace is changed only this near its ends
	for i, s := range trace {
		if i >= ends && i < len(trace)-ends {
			continue
		}
		replace := func(with ...equality.Step) { all = append(all, slices.Concat(trace[:i], with, trace[i+1:])) }
		change := func(edit func(*equality.Step)) {
			changed := s
			edit(&changed)
			replace(changed)
		}
		replace()
		replace(s, s)
		replace(equality.Step{Kind: equality.StepRepeat, Times: big.NewInt(1000), Trace: []equality.Step{s}})
		switch s.Kind {
		case equality.StepLabel:
			for _, label := range []string{"l", "r", "more"} {
				change(func(s *equality.Step) { s.Label = label })
			}
		case equality.StepNumber:
			for _, value := range neighbours(s.Value) {
				change(func(s *equality.Step) { s.Value = value })
			}
			for j, stride := range s.Strides {
				for _, value := range neighbours(stride) {
					change(func(s *equality.Step) { s.Strides = slices.Replace(slices.Clone(s.Strides), j, j+1, value) })
				}
			}
		case equality.StepChannel:
			change(func(s *equality.Step) { s.Kind = equality.StepContinue })
		case equality.StepContinue:
			change(func(s *equality.Step) { s.Kind = equality.StepChannel })
		case equality.StepRepeat:
			for _, times := range neighbours(s.Times) {
				change(func(s *equality.Step) { s.Times = times })
			}
			for _, body := range traceTamperings(s.Trace) {
				change(func(s *equality.Step) { s.Trace = body })
			}
		}
	}
	return all
}

// tamperWithWitness returns how many invalid witnesses near w were refused.
func tamperWithWitness(t reporter, l equalitytest.Language, sig *signature.Signature, checker *equality.Checker, q equality.Query, w *equality.Witness) (refused int) {
	t.Helper()
	all := tamperings(*w)
	if !*long && slices.ContainsFunc(w.Trace, func(s equality.Step) bool { return s.Times != nil && s.Times.BitLen() > 24 }) {
		// Verify may walk such a loop until its budget ends. The last forgery only adds a step.
		all = all[len(all)-1:]
	}
	for _, forged := range all {
		if checker.Verify(background, q, equality.Result{Verdict: equality.Counterexample, Witness: &forged}) != nil {
			refused++
		} else if rejects(l, sig, q, forged) {
			t.Fatalf("Verify accepts a witness that does not replay (%v):\n%v", l.Replay(sig, q, &forged), &forged)
		}
	}
	return refused
}

func TestTamperedWitnessesAreRejected(t *testing.T) {
	refused := 0
	testenv.Check(t, 200, func(t *rapid.T) {
		p := equalitytest.MutatedPairs().Draw(t, "pair")
		if checker, r := ask(t, p, modest); r.Verdict == equality.Counterexample {
			refused += tamperWithWitness(t, equalitytest.Language{}, p.Signature, checker, p.Query, r.Witness)
		}
	})
	if t.Logf("%d refused", refused); refused < 500 {
		t.Error("too few")
	}
}

// The oracle's witnesses owe nothing to the checker, so Verify cannot lean on how its own are made.
func TestForeignWitnessesAreAccepted(t *testing.T) {
	var seen tally
	testenv.Check(t, 200, func(t *rapid.T) {
		p := equalitytest.MutatedPairs().Draw(t, "pair")
		r := must(equalitytest.Bisimulate(p.Signature, p.Query, bounds))(t)
		if seen.add(r, p); r.Verdict != equality.Counterexample {
			return
		}
		if err := must(equality.New(p.Signature))(t).Verify(background, p.Query, r); err != nil {
			t.Fatalf("%v\n%v", err, r.Witness)
		}
	})
	seen.require(t, floors{counterexample: 30})
}

func proof(decls ...signature.Decl) equality.Result {
	return equality.Result{Verdict: equality.Success, Proof: equality.NewProof(decls...)}
}

func TestFalseQueriesHaveNoProof(t *testing.T) {
	var seen tally
	testenv.Check(t, 200, func(t *rapid.T) {
		p := equalitytest.MutatedPairs().Draw(t, "pair")
		truth := must(equalitytest.Bisimulate(p.Signature, p.Query, bounds))(t)
		if seen.add(truth, p); truth.Verdict != equality.Counterexample {
			return
		}
		var lemmas, redefined []signature.Decl
		for _, e := range p.Lemmas {
			lemmas = append(lemmas, e)
		}
		for _, decl := range p.Signature.Decls() {
			def := decl.(signature.Def)
			def.Body = types.One
			redefined = append(redefined, def)
		}
		checker := must(equality.New(p.Signature, modest))(t)
		for why, forged := range map[string]equality.Result{
			"is missing":                   {Verdict: equality.Success},
			"is empty":                     proof(),
			"assumes the query":            proof(queryEquation(p.Query)),
			"assumes it twice":             proof(queryEquation(p.Query), queryEquation(p.Query)),
			"held before the mutation":     proof(lemmas...),
			"gives the names other bodies": proof(redefined...),
		} {
			if checker.Verify(background, p.Query, forged) == nil {
				t.Fatalf("Verify accepts a proof that %s, but:\n%v", why, truth.Witness)
			}
		}
	})
	seen.require(t, floors{counterexample: 30})
}

func TestTamperedProofsAreRejected(t *testing.T) {
	refused := 0
	testenv.Check(t, 100, func(t *rapid.T) {
		p := relatedPairs.Draw(t, "pair")
		checker, r := ask(t, p, modest)
		if r.Verdict != equality.Success {
			return
		}
		decls := must(r.Proof.Decls())(t)
		if err := checker.Verify(background, p.Query, proof(decls...)); err != nil {
			t.Fatalf("a proof rebuilt from its declarations: %v\n%s", err, printed(decls))
		}
		certificate := must(signature.New(must(checker.Certify(background, r.Proof))(t)...))(t)
		for i, decl := range decls[:min(len(decls), 40)] {
			e, ok := decl.(signature.Equation)
			if !ok {
				continue
			}
			e = overstated(t, e)
			if checker.Verify(background, p.Query, proof(slices.Replace(slices.Clone(decls), i, i+1, signature.Decl(e))...)) != nil {
				refused++
				continue
			}
			// Verify lets a step of a proof pass through types that are not valid, and the oracle judges only valid ones.
			if _, err := signature.Build(background, []signature.Decl{e}, signature.Extending(certificate)); err != nil {
				continue
			}
			if w := refutation(t, certificate, e); w != nil {
				t.Fatalf("Verify accepts a proof with %v, but:\n%v", e, w)
			}
		}
	})
	if t.Logf("%d refused", refused); refused < 30 {
		t.Error("too few")
	}
}
