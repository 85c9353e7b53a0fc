package kernel

import "github.com/sessioneq/sessioneq/internal/term"

// manyClosures is the size of Γ from which transitivity pays. Smaller proofs do
// without it, and so keep to Figure 1.
const manyClosures = 32

// classes is a union-find structure on names without parameters. With it, the
// rules meet linearly many such pairs, as in Hopcroft and Karp's algorithm.
type classes struct {
	parent  map[*term.Node]*term.Node
	unions  int
	entries int // how many of Γ it has seen
}

// find returns the representative of n, where base, if not nil, is flat.
func (c *classes) find(n *term.Node, base *classes) *term.Node {
	if base != nil && base.parent[n] != nil {
		n = base.parent[n]
	}
	root := n
	for up := c.parent[root]; up != nil; up = c.parent[root] {
		root = up
	}
	for n != root {
		up := c.parent[n]
		c.parent[n], n = root, up
	}
	return root
}

func (c *classes) equate(a, b *term.Node, base *classes) {
	if c.parent == nil {
		c.parent = map[*term.Node]*term.Node{}
	}
	c.unions++
	if a, b = c.find(a, base), c.find(b, base); a != b {
		c.parent[a] = b
	}
}

// flatten points every name at its representative.
func (c *classes) flatten() {
	for n := range c.parent {
		c.find(n, nil)
	}
}

// trans closes a goal between names that a chain of plain closures connects.
// Under the paper's rules, only lemmas make up such a chain.
func (p *Prover) trans(g *Goal) bool {
	gamma := &p.gamma
	if !g.Left.Node.Plain() || !g.Right.Node.Plain() {
		return false
	}
	var base *classes
	known := len(gamma.entries)
	if gamma.lemmas != nil {
		base = &gamma.lemmas.classes
		known += base.unions
	}
	if known < manyClosures {
		return false
	}
	// What an open attempt has assumed may be retracted, and a union cannot be.
	for c := &gamma.classes; !p.Paper && gamma.open == 0 && c.entries < len(gamma.entries); c.entries++ {
		if e := gamma.entries[c.entries]; e.plain() {
			c.equate(e.Left.Node, e.Right.Node, base)
		}
	}
	p.Meter.Spend(4)
	if gamma.classes.find(g.Left.Node, base) != gamma.classes.find(g.Right.Node, base) {
		return false
	}
	gamma.transitive = true
	return p.note("trans", g, nil, true)
}
