package async

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A situation is the two parties and the queue, with expressions for their numbers. While
// a move is made, it also has what that move has done and assumed so far.
type situation struct {
	at      [2]*State
	values  [2][]arith.Expr
	stopped bool // the leader makes no more moves
	queue

	Action
	guard arith.Prop
}

// An Action is what a move of the translation stands for.
type Action struct {
	Sends  bool // or else the move only reads, or checks something
	Sender Party
	Message
	Numbered bool // it chooses a number, which is that of the message if it sends one

	// Fault, if any, shows at Party. Uncovered says that the move leaves the runs which the recipe covers.
	Fault     Fault
	Party     Party
	Uncovered bool
}

type translator struct {
	*Recipe
	*Pair
	tape
	m        *budget.Meter
	follower Party

	points  map[string]*point
	list    []*point
	current *point
	made    map[string]bool  // the moves of the current point that lead somewhere, as text
	kinds   map[slotKind]int // numbers for the keys of points
}

// Translate returns a synchronous query that holds only if no run of the pair meets a fault.
func (p *Pair) Translate(m *budget.Meter, r *Recipe) (*Translation, error) {
	m.Spend(len(r.Nodes) + len(r.Links))
	if !r.fits(p) {
		return nil, errRecipe
	}
	t := &translator{Recipe: r, Pair: p, m: m, follower: r.Leader.Other(), points: map[string]*point{}, kinds: map[slotKind]int{}}
	t.tape = newTape(r, p.Machines[r.Leader])
	t.start()
	for i := 1; i < len(t.list); i++ {
		t.current = t.list[i]
		t.made = map[string]bool{}
		t.moves(t.current.situation)
	}
	return t.emit(), nil
}

func (t *translator) start() {
	t.current = &point{sorts: t.Sorts}
	t.list = []*point{t.current}
	t.made = map[string]bool{}
	var s situation
	s.queue = emptyQueue
	for i := range t.Sorts {
		s.values[Provider] = append(s.values[Provider], Variable(i))
	}
	s.values[Client] = s.values[Provider]
	for _, a := range t.Machines[Provider].Start {
		for _, b := range t.Machines[Client].Start {
			t.arrive(t.take(t.take(s, Provider, a, zero), Client, b, zero))
		}
	}
}

// moves adds what may happen next in the schedule that doc.go describes.
func (t *translator) moves(s situation) {
	leader, follower := s.at[t.Leader], s.at[t.follower]
	var unread [2]bool
	unread[t.follower] = !s.empty()
	if t.readsFirst(s.queue) || follower.Role == Reads && !s.empty() {
		t.dequeue(s)
		return
	}
	for _, party := range [...]Party{Provider, Client} {
		if fault := t.Halted(t.m, party, s.at, unread); fault != NoFault {
			t.fail(s, fault, party)
			return
		}
	}
	switch {
	case follower.Role == Sends && (s.stopped || leader.Role == Reads):
		t.followerSends(s)
	case s.stopped:
	case follower.Role == Sends:
		t.leaderSendsAhead(s)
	case follower.Role == Reads:
		for _, e := range leader.Edges {
			t.deliver(t.send(s, t.Leader, e), t.follower, e.Message, Number, t.pass)
		}
	}
}

func (t *translator) followerSends(s situation) {
	for _, e := range s.at[t.follower].Edges {
		if !t.Floods && !s.empty() && e.To.Endless {
			t.fail(t.unranked(s, t.follower, e), Flood, t.follower)
		}
		sent := t.send(s, t.follower, e)
		if s.stopped {
			t.arrive(sent)
			continue
		}
		t.deliver(sent, t.Leader, e.Message, Number, func(next situation, read *Edge) {
			if s.front == None || !t.Queued(read) {
				t.arrive(next)
			} else {
				t.enqueue(next, read, s.values[t.Leader])
			}
		})
	}
}

// leaderSendsAhead is for when both are to send. The follower is held back, so it must be
// shown that the leader comes to read, or else the follower must go on alone.
func (t *translator) leaderSendsAhead(s situation) {
	for _, e := range s.at[t.Leader].Edges {
		t.enqueue(t.send(s, t.Leader, e), e, s.values[t.Leader])
		if !e.To.Endless {
			continue
		}
		unranked := t.unranked(s, t.Leader, e).assuming(t.canSend(s, t.follower))
		if t.Floods {
			t.stop(unranked)
		} else {
			t.fail(unranked, Flood, t.Leader)
		}
	}
	can := t.canSend(s, t.Leader)
	if can == nil {
		return
	}
	stuck := s.assuming(arith.Not(can))
	if t.Stuck {
		t.stop(stuck)
	} else {
		t.leave(stuck)
	}
}

func (t *translator) stop(s situation) {
	s.stopped = true
	t.arrive(s)
}

func (s situation) assuming(p arith.Prop) situation {
	s.guard = and(s.guard, p)
	return s
}

// take moves a party along an edge.
func (t *translator) take(s situation, party Party, e *Edge, number arith.Expr) situation {
	guard, update := e.under(t.m, s.values[party], number)
	s.at[party] = e.To
	s.values[party] = update
	return s.assuming(guard)
}

func (t *translator) send(s situation, party Party, e *Edge) situation {
	s.Action = Action{Sends: true, Sender: party, Message: e.Message, Numbered: e.Kind == KindNumber}
	return t.take(s, party, e, Number)
}

// deliver has a party read a message. It calls then for each edge that may allow it.
func (t *translator) deliver(s situation, reader Party, message Message, number arith.Expr, then func(situation, *Edge)) {
	var allowed []arith.Prop
	sure := false
	t.m.Spend(len(s.at[reader].Edges) / 4)
	for _, e := range s.at[reader].Edges {
		if t.Fits(t.m, message, e) {
			guard, _ := e.under(t.m, s.values[reader], number)
			allowed = append(allowed, guard)
			sure = sure || e.sure
			then(t.take(s, reader, e, number), e)
		}
	}
	if !sure {
		t.fail(s.assuming(arith.Not(arith.Or(allowed...))), BadMessage, reader)
	}
}

func (t *translator) pass(s situation, _ *Edge) { t.arrive(s) }

// canSend is the condition under which a party has a message that its type allows, or nil if it always has.
func (t *translator) canSend(s situation, party Party) arith.Prop {
	var allowed []arith.Prop
	for _, e := range s.at[party].Edges {
		if e.sure {
			return nil
		}
		guard, _ := e.under(t.m, s.values[party], Number)
		if e.Kind == KindNumber {
			guard = arith.ExistsInt(Number, guard)
		}
		allowed = append(allowed, guard)
	}
	return arith.Or(allowed...)
}

// unranked assumes that a party could take an edge, and that its rank would not fall.
func (t *translator) unranked(s situation, party Party, e *Edge) situation {
	guard, update := e.under(t.m, s.values[party], Number)
	from, to := t.Ranks[party][e.From.ID], t.Ranks[party][e.To.ID]
	t.m.Spend(len(from) * (1 + len(e.From.Sorts) + e.size))
	s.Numbered = e.Kind == KindNumber
	return s.assuming(guard).assuming(arith.Not(falls(from, to, s.values[party], update)))
}
