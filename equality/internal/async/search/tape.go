package search

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/async"
)

// A grain says which edges in the queue are told apart, as nodes of a recipe.
type grain struct {
	echo     bool // edges with arithmetic, each from all others
	future   bool // by what the leader can do after them
	follower bool // by what the follower could do when they were queued
	history  int  // by so many of those before them
}

// A surveyor finds the nodes and links that a translation needs. It follows the translation's
// points without any arithmetic, and knows of the queue only how long it is at least.
type surveyor struct {
	*search
	grain
	recipe           *async.Recipe
	leader, follower async.Party

	nodes    map[nodeKey]int
	keys     []nodeKey
	links    map[async.Link]int
	next     [][]int
	prev     [][]int
	leadsTo  map[int][]bool // for a back, the nodes from which a path reached it when this pass began
	shortest map[outline]int
	open     []outline
	reading  []outline // those that take a node off the path

	grown  bool // a link was added in this pass
	faulty bool // an outline has a fault, which only a finer count or arithmetic can rule out
}

type nodeKey struct {
	own, follower int
	before        [maxHistory]int
}

const (
	maxHistory = 3
	// From this many messages more than the leader has states, queues count as equally long. That
	// bounds the visits to an outline, and still tells the length of a burst that is written out.
	longQueue = 32
)

// An outline is a point of the translation.
type outline struct {
	at          [2]*async.State
	front, back int
	stopped     bool
}

// survey gives a recipe its links, and nodes without counters. It reports whether a fault may be left.
func (s *search) survey(recipe *async.Recipe, g grain) (faulty bool) {
	v := &surveyor{search: s, grain: g, recipe: recipe, leader: recipe.Leader, follower: recipe.Leader.Other()}
	v.recipe.Echo = g.echo
	v.nodes = map[nodeKey]int{}
	v.links = map[async.Link]int{}
	v.shortest = map[outline]int{}
	for _, a := range s.pair.Machines[async.Provider].Start {
		for _, b := range s.pair.Machines[async.Client].Start {
			v.reach(outline{at: [2]*async.State{a.To, b.To}, front: async.None, back: async.None}, 0)
		}
	}
	// A new link opens new ways to read, so those are gone over again.
	for v.grown = true; v.grown; v.open = slices.Clone(v.reading) {
		v.grown = false
		v.leadsTo = map[int][]bool{}
		for ; len(v.open) > 0; v.open = v.open[1:] {
			v.expand(v.open[0])
		}
	}
	return v.faulty
}

func (v *surveyor) reach(o outline, length int) {
	v.m.Spend(4)
	length = min(length, longQueue+len(v.pair.Machines[v.leader].States))
	old, known := v.shortest[o]
	if !known && v.reads(o) {
		v.reading = append(v.reading, o)
	}
	if !known || length < old {
		v.shortest[o] = length
		v.open = append(v.open, o)
	}
}

func (v *surveyor) edgeOf(node int) *async.Edge {
	return v.pair.Machines[v.leader].Edges[v.recipe.Nodes[node].Edge]
}

func (v *surveyor) reads(o outline) bool {
	return o.front != async.None && (o.at[v.follower].Role == async.Reads || v.edgeOf(o.front).From.Role == async.Reads)
}

func (v *surveyor) expand(o outline) {
	length := v.shortest[o]
	leader, follower := o.at[v.leader], o.at[v.follower]
	var unread [2]bool
	unread[v.follower] = o.front != async.None
	switch {
	case v.reads(o):
		v.shorten(o, length)
	case v.pair.Halted(v.m, v.leader, o.at, unread) != async.NoFault || v.pair.Halted(v.m, v.follower, o.at, unread) != async.NoFault:
		v.faulty = true
	case follower.Role == async.Sends && o.stopped:
		for _, e := range follower.Edges {
			v.reach(o.moved(v.follower, e), length)
		}
	case follower.Role == async.Sends && leader.Role == async.Reads:
		v.followerSends(o, length)
	case o.stopped:
	case follower.Role == async.Sends:
		for _, e := range leader.Edges {
			v.enqueue(o.moved(v.leader, e), e, length)
		}
		if v.streams && leader.Endless || v.recipe.Stuck {
			o.stopped = true
			v.reach(o, length)
		}
	case follower.Role == async.Reads:
		for _, e := range leader.Edges {
			v.deliver(o.moved(v.leader, e), v.follower, e, func(next outline, _ *async.Edge) { v.reach(next, 0) })
		}
	}
}

func (v *surveyor) followerSends(o outline, length int) {
	for _, e := range o.at[v.follower].Edges {
		v.deliver(o.moved(v.follower, e), v.leader, e, func(next outline, read *async.Edge) {
			if o.front != async.None && v.recipe.Queued(read) {
				v.enqueue(next, read, length)
			} else {
				v.reach(next, length)
			}
		})
	}
}

func (o outline) moved(party async.Party, e *async.Edge) outline {
	o.at[party] = e.To
	return o
}

func (v *surveyor) deliver(o outline, reader async.Party, sent *async.Edge, then func(outline, *async.Edge)) {
	allowed := false
	v.m.Spend(1 + len(o.at[reader].Edges)/4)
	for _, e := range o.at[reader].Edges {
		if v.pair.Fits(v.m, sent.Message, e) {
			allowed = true
			then(o.moved(reader, e), e)
		}
	}
	v.faulty = v.faulty || !allowed
}

func (v *surveyor) shorten(o outline, length int) {
	e := v.edgeOf(o.front)
	leave := func(rest outline, length int) {
		if e.From.Role == async.Reads {
			v.reach(rest, length)
		} else {
			v.deliver(rest, v.follower, e, func(next outline, _ *async.Edge) { v.reach(next, length) })
		}
	}
	if o.front == o.back && length <= 1 {
		leave(outline{o.at, async.None, async.None, o.stopped}, 0)
	}
	leads := v.ancestors(o.back)
	for _, node := range v.next[o.front] {
		if node >= len(leads) || !leads[node] {
			continue
		}
		least := 1
		if node != o.back {
			least = 2
		}
		leave(outline{o.at, node, o.back, o.stopped}, max(length-1, least))
	}
}

func (v *surveyor) ancestors(back int) []bool {
	if v.leadsTo[back] == nil {
		marked := make([]bool, len(v.prev))
		marked[back] = true
		for open := []int{back}; len(open) > 0; open = open[1:] {
			for _, node := range v.prev[open[0]] {
				v.m.Spend(1)
				if !marked[node] {
					marked[node] = true
					open = append(open, node)
				}
			}
		}
		v.leadsTo[back] = marked
	}
	return v.leadsTo[back]
}

func (v *surveyor) enqueue(o outline, e *async.Edge, length int) {
	link := async.Link{From: o.back, Edge: e.ID, Follower: async.None}
	if v.grain.follower {
		link.Follower = o.at[v.follower].ID
	}
	node, known := v.links[link]
	if !known {
		node = v.link(link, e)
	}
	o.back = node
	if o.front == async.None {
		o.front = node
	}
	v.reach(o, length+1)
}

// link adds a link, and the node that it leads to if that is new.
func (v *surveyor) link(link async.Link, e *async.Edge) int {
	v.m.Spend(16)
	key := nodeKey{own: v.kind(v.leader, e, v.grain), follower: async.None}
	if link.Follower != async.None {
		key.follower = v.classes(v.follower)[link.Follower]
	}
	if link.From != async.None && v.history > 0 {
		key.before[0] = v.keys[link.From].own + 1
		copy(key.before[1:v.history], v.keys[link.From].before[:])
	}
	node, known := v.nodes[key]
	if !known {
		node = len(v.keys)
		v.nodes[key] = node
		v.keys = append(v.keys, key)
		v.next = append(v.next, nil)
		v.prev = append(v.prev, nil)
		v.recipe.Nodes = append(v.recipe.Nodes, async.Node{Edge: e.ID, Counter: async.None})
	}
	if link.From != async.None && !slices.Contains(v.next[link.From], node) {
		v.next[link.From] = append(v.next[link.From], node)
		v.prev[node] = append(v.prev[node], link.From)
		v.grown = true
	}
	v.links[link] = node
	link.To = node
	v.recipe.Links = append(v.recipe.Links, link)
	return node
}
