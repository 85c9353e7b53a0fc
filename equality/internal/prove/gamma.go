package prove

import (
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// An entry is a closure in Γ: a lemma, a guess, or one that expd made.
type entry struct {
	*kernel.Closure
	facts *solver.Facts // stand in for the constraint, until that is needed

	proof kernel.Proof  // of a guess
	place *kernel.Proof // where the proof of the goal that made it is written

	batch *Batch // set for a lemma

	guessed   bool
	used      bool // the derivation must list it
	cited     bool // a certificate must state it
	retracted bool
}

// complete returns the closure with its constraint.
func (e *entry) complete() *kernel.Closure {
	if e.Constraint == nil {
		e.Constraint = e.facts.Formula()
	}
	return e.Closure
}

// itself proves the goal that made e, from e.
func (e *entry) itself(room *Room) kernel.Proof {
	use := kernel.Use{Closure: e.complete()}
	for i := range e.Premises {
		use.Premises = append(use.Premises, kernel.Hyp{Premise: i})
	}
	return room.def(&use)
}

// equatesNames reports whether e simply says that two names without parameters are equal.
func (e *entry) equatesNames() bool {
	return !e.Subtype && e.Constraint == logic.True && len(e.Premises) == 0 && plain(e.Pair) && e.Left.Delay().Equal(e.Right.Delay())
}

// A key finds the closures for a pair of names. Those with type arguments are
// under the hash of these, and if they may serve other arguments, also under 0.
type key struct {
	left, right *term.Node
	arguments   uint64
}

func keyOf(p kernel.Pair) key {
	k := key{left: p.Left.Node, right: p.Right.Node}
	if len(p.Left.Args)+len(p.Right.Args) > 0 {
		k.arguments = num.Mix(p.Left.Shape, p.Right.Shape) | 1
	}
	return k
}

func (k key) general() key { return key{k.left, k.right, 0} }

// bitOf hashes a pair of names to one bit.
func bitOf(left, right *term.Node) uint64 { return 1 << ((left.ID + 2*right.ID) % 64) }

type index struct {
	small.Memo[key, *bucket]
	names    uint64 // has the bit of each pair of names that is in the index
	rewrites bool   // some lemma or guess has type arguments, and no index variables

	buckets [4]bucket // the first few
	taken   int
}

type bucket struct {
	entries []*entry
	first   [1]*entry // backs entries
}

func (x *index) at(k key) *bucket {
	b, ok := x.Get(k)
	if !ok {
		if x.taken < len(x.buckets) {
			b = &x.buckets[x.taken]
			x.taken++
		} else {
			b = &bucket{}
		}
		b.entries = b.first[:0]
		x.Put(k, b)
	}
	return b
}

// fewGeneral is how many of expd's closures for one pair of names are offered to
// goals with other type arguments. Each costs an attempt at every such goal.
const fewGeneral = 4

func (x *index) put(e *entry) {
	k := keyOf(e.Pair)
	x.names |= bitOf(k.left, k.right)
	own := x.at(k)
	own.entries = append(own.entries, e)
	if k.arguments == 0 {
		return
	}
	x.rewrites = x.rewrites || e.unconditional()
	general := x.at(k.general())
	if e.batch != nil || e.guessed || len(general.entries) < fewGeneral && (e.Left.Generic() || e.Right.Generic()) {
		general.entries = append(general.entries, e)
	}
}

// gamma is the paper's Γ.
type gamma struct {
	lemmas  *Lemmas
	index   index
	entries []*entry
	open    int // attempts that may yet be retracted

	classes     classes
	merged      int // how many of the entries the classes have seen
	connected   []connection
	corollaries []*entry // premises that were proved, each after those that it uses

	unions      []Union
	usedLemmas  small.Set[*kernel.Closure]
	usedBatches small.Set[*Batch]
}

func (gamma *gamma) add(e *entry) {
	gamma.entries = append(gamma.entries, e)
	gamma.index.put(e)
}

// met reports whether some closure has been made for the names of p.
func (gamma *gamma) met(p kernel.Pair) bool {
	if gamma.index.names&bitOf(p.Left.Node, p.Right.Node) == 0 {
		return false
	}
	_, ok := gamma.index.Get(key{left: p.Left.Node, right: p.Right.Node})
	return ok
}

func (gamma *gamma) use(e *entry) {
	if e.batch != nil {
		gamma.usedLemmas.Add(e.Closure)
		gamma.usedBatches.Add(e.batch)
	} else {
		e.used = true
		e.cited = true
	}
}

type mark struct{ entries, connected, corollaries, unions int }

// mark begins an attempt, which keep or retract ends.
func (gamma *gamma) mark() mark {
	gamma.open++
	return mark{len(gamma.entries), len(gamma.connected), len(gamma.corollaries), len(gamma.unions)}
}

func (gamma *gamma) keep() { gamma.open-- }

// retract removes what a failed attempt assumed, and all that it derived.
func (gamma *gamma) retract(m mark) {
	gamma.open--
	for _, e := range gamma.entries[m.entries:] {
		e.retracted = true
	}
	gamma.entries = gamma.entries[:m.entries]
	gamma.unions = gamma.unions[:m.unions]
	gamma.connected = gamma.connected[:m.connected]
	gamma.corollaries = gamma.corollaries[:m.corollaries]
}
