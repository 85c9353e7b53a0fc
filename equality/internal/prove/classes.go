package prove

import (
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/term"
)

// manyClosures is the size of Γ from which transitivity pays. Smaller proofs do
// without it, and so keep to Figure 1.
const manyClosures = 32

// classes is a union-find structure on names without parameters. With it, the
// rules meet linearly many such pairs, as in Hopcroft and Karp's algorithm.
type classes map[*term.Node]*term.Node

// find returns the representative of n, given the classes of the lemmas.
func (c classes) find(n *term.Node, lemmas *Lemmas) *term.Node {
	if lemma := lemmas.root(n); lemma != nil {
		n = lemma.Right.Node
	}
	root := n
	for up := c[root]; up != nil; up = c[root] {
		root = up
	}
	for n != root {
		up := c[n]
		c[n] = root
		n = up
	}
	return root
}

// A connection is a goal between two names of one class. Its proof is written at
// the end, when the classes no longer change.
type connection struct {
	kernel.Pair
	proof *kernel.Proof
}

func (gamma *gamma) large() bool {
	return len(gamma.entries)+gamma.lemmas.equalityCount() >= manyClosures
}

// merging reports whether p gets a closure although only one place leads to it.
// The classes must hold all names, also those of parts that the user never named,
// or two large types whose definitions are out of step take quadratic time.
func (gamma *gamma) merging(strategy Strategy, p kernel.Pair) bool {
	return strategy != Paper && !p.Subtype && len(gamma.entries) >= manyClosures && plain(p) && p.Left.Node.Form != term.Guard
}

// trans closes a goal between names that a chain of equalities connects. Under the
// paper's rules, only lemmas make up such a chain.
func (s *Search) trans(g *Goal) bool {
	gamma := &s.gamma
	if !plain(g.Pair) || !gamma.large() || g.Delayed() {
		return false
	}
	// What an open attempt has assumed may be retracted, and a union cannot be.
	for ; s.Strategy != Paper && gamma.open == 0 && gamma.merged < len(gamma.entries); gamma.merged++ {
		if e := gamma.entries[gamma.merged]; e.equatesNames() {
			if a, b := gamma.classes.find(e.Left.Node, s.Lemmas), gamma.classes.find(e.Right.Node, s.Lemmas); a != b {
				put((*map[*term.Node]*term.Node)(&gamma.classes), a, b)
			}
		}
	}
	s.Spend(4)
	if gamma.classes.find(g.Left.Node, s.Lemmas) != gamma.classes.find(g.Right.Node, s.Lemmas) {
		return false
	}
	gamma.connected = append(gamma.connected, connection{g.Pair, g.proof})
	return s.note("trans", g, nil, true)
}
