package prove

import (
	"maps"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Lemmas are closures that a [Search] may use without proof. They never change,
// and may be shared between goroutines. Nil is none.
//
// They are a stack of layers whose sizes halve, so that adding a few to many costs little.
type Lemmas struct {
	base  *Lemmas
	own   []*entry
	index index

	// position has that of each claim in own, if the latest batch is large.
	position map[*kernel.Closure]int

	memory *Memory // more lemmas, which may come and go; see [Lemmas.Recalling]

	// toRoot closes the equalities between names without parameters under
	// transitivity. It equates a name with the representative of its class.
	toRoot     map[*term.Node]*entry
	equalities int // here and below
}

// A Batch is lemmas that are proved together, because they may use each other.
type Batch struct {
	// Theorem is to be set before any lemma of the batch serves another claim.
	Theorem kernel.Theorem

	corollaries  []kernel.Derived
	recollection *recollection // set if the batch is in a [Memory]
}

// With returns l and a batch of claims, each of whose sides is a name.
func (l *Lemmas) With(m *budget.Meter, claims []*kernel.Closure) (*Lemmas, *Batch) {
	top, batch := &Lemmas{base: l}, &Batch{}
	var f forest
	for _, c := range claims {
		e := &entry{Closure: c, batch: batch}
		top.own = append(top.own, e)
		if e.equatesNames() {
			top.equalities++
			f.connect(c)
		}
	}
	top.toRoot = map[*term.Node]*entry{}
	if top.equalities >= manyClosures {
		for _, n := range f.names {
			if c := f.toRoot(m, n, nil); c != nil {
				top.toRoot[n] = &entry{Closure: c, batch: batch}
			}
		}
		batch.corollaries = f.corollaries
	}
	top.equalities += l.equalityCount()
	for ; top.base != nil && len(top.base.own) <= 2*len(top.own); top.base = top.base.base {
		merged := maps.Clone(top.base.toRoot)
		maps.Copy(merged, top.toRoot)
		top.own = slices.Concat(top.base.own, top.own)
		top.toRoot = merged
	}
	for _, e := range top.own {
		m.Spend(8)
		top.index.put(e)
	}
	if len(claims) > largeBatch {
		top.position = make(map[*kernel.Closure]int, len(claims))
		for i, c := range claims {
			top.position[c] = len(top.own) - len(claims) + i
		}
	}
	return top, batch
}

// largeBatch is the size from which to try all lemmas for each would take noticeably long.
const largeBatch = 64

// beside returns the lemmas around a claim of a large batch, its own included. Of thousands
// about one pair of names, those are the ones that its proof is likely to need.
func (l *Lemmas) beside(claim *kernel.Closure) []*entry {
	const reach = 2
	if l == nil || l.position == nil {
		return nil
	}
	i, ok := l.position[claim]
	if !ok {
		return nil
	}
	return l.own[max(i-reach, 0):min(i+reach+1, len(l.own))]
}

// Derivation joins the proofs of the claims of b.
func (b *Batch) Derivation(proofs []*Found) kernel.Derivation {
	var closures []kernel.Derived
	var used small.Set[*Batch]
	for _, f := range proofs {
		closures = append(closures, f.unfolded...)
		used.Add(f.batches...)
	}
	closures = append(closures, b.corollaries...)
	for _, f := range proofs {
		closures = append(closures, f.corollaries...)
	}
	return kernel.Derivation{Lemmas: theorems(used.List), Closures: closures}
}

func theorems(batches []*Batch) (theorems []kernel.Theorem) {
	for _, b := range batches {
		theorems = append(theorems, b.Theorem)
	}
	return theorems
}

// For returns the lemmas about the names of a pair.
func (l *Lemmas) For(p kernel.Pair) []Use {
	var uses []Use
	for _, swapped := range [...]bool{false, true} {
		for _, e := range l.entries(nil, keyOf(p).general()) {
			if serves(e.Pair, p, swapped) {
				uses = append(uses, Use{Closure: e.Closure, Swapped: swapped})
			}
		}
		p = p.Swap()
	}
	return uses
}

// entries appends the lemmas under a key, oldest first.
func (l *Lemmas) entries(list []*entry, k key) []*entry {
	if l == nil {
		return list
	}
	list = l.base.entries(list, k)
	if b, ok := l.index.Get(k); ok {
		list = append(list, b.entries...)
	}
	return append(list, l.memory.under(k)...)
}

// mayMention reports false if no lemma is about a pair of names with the given [bitOf].
func (l *Lemmas) mayMention(names uint64) bool {
	for ; l != nil; l = l.base {
		if l.memory != nil || l.index.names&names != 0 {
			return true
		}
	}
	return false
}

// root returns the lemma that equates n with the representative of its class, or nil.
func (l *Lemmas) root(n *term.Node) *entry {
	for ; l != nil; l = l.base {
		if e := l.toRoot[n]; e != nil {
			return e
		}
	}
	return nil
}

func (l *Lemmas) equalityCount() int {
	if l == nil {
		return 0
	}
	return l.equalities
}
