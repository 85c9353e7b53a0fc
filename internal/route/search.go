package route

import (
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A Request asks for a route to one goal.
type Request struct {
	From automaton.Position
	Goal int

	Avoid []*automaton.Edge // that the route must not take
	Large bool              // of two numbers that serve alike, take the greater
	Near  bool              // look only a few messages ahead

	// Expect, unless nil, may name the one number that an edge is to be tried with.
	Expect func(e *automaton.Edge, values []num.Int) (num.Int, bool)
}

// Find returns a short route, or nil if it finds none within the steps.
func (p *Planner) Find(m *budget.Meter, steps int64, r Request) (found Route) {
	s := p.newSearch(m)
	s.Request = r
	s.wanted = func(goal int) bool { return goal == r.Goal }
	s.reached = func(_ int, v *visit, last Step) {
		found = append(v.since(nil), last)
		s.done = true
	}
	m.Try(steps, func() {
		s.distances = p.distancesTo(m, p.goals[r.Goal])
		s.run(func() bool { return true })
	})
	return found
}

// unreachable is the distance of a state from which no edges lead to the goal.
const unreachable = math.MaxInt32

// distancesTo returns for each state about how many messages lead to the goal, if no guard is in the way.
func (p *Planner) distancesTo(m *budget.Meter, goal Goal) []int32 {
	m.Spend(len(p.states))
	distances := slices.Repeat([]int32{unreachable}, len(p.states))
	var queue []*automaton.State
	for _, e := range goal {
		distances[e.From.ID] = 0
		queue = append(queue, e.From)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, e := range p.states[queue[0].ID].in {
			if distances[e.From.ID] == unreachable {
				distances[e.From.ID] = distances[e.To.ID] + cost(e)
				queue = append(queue, e.From)
			}
		}
	}
	return distances
}

func cost(e *automaton.Edge) int32 {
	if e.From.Kind.IsMessage() {
		return 1
	}
	return 0
}

type search struct {
	*Planner
	Request
	ev        automaton.Evaluator
	wanted    func(goal int) bool
	reached   func(goal int, v *visit, last Step)
	distances []int32 // nil in a survey
	done      bool

	queue    small.Heap[*visit]
	visits   int
	cheapest map[uint64]float64 // by the key of a visit
	seen     map[int][]uint8    // for each state and gauge, a bit for each reading so far
}

// A visit is a position, and how the search came there.
type visit struct {
	automaton.Position
	before *visit
	step   Step
	depth  int  // in steps
	leg    *Leg // that ends here, once a survey has made one

	readings uint64 // a hash of those of all gauges of the state
	// The visits that follow a jump, or a number that a loop may need, are kept apart for a
	// while from others with the same readings. Otherwise the loop might never be closed.
	landing, pick tag

	cost, priority float64
	order          int
}

type tag struct {
	hash uint64
	life int // in messages
}

func (t tag) aged() tag {
	if t.life <= 1 {
		return tag{}
	}
	return tag{t.hash, t.life - 1}
}

// pickLife allows for a request with a few numbers, and its reply.
const pickLife = 5

// nearCost allows for about three requests with their replies.
const nearCost = 10

// staleCost is added for a visit at which no gauge has a new reading. With several
// counters, it lets each come to its limit before all combinations are tried.
const staleCost = 4

// Before orders the queue.
func (v *visit) Before(other *visit) bool {
	return v.priority < other.priority || v.priority == other.priority && v.order < other.order
}

func (v *visit) key() uint64 {
	return num.Mix(num.Mix(num.Mix(v.readings, uint64(v.State.ID)), v.landing.hash), v.pick.hash)
}

// since returns the steps from an earlier visit, or with nil from the start.
func (v *visit) since(earlier *visit) (steps Route) {
	for ; v != earlier && v.before != nil; v = v.before {
		steps = append(steps, v.step)
	}
	slices.Reverse(steps)
	return steps
}

func (p *Planner) newSearch(m *budget.Meter) *search {
	return &search{Planner: p, ev: automaton.Evaluator{Meter: m}, cheapest: map[uint64]float64{}, seen: map[int][]uint8{}}
}

func (s *search) run(goOn func() bool) {
	s.arrive(&visit{Position: s.From})
	for len(s.queue) > 0 && !s.done && goOn() {
		if v := s.queue.Pop(); v.cost <= s.cheapest[v.key()] {
			s.expand(v)
		}
	}
}

// arrive goes on at once where nothing is sent, and otherwise leaves v for later.
func (s *search) arrive(v *visit) {
	switch kind := v.State.Kind; {
	case s.done || kind == automaton.End || s.distances != nil && s.distances[v.State.ID] == unreachable:
	case kind == automaton.Promise || kind == automaton.Conditional:
		s.expand(v)
	default:
		v.readings = s.read(v.Position)
		if s.closeLoops(v) {
			s.enqueue(v)
		}
	}
}

func (s *search) read(at automaton.Position) (hash uint64) {
	for _, g := range s.states[at.State.ID].gauges {
		hash = num.Mix(hash, uint64(1+g.reading(s.ev.Meter, at.Values)))
	}
	return hash
}

func (s *search) enqueue(v *visit) {
	s.ev.Meter.Spend(4)
	if cheapest, seen := s.cheapest[v.key()]; seen && cheapest <= v.cost {
		return
	}
	s.cheapest[v.key()] = v.cost
	if s.Near && v.cost+float64(s.distances[v.State.ID]) > nearCost {
		return
	}
	v.priority = v.cost
	if !s.isFresh(v.Position) && v.landing.life == 0 && v.pick.life == 0 {
		v.priority += staleCost
	}
	if s.distances != nil {
		v.priority += float64(s.distances[v.State.ID])
	}
	s.visits++
	v.order = s.visits
	s.queue.Push(v)
}

// isFresh reports whether the state, or the reading of one of its gauges, is new, and notes that it no longer is.
func (s *search) isFresh(at automaton.Position) bool {
	gauges := s.states[at.State.ID].gauges
	seen, visited := s.seen[at.State.ID]
	if !visited {
		seen = make([]uint8, len(gauges))
		s.seen[at.State.ID] = seen
	}
	fresh := !visited
	for i, g := range gauges {
		bit := uint8(1) << g.reading(s.ev.Meter, at.Values)
		fresh = fresh || seen[i]&bit == 0
		seen[i] |= bit
	}
	return fresh
}

func (s *search) expand(v *visit) {
	for _, mark := range s.states[v.State.ID].marks {
		if !s.wanted(mark.goal) {
			continue
		}
		s.take(v, mark.Edge, func(step Step, _ []num.Int) {
			if !s.done && s.wanted(mark.goal) {
				s.reached(mark.goal, v, step)
			}
		})
	}
	for _, e := range v.State.Out {
		if e.Guess || slices.Contains(s.Avoid, e) {
			continue
		}
		s.take(v, e, func(step Step, values []num.Int) { s.arrive(v.then(step, values)) })
	}
}

// then returns the visit to which a step along an edge leads.
func (v *visit) then(step Step, values []num.Int) *visit {
	e := step.Edge
	next := &visit{
		Position: automaton.Position{State: e.To, Values: values}, before: v, step: step, depth: v.depth + 1,
		landing: v.landing, pick: v.pick, cost: v.cost + float64(cost(e)),
	}
	if cost(e) > 0 {
		next.landing = v.landing.aged()
		next.pick = v.pick.aged()
	}
	if r := step.Rule; r != nil && r.isConstant() && (r.offset == 0 || r.rest.IsZero()) {
		// Only the last two numbers count, so that a long request does not multiply the visits.
		const half = 32
		this := num.Mix(step.Value.Hash(), 1)
		next.pick = tag{v.pick.hash<<half | this>>half, pickLife}
	}
	return next
}

// take calls f for each way to take an edge or a mark, with the values after it.
func (s *search) take(v *visit, e *automaton.Edge, f func(Step, []num.Int)) {
	s.ev.Meter.Spend(4)
	if !e.Binds {
		if values, ok := e.Take(&s.ev, v.Values, num.Int{}); ok {
			f(Step{Edge: e}, values)
		}
		return
	}
	for _, step := range s.numbers(v, e) {
		s.ev.Meter.Spend(4)
		if values, ok := e.Take(&s.ev, v.Values, step.Value); ok {
			f(step, values)
		}
	}
}

// numbers returns a step for each number that is worth trying, the best first. All fit in 64 bits.
func (s *search) numbers(v *visit, e *automaton.Edge) []Step {
	picks := s.picks[e]
	if s.Expect != nil {
		if number, expected := s.Expect(e, v.Values); expected {
			picks = []Rule{{rest: poly.Constant(number.Neg()), coefficient: poly.Int(1)}}
		}
	}
	steps := make([]Step, 0, len(picks))
	for i := range picks {
		number := picks[i].Number(s.ev.Meter, v.Values)
		if _, fits := number.Int64(); fits && (e.Integer || number.Sign() >= 0) {
			steps = append(steps, Step{Edge: e, Rule: &picks[i], Value: number})
		}
	}
	slices.SortStableFunc(steps, func(a, b Step) int {
		if s.Large {
			return b.Value.Abs().Cmp(a.Value.Abs())
		}
		return a.Value.Abs().Cmp(b.Value.Abs())
	})
	return slices.CompactFunc(steps, func(a, b Step) bool { return a.Value.Equal(b.Value) })
}
