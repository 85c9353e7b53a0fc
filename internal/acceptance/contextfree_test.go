package acceptance

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/acceptance/contextfree"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"pgregory.net/rapid"
)

func TestContextFreePairsAreDecided(t *testing.T) {
	var seen tally
	testenv.Check(t, 80, func(t *rapid.T) {
		kind := rapid.SampledFrom([]contextfree.Kind{contextfree.Equal, contextfree.Mutated}).Draw(t, "kind")
		text := contextfree.Pair(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(2, 10).Draw(t, "names"), kind)
		d := load(t, "pair", []byte(text))
		checker, q := must(equality.New(d.sig))(t), query(d.Queries[0])
		r := must(checker.Check(background, q))(t)
		if r.Verdict == equality.Unknown || kind == contextfree.Equal && r.Verdict != equality.Success {
			t.Fatalf("%v for\n%s", r.Verdict, text)
		}
		checkEvidence(t, checker, q, r)
		judge(t, d.sig, q, r)
		seen.add(r, nil)
	})
	seen.require(t, floors{success: 40, counterexample: 15})
}

// Subtyping is undecidable for these types, so some pairs stay unknown.
func TestContextFreeSubtypingIsNoWeakerThanThePaper(t *testing.T) {
	var byPaper tally
	testenv.Check(t, 60, func(t *rapid.T) {
		text := contextfree.Pair(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(2, 6).Draw(t, "names"), contextfree.Widened)
		d := load(t, "pair", []byte(text))
		checker, q := must(equality.New(d.sig))(t), query(d.Queries[0])
		paper := must(checker.Check(background, q, equality.PaperRules(), equality.Budget(100_000)))(t)
		if byPaper.add(paper, bytes.NewBufferString(text)); paper.Verdict == equality.Unknown {
			return
		}
		r := must(checker.Check(background, q))(t)
		if r.Verdict != paper.Verdict {
			t.Fatalf("%v, but %v by the paper's rules, for\n%s", r.Verdict, paper.Verdict, text)
		}
		checkEvidence(t, checker, q, r)
	})
	byPaper.require(t, floors{decided: 40})
}

// powers defines name0 as the first, and each later name as so many of the one before.
func powers(name, first string, levels, times int) string {
	text := fmt.Sprintf("type %s0[k] = %s\n", name, first)
	for i := range levels {
		text += fmt.Sprintf("type %s%d[k] := %sk%s\n", name, i+1, strings.Repeat(fmt.Sprintf("%s%d[", name, i), times), strings.Repeat("]", times))
	}
	return text
}

func TestContextFreeTypes(t *testing.T) {
	const trees = `
		type binary[k]  = +{ a : k, b : binary[binary[k]] }
		type ternary[k] = +{ a : k, b : ternary[ternary[ternary[k]]] }
		type early[k]   = +{ a : k, b : +{ a : early[k], b : early[early[early[k]]] } }
		type forever    = +{ a : forever, b : forever }
		type nearly     = +{ a : forever, b : +{ a : nearly, b : 1 } }
		type of[e][k]   = +{ leaf : k, node : e * of[e][of[e][k]] }
		type late[e][k] = +{ leaf : k, node : e * +{ leaf : late[e][k], node : e * late[e][late[e][late[e][k]]] } }
		type ones       = +{ more : ones }
		type few{n}     = +{ more : ones }
	`
	doubled := powers("a", "+{ m : k }", 40, 2) + powers("b", "+{ m : k }", 40, 2)
	for _, tt := range []struct{ why, text string }{
		{"a difference is absorbed", trees + "check q : binary[forever] = ternary[forever]"},
		{"it is not quite absorbed", trees + "refute q : binary[nearly] = ternary[nearly]"},
		{"a rec absorbs it", trees + "check q : binary[rec x. +{ a : x, b : x }] = ternary[forever]"},
		{"equality gives subtyping", trees + "check q[k] : binary[k] <= early[k]"},
		{"duals", trees + "check q[k] : dual(binary[dual(early[k])]) = dual(early[dual(binary[k])])"},
		{"the type of the elements", trees + "check q[e][k] : of[e][k] = late[e][k]"},
		{"elements that differ", trees + "refute q[e][f] : of[e][1] = late[f][1]"},
		{"elements with indices", trees + "check q : of[few{3}][1] = late[ones][1]"},
		{"a constraint that the types ignore", trees + "refute q{n | n > 5} : binary[nearly] = ternary[nearly]"},
		{"an eqtype that writes out a part", trees + "eqtype [k] : binary[+{ a : k }] = early[+{ a : k }]\ncheck q : binary[+{ a : 1 }] = early[+{ a : 1 }]"},
		{"the rules alone find closures that they cannot check again", `
			type l0[k] = +{ a : l0[k], b : k }
			type l1[k] = +{ a : k, b : l0[k] }
			type l2[k] = +{ a : l3[k], b : k }
			type l3[k] = +{ a : l2[l2[l1[l2[l1[k]]]]], b : l2[l1[k]] }
			type r0[k] = +{ a : r0[k], b : k }
			type r1[k] = +{ a : k, b : r0[k] }
			type r3[k] = +{ a : r3[r3[r1[k]]], b : k }
			check q[k] : l2[k] = +{ a : r3[r3[r1[k]]], b : k }`},
		{"2^40 messages, shifted by one", doubled + "check q : +{ m : a40[1] } = b40[+{ m : 1 }]"},
		{"2^40 messages before a loop", doubled + "type loop = +{ m : loop }\ncheck q : a40[loop] = loop"},
		{"a difference after 2^10 of them", doubled + "refute q : a10[+{ x : a40[1] }] = b40[1]"},
		{"halves against quarters", doubled + powers("c", "+{ m : k }", 10, 4) + "check q : +{ m : a20[1] } = c10[+{ m : 1 }]"},
		{"rounds that begin in different places", powers("a", "+{ x : &{ y : k } }", 20, 2) + powers("b", "&{ y : +{ x : k } }", 20, 2) +
			"check q : a20[+{ x : 1 }] = +{ x : b20[1] }"},
	} {
		t.Run(tt.why, func(t *testing.T) {
			d := load(t, "pair", []byte(tt.text))
			checker, q := must(equality.New(d.sig))(t), query(d.Queries[0])
			r := must(checker.Check(background, q))(t)
			if r.Verdict != stated(d.Queries[0]) {
				t.Fatalf("got %v: %v", r.Verdict, r.Reason)
			}
			if checkEvidence(t, checker, q, r); r.Proof == nil {
				return
			}
			if decls := must(r.Proof.Decls())(t); len(decls) > 3*len(d.Decls) {
				t.Errorf("%d declarations prove a query about %d", len(decls), len(d.Decls))
			}
		})
	}
}

func TestContextFreeCorpus(t *testing.T) {
	const largeCorpusFile = 1000 // definitions; such a file takes about a second
	for _, folder := range []string{"grammars", "freest"} {
		for _, d := range loadFolder(t, testenv.Corpus(t, folder)) {
			if len(d.Decls) > largeCorpusFile && !*long {
				continue
			}
			checker := must(equality.New(d.sig))(t)
			var proofs []*equality.Proof
			var proved []equality.Query
			for _, q := range d.Queries {
				r := must(checker.Check(background, query(q)))(t)
				if r.Verdict != stated(q) {
					t.Errorf("%s: %s: got %v", d.name, q.Name, r.Verdict)
				} else if r.Proof != nil {
					proofs, proved = append(proofs, r.Proof), append(proved, query(q))
				}
			}
			certificate := load(t, d.name, printed(must(checker.Certify(background, proofs...))(t)))
			paper := must(equality.New(certificate.sig, equality.PaperRules()))(t)
			for _, q := range proved {
				if r := must(paper.Check(background, q))(t); r.Verdict != equality.Success {
					t.Errorf("%s: the certificate gives %v for %v and %v", d.name, r.Verdict, q.Left, q.Right)
				}
			}
		}
	}
}
