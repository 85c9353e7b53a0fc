package pilot

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/coverage"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Pilot steers one channel. It sees each message that the cursor takes, whoever sent it.
type Pilot struct {
	*flight
	cursor *conversation.Cursor

	errands []errand // the next is the last
	current errand
	pursuit *pursuit // if the current errand is one
	random  *rand.Rand
	choices int  // that the current errand has left to chance in this exchange
	chose   bool // the next message is one that the pilot picked

	used    bool // this exchange has had a message on the channel
	ignored int  // exchanges in a row that have had none

	hasSent [2]bool // by the polarity of each party
}

// A flight is what the pilots of one conversation share.
type flight struct {
	*Plan
	script Script
	meter  budget.Meter
	ev     automaton.Evaluator

	messages uint64
	latest   *Pilot // of the channel of the last message
	means
	effort int64 // the steps that searches may still take

	// blind says that a ceiling has changed a number of a route. That route is followed to its end, and
	// no other is found. Otherwise a failure would shrink to small numbers, and so to many messages.
	blind bool

	favourite    int // the aim to revisit, or noAim
	habits       map[*term.Node]int
	acquaintance acquaintance
}

const noAim = -1

// Searches get some fifty milliseconds in a conversation, and a little more for each message.
const (
	startingEffort   = 1_500_000
	effortPerMessage = 40
)

// Fly returns the pilot of a conversation that stands at its start.
func (p *Plan) Fly(script Script, cursor *conversation.Cursor) *Pilot {
	f := &flight{Plan: p, script: script, effort: startingEffort, favourite: noAim, habits: map[*term.Node]int{}}
	f.ev.Meter = &f.meter
	var errands []errand
	errands, f.means = p.errandsOf(script)
	return f.newPilot(cursor, errands, script.Mode)
}

func (f *flight) newPilot(cursor *conversation.Cursor, errands []errand, seed Bits) *Pilot {
	p := &Pilot{flight: f, cursor: cursor, random: seed.random()}
	p.doNext(errands...)
	count := cursor.Watcher
	cursor.Watcher = func(part int) {
		if count != nil {
			count(part)
		}
		p.observe(part)
	}
	return p
}

// Board returns the pilot of a channel that has just been sent. If the route
// led into that channel, it takes the errand over. It then has a few of its own.
func (p *Pilot) Board(cursor *conversation.Cursor) *Pilot {
	const intents = 6
	var errands []errand
	if p.pursuit != nil && p.pursuit.boarding {
		errands = append(errands, p.current)
		p.finish()
	}
	for range p.random.IntN(intents) {
		errands = append(errands, p.errandsFor(Bits(p.random.Uint32()))...)
	}
	return p.newPilot(cursor, errands, Bits(p.random.Uint32()))
}

// Messages returns how many there have been, on all channels.
func (p *Pilot) Messages() uint64 { return p.messages }

// AwaitsFirst reports whether the party that is to send has sent nothing yet on this channel.
func (p *Pilot) AwaitsFirst() bool { return !p.hasSent[p.cursor.Node().Polarity] }

// think runs f with the steps of one message.
func (p *Pilot) think(f func()) error {
	p.meter.Reset(context.Background(), conversation.Steps)
	return p.meter.Run(f)
}

func (p *Pilot) locate() (automaton.Position, bool) {
	if p.chart == nil {
		return automaton.Position{}, false
	}
	return p.chart.Locate(&p.meter, p.cursor)
}

// mostIgnored is how many exchanges in a row on other channels a pursuit waits for. The test
// may use up a channel that was sent and then come back, or it may stay there for good.
const mostIgnored = 200

// Exchanged notes that an exchange with some message has ended, and reports whether the script
// asks for another. It is for the pilot of the first channel.
func (p *Pilot) Exchanged() (more bool) {
	if p.messages >= p.script.Messages {
		return false
	}
	switch {
	case p.used:
		p.ignored = 0
	case p.latest.isPursuing():
		return true
	case p.ignored < mostIgnored:
		p.ignored++
	default:
		p.finish()
	}
	p.used = false
	p.current.exchanges--
	p.choices = 0
	_ = p.think(func() { more = p.prepare() }) // without steps the conversation ends
	return more
}

// isPursuing reports whether the pilot is on its way to an aim.
func (p *Pilot) isPursuing() (pursuing bool) {
	_ = p.think(func() { pursuing = p.prepare() && p.pursuit != nil })
	return pursuing
}

// Begin takes up the first errand.
func (p *Pilot) Begin() { _ = p.think(func() { p.prepare() }) }

func (p *Pilot) doNext(errands ...errand) {
	for _, e := range slices.Backward(errands) {
		p.errands = append(p.errands, e)
	}
}

func (p *Pilot) finish() {
	p.current = errand{}
	p.pursuit = nil
}

// choicesPerExchange ends an errand where the test holds a whole conversation in one exchange.
const choicesPerExchange = 6

// prepare sees to it that the current errand has something to do, and reports false if none is left.
func (p *Pilot) prepare() bool {
	for {
		switch {
		case p.pursuit != nil:
			if p.keepCourse() {
				return true
			}
			p.abandon()
			continue
		case p.current.kind == lookAround:
			p.nextVisit()
		case p.choices < p.current.exchanges*choicesPerExchange:
			return true
		}
		if len(p.errands) == 0 {
			p.finish()
			return false
		}
		p.takeUp(p.errands[len(p.errands)-1])
	}
}

func (p *Pilot) takeUp(e errand) {
	p.errands = p.errands[:len(p.errands)-1]
	if e.kind == revisit {
		e.kind = pursue
		e.aim = p.favourite
	}
	if e.kind == pursue && e.aim == noAim {
		e.kind = wander
	}
	p.current = e
	p.random = e.seed.random()
	p.choices = 0
	if e.kind == pursue {
		p.pursuit = newPursuit()
	}
}

// A view is a position, and a chart that is good for the next move from there.
type view struct {
	*coverage.Chart
	automaton.Position
}

// look returns the view from the cursor, where a message is due. Beyond the chart of the plan it makes a small one.
func (p *Pilot) look() view {
	if at, charted := p.locate(); charted && !p.chart.CanMove(at.State).Vague {
		return view{p.chart, at}
	}
	near := coverage.Near(&p.meter, p.cursor.Term())
	at, _ := near.Start(&p.ev, nil)
	return view{near, at}
}

// CanMove reports whether the party that is to send has a move, or may have one.
func (p *Pilot) CanMove() bool {
	stuck := false
	_ = p.think(func() {
		v := p.look()
		stuck = v.State.Kind.IsMessage() && p.ev.Holds(v.CanMove(v.State).Not(), v.Values) && !v.CanMove(v.State).Vague
	})
	return !stuck
}

// Label returns the branch to take at a choice. It reports false if the type allows none.
// The error says that the steps of one message were not enough.
func (p *Pilot) Label() (part int, ok bool, err error) {
	err = p.think(func() {
		p.prepare()
		v := p.look()
		if step := p.plannedAt(v); step != nil && p.ev.Holds(v.Onward(step.Edge), v.Values) {
			part = step.Edge.Part
			ok = true
		} else {
			part, ok = p.anyLabel(v)
		}
		p.habits[v.State.Node] = part
	})
	p.chose = ok
	return part, ok, err
}

// Number is [Pilot.Label] for a number.
func (p *Pilot) Number() (number int64, ok bool, err error) {
	err = p.think(func() {
		p.prepare()
		v := p.look()
		if step := p.plannedAt(v); step != nil {
			number, ok = p.allowed(v, step.Number(&p.ev, v.Values, nil))
		}
		if !ok {
			number, ok = p.anyNumber(v)
		}
		if ok {
			number = p.belowCeiling(v, number)
		}
	})
	p.chose = ok
	return number, ok, err
}

// belowCeiling returns the number that the script has in place of n.
func (p *Pilot) belowCeiling(v view, n int64) int64 {
	ceiling := p.script.Numbers
	if p.messages+1 >= p.script.Messages {
		ceiling = min(ceiling, p.script.LastNumber)
	}
	size := uint64(n)
	if n < 0 {
		size = -size
	}
	if size <= ceiling {
		return n
	}
	lower, ok := p.nearest(v, num.Of(int64(ceiling)).Mul(num.Of(int64(num.Of(n).Sign()))))
	if !ok {
		return n
	}
	if p.pursuit != nil && lower != n {
		p.blind = true
	}
	return lower
}

// observe is called before the cursor takes a message.
func (p *Pilot) observe(part int) {
	p.messages++
	p.latest = p
	p.used = true
	p.hasSent[p.cursor.Node().Polarity] = true
	p.effort += effortPerMessage
	err := p.think(func() {
		at, charted := p.locate()
		if !charted {
			p.pursuit = nil
			return
		}
		e := at.State.Edge(part)
		number := p.cursor.Number()
		if !p.chose {
			p.acquaintance.saw(e, number)
		}
		if p.pursuit != nil {
			p.track(at, e, number)
		}
	})
	if err != nil {
		p.finish()
	}
	p.chose = false
}
