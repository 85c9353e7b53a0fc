package pilot

import (
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/coverage"
	"github.com/sessioneq/sessioneq/internal/reachability"
	"github.com/sessioneq/sessioneq/internal/route"
)

// An aim is a target, or a corner: two edges that one message meets at once.
type aim struct {
	target *coverage.Target // nil for a corner
	goal   route.Goal

	way    foundRoute // from the start, if one is known. The fields below are about that
	depth  float64    // in messages
	phase  int        // in which it ends
	ending bool       // after it, the session is sure to end
}

// lists has the numbers of the aims to which a route is known, sorted in several ways.
type lists struct {
	targets []int // that are not deep
	corners []int
	far     []int // the aims that take a while to reach, deep ones included
	endings []int
	deep    []int
	tooDeep []int

	deepest float64 // of the deep aims
}

// The depths, in messages, that set aims apart.
const (
	// farDepth is past a handshake and a request. An aim further off is the limit of a counter.
	farDepth = 12
	// deepDepth takes about a second for a hundred conversations over a network. Only some go deeper.
	deepDepth = 1200
	// MaxDepth allows for 65,536 rounds of eight messages.
	MaxDepth = 1<<19 + deepDepth
)

// maxCorners keeps the pairs of a promise with dozens of comparisons from slowing each search.
const maxCorners = 200

func (p *Plan) findAims(m *budget.Meter) {
	ev := &automaton.Evaluator{Meter: m}
	start, ok := p.chart.Start(ev, nil)
	if !ok {
		return
	}
	p.start = start
	var aims []aim
	for _, t := range p.chart.Targets {
		aims = append(aims, aim{target: t, goal: t.Marks})
	}
	m.Try(planningSteps/4, func() {
		for corner := range p.findCorners(m) {
			aims = append(aims, aim{goal: route.Goal{corner}})
			if len(aims) == len(p.chart.Targets)+maxCorners {
				break
			}
		}
	})
	goals := make([]route.Goal, len(aims))
	for i, a := range aims {
		goals[i] = a.goal
	}
	p.planner = route.New(m, p.chart.Graph, goals)
	p.aims = aims
	for i, way := range p.planner.Survey(m, planningSteps, start) {
		if way != nil {
			steps := way.Route()
			m.Spend(len(steps))
			p.list(ev, i, steps)
		}
	}
	// A search for one aim sees further than the survey of all.
	left := int64(planningSteps / 4)
	for i, a := range aims[:len(p.chart.Targets)] {
		if a.way.Route == nil && left > 0 {
			found := p.search(request{from: start, aim: i})
			left -= found.steps
			if found.Route != nil {
				p.list(ev, i, found.Route)
			}
		}
	}
	p.askEngines(ev)
}

// askEngines lists the targets to which only they know a route, as where multiples of two numbers must have a
// given sum. Such a route is of use from the start alone, so a tour begins with it.
func (p *Plan) askEngines(ev *automaton.Evaluator) {
	const steps = 300_000 // for each query; those that decide nothing get ten times as many in all
	var open []int
	var goals []route.Goal
	for i, t := range p.chart.Targets {
		if p.aims[i].way.Route == nil && t.Kind != coverage.Hint {
			open = append(open, i)
			goals = append(goals, t.Marks)
		}
	}
	answers, _ := reachability.Decide(context.Background(), p.chart.Graph, goals, steps)
	for i, answer := range answers {
		way := answer.Way.Route()
		first := slices.IndexFunc(way, func(s route.Step) bool { return s.Edge == nil || s.Edge.From.Kind.IsMessage() })
		if first >= 0 && !hasStrides(way) && origin(way[first]) == p.start.State {
			p.list(ev, open[i], way[first:])
		}
	}
}

// origin returns the state at which a step begins, or nil for an empty repeat.
func origin(s route.Step) *automaton.State {
	switch {
	case s.Edge != nil:
		return s.Edge.From
	case len(s.Body) > 0:
		return origin(s.Body[0])
	default:
		return nil
	}
}

func hasStrides(r route.Route) bool {
	return slices.ContainsFunc(r, func(s route.Step) bool { return s.Strides != nil || hasStrides(s.Body) })
}

// list notes that a route leads from the start to an aim.
func (p *Plan) list(ev *automaton.Evaluator, i int, way route.Route) {
	end, ok := p.endOf(ev, p.start, way)
	if !ok {
		return
	}
	a := &p.aims[i]
	a.depth = way.Messages()
	a.way = foundRoute{Route: way, messages: a.depth, end: end}
	a.phase = p.phases[end.State.ID]
	a.ending = !p.lasting[end.State.ID]
	switch {
	case a.target == nil && a.depth > max(deepDepth, p.deepest+longWay):
		return // a corner is not worth going deeper for
	case a.depth > MaxDepth:
		p.tooDeep = append(p.tooDeep, i)
		return
	case a.target == nil:
		p.corners = append(p.corners, i)
	case a.depth > deepDepth:
		p.deep = append(p.deep, i)
		p.deepest = max(p.deepest, a.depth)
	default:
		p.targets = append(p.targets, i)
	}
	if a.ending {
		p.endings = append(p.endings, i)
	} else if a.depth >= farDepth {
		p.far = append(p.far, i)
	}
}

// TooDeep yields each target that counts, and to which only a route of more than [MaxDepth] messages is known.
func (p *Plan) TooDeep(yield func(*coverage.Target, float64) bool) {
	for _, i := range p.tooDeep {
		if a := p.aims[i]; a.target.Kind != coverage.Hint && !yield(a.target, a.depth) {
			return
		}
	}
}

// findCorners yields a mark for each pair of edges at one state that may be met at once. Where a number leads
// to that state, it also pairs the edges of the promises in between with those of the reply.
func (p *Plan) findCorners(m *budget.Meter) func(yield func(*automaton.Edge) bool) {
	marks := map[*automaton.State][]*automaton.Edge{}
	for _, t := range p.chart.Targets {
		if t.Kind != coverage.Branch && t.Kind != coverage.Hint {
			for _, mark := range t.Marks {
				marks[mark.From] = append(marks[mark.From], mark)
			}
		}
	}
	return func(yield func(*automaton.Edge) bool) {
		for _, s := range p.chart.States {
			others := marks[s]
			if s.Kind == automaton.Promise {
				others = append(slices.Clip(others), ahead(m, s.Out[0], marks)...)
			}
			for i, a := range marks[s] {
				for _, b := range others[i+1:] {
					if corner := cornerOf(m, a, b); corner != nil && !yield(corner) {
						return
					}
				}
			}
		}
	}
}

// ahead returns the marks of the state to which a promise leads, as marks of that promise.
func ahead(m *budget.Meter, promise *automaton.Edge, marks map[*automaton.State][]*automaton.Edge) (earlier []*automaton.Edge) {
	for _, mark := range marks[promise.To] {
		if !mark.Binds {
			earlier = append(earlier, promise.From.Mark(promise.Before(m, mark.Guard)))
		}
	}
	return earlier
}

// cornerOf returns a mark for taking two at once, or nil if that is impossible or no more than taking one.
func cornerOf(m *budget.Meter, a, b *automaton.Edge) *automaton.Edge {
	if a.Part == automaton.NoPart {
		a, b = b, a
	}
	if b.Part != automaton.NoPart && b.Part != a.Part {
		return nil
	}
	both := func(x, y automaton.Condition) *automaton.Edge { return a.Mark(automaton.Both(m, a.Inputs(), x, y)) }
	for _, mark := range [...]*automaton.Edge{both(a.Guard, b.Guard), both(a.Guard, b.Guard.Not()), both(a.Guard.Not(), b.Guard)} {
		if mark.Guard.Formula == logic.False || reachability.Absurd(m, route.Goal{mark}) {
			return nil
		}
	}
	return both(a.Guard, b.Guard)
}
