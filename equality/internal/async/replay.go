package async

import (
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Run is a proposed way to a fault. It lists what is sent, and leaves out the reads.
type Run struct {
	Values []num.Int // for the variables of the query
	Steps  []Step
	Loop   []Step // for a flood: steps of one sender, which then go on for ever
}

// A Position is where a party is in a run.
type Position struct {
	State      *State
	Values     []num.Int
	Sent, Read num.Int // how many messages
}

// An Ending is where a run leaves the parties, after all the reads that they can make.
// For a flood, it is where the loop begins.
type Ending struct {
	At     [2]Position
	Faults [2]Fault // the one that shows at each party, if any
}

// A Visit is a party that is about to send the message of a step.
type Visit struct {
	Position
	Step *Step
	Time num.Int // how many messages of both parties come before it
}

// Replay follows a run. The query is false if there is no error and the ending has a fault.
// Visit may be nil. It is called before each message that is sent, except in rounds that are
// taken all at once.
func (p *Pair) Replay(m *budget.Meter, run Run, visit func(Visit)) (Ending, error) {
	if err := p.admits(m, run.Values); err != nil {
		return Ending{}, err
	}
	players, err := p.players(m, run)
	if err != nil {
		return Ending{}, err
	}
	var end Ending
	var unread [2]bool
	for party, pl := range players {
		pl.visit = visit
		if err := pl.play(); err != nil {
			return Ending{}, err
		}
		end.At[party] = pl.Position
		unread[party] = pl.Read.Cmp(pl.others.length) < 0
	}
	for party, pl := range players {
		// A party that is still to read, and has a message, has not allowed it.
		if pl.State.Role == Reads && unread[party] {
			end.Faults[party] = BadMessage
		} else {
			end.Faults[party] = p.Halted(m, Party(party), [2]*State{players[Provider].State, players[Client].State}, unread)
		}
	}
	if len(run.Loop) > 0 {
		flooder, loop, err := projectLoop(m, run.Loop)
		if err != nil {
			return Ending{}, err
		}
		if !unread[flooder] {
			return Ending{}, errors.New("no message waits for the sender of the loop")
		}
		if err := players[flooder].flood(loop); err != nil {
			return Ending{}, err
		}
		end.Faults[flooder] = Flood
	}
	return end, nil
}

func (p *Pair) admits(m *budget.Meter, values []num.Int) error {
	if len(values) != len(p.Sorts) {
		return errors.New("the values do not fit the query")
	}
	for i, sort := range p.Sorts {
		if sort == arith.Natural && values[i].Sign() < 0 {
			return errors.New("a value is negative")
		}
	}
	if !Holds(m, p.Constraint, values, num.Int{}) {
		return errors.New("the values do not meet the constraint")
	}
	return nil
}

// Begin returns where a party starts, for values that the query admits.
func (mc *Machine) Begin(m *budget.Meter, values []num.Int) Position {
	e := mc.Start[slices.IndexFunc(mc.Start, func(e *Edge) bool { return Holds(m, e.Guard, values, num.Int{}) })]
	return Position{State: e.To, Values: e.Apply(m, values, num.Int{})}
}

// Allows returns the edge by which a party sends or reads a message, or nil if its type does not allow it.
func (p *Pair) Allows(m *budget.Meter, s *State, values []num.Int, message Message, number num.Int) *Edge {
	m.Spend(len(s.Edges) / 4)
	for _, e := range s.Edges {
		meant := e.Message == message || s.Role == Reads && p.Fits(m, message, e)
		if meant && Holds(m, e.Guard, values, number) {
			return e
		}
	}
	return nil
}

// A player follows one party. What that party does depends only on the messages of both,
// so the two need not be interleaved: it is enough that each reads what was sent in time.
type player struct {
	Position
	m           *budget.Meter
	pair        *Pair
	own, others *stream
	visit       func(Visit)
	recent      []event // since the last leap
}

// An event is a message that a player has sent or read.
type event struct {
	before  Position
	edge    *Edge
	message occurrence
	due     occurrence // the next message that the player was to send, if any
}

func (p *Pair) players(m *budget.Meter, run Run) (players [2]*player, err error) {
	var streams [2]*stream
	for party := range streams {
		streams[party], err = project(m, run.Steps, Party(party), nil, 0)
		if err != nil {
			return players, err
		}
	}
	for party, machine := range p.Machines {
		players[party] = &player{Position: machine.Begin(m, run.Values), m: m, pair: p, own: streams[party], others: streams[Party(party).Other()]}
	}
	return players, nil
}

// play sends all the player's messages, and then reads what it can.
func (pl *player) play() error {
	for pl.advance() {
		pl.leap()
	}
	if due, more := pl.own.at(pl.m, pl.Sent); more {
		time, _ := due.read(pl.m)
		return errors.New("message " + time.Add(num.Of(1)).String() + " of the run cannot be sent")
	}
	return nil
}

// advance sends or reads one message, and reports whether the type and the run allowed that.
func (pl *player) advance() bool {
	due, sends := pl.own.at(pl.m, pl.Sent)
	message, exists := due, sends
	if pl.State.Role == Reads {
		message, exists = pl.others.at(pl.m, pl.Read)
	}
	if !exists {
		return false
	}
	time, number := message.read(pl.m)
	if sends {
		deadline, _ := due.read(pl.m)
		if time.Cmp(deadline) > 0 {
			return false
		}
	}
	e := pl.pair.Allows(pl.m, pl.State, pl.Values, message.Message, number)
	if e == nil {
		return false
	}
	pl.recent = append(pl.recent, event{pl.Position, e, message, due})
	if pl.State.Role == Reads {
		pl.Read = pl.Read.Add(num.Of(1))
	} else {
		if pl.visit != nil {
			pl.visit(Visit{pl.Position, message.Step, time})
		}
		pl.Sent = pl.Sent.Add(num.Of(1))
	}
	pl.State = e.To
	pl.Values = e.Apply(pl.m, pl.Values, number)
	return true
}

// flood checks that the player can send all of an endless stream, without reading.
func (pl *player) flood(own *stream) error {
	*pl = player{Position: Position{State: pl.State, Values: pl.Values}, m: pl.m, pair: pl.pair, own: own, others: &stream{}, visit: pl.visit}
	for pl.Sent.Cmp(own.length.Mul(num.Of(floodRounds)).Add(num.Of(floodEvents))) < 0 && pl.advance() {
		for period := range pl.periods() {
			if pl.forever(period) {
				return nil
			}
		}
	}
	return errors.New("the loop is not shown to go on for ever")
}
