package async

import (
	"errors"
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Recipe says how to translate a pair. It may come from anywhere: every recipe that
// [Pair.Translate] takes is sound, and a poor one only leaves faults that no run has.
// Proofs store it as JSON, so its fields keep their names and meanings.
type Recipe struct {
	Leader Party `json:",omitempty"` // whose messages wait
	Floods bool  `json:",omitempty"` // a flood is no fault
	Stuck  bool  `json:",omitempty"` // follow the runs in which the leader is stuck, instead of ruling them out

	// Slots is how many messages are kept exactly. Any further ones are a path through Nodes.
	Slots  int    `json:",omitempty"`
	Nodes  []Node `json:",omitempty"`
	Links  []Link `json:",omitempty"`
	Echo   bool   `json:",omitempty"` // keep the leader's indices at the front of the path
	Totals bool   `json:",omitempty"` // keep the sum of the numbers that each counter counts

	// Ranks has, for each party, a tuple of forms for some states. Along an edge that may be
	// part of a flood, the tuple must fall in lexicographic order.
	Ranks [2]map[int][]Form `json:",omitzero"`
}

// A Node stands for an edge of the leader in the queue.
type Node struct {
	Edge    int // or one that is [Recipe.Alike]
	Counter int // that counts it, or None
}

// A Link says which node is added to the path when the leader takes an edge.
type Link struct {
	From     int // the last node so far, or None
	Edge     int
	Follower int // the state of the other party, or None for all that have no link of their own
	To       int
}

// None is no node, counter or state.
const None = -1

// A Form is a constant, and then a coefficient for each variable of a state.
type Form []*big.Int

// Queued reports whether an edge of the leader is added to a path that is not empty.
// One that reads is there only to carry the indices along.
func (r *Recipe) Queued(e *Edge) bool {
	return e.From.Role == Sends || r.Echo && len(e.From.Sorts)+len(e.To.Sorts) > 0
}

// Alike reports whether one edge may stand for another in the queue.
func (r *Recipe) Alike(e, f *Edge) bool {
	same := e.Message == f.Message && e.From.Role == f.From.Role && e.natural() == f.natural()
	return e == f || same && (!r.Echo || e.Plain() && f.Plain())
}

var errRecipe = errors.New("the recipe does not fit the query")

func within(i, low, end int) bool { return low <= i && i < end }

// fits checks all that the translation relies on.
func (r *Recipe) fits(p *Pair) bool {
	if !within(int(r.Leader), 0, 2) {
		return false
	}
	for _, ranks := range r.Ranks {
		for _, tuple := range ranks {
			if len(tuple) > budget.MaxDepth {
				return false
			}
		}
	}
	edges := p.Machines[r.Leader].Edges
	for _, n := range r.Nodes {
		if !within(n.Edge, 0, len(edges)) || !within(n.Counter, None, len(r.Nodes)) {
			return false
		}
	}
	for _, l := range r.Links {
		known := within(l.From, None, len(r.Nodes)) && within(l.To, 0, len(r.Nodes)) && within(l.Edge, 0, len(edges))
		if !known || !r.Alike(edges[l.Edge], edges[r.Nodes[l.To].Edge]) {
			return false
		}
	}
	return true
}

// of returns the value of a form. Coefficients that are missing are 0, and further ones are left out.
func (f Form) of(values []arith.Expr) arith.Expr {
	sum := zero
	for i, coefficient := range f[:min(len(f), len(values)+1)] {
		switch {
		case coefficient == nil:
		case i == 0:
			sum = arith.Big(coefficient)
		default:
			sum = arith.Add(sum, arith.Mul(arith.Big(coefficient), values[i-1]))
		}
	}
	return sum
}

// falls is the condition under which one tuple is above another. A component that
// decides it must not be negative, so no tuples fall for ever.
func falls(from, to []Form, before, after []arith.Expr) arith.Prop {
	if len(from) == 0 || len(to) == 0 {
		return arith.False
	}
	a, b := from[0].of(before), to[0].of(after)
	here := arith.And(arith.Gt(a, b), arith.Ge(a, zero))
	return arith.Or(here, arith.And(arith.Ge(a, b), falls(from[1:], to[1:], before, after)))
}
