package pilot

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/coverage"
	"github.com/sessioneq/sessioneq/internal/route"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A Plan is what all conversations of a type share. It is safe for many goroutines.
type Plan struct {
	chart   *coverage.Chart // nil if the type has too many states
	planner *route.Planner
	start   automaton.Position

	// For each state, the number of its strongly connected component, which no edge makes
	// greater, and whether a conversation could go on from it for ever.
	phases  []int
	lasting []bool

	aims []aim // by the number of their goal in the planner
	lists
	tours func() tours

	mutex  sync.Mutex
	routes map[routeKey]foundRoute
}

// planningSteps, a few tenths of a second, bounds each stage of planning.
const planningSteps = 8_000_000

// NewPlan returns the plan for a chart. With a nil chart, or one that is too large, pilots only wander.
func NewPlan(chart *coverage.Chart) *Plan {
	p := &Plan{chart: chart, routes: map[routeKey]foundRoute{}}
	p.tours = sync.OnceValue(p.makeTours)
	if chart == nil {
		return p
	}
	p.findPhases()
	m := budget.New(context.Background(), 4*planningSteps)
	_ = m.Run(func() { p.findAims(m) }) // it lists only aims that are complete
	return p
}

func (p *Plan) findPhases() {
	states := p.chart.States
	successors := make([][]int, len(states))
	for _, s := range states {
		for _, e := range s.Out {
			if !entersPayload(e) {
				successors[s.ID] = append(successors[s.ID], e.To.ID)
			}
		}
	}
	p.phases = small.Components(successors)
	p.lasting = make([]bool, len(states))
	lastingPhases := make([]bool, len(states))
	latestFirst := slices.SortedFunc(slices.Values(states), func(a, b *automaton.State) int { return p.phases[a.ID] - p.phases[b.ID] })
	for _, s := range latestFirst {
		phase := p.phases[s.ID]
		for _, next := range successors[s.ID] {
			lastingPhases[phase] = lastingPhases[phase] || p.phases[next] == phase || lastingPhases[p.phases[next]]
		}
	}
	for id, phase := range p.phases {
		p.lasting[id] = lastingPhases[phase]
	}
}

func entersPayload(e *automaton.Edge) bool {
	return e.From.Kind == automaton.Channel && e.Part == automaton.Payload
}

// A request is for a route. Its outlook is what a conversation has learnt about the other party.
type request struct {
	from        automaton.Position
	aim         int
	large, near bool
	outlook
}

type routeKey struct {
	state, aim      int
	large, near     bool
	values, outlook string
}

// A foundRoute is nil if there is none.
type foundRoute struct {
	route.Route
	messages float64
	end      automaton.Position // where the next message is due, on the channel on which it began
	steps    int64              // that the search took
}

const (
	// A search gets some ten milliseconds, and one for a near aim a tenth of that.
	searchSteps     = 300_000
	nearSearchSteps = 30_000

	// keptRoutes is some ten megabytes.
	keptRoutes = 20_000
)

// find returns a route. The answer is the same whether or not it was remembered.
func (p *Plan) find(r request) foundRoute {
	key := routeKey{r.from.State.ID, r.aim, r.large, r.near, fmt.Sprint(r.from.Values), r.key()}
	p.mutex.Lock()
	found, known := p.routes[key]
	p.mutex.Unlock()
	if known {
		return found
	}
	found = p.search(r)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.routes) == keptRoutes {
		clear(p.routes)
	}
	p.routes[key] = found
	return found
}

func (p *Plan) search(r request) (found foundRoute) {
	r.from.Values = slices.Clone(r.from.Values)
	steps := int64(searchSteps)
	if r.near {
		steps = nearSearchSteps
	}
	m := budget.New(context.Background(), 2*steps)
	ev := &automaton.Evaluator{Meter: m}
	expect := func(e *automaton.Edge, values []num.Int) (num.Int, bool) {
		number, expected := r.numberOf(e)
		return number, expected && ev.HoldsWith(p.chart.Onward(e), values, number)
	}
	_ = m.Run(func() { // without steps there is no route
		way := p.planner.Find(m, steps, route.Request{From: r.from, Goal: r.aim, Avoid: r.avoided, Large: r.large, Near: r.near, Expect: expect})
		if way == nil {
			return
		}
		if end, ok := p.endOf(ev, r.from, way); ok {
			found = foundRoute{Route: way, messages: way.Messages(), end: end}
		}
	})
	atStart := r.from.State == p.start.State && slices.EqualFunc(r.from.Values, p.start.Values, num.Int.Equal)
	if found.Route == nil && atStart && !r.near && r.avoided == nil && r.expected == nil {
		found = p.aims[r.aim].way // which took more steps to find, or the engines
	}
	found.steps = m.Used()
	return found
}

// endOf returns the position of the message that follows a route. If that leads
// into a channel that is sent, it is the position after the channel has been sent.
func (p *Plan) endOf(ev *automaton.Evaluator, from automaton.Position, way route.Route) (automaton.Position, bool) {
	last := slices.IndexFunc(way, func(s route.Step) bool { return s.Edge != nil && (s.Edge.To == nil || entersPayload(s.Edge)) })
	values, ok := way[:last].Run(ev, from.Values)
	if !ok {
		return from, false
	}
	s := way[last].Edge.From
	var e *automaton.Edge
	switch part := way[last].Edge.Part; {
	case s.Kind == automaton.Conditional && !ev.Holds(s.Out[0].Guard, values):
		e = s.Out[1]
	case s.Kind == automaton.Conditional || s.Kind == automaton.Promise:
		e = s.Out[0]
	case s.Kind == automaton.Channel:
		e = s.Edge(automaton.Continuation)
	case part == automaton.NoPart:
		return automaton.Position{State: s, Values: values}, true
	default:
		e = s.Edge(part)
	}
	return p.chart.Take(ev, e, values, way[last].Number(ev, values, nil), nil)
}
