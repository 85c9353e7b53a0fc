package grammar

import "slices"

// shortTrace is the length up to which traces are written out, to be tried on other goals.
const shortTrace = 1000

// A difference is why a lemma X[k] = Y[W[k]] fails.
type difference struct {
	through []int // the shortest path of Y
	to      []int // the steps to where the two sides disagree
	// surplus is V, if one side is at k there and the other at V[k]. Then X[α] equals
	// Y[W[α]] only if α equals V[α], and there is at most one such α.
	surplus *word
}

// difference returns that of a refuted lemma, or nil if its traces are not short.
func (b *basis) difference(at meeting) *difference {
	d, known := b.differences[at.lemma]
	if known {
		return d
	}
	through, short := b.spell(&refutation{route: &route{through: at.y.start}})
	if c := b.follow(at.lemma.left, at.lemma.right, b.steps(at.lemma.refutation), shortTrace); c.differ && short {
		d = &difference{through: through, to: c.parts}
		if b.isContinuation(c.left.head) {
			d.surplus = c.right
		} else if b.isContinuation(c.right.head) {
			d.surplus = c.left
		}
	}
	b.differences[at.lemma] = d
	return d
}

// shows refutes a goal whose lemma has failed, unless α may absorb the difference.
// One that can reach a variable cannot, as V[α] takes longer to get there.
func (b *basis) shows(at meeting) bool {
	d := b.difference(at)
	if d == nil {
		return false
	}
	var onward []int
	if d.surplus != nil && at.x.rest != nil && b.open(at.x.rest) {
		onward, _ = b.spell(&refutation{route: &route{through: at.x.rest}})
	}
	return b.transfer(at.goal, at.y.start, d, slices.Concat(d.to, onward))
}

// transfer tries a trace that may tell X[α] from Y[W[α]]. If it does, either it
// refutes X[α] = Y[β], or its part after Y tells W[α] from β, and that does.
func (b *basis) transfer(g *goal, y *word, d *difference, trace []int) bool {
	if b.try(g, trace) {
		return true
	}
	rest, ends := b.after(y, trace)
	return ends && b.try(g, slices.Concat(d.through, rest))
}

// blame refutes a goal X[α] = Y[β] or its anchor X[α'] = Y[β'], given that α and α'
// are told apart, or else β and β'. It does nothing if the traces are not short.
func (b *basis) blame(at meeting, anchor, apart *goal, afterY bool) {
	d := b.difference(at)
	c := b.follow(apart.left, apart.right, b.steps(apart.refutation), shortTrace)
	if d == nil || !c.differ {
		return
	}
	trace, more := c.parts, true
	if afterY {
		// It tells β from W[α], or β' from W[α'], or else it passes W and tells α from α'.
		if whole := slices.Concat(d.through, trace); b.try(at.goal, whole) || b.try(anchor, whole) {
			return
		}
		trace, more = b.after(at.w, trace)
	}
	// It tells α from V[α], or α' from V[α'], or else it passes V and tells α from α' again.
	for more {
		whole := slices.Concat(d.to, trace)
		if b.transfer(at.goal, at.y.start, d, whole) || b.transfer(anchor, at.y.start, d, whole) {
			return
		}
		if d.surplus == nil || d.surplus.tail == nil {
			return
		}
		trace, more = b.after(d.surplus, trace)
	}
}

// try refutes g if its sides disagree along a trace.
func (b *basis) try(g *goal, trace []int) bool {
	c := b.follow(g.left, g.right, slices.Values(trace), len(trace))
	if c.differ {
		b.refute(g, &refutation{route: &route{parts: c.parts}})
	}
	return c.differ
}

// after returns what is left of a trace when w reaches its continuation, if it does.
func (g *grammar) after(w *word, trace []int) (rest []int, ends bool) {
	for w = g.uncut(w); !g.isContinuation(w.head); w, trace = g.uncut(g.child(w, trace[0])), trace[1:] {
		if len(trace) == 0 || trace[0] >= len(g.parts(w.head)) {
			return nil, false
		}
	}
	return trace, true
}

// spell writes out the steps of r, and reports whether they are few.
func (g *grammar) spell(r *refutation) (parts []int, short bool) {
	for part := range g.steps(r) {
		parts = append(parts, part)
		if len(parts) > shortTrace {
			return nil, false
		}
	}
	return parts, true
}
