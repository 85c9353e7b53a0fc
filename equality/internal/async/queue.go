package async

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A queue is the leader's messages that wait: some slots, and behind them a path through the
// recipe's nodes. Of the path it knows the two ends, and how often each counter occurs.
type queue struct {
	slots       []slot
	front, back int          // None if the path is empty
	echo        []arith.Expr // the leader's variables before it took the edge at the front
	tallies     []tally      // for the counters that can occur between front and back, in order
}

var emptyQueue = queue{front: None, back: None}

type slot struct {
	slotKind
	number arith.Expr
}

type slotKind struct {
	Message
	natural bool
}

type tally struct {
	counter      int
	count, total arith.Expr
}

// empty takes a queue whose path does not begin with a read.
func (q *queue) empty() bool { return len(q.slots) == 0 && q.front == None }

// tally returns what the queue knows of a counter.
func (q *queue) tally(counter int) tally {
	for _, known := range q.tallies {
		if known.counter == counter {
			return known
		}
	}
	return tally{counter, zero, zero}
}

// A tape is the graph of a recipe's nodes.
type tape struct {
	edges      []*Edge // of each node
	links      map[Link]int
	next, prev [][]int
	reached    map[[2]int][]bool // for a node and a direction
	counters   map[[2]int][]int  // for a front and a back

	// For each counter: whether it counts a number, and whether one may be negative.
	summed, signed []bool
}

func newTape(r *Recipe, leader *Machine) tape {
	n := len(r.Nodes)
	t := tape{links: map[Link]int{}, reached: map[[2]int][]bool{}, counters: map[[2]int][]int{}}
	t.next, t.prev = make([][]int, n), make([][]int, n)
	t.summed, t.signed = make([]bool, n), make([]bool, n)
	for _, node := range r.Nodes {
		e := leader.Edges[node.Edge]
		t.edges = append(t.edges, e)
		if r.Totals && node.Counter != None && e.Kind == KindNumber {
			t.summed[node.Counter] = true
			t.signed[node.Counter] = t.signed[node.Counter] || !e.natural()
		}
	}
	joined := map[[2]int]bool{}
	for _, l := range r.Links {
		t.links[Link{From: l.From, Edge: l.Edge, Follower: l.Follower}] = l.To
		if l.From != None && !joined[[2]int{l.From, l.To}] {
			joined[[2]int{l.From, l.To}] = true
			t.next[l.From] = append(t.next[l.From], l.To)
			t.prev[l.To] = append(t.prev[l.To], l.From)
		}
	}
	return t
}

// The directions of a walk on the tape.
const forwards, backwards = 0, 1

// reach marks a node, and all that links lead to from it.
func (t *tape) reach(m *budget.Meter, from, direction int) []bool {
	marked := t.reached[[2]int{from, direction}]
	if marked != nil {
		return marked
	}
	m.Spend(len(t.edges) / 8)
	marked = make([]bool, len(t.edges))
	marked[from] = true
	for open := []int{from}; len(open) > 0; open = open[1:] {
		for _, node := range [...][][]int{t.next, t.prev}[direction][open[0]] {
			m.Spend(1)
			if !marked[node] {
				marked[node] = true
				open = append(open, node)
			}
		}
	}
	t.reached[[2]int{from, direction}] = marked
	return marked
}

// between returns the counters of the nodes that lie on some path from front to back.
func (t *translator) between(front, back int) []int {
	counters, known := t.counters[[2]int{front, back}]
	if known || front == None {
		return counters
	}
	t.m.Spend(len(t.Nodes) / 2)
	after, before := t.reach(t.m, front, forwards), t.reach(t.m, back, backwards)
	for i, node := range t.Nodes {
		if after[i] && before[i] && node.Counter != None {
			counters = append(counters, node.Counter)
		}
	}
	slices.Sort(counters)
	counters = slices.Compact(counters)
	t.counters[[2]int{front, back}] = counters
	return counters
}

// withEnds gives the path new ends. Counters that can no longer occur must be at 0.
func (t *translator) withEnds(s situation, front, back int) situation {
	counters := t.between(front, back)
	t.m.Spend(len(counters) * (1 + len(s.tallies)/8))
	for _, old := range s.tallies {
		if !slices.Contains(counters, old.counter) {
			s = s.assuming(arith.Eq(old.count, zero))
		}
	}
	tallies := make([]tally, len(counters))
	for i, counter := range counters {
		tallies[i] = s.tally(counter)
	}
	s.front, s.back = front, back
	s.tallies = tallies
	return s
}

// counted adds a node, with the number of the move, to the tally of its counter, or takes it off.
func (t *translator) counted(s situation, node int, change func(a, b arith.Expr) arith.Expr) situation {
	s.tallies = slices.Clone(s.tallies)
	for i := range s.tallies {
		if tally := &s.tallies[i]; tally.counter == t.Nodes[node].Counter {
			tally.count = change(tally.count, one)
			if t.edges[node].Kind == KindNumber {
				tally.total = change(tally.total, Number)
			}
		}
	}
	return s
}

// enqueue ends a move in which the leader has taken an edge, with those values before it.
func (t *translator) enqueue(s situation, e *Edge, before []arith.Expr) {
	if s.front == None && len(s.slots) < t.Slots {
		s.slots = append(slices.Clip(s.slots), slot{slotKind{e.Message, e.natural()}, Number})
		t.arrive(s)
		return
	}
	node, linked := t.links[Link{From: s.back, Edge: e.ID, Follower: s.at[t.follower].ID}]
	if !linked {
		node, linked = t.links[Link{From: s.back, Edge: e.ID, Follower: None}]
	}
	if !linked {
		t.leave(s)
		return
	}
	front := s.front
	if front == None {
		front = node
		s.echo = before
	}
	t.arrive(t.counted(t.withEnds(s, front, node), node, arith.Add))
}

// readsFirst reports whether the path begins with an edge on which the leader read.
func (t *translator) readsFirst(q queue) bool {
	return q.front != None && t.edges[q.front].From.Role == Reads
}

// dequeue takes off a read at the front of the path, or else has the follower read the first message.
func (t *translator) dequeue(s situation) {
	switch {
	case t.readsFirst(s.queue):
		t.shorten(s, t.arrive)
	case len(s.slots) > 0:
		first := s.slots[0]
		s.slots = s.slots[1:]
		t.deliver(s, t.follower, first.Message, first.number, t.pass)
	default:
		t.shorten(s, func(rest situation) { t.deliver(rest, t.follower, t.edges[s.front].Message, Number, t.pass) })
	}
}

// shorten takes the front off the path, and calls then for each thing that may be left.
// The number of the move is that of the front. All that is assumed holds of the real queue.
func (t *translator) shorten(s situation, then func(situation)) {
	front, e := s.front, t.edges[s.front]
	s.Numbered = e.Kind == KindNumber
	if t.Echo {
		guard, update := e.under(t.m, s.echo, Number)
		s.echo = update
		s = s.assuming(guard)
	} else if e.natural() {
		s = s.assuming(arith.Ge(Number, zero))
	}
	s = t.counted(s, front, arith.Sub)
	if counter := t.Nodes[front].Counter; counter != None && t.summed[counter] {
		rest := s.tally(counter)
		s = s.assuming(arith.Or(arith.Gt(rest.count, zero), arith.Eq(rest.total, zero)))
		if !t.signed[counter] {
			s = s.assuming(arith.Ge(rest.total, zero))
		}
	}
	if front == s.back {
		last := t.withEnds(s, None, None)
		for i, value := range s.echo {
			last = last.assuming(arith.Eq(value, s.values[t.Leader][i]))
		}
		then(last)
	}
	for _, node := range t.next[front] {
		follows := !t.Echo || slices.Equal(e.To.Sorts, t.edges[node].From.Sorts)
		if follows && t.reach(t.m, s.back, backwards)[node] {
			then(t.holdingEnds(t.withEnds(s, node, s.back)))
		}
	}
}

// holdingEnds assumes that the counts allow for the nodes at both ends of the path.
func (t *translator) holdingEnds(s situation) situation {
	first, last := t.Nodes[s.front].Counter, t.Nodes[s.back].Counter
	if first != None && first == last && s.front != s.back {
		return s.assuming(arith.Gt(s.tally(first).count, one))
	}
	for _, counter := range slices.Compact([]int{first, last}) {
		if counter != None {
			s = s.assuming(arith.Gt(s.tally(counter).count, zero))
		}
	}
	return s
}
