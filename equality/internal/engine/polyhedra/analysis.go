package polyhedra

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An analysis computes, for each point, a union of polyhedra that includes its reachable states.
type analysis struct {
	m      *budget.Meter
	known  program.Invariant
	points []pointState
	nodes  []*node // in the order in which they were reached
	next   int     // no node before this one has anything pending
}

type pointState struct {
	space      space
	splits     []vector // states on their two sides are kept apart
	thresholds []vector // constraints that widening keeps as long as they hold
	nodes      []*node
	transfers  []*transfer // of the edges out; made when the point is reached
}

// A phase has a bit for each split of a point, which is set if the split holds.
type phase uint32

// A node is the polyhedron of one phase of one point.
type node struct {
	point *program.Point
	phase phase
	order int

	constraints cone
	pending     [3][]cone // generators that are yet to be joined, by their arrival
	rounds      [3]int    // how often each kind of arrival has made it grow
}

// An arrival says by what kind of edge an image has come. Images are joined in
// this order. If an outer loop were followed before the inner one is stable, it
// would seem to gain less in each round than it does.
type arrival int

const (
	entry arrival = iota
	innerLoop
	outerLoop // one that sets a variable back to a constant
)

// arrivalOf classifies an edge. Every cycle has an edge to a node that is not
// younger, so it is enough to widen there.
func arrivalOf(e *program.Edge, from, to *node) arrival {
	switch {
	case to.order > from.order:
		return entry
	case slices.ContainsFunc(e.Update, poly.Poly.IsConst):
		return outerLoop
	}
	return innerLoop
}

// wideningDelay is how many rounds of a loop are joined exactly. The first shows
// the slopes, and the second whether they last.
const wideningDelay = 2

func (a *analysis) run(g *program.Graph) {
	root := &node{point: g.Root()}
	a.nodes = append(a.nodes, root)
	a.propagate(root)
	for a.next < len(a.nodes) {
		a.m.Spend(1)
		n := a.nodes[a.next]
		a.next++
		if a.grow(n) {
			a.propagate(n)
		}
	}
}

// propagate sends a node's polyhedron along the edges of its point.
func (a *analysis) propagate(from *node) {
	source := &a.points[from.point.ID]
	for _, e := range from.point.Out[len(source.transfers):] {
		source.transfers = append(source.transfers, a.newTransfer(e))
	}
	for _, t := range source.transfers {
		t.apply(a.m, from.constraints, func(sides phase, image cone) {
			to := a.node(t.edge.To, sides)
			if !includes(a.m, to.constraints, image) {
				by := arrivalOf(t.edge, from, to)
				to.pending[by] = append(to.pending[by], image)
				a.next = min(a.next, to.order)
			}
		})
	}
}

func (a *analysis) node(p *program.Point, sides phase) *node {
	at := &a.points[p.ID]
	a.m.Spend(1 + len(at.nodes)/8)
	if i := slices.IndexFunc(at.nodes, func(n *node) bool { return n.phase == sides }); i >= 0 {
		return at.nodes[i]
	}
	n := &node{point: p, phase: sides, order: len(a.nodes), constraints: wholeSpace(a.m, at.space.dimension())}
	at.nodes, a.nodes = append(at.nodes, n), append(a.nodes, n)
	return n
}

func includes(m *budget.Meter, constraints, generators cone) bool {
	return !slices.ContainsFunc(generators.lines, func(line vector) bool { return !constraints.satisfies(m, line, true) }) &&
		!slices.ContainsFunc(generators.rays, func(r ray) bool { return !constraints.satisfies(m, r.vector, false) })
}

// grow takes in the first kind of pending images that changes the node, and reports whether there is one.
func (a *analysis) grow(n *node) bool {
	for by, images := range n.pending {
		hull := n.constraints
		for _, image := range images {
			hull = hull.constrainAll(a.m, image)
		}
		n.pending[by] = nil
		if hull.constraints == n.constraints.constraints {
			continue
		}
		// A polyhedron gains a dimension only finitely often, so that needs no widening.
		if arrival(by) != entry && len(hull.lines) == len(n.constraints.lines) {
			n.rounds[by]++
			if n.rounds[by] > wideningDelay {
				hull = a.widen(n, images)
			}
		}
		if arrival(by) == outerLoop && n.rounds[outerLoop] <= wideningDelay {
			n.rounds[innerLoop] = 0
		}
		n.constraints = hull
		a.next = min(a.next, n.order)
		return true
	}
	return false
}

// widen keeps those facets of a node, and those thresholds, that the images satisfy too.
func (a *analysis) widen(n *node, images []cone) cone {
	m, at := a.m, &a.points[n.point.ID]
	stable := func(v vector) bool {
		return !slices.ContainsFunc(images, func(image cone) bool { return !image.satisfies(m, v, false) })
	}
	old := universe(m, at.space.dimension()).constrainAll(m, n.constraints)
	wide := universe(m, at.space.dimension()).constrainAll(m, cone{lines: n.constraints.lines})
	for _, facet := range n.constraints.rays {
		if stable(facet.vector) {
			wide = wide.constrain(m, facet.vector, false)
		}
	}
	for _, threshold := range at.thresholds {
		if stable(threshold) && old.satisfies(m, threshold, false) {
			wide = wide.constrain(m, threshold, false)
		}
	}
	return wholeSpace(m, wide.dimension).constrainAll(m, wide)
}

// invariant states the result of the analysis.
func (a *analysis) invariant() program.Invariant {
	inv := make(program.Invariant, len(a.points))
	for id, at := range a.points {
		cases := make([]*logic.Formula, len(at.nodes))
		for i, n := range at.nodes {
			cases[i] = logic.And(at.space.facts(a.m, n.constraints)...)
		}
		inv[id] = logic.Or(cases...)
	}
	inv[0] = logic.True
	return inv
}
