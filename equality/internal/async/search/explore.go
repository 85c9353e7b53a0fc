package search

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// An explorer plays runs on concrete values, shortest first, in the schedule of the translation:
// the follower reads as soon as it can, and sends only when the leader reads at once. Without
// indices it meets every fault in the end, and it ends if the queue stays bounded.
type explorer struct {
	*search
	leader, follower async.Party

	open    []*configuration
	seen    map[string]bool
	kinds   map[async.Message]int // numbers for the keys of configurations
	longest int                   // of the queues so far
	floods  map[*async.State]int  // how often a flood was tried from there
}

type configuration struct {
	at      [2]async.Position
	queue   []*async.Step
	stopped bool

	values []num.Int // of the query
	parent *configuration
	sent   *async.Step // on the way from the parent
}

// floodTries bounds the looks for a flood from one state. With indices, most loops of sends end.
const floodTries = 4

func (s *search) newExplorer(leader async.Party) *explorer {
	x := &explorer{search: s, leader: leader, follower: leader.Other()}
	x.seen = map[string]bool{}
	x.kinds = map[async.Message]int{}
	x.floods = map[*async.State]int{}
	for _, values := range s.starts {
		c := &configuration{values: values}
		for party, machine := range s.pair.Machines {
			c.at[party] = machine.Begin(s.m, values)
		}
		x.open = append(x.open, c)
	}
	return x
}

// explore goes on for about that many steps, or until it has a counterexample.
func (x *explorer) explore(steps int64) {
	for end := x.m.Used() + steps; len(x.open) > 0 && x.m.Used() < end && !x.decided(); {
		c := x.open[0]
		x.open = x.open[1:]
		x.expand(c)
	}
}

// dive plays single runs of growing length for about that many steps, and chooses among
// the messages by lot. It meets the faults that lie behind too many choices to try them all.
func (s *search) dive(steps int64) {
	const firstLength = 32
	lots := rand.New(rand.NewPCG(uint64(steps), 0)) // seeded, so that the result is the same each time
	end := s.m.Used() + steps
	for run := 0; s.m.Used() < end && !s.decided(); run++ {
		s.m.Spend(20)
		x := s.newExplorer(async.Party(run % 2))
		for left := firstLength * (1 + run/2); left > 0 && len(x.open) > 0 && !s.decided(); left-- {
			c := x.open[lots.IntN(len(x.open))]
			x.open = nil
			x.expand(c)
		}
	}
}

func (x *explorer) expand(c *configuration) {
	var unread [2]bool
	unread[x.follower] = len(c.queue) > 0
	states := [2]*async.State{c.at[0].State, c.at[1].State}
	if x.pair.Halted(x.m, x.leader, states, unread) != async.NoFault || x.pair.Halted(x.m, x.follower, states, unread) != async.NoFault {
		x.refutes(c.run())
		return
	}
	leader, follower := states[x.leader], states[x.follower]
	switch {
	case follower.Role == async.Sends && (c.stopped || leader.Role == async.Reads):
		if len(c.queue) > 0 {
			x.tryFlood(c, x.follower)
		}
		x.sends(c, x.follower)
	case leader.Role == async.Sends && !c.stopped:
		moved := x.sends(c, x.leader)
		if follower.Role != async.Sends {
			return
		}
		x.tryFlood(c, x.leader)
		if !moved || x.streams && leader.Endless {
			x.stuck[x.leader] = x.stuck[x.leader] || !moved
			x.add(&configuration{at: c.at, queue: c.queue, stopped: true, values: c.values, parent: c})
		}
	}
}

func (x *explorer) tryFlood(c *configuration, party async.Party) {
	state := c.at[party].State
	if !x.streams && state.Endless && x.floods[state] < floodTries {
		x.floods[state]++
		x.flood(c.run(), party, shortWalk)
	}
}

// sends follows each message that a party may send, and reports whether there is one.
func (x *explorer) sends(c *configuration, party async.Party) bool {
	options := x.options(party, c.at[party])
	for _, o := range options {
		next := &configuration{at: c.at, queue: c.queue, stopped: c.stopped, values: c.values, parent: c, sent: &o.Step}
		next.at[party] = x.after(c.at[party], o.edge, o.Value)
		allowed := true
		if party == x.leader {
			next.queue = append(slices.Clip(c.queue), next.sent)
		} else if !c.stopped {
			allowed = x.read(next, x.leader, next.sent)
		}
		for allowed && len(next.queue) > 0 && next.at[x.follower].State.Role == async.Reads {
			allowed = x.read(next, x.follower, next.queue[0])
			next.queue = next.queue[1:]
		}
		if allowed {
			x.add(next)
		} else if x.refutes(next.run()) {
			break
		}
	}
	return len(options) > 0
}

func (x *explorer) read(c *configuration, party async.Party, message *async.Step) bool {
	at := c.at[party]
	e := x.pair.Allows(x.m, at.State, at.Values, message.Message, message.Value)
	if e != nil {
		c.at[party] = x.after(at, e, message.Value)
	}
	return e != nil
}

func (x *explorer) add(c *configuration) {
	x.m.Spend(20 + len(c.queue))
	key := []byte{0}
	if c.stopped {
		key[0] = 1
	}
	for _, at := range c.at {
		key = binary.AppendUvarint(key, uint64(at.State.ID))
		for _, value := range at.Values {
			key = appendNumber(key, value)
		}
	}
	for _, waiting := range c.queue {
		kind, known := x.kinds[waiting.Message]
		if !known {
			kind = len(x.kinds)
			x.kinds[waiting.Message] = kind
		}
		key = binary.AppendUvarint(key, uint64(kind))
		if waiting.Kind == async.KindNumber {
			key = appendNumber(key, waiting.Value)
		}
	}
	if !x.seen[string(key)] {
		x.seen[string(key)] = true
		x.open = append(x.open, c)
		x.longest = max(x.longest, len(c.queue))
		if len(c.queue) > x.Longest.Length {
			x.Longest = Backlog{len(c.queue), x.follower, c.at}
		}
	}
}

// appendNumber lets two large numbers pass for one, which can only cost a counterexample.
func appendNumber(key []byte, n num.Int) []byte {
	small, fits := n.Int64()
	if !fits {
		small = int64(n.Hash())
	}
	return binary.AppendVarint(key, small)
}

func (c *configuration) run() async.Run {
	run := async.Run{Values: c.values}
	for ; c != nil; c = c.parent {
		if c.sent != nil {
			run.Steps = append(run.Steps, *c.sent)
		}
	}
	slices.Reverse(run.Steps)
	return run
}
