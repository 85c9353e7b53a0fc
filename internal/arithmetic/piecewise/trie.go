package piecewise

import "github.com/sessioneq/sessioneq/internal/budget"

// A trie finds a local by the hash of its key, in logarithmic time. It is immutable,
// so that paths which part can share it. The nil trie is empty.
type trie struct {
	local    *local
	children [1 << digitBits]*trie // by the next digit of the hash
}

const (
	digitBits = 2
	digitMask = 1<<digitBits - 1
)

// with returns t with one more local, of whose hash the given digits are left. One whose key
// it has already stays out: it would never be found, and would lengthen the way to the next.
func (t *trie) with(added *local, digits uint64) *trie {
	if t == nil {
		return &trie{local: added}
	}
	if t.local.hash == added.hash && t.local.key.Equal(added.key) {
		return t
	}
	grown := *t
	child := &grown.children[digits&digitMask]
	*child = (*child).with(added, digits>>digitBits)
	return &grown
}

// find returns the oldest local with that key, or nil.
func (t *trie) find(m *budget.Meter, key Let) *local {
	hash := key.Hash()
	for digits := hash; t != nil; digits >>= digitBits {
		m.Spend(2) // also pays for adding a local, which copies the same nodes
		if t.local.hash == hash && t.local.key.Equal(key) {
			return t.local
		}
		t = t.children[digits&digitMask]
	}
	return nil
}
