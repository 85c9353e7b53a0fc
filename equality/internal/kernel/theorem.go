package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
)

// A Theorem says that some closures hold. Only [Check] makes one that says anything.
//
// It has its own copy of each closure, and knows one by its value. So whoever changes a
// closure, before or after the check, has another closure and not another theorem.
type Theorem struct {
	closures []Closure
	byHead   map[head][]int32 // the positions in closures, if there are more than a few
}

// A head is all of a closure that == can compare.
type head struct {
	Pair
	constraint *logic.Formula
	Scope
}

func (c *Closure) head() head { return head{c.Pair, c.Constraint, c.Scope} }

// Copy returns a closure that no assignment to c or to its premises can change.
func (c *Closure) Copy() Closure {
	own := *c
	own.Premises = slices.Clone(c.Premises)
	return own
}

func (c *Closure) equal(other *Closure) bool {
	return c.Pair == other.Pair && c.Constraint == other.Constraint && c.Scope == other.Scope &&
		slices.Equal(c.Premises, other.Premises)
}

// fewClosures are searched more quickly than hashed.
const fewClosures = 16

// conjecture returns what a derivation claims. That must not leave the kernel unchecked.
func conjecture(derived []Derived) Theorem {
	t := Theorem{closures: make([]Closure, len(derived))}
	for i, d := range derived {
		t.closures[i] = d.Copy()
	}
	if len(derived) > fewClosures {
		t.byHead = make(map[head][]int32, len(derived))
		for i, d := range derived {
			t.byHead[d.head()] = append(t.byHead[d.head()], int32(i))
		}
	}
	return t
}

// Proves reports whether c is among the closures of t.
func (t Theorem) Proves(c *Closure) bool { return t.position(c) >= 0 }

// position returns the first of c among the closures of t, or -1.
func (t Theorem) position(c *Closure) int {
	if t.byHead == nil {
		for i := range t.closures {
			if t.closures[i].equal(c) {
				return i
			}
		}
		return -1
	}
	for _, i := range t.byHead[c.head()] {
		if t.closures[i].equal(c) {
			return int(i)
		}
	}
	return -1
}
