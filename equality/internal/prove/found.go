package prove

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Found is what a search that succeeded has to show.
type Found struct {
	Outline

	claim    kernel.Derived
	declared bool
	uncut    []*entry // if ListClosures is set, those whose proofs lie within others
	// The proofs of the unfolded closures pass a constructor before they use any
	// other. Those of the corollaries need not, and so come later.
	unfolded, corollaries []kernel.Derived
}

// An Outline is what a certificate must state, for the rules to find the proof again.
type Outline struct {
	Closures []*kernel.Closure // the guesses, and those made by expd that closed a goal
	Unions   []Union
	Lemmas   []*kernel.Closure // those used
	// Transitive says that chains of equalities between names were used too.
	Transitive bool

	batches []*Batch // of the lemmas used
}

// A Union is a goal that several closures covered together.
type Union struct {
	kernel.Pair
	Facts  *solver.Facts
	Uses   []Use
	Covers []*logic.Formula // for each use
}

// Derivation returns the proof for the kernel. For that of a declared claim, which
// may rest on others that rest on it, see [Batch.Derivation].
func (f *Found) Derivation() kernel.Derivation { return f.DerivationIn(new(Room)) }

// DerivationIn is Derivation with lists that last until the room is rewound.
func (f *Found) DerivationIn(room *Room) kernel.Derivation {
	lemmas := room.theorems.Blank(len(f.batches))
	for i, b := range f.batches {
		lemmas[i] = b.Theorem
	}
	if len(f.unfolded) == 0 {
		return kernel.Derivation{Lemmas: lemmas, Closures: f.corollaries}
	}
	closures := room.derived.Blank(len(f.unfolded) + len(f.corollaries))[:0]
	closures = append(closures, f.unfolded...)
	return kernel.Derivation{Lemmas: lemmas, Closures: append(closures, f.corollaries...)}
}

// Claim returns the closure that was proved.
func (f *Found) Claim() *kernel.Closure { return f.claim.Closure }

// Owned lists the closures whose proofs are part of this one.
func (f *Found) Owned() (closures []*kernel.Closure) {
	for _, d := range slices.Concat(f.unfolded, f.corollaries) {
		closures = append(closures, d.Closure)
	}
	return closures
}

// Implies extends the proof to a claim that asks less: the same, as a subtyping.
func (f *Found) Implies(claim *kernel.Closure) {
	proof := (&entry{Closure: f.claim.Closure}).itself(new(Room))
	f.claim = (kernel.Derived{Closure: claim, Proof: proof})
	if !f.declared {
		f.corollaries = append(f.corollaries, f.claim)
		return
	}
	// Others use a declared claim as if it were unfolded, and it comes right after one that is.
	f.unfolded = append(f.unfolded, f.claim)
}

// assemble cuts the proofs of the closures that were used out of the one tree that
// the search has written. The others stay where they are.
func (gamma *gamma) assemble(m *budget.Meter, room *Room, f *Found) {
	f.Unions = gamma.unions
	f.Transitive = len(gamma.connected) > 0
	f.unfolded = room.derived.Blank(fewClosures)[:0]
	f.Closures = room.closures.Blank(fewClosures)[:0]
	f.corollaries = room.derived.Blank(1)[:0] // most often there is only the claim
	if f.Transitive {
		f.corollaries = gamma.explainConnections(m)
	}
	// A premise and the closure that expd made of it share a place. The closure gets the proof.
	for _, e := range gamma.entries {
		if e.used {
			f.unfolded = append(f.unfolded, e.cut(room))
		}
		if e.cited || f.Transitive && e.equatesNames() {
			f.Closures = append(f.Closures, e.complete())
		}
	}
	for _, e := range gamma.corollaries {
		if e.used {
			f.corollaries = append(f.corollaries, e.cut(room))
		}
	}
	f.Lemmas = gamma.usedLemmas.List
	f.batches = gamma.usedBatches.List
	if f.declared {
		f.unfolded = append(f.unfolded, f.claim)
	} else {
		f.corollaries = append(f.corollaries, f.claim)
	}
}

// fewClosures is room for those of a small derivation.
const fewClosures = 4

// cut returns the proof of e, and leaves a use of e in its place.
func (e *entry) cut(room *Room) kernel.Derived {
	if e.place != nil {
		e.proof = *e.place
		*e.place = e.itself(room)
	}
	return kernel.Derived{Closure: e.complete(), Proof: e.proof}
}

// explainConnections writes the proofs of the goals that trans closed.
func (gamma *gamma) explainConnections(m *budget.Meter) []kernel.Derived {
	var f forest
	own := map[*kernel.Closure]*entry{}
	for _, e := range gamma.entries[:gamma.merged] {
		if e.equatesNames() {
			m.Spend(8)
			own[e.Closure] = e
			f.connect(e.Closure)
		}
	}
	for _, c := range gamma.connected {
		f.vertex(c.Left)
		f.vertex(c.Right)
	}
	for _, n := range f.names {
		if lemma := gamma.lemmas.root(n); lemma != nil {
			f.connect(lemma.Closure)
			gamma.usedBatches.Add(lemma.batch)
		}
	}
	for _, c := range gamma.connected {
		*c.proof = f.explain(m, c.Pair, func(edge *kernel.Closure) {
			if e := own[edge]; e != nil {
				e.used = true
			}
		})
	}
	return f.corollaries
}
