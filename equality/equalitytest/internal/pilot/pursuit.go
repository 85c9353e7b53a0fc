package pilot

import (
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/coverage"
	"github.com/sessioneq/sessioneq/internal/route"
)

// A pursuit is an errand on its way to an aim.
type pursuit struct {
	way      *itinerary // nil if a route has to be found
	spent    float64    // messages
	limit    float64    // on those, once there has been a route
	boarding bool       // the route goes on in the channel that has just been sent

	// Once the conversation has strayed from the route, it keeps to its loops for some
	// more messages. To search again after each "busy" would take longer than the test.
	strayed bool
	grace   int

	shortest   float64 // of the routes so far
	shortestAt float64 // what had been spent by then
	setbacks   int     // routes since then

	// Routes are comparable only under one outlook, so a new one starts the count again, a few times.
	outlook string
	lessons int
}

func newPursuit() *pursuit { return &pursuit{shortest: math.Inf(1)} }

const (
	// The grace is this part of a route, up to mostGrace messages.
	gracePart = 8
	mostGrace = 256

	// A pursuit is given up once it has come no nearer with this many routes, and in this many messages.
	patienceRoutes   = 3
	patienceMessages = 48
	mostLessons      = 8

	// overrun is how many times as long as its first route a pursuit may take in any case.
	overrun = 4

	// longWay is how many messages it takes for an aim to be worth looking around.
	longWay = 24
	// Looking around considers so many aims, and goes to so many of them.
	mostUntried = 120
	mostVisits  = 12
)

// keepCourse reports whether there is a route to the aim, which it finds if need be.
func (p *Pilot) keepCourse() bool {
	run := p.pursuit
	at, charted := p.locate()
	switch {
	case !charted || p.current.partway > 0 && run.spent >= p.current.partway:
		return false
	case p.blind && run.spent > run.limit:
		return false // with the lower number, the reply that the route waits for may never come
	case run.way != nil && run.way.isAt(at.State) && (!run.strayed || run.grace > 0 || p.blind):
		return true
	case p.blind:
		return false
	case run.way != nil && run.grace > 0 && run.way.rejoin(at.State):
		return true
	}
	found := p.routeFrom(at)
	if found.Route == nil {
		return false
	}
	run.setbacks++
	if found.messages < run.shortest {
		run.shortest = found.messages
		run.shortestAt = run.spent
		run.setbacks = 0
	}
	run.way = newItinerary(found.Route)
	run.strayed = false
	run.grace = int(min(found.messages/gracePart, mostGrace))
	return run.setbacks < patienceRoutes || run.spent-run.shortestAt < patienceMessages
}

// routeFrom returns a route for the current errand that it can afford. It goes by what the
// other party has done so far, and only if that leads nowhere hopes for something else.
func (p *Pilot) routeFrom(at automaton.Position) foundRoute {
	e := p.current
	if p.aims[e.aim].ending && !e.mayEnd && p.lasting[at.State.ID] {
		return foundRoute{}
	}
	r := request{from: at, aim: e.aim, large: e.large, near: e.near}
	for _, outlook := range p.acquaintance.outlooks() {
		r.outlook = outlook
		if found := p.searchFor(r); found.Route != nil && p.admit(found.messages) {
			p.pursuit.learn(outlook.key())
			return found
		}
		if e.near {
			break // a hope may lead far away
		}
	}
	return foundRoute{}
}

func (run *pursuit) learn(outlook string) {
	if outlook != run.outlook && run.lessons < mostLessons {
		run.outlook = outlook
		run.lessons++
		run.shortest = math.Inf(1)
	}
}

// admit reports whether the pursuit may take a route of that many messages.
func (p *Pilot) admit(messages float64) bool {
	run := p.pursuit
	switch {
	case messages <= longWay || p.current.partway > 0 || run.spent+messages <= run.limit:
	case run.limit == 0:
		if messages > p.allowance {
			return false
		}
	case p.reserve && messages <= MaxDepth:
		p.reserve = false
		run.limit = 2 * MaxDepth
	default:
		return false
	}
	if run.limit == 0 {
		run.limit = max(p.allowance, overrun*messages, longWay)
	}
	return true
}

// searchFor returns a route, if the conversation has steps left for that.
func (p *Pilot) searchFor(r request) foundRoute {
	if p.effort <= 0 {
		return foundRoute{}
	}
	found := p.find(r)
	p.effort -= found.steps
	if r.near && found.messages > longWay {
		return foundRoute{}
	}
	return found
}

// abandon gives up a pursuit. One that never began wanders instead, if its errand has exchanges for that.
func (p *Pilot) abandon() {
	if p.pursuit.spent > 0 {
		p.finish()
	}
	p.current.kind = wander
	p.pursuit = nil
}

// plannedAt returns the step that the route has for a position, or nil.
func (p *Pilot) plannedAt(v view) *route.Step {
	if p.pursuit == nil || p.pursuit.way == nil {
		return nil
	}
	if step := p.pursuit.way.step; step != nil && step.Edge.From == v.State {
		return step
	}
	return nil
}

// track moves the pursuit on by a message, which takes the edge e from a position.
func (p *Pilot) track(at automaton.Position, e *automaton.Edge, number num.Int) {
	run := p.pursuit
	run.spent++
	p.allowance--
	if run.strayed {
		run.grace--
	}
	step := p.plannedAt(view{Position: at})
	switch {
	case step == nil:
		run.strayed = true
	case entersPayload(step.Edge):
		run.boarding = true
		run.way = nil
	case step.Edge.Part != e.Part:
		run.strayed = true
		p.acquaintance.missed(at.State.Edge(step.Edge.Part))
	default:
		if e.Binds && !p.isAsGood(e, at.Values, number, step.Number(&p.ev, at.Values, nil)) {
			run.strayed = true
			if !p.chose {
				p.acquaintance.missed(e)
			}
		}
		run.way.advance()
	}
	// On the way it may pass the aim only after it has strayed.
	if (run.strayed || run.way == nil || run.way.step == nil) && p.hits(at, e, number) {
		p.arrive()
	} else if run.way != nil && run.way.step == nil && !run.way.isAt(p.after(at, e, number).State) {
		run.strayed = true
		run.grace = 0
	}
}

func (p *Pilot) after(at automaton.Position, e *automaton.Edge, number num.Int) automaton.Position {
	next, _ := p.chart.Take(&p.ev, e, at.Values, number, nil)
	return next
}

// isAsGood reports whether a number leads where the planned one does, as an identifier that the type forgets will.
func (p *Pilot) isAsGood(e *automaton.Edge, values []num.Int, number, planned num.Int) bool {
	if number.Equal(planned) {
		return true
	}
	at := automaton.Position{State: e.From, Values: values}
	actual := p.after(at, e, number)
	hoped := p.after(at, e, planned)
	return actual.State == hoped.State && slices.EqualFunc(actual.Values, hoped.Values, num.Int.Equal)
}

// hits reports whether a message reaches the aim.
func (p *Pilot) hits(at automaton.Position, e *automaton.Edge, number num.Int) (hit bool) {
	goal := p.aims[p.current.aim].goal
	p.chart.Take(&p.ev, e, at.Values, number, func(passed *automaton.Edge, values []num.Int) {
		hit = hit || slices.ContainsFunc(goal, func(mark *automaton.Edge) bool {
			return mark.From == passed.From && coverage.Hits(&p.ev, mark, passed, values, number)
		})
	})
	return hit
}

// arrive ends a pursuit that has reached its aim.
func (p *Pilot) arrive() {
	e := p.current
	if !e.near && (p.favourite == noAim || p.aims[e.aim].depth >= min(p.aims[p.favourite].depth/2, deepDepth) || p.pursuit.spent >= farDepth) {
		p.favourite = e.aim
	}
	if e.explore && p.pursuit.spent >= longWay {
		around := errand{kind: lookAround, seed: e.seed, aim: e.aim, visits: mostVisits}
		around.visits += int(min(p.pursuit.spent/deepDepth, 4*mostVisits))
		all := slices.Concat(p.targets, p.corners, p.deep)
		for range min(mostUntried, 3*len(all)) {
			around.untried = append(around.untried, pick(all, p.random.Float64()))
		}
		p.doNext(around, errand{kind: persist, seed: e.seed, exchanges: 2})
	}
	p.finish()
}

// nextVisit queues the next errands of looking around. It goes only where it does not lose
// the way that it has come: to an aim that is about as deep, or to one from which it can go back.
func (p *Pilot) nextVisit() {
	around := p.current
	at, charted := p.locate()
	likely := p.acquaintance.outlooks()[0]
	for charted && around.visits > 0 && len(around.untried) > 0 {
		around.seed++
		visit := errand{kind: pursue, seed: around.seed, aim: around.untried[0], near: true, large: len(around.untried)%2 == 0}
		around.untried = around.untried[1:]
		if p.aims[visit.aim].ending {
			continue
		}
		there := p.searchFor(request{from: at, aim: visit.aim, near: true, large: visit.large, outlook: likely})
		if there.Route == nil {
			continue
		}
		if p.aims[visit.aim].depth >= max(p.aims[around.aim].depth/2, farDepth) {
			around.aim = visit.aim
			around.visits--
			p.doNext(visit, around)
			return
		}
		if p.searchFor(request{from: there.end, aim: around.aim, near: true, outlook: likely}).Route != nil {
			around.visits--
			p.doNext(visit, errand{kind: pursue, seed: around.seed, aim: around.aim, near: true}, around)
			return
		}
	}
}
