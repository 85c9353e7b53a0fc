package prove

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Memory holds closures that earlier queries proved, as lemmas for later ones. It
// only grows, and may be shared between goroutines. The zero Memory is empty.
type Memory struct {
	entries sync.Map // from a key to a *[]*entry, which is replaced and never changed
	weight  atomic.Int64
	batches atomic.Int64 // how many it has had
}

// A recollection is what a batch in a memory keeps, so that a later proof which uses
// it can be written out without the memory.
type recollection struct {
	derivation kernel.Derivation
	outline    Outline
	serial     int64 // greater than those of the batches that it uses
}

// closuresPerPair is how many closures a memory holds for one pair of names. Each
// costs a match whenever the pair is met, so the oldest make way.
const closuresPerPair = 8

// Weight returns the steps that the kernel spent on what the memory holds, which
// are roughly in proportion to its bytes.
func (mem *Memory) Weight() int64 { return mem.weight.Load() }

// Recalling returns l together with whatever mem holds when it is asked.
func (l *Lemmas) Recalling(mem *Memory) *Lemmas {
	return &Lemmas{base: l, memory: mem, equalities: l.equalityCount()}
}

func (mem *Memory) under(k key) []*entry {
	if mem == nil {
		return nil
	}
	if list, ok := mem.entries.Load(k); ok {
		return *list.(*[]*entry)
	}
	return nil
}

func (mem *Memory) add(k key, e *entry) {
	for {
		stored, found := mem.entries.LoadOrStore(k, &[]*entry{e})
		if !found {
			return
		}
		old := *stored.(*[]*entry)
		list := slices.Concat(old[max(0, len(old)+1-closuresPerPair):], []*entry{e})
		if mem.entries.CompareAndSwap(k, stored, &list) {
			return
		}
	}
}

// uncut returns the closures that a derivation does not list, because no goal used them.
func (gamma *gamma) uncut() []*entry {
	return slices.DeleteFunc(slices.Clone(gamma.entries), func(e *entry) bool { return e.used })
}

// HasClosures reports whether there is anything in f for a memory to keep.
func (f *Found) HasClosures() bool { return len(f.unfolded)+len(f.uncut) > 0 }

// Keep adds every closure that a search with ListClosures made on its way to f, unless
// it mentions a part of the query's own text. The kernel checks them again without the
// rest, so the memory holds on to nothing of that query. Keep rearranges the proof in
// f, which no other goroutine may have yet.
func (mem *Memory) Keep(m *budget.Meter, f *Found) {
	room := new(Room)
	for _, e := range f.uncut {
		f.unfolded = append(f.unfolded, e.cut(room))
	}
	f.uncut = nil
	lasts := lastingTerms{}
	d := kernel.Derivation{Lemmas: theorems(f.batches)}
	for _, derived := range slices.Concat(f.unfolded, f.corollaries) {
		if derived.Closure != f.claim.Closure && lasts.closure(derived.Closure) {
			d.Closures = append(d.Closures, derived)
		}
	}
	if len(d.Closures) == 0 {
		return
	}
	before := m.Used()
	theorem, err := kernel.Check(term.NewStore(m), d, nil)
	if err != nil {
		return // their proofs go through the query's own parts
	}
	batch := &Batch{Theorem: theorem, recollection: &recollection{d, f.within(theorem, lasts), mem.batches.Add(1)}}
	for _, derived := range d.Closures {
		e := &entry{Closure: derived.Closure, batch: batch}
		k := keyOf(e.Pair)
		mem.add(k, e)
		if k.arguments != 0 && (e.Left.Generic() || e.Right.Generic()) {
			mem.add(k.general(), e)
		}
	}
	mem.weight.Add(m.Used() - before)
}

// within returns the part of an outline that concerns the closures of a theorem.
func (o Outline) within(theorem kernel.Theorem, lasts lastingTerms) Outline {
	o.Closures = slices.DeleteFunc(slices.Clone(o.Closures), func(c *kernel.Closure) bool { return !theorem.Proves(c) })
	unions := o.Unions
	o.Unions = nil
	for _, u := range unions {
		if lasts.pair(u.Pair) && !slices.ContainsFunc(u.Uses, func(use Use) bool { return !lasts.closure(use.Closure) }) {
			o.Unions = append(o.Unions, Union{Pair: u.Pair, Uses: u.Uses})
		}
	}
	return o
}

// lastingTerms tells which terms consist of the signature's names alone. It keeps its
// answers, because terms share their arguments.
type lastingTerms map[*term.Term]bool

func (l lastingTerms) closure(c *kernel.Closure) bool {
	return c.Left.Node != nil && c.Right.Node != nil && len(c.Premises) == 0 && l.pair(c.Pair)
}

func (l lastingTerms) pair(p kernel.Pair) bool { return l.term(p.Left) && l.term(p.Right) }

func (l lastingTerms) term(t *term.Term) bool {
	if len(t.Args) == 0 {
		return t.Node == nil || lasting(t.Node)
	}
	lasts, known := l[t]
	if !known {
		lasts = lasting(t.Node) && !slices.ContainsFunc(t.Args, func(arg *term.Term) bool { return !l.term(arg) })
		l[t] = lasts
	}
	return lasts
}

// lasting reports whether n belongs to the signature, and not to the text of one query.
func lasting(n *term.Node) bool { return n.Builtin || n.Decl != nil }
