package grammar

import "github.com/sessioneq/sessioneq/internal/arithmetic/num"

// A meeting is a goal X[α] = Y[β] where X and Y differ, and X lasts at least as long.
type meeting struct {
	*goal
	x, y piece

	w     *word // what is left of X when Y has ended by its shortest path
	lemma *goal // X[k] = Y[W[k]]
}

// reduce derives a goal whose sides begin with different symbols from smaller goals.
func (b *basis) reduce(g *goal) {
	long, short := g.sides()
	at := meeting{goal: g, x: b.split(long, num.Int{}), y: b.split(short, long.head.norm)}
	if b.byLemma(&at) {
		return
	}
	if single := b.split(short, num.Int{}); single != at.y {
		at.y = single
		if b.byLemma(&at) {
			return
		}
	}
	b.byAnchor(at)
}

// sides returns first the side whose first symbol lasts longer.
func (g *goal) sides() (long, short *word) {
	a, b := g.left.head, g.right.head
	if order := a.norm.Cmp(b.norm); a.final || !b.final && (order > 0 || order == 0 && a.id < b.id) {
		return g.left, g.right
	}
	return g.right, g.left
}

// byLemma derives X[α] = Y[β] from W[α] = β, and the lemma X[k] = Y[W[k]]. It
// reports false if the lemma is refuted, and the goal is not.
func (b *basis) byLemma(at *meeting) bool {
	g, through := at.goal, &route{through: at.y.start}
	end := b.race(at.x.start, at.y.start)
	if end.runner == nil {
		b.refute(g, &refutation{route: through})
		return true
	}
	at.w = end.runner
	if end.guide.head != b.k {
		at.w = b.dual(at.w)
	}
	// With several symbols in Y, the closure must show where they end, so that the
	// rules take the same ones off a goal.
	marked := at.w
	if at.y.start.tail.tail != nil {
		marked = b.cons(b.cut, at.w)
	}
	inOrder := func(ofX, ofY *word) *goal {
		if g.left.head == at.x.start.head {
			return b.goal(ofX, ofY)
		}
		return b.goal(ofY, ofX)
	}
	at.lemma = inOrder(at.x.start, b.then(at.y.start, marked))
	if at.lemma.refutation != nil {
		return b.shows(*at)
	}
	b.state(at.lemma, lemma)
	if at.lemma != g {
		b.need(g, at.lemma, nil)
		b.need(g, inOrder(b.then(at.w, at.x.rest), at.y.rest), through)
	}
	return true
}

// byAnchor derives X[α] = Y[β] where X and Y have no lemma. They then differ, but
// for one α and one β that absorb the difference. So the first such goal is put into
// the basis, and each later one must have the same α and β.
func (b *basis) byAnchor(at meeting) {
	g, key := at.goal, [2]*symbol{at.x.start.head, at.y.start.head}
	first := b.anchors[key]
	if first == nil || first.refutation != nil {
		b.anchors[key] = g
		b.state(g, anchor)
		return
	}
	long, short := first.sides()
	needs := []*goal{b.goal(at.y.rest, short.tail)}
	if at.x.rest != nil {
		needs = append(needs, b.goal(at.x.rest, long.tail))
	}
	for i, needed := range needs {
		if needed.refutation == nil {
			continue
		}
		// Then g or the anchor is false. If the traces are too long to tell which, unfolding both will.
		b.blame(at, first, needed, i == 0)
		if first.refutation != nil {
			b.queue = append(b.queue, g)
		} else if g.refutation == nil {
			b.state(g, loose)
		}
		return
	}
	for _, needed := range append(needs, first) {
		b.need(g, needed, nil)
	}
}
