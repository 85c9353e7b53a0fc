package symbolic

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A Search lists paths from the claim to an error, the simplest first. When its
// meter runs out, it can be run again and goes on where it was.
type Search struct {
	// Within is the values of the claim's variables that are of interest. It may be
	// narrowed at any time.
	Within *logic.Formula

	*catalog
	guide []kernel.Step // if not nil, the only steps to take
	tasks small.Heap[task]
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
	forced *logic.Formula // equations for the fresh variables that can have only one value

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
func (s *Search) Along(steps []kernel.Step, within *logic.Formula) *Search {
	return start(s.catalog, within, oneRound(s.m, []kernel.Step{}, steps))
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
	n := &node{point: root, state: generic(root), width: len(root.Vars), forced: logic.True, facts: (*solver.Facts)(nil).And(c.m, root.Domain)}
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
		t, accepted := s.tasks[0], false
		var next []task
		if !s.m.Try(firstEffort<<(2*t.delayed), func() { next, accepted = s.do(t, accept) }) && t.delayed < maxDelays {
			t.delayed++
			t.cost += legCost
			next = []task{t}
		}
		// Nothing from here on is metered, so a task is done whole or not at all.
		s.tasks.Pop()
		s.add(next)
		if accepted {
			return true
		}
	}
	return false
}

const (
	// A task that takes more than firstEffort, over a millisecond, must not hold up the
	// others. It gets four times as much after them, up to maxDelays times.
	firstEffort = 30_000
	maxDelays   = 3
	// pruningEffort is for showing that a path is impossible, which it does no harm to miss.
	pruningEffort = 5000
)

// do adds the leg of a task to its path. It returns the tasks that follow, or else
// what accept says of the path.
func (s *Search) do(t task, accept func(*program.Edge) bool) (next []task, accepted bool) {
	m, from := s.m, t.from
	m.Spend(20)
	image := entered(&t.leg.Edge, from.state, from.width)
	guard := t.leg.Guard.Subst(m, image)
	facts, status := from.facts.And(m, guard), solver.Unknown
	if guard != logic.True || s.Within != logic.True {
		m.Try(pruningEffort, func() { status, _ = facts.Check(m, s.Within) })
	}
	switch {
	case status == solver.Unsat:
		return nil, false
	case t.leg.To == nil:
		path := compose(m, append(from.legsSince(nil), t.leg), from.forced)
		return nil, accept(&path)
	}
	n := &node{
		parent: from, via: t.leg, point: t.leg.To, state: substAll(m, t.leg.Update, image), width: from.width + len(t.leg.Fresh),
		facts: facts, forced: from.forced, cost: t.cost, guided: t.guided, closes: t.leg.loop,
	}
	for _, v := range program.ShiftAll(t.leg.Fresh, from.width-len(from.state)) {
		if value, ok := onlyValue(m, guard, v); ok {
			m.Spend(n.forced.Size())
			guard, n.state = guard.Replace(m, v, value), substAll(m, n.state, poly.Only(v, value))
			n.forced = logic.And(n.forced, logic.Eq(poly.Of(v), value))
		}
	}
	return s.after(n), false
}

// onlyValue returns the one value that f allows for v, as it does for the quotient
// of a constant. Later steps are then spared the variable.
func onlyValue(m *budget.Meter, f *logic.Formula, v poly.Var) (poly.Poly, bool) {
	var own []*logic.Formula
	m.Spend(f.Size())
	for _, c := range f.Conjuncts() {
		if c.IsAtom() && len(c.Poly.Terms) == 1 && c.IsLinear() && c.Has(v) {
			own = append(own, c)
		}
	}
	if len(own) == 0 {
		return poly.Poly{}, false
	}
	_, model := solver.Check(m, own...)
	value := poly.Constant(model.Value(v))
	status, _ := solver.Check(m, append(own, logic.Ne(poly.Of(v), value))...)
	return value, status == solver.Unsat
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

// What a leg adds to the cost of a path. A loop costs little more than a leg, and a
// leg more each time that the path takes it. So the search prefers to do many
// different things, each as often as it can. A product of two unknowns is dear.
const legCost, repeatCost, openCost = 2, 1, 3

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
		visits++
		if visits == 1 {
			n.closes = l
			covered = l.exact && (again || l.peeled == 0)
		}
		if !again || !l.exact && a.via.loop == nil {
			for _, accelerated := range l.accelerated {
				t := task{from: a, leg: accelerated, cost: a.cost + max(accelerated.cost, (n.cost-a.cost)/2+1)}
				if s.guide != nil {
					t.cost, t.guided = a.cost, s.afterRounds(a.guided, n.guided)
				}
				next = append(next, t)
			}
		}
		if again {
			break
		}
	}
	if covered {
		return next
	}
	if len(next) > 0 {
		n.cost++ // the general case first
	}
	return append(next, s.onward(n)...)
}

// afterRounds returns the place in the guide at which a loop is left, given its first round.
func (s *Search) afterRounds(start, end int) int {
	round := s.guide[start:end]
	same := func(a, b kernel.Step) bool { return a.Kind == b.Kind && a.Label == b.Label }
	for len(round) > 0 && end+len(round) <= len(s.guide) && slices.EqualFunc(round, s.guide[end:end+len(round)], same) {
		s.m.Spend(len(round))
		end += len(round)
	}
	return end
}
