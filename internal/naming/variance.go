package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

// A Variance is the set of polarities at which a type parameter is observed.
type Variance uint8

// The variances.
const (
	Unused Variance = iota
	Covariant
	Contravariant
	Invariant
)

// Times returns the variance of a place of variance w within one of variance v.
func (v Variance) Times(w Variance) Variance {
	var product Variance
	if v&Covariant != 0 {
		product |= w
	}
	if v&Contravariant != 0 {
		product |= w&Covariant<<1 | w&Contravariant>>1
	}
	return product
}

// settle finds the variances of new nodes, as a least fixed point, and then
// summarizes their children.
func settle(nodes []*Node) {
	// A few sweeps, parts first, settle all but long chains of definitions.
	changed := true
	for sweep := 0; sweep < 4 && changed; sweep++ {
		changed = false
		for _, n := range slices.Backward(nodes) {
			changed = len(n.TypeVars) > 0 && n.widen() || changed
		}
	}
	if changed {
		propagate(slices.Clone(nodes))
	}
	for _, n := range nodes {
		for _, child := range n.Next {
			child.finish()
		}
	}
}

// propagate widens each node of a queue, and again whenever one that it uses changes.
func propagate(queue []*Node) {
	users, waiting := map[*Node][]*Node{}, map[*Node]bool{}
	for _, n := range queue {
		waiting[n] = true
		for _, child := range n.Next {
			child.eachApplied(func(used *Node) { users[used] = append(users[used], n) })
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		delete(waiting, queue[0])
		if !queue[0].widen() {
			continue
		}
		for _, user := range users[queue[0]] {
			if !waiting[user] {
				waiting[user], queue = true, append(queue, user)
			}
		}
	}
}

func (t *Term) eachApplied(visit func(*Node)) {
	if len(t.Args) > 0 {
		visit(t.Node)
	}
	for _, arg := range t.Args {
		arg.eachApplied(visit)
	}
}

// widen adds what the children of n show, and reports whether that was news.
func (n *Node) widen() (changed bool) {
	for i, child := range n.Next {
		at := Covariant
		if n.Form == Channel && n.Polarity == types.Receive && i == 0 {
			at = Contravariant
		}
		changed = n.observe(child, at) || changed
	}
	return changed
}

func (n *Node) observe(t *Term, at Variance) (changed bool) {
	if t.Node == nil && int(t.Var) < len(n.Variance) {
		changed = at&^n.Variance[t.Var] != 0
		n.Variance[t.Var] |= at
	}
	for i, arg := range t.Args {
		changed = n.observe(arg, at.Times(t.Node.Variance[i])) || changed
	}
	return changed
}

// finish summarizes a term that the naming pass has just built.
func (t *Term) finish() {
	if t.shared {
		return
	}
	t.forward = true
	for i, arg := range t.Args {
		arg.finish()
		t.forward = t.forward && arg.Node == nil && int(arg.Var) == i && arg.Delay.IsZero()
	}
	for i := range t.Indices {
		v, ok := t.Indices[i].AsVar()
		t.forward = t.forward && ok && int(v) == i
	}
	t.summarize()
}
