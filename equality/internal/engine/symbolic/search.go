package symbolic

import (
	"container/heap"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Search lists paths from the claim to an error, the simplest first. When its
// meter runs out, it can be run again and goes on where it was.
type Search struct {
	// Within is the values of the claim's variables that are of interest. It may be
	// narrowed at any time.
	Within *logic.Formula

	*catalog
	guide []kernel.Step // if not nil, the only steps to take
	tasks tasks
	added int
}

// A node is the end of a path. Its variables are those of the claim, and then the
// fresh ones of each leg.
type node struct {
	parent *node
	via    *leg
	point  *program.Point
	state  []poly.Poly
	width  int
	facts  *solver.Facts

	cost   int
	guided int   // the steps of the guide that the path has taken
	closes *loop // the shortest that ends here, if any
}

// NewSearch returns a search of g.
func NewSearch(m *budget.Meter, g *program.Graph) *Search {
	return start(&catalog{m: m, graph: g, plain: map[*program.Point][]*leg{}, loops: map[uint64]*loop{}}, logic.True, nil)
}

// Along returns a search that makes the choices of a trace, with any numbers, and
// with any count for each loop on the way.
func (s *Search) Along(steps []kernel.Step) *Search {
	return start(s.catalog, s.Within, oneRound(s.m, []kernel.Step{}, steps))
}

// oneRound appends the steps, with a single round in place of each repeat.
func oneRound(m *budget.Meter, flat, steps []kernel.Step) []kernel.Step {
	m.Spend(2 * len(steps))
	for _, step := range steps {
		if step.Kind == kernel.StepRepeat {
			flat = oneRound(m, flat, step.Body)
		} else {
			flat = append(flat, step)
		}
	}
	return flat
}

func start(c *catalog, within *logic.Formula, guide []kernel.Step) *Search {
	s, root := &Search{Within: within, catalog: c, guide: guide}, c.graph.Root()
	n := &node{point: root, state: generic(root), width: len(root.Vars), facts: (*solver.Facts)(nil).And(c.m, root.Domain)}
	s.add(s.onward(n))
	return s
}

// generic returns the state in which each variable of p is itself.
func generic(p *program.Point) []poly.Poly {
	state := make([]poly.Poly, len(p.Vars))
	for i, v := range p.Vars {
		state[i] = poly.Of(v)
	}
	return state
}

// Run passes each path that may be possible to accept, as one edge from the claim
// to an error. It reports true as soon as accept does, and false if no path is left.
func (s *Search) Run(accept func(path *program.Edge) bool) bool {
	for len(s.tasks) > 0 {
		var accepted bool
		var next []task
		switch t, n := s.tasks[0], s.follow(s.tasks[0]); {
		case n == nil:
		case t.leg.To == nil:
			var path program.Edge
			accepted = s.m.Try(taskEffort, func() { path = compose(s.m, n.legsSince(nil)) }) && accept(&path)
		default:
			next = s.after(n)
		}
		// Nothing from here on is metered, so a task is done whole or not at all.
		heap.Pop(&s.tasks)
		if s.add(next); accepted {
			return true
		}
	}
	return false
}

const (
	// taskEffort drops a path whose polynomials have grown out of hand.
	taskEffort = 200_000
	// pruningEffort is for showing that a path is impossible, which it does no harm to miss.
	pruningEffort = 10_000
)

// follow returns the end of the path of a task, or nil if it cannot be taken.
func (s *Search) follow(t task) (n *node) {
	m, from := s.m, t.from
	m.Spend(20)
	m.Try(taskEffort, func() {
		image := entered(&t.leg.Edge, from.state, from.width)
		guard := t.leg.Guard.Subst(m, image)
		facts, status := from.facts.And(m, guard), solver.Unknown
		if guard != logic.True || s.Within != logic.True {
			m.Try(pruningEffort, func() { status, _ = facts.Check(m, s.Within) })
		}
		if status != solver.Unsat {
			n = &node{
				parent: from, via: t.leg, point: t.leg.To, state: substAll(m, t.leg.Update, image), facts: facts,
				width: from.width + len(t.leg.Fresh), cost: t.cost, guided: t.guided, closes: t.leg.loop,
			}
		}
	})
	return n
}

func substAll(m *budget.Meter, ps []poly.Poly, image func(poly.Var) poly.Poly) []poly.Poly {
	images := make([]poly.Poly, len(ps))
	for i, p := range ps {
		images[i] = p.Subst(m, image)
	}
	return images
}

// legsSince returns the legs from an ancestor to n, or all if that is nil.
func (n *node) legsSince(ancestor *node) (legs []*leg) {
	for ; n != ancestor && n.via != nil; n = n.parent {
		legs = append(legs, n.via)
	}
	slices.Reverse(legs)
	return legs
}

// What a leg adds to the cost of a path. One that the path has taken before costs
// more each time, and an accelerated loop half of what its first round did. So the
// search prefers to do many different things, each as often as it can.
const legCost, repeatCost = 2, 1

// onward returns a task for each leg of the program that leaves n.
func (s *Search) onward(n *node) (next []task) {
	legs := s.from(n.point)
	var taken []*leg
	if s.guide == nil {
		taken = n.legsSince(nil)
	}
	s.m.Spend(len(legs) * (8 + len(taken)/4))
	for _, l := range legs {
		t := task{from: n, leg: l, cost: n.cost, guided: n.guided + len(l.Moves)}
		switch {
		case l.To == nil:
		case s.guide == nil:
			t.cost += legCost
			for _, old := range taken {
				if old == l {
					t.cost += repeatCost
				}
			}
		case t.guided > len(s.guide) || !slices.EqualFunc(l.Moves, s.guide[n.guided:t.guided], sameChoice):
			continue
		}
		next = append(next, t)
	}
	return next
}

func sameChoice(move program.Move, step kernel.Step) bool {
	return move.Kind == step.Kind && move.Label == step.Label
}

const (
	// lookBack bounds the legs of a loop. Package reach finds longer ones.
	lookBack = 16
	// maxVisits bounds how often a loop passes its own start: twice for two inner
	// loops, and once more for its own step.
	maxVisits = 3
)

// after returns the tasks that follow from a new node: to go on from it, and to
// accelerate each loop that ends there from where that began.
func (s *Search) after(n *node) (next []task) {
	visits, covered := 0, false
	for a, length := n.parent, 1; n.via.loop == nil && a != nil && length <= lookBack && visits < maxVisits; a, length = a.parent, length+1 {
		if a.point != n.point {
			continue
		}
		if s.guide == nil && slices.EqualFunc(a.state, n.state, poly.Poly.Equal) {
			return nil
		}
		l := s.loop(n.legsSince(a))
		again := a.closes == l && len(l.accelerated) > 0
		if visits++; visits == 1 {
			n.closes, covered = l, l.exact && (again || l.peeled == 0)
		}
		if !again || !l.exact && a.via.loop == nil {
			for _, accelerated := range l.accelerated {
				next = append(next, task{from: a, leg: accelerated, cost: a.cost + (n.cost-a.cost)/2 + 1, guided: n.guided})
			}
		}
		if again {
			break
		}
	}
	if covered && s.guide == nil {
		return next
	}
	return append(next, s.onward(n)...)
}
