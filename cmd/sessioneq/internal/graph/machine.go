package graph

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// Machine draws a defined type as a state machine. Its states are the names and
// recs it leads to, and an arrow lists the exchanges of messages in between.
// What a dual leads to has states of its own, in which the parties have changed roles.
func Machine(sig *signature.Signature, name string) string {
	m := machine{
		drawing: newDrawing("", "blue: the provider goes first; orange: the client does. Exchanges within a box lead back to it."),
		sig:     sig, states: map[stateKey]state{},
	}
	m.edge(m.node(nil, "shape=point, fillcolor=black"), m.named(name, false).node, nil)
	for ; len(m.pending) > 0; m.pending = m.pending[1:] {
		m.draw(m.pending[0])
	}
	return m.String()
}

type machine struct {
	*drawing
	sig     *signature.Signature
	states  map[stateKey]state
	pending []state // whose arrows are not drawn yet
}

type stateKey struct {
	name string           // of a definition; otherwise:
	rec  *types.Recursive // in the text, not once for each time round
	dual bool
}

type state struct {
	node   node
	header string   // its name with its parameters
	title  []string // the lines at the top of its box; nil for a choice without a name
	body   part
}

// A part is a type within a definition.
type part struct {
	types.Type
	dual bool
	recs *binder // the innermost around it
}

type binder struct {
	rec   *types.Recursive
	outer *binder
}

// then moves on to a type within p, and past any duals at its start.
func (p part) then(t types.Type) part {
	for mirror, ok := t.(*types.Mirror); ok; mirror, ok = t.(*types.Mirror) {
		t = mirror.Of
		p.dual = !p.dual
	}
	p.Type = t
	return p
}

func (p part) show(t types.Type) string {
	if p.dual {
		t = types.Dual(t)
	}
	return t.String()
}

func (m *machine) named(name string, dual bool) state {
	key := stateKey{name: name, dual: dual}
	if s, ok := m.states[key]; ok {
		return s
	}
	def, ok := m.sig.Lookup(name)
	if !ok {
		m.states[key] = state{node: m.node([]string{part{dual: dual}.show(types.Name(name)), "base type"}, dashed)}
		return m.states[key]
	}
	var args []types.Type
	for _, a := range def.TypeVars {
		args = append(args, a)
	}
	return m.add(key, types.Instance(name, args, exprs(def.Vars)...), def.Constraint, part{dual: dual}.then(def.Body))
}

func (m *machine) recursive(b *binder, dual bool) state {
	key := stateKey{rec: b.rec, dual: dual}
	if s, ok := m.states[key]; ok {
		return s
	}
	return m.add(key, types.Again(b.rec.Var, exprs(b.rec.Vars)...), b.rec.Constraint, part{dual: dual, recs: b}.then(b.rec.Body))
}

func (m *machine) add(key stateKey, header types.Type, constraint arith.Prop, body part) state {
	s := state{node: m.reserve(), header: part{dual: key.dual}.show(header), body: body}
	s.title = []string{s.header}
	if key.rec != nil {
		s.title[0] = "rec " + s.header
	}
	if constraint != nil && constraint != arith.True {
		s.title = append(s.title, "where "+constraint.String())
	}
	m.states[key] = s
	m.pending = append(m.pending, s)
	return s
}

func exprs(vars []arith.Var) (es []arith.Expr) {
	for _, x := range vars {
		es = append(es, x)
	}
	return es
}

// A bundle is the exchanges that lead from one node to another.
type bundle struct {
	to        node
	exchanges []exchange
}

// departures gathers the bundles that leave one node, in the order of the text.
type departures struct {
	bundles []*bundle
	to      map[node]*bundle
	end     node // 0 until an exchange closes the session
}

func (d *departures) add(to node, e exchange) {
	if d.to[to] == nil {
		d.to[to] = &bundle{to: to}
		d.bundles = append(d.bundles, d.to[to])
	}
	d.to[to].exchanges = append(d.to[to].exchanges, e)
}

// draw draws a state and its arrows. Exchanges that lead back to it are written in its
// box, since loops take far more room.
func (m *machine) draw(s state) {
	out := &departures{to: map[node]*bundle{}}
	ways := s.body.ways()
	for _, w := range ways {
		m.follow(out, exchange{w.message}, w.next)
	}
	if ways == nil {
		m.follow(out, nil, s.body)
	}

	lines := s.title
	for _, b := range out.bundles {
		packed := labels(b.exchanges, b.to == s.node)
		if b.to == s.node {
			lines = slices.Concat(lines, []string{""}, packed[0])
			packed = packed[1:]
		}
		for _, label := range packed {
			m.edge(s.node, b.to, label, s.body.side(providerInk, clientInk))
		}
	}
	shape := ""
	if lines == nil {
		shape = small
	}
	m.define(s.node, lines, shape, s.body.side(providerFill, clientFill))
}

// maxRepeated bounds the messages that an arrow repeats of another, and maxFolded the
// exchanges into which a choice is spelt out. Past either, a dot for the choice is easier to read.
const (
	maxRepeated = 8
	maxFolded   = 8
)

// follow extends an exchange through p, up to the states that it may end in.
func (m *machine) follow(out *departures, e exchange, p part) {
	ways := p.ways()
	for ; len(ways) == 1; ways = p.ways() {
		e = append(e, ways[0].message)
		p = ways[0].next
	}
	switch {
	case ways == nil:
		m.arrive(out, e, p)
	case len(e) <= maxRepeated && p.folds():
		for _, w := range ways {
			m.follow(out, e.then(w.message), w.next)
		}
	default:
		dot := state{node: m.reserve(), body: p}
		m.pending = append(m.pending, dot)
		out.add(dot.node, e)
	}
}

// folds reports whether p has few ways to a name or an end, and is small enough to count them.
func (p part) folds() bool {
	const maxParts = maxFolded * maxRepeated
	ends := 0
	parts := []part{p}
	for i := 0; i < len(parts) && len(parts) <= maxParts; i++ {
		ways := parts[i].ways()
		if ways == nil {
			ends++
		}
		for _, w := range ways {
			parts = append(parts, w.next)
		}
	}
	return len(parts) <= maxParts && ends <= maxFolded
}

// arrive ends an exchange at a name, a rec or an end.
func (m *machine) arrive(out *departures, e exchange, p part) {
	enter := func(to state, use types.Type) {
		if text := p.show(use); to.header != "" && text != to.header {
			e = e.then(message{text: arrow + text})
		}
		out.add(to.node, e)
	}
	switch t := p.Type.(type) {
	case *types.Named:
		enter(m.named(t.Name, p.dual), t)
	case *types.Recursive:
		enter(m.recursive(&binder{t, p.recs}, p.dual), types.Again(t.Var, t.First...))
	case *types.Recur:
		b := p.recs
		for b.rec.Var != t.Var {
			b = b.outer
		}
		enter(m.recursive(b, p.dual), t)
	case types.Unit:
		// Each state has an end of its own, as arrows to a shared one would cross the drawing.
		if out.end == 0 {
			out.end = m.node(nil, "shape=doublecircle, width=0.12, fixedsize=true, fillcolor=black")
		}
		out.add(out.end, e.then(message{p.side("provider", "client"), "close"}))
	default:
		out.add(m.node([]string{p.show(t)}, dashed), e)
	}
}

// side picks by who sends the first message of p. It is empty for a delay, and for a name.
func (p part) side(provider, client string) string {
	var polarity types.Polarity
	switch t := p.Type.(type) {
	case types.Unit:
		polarity = types.Send
	case *types.Choice:
		polarity = t.Polarity
	case *types.Channel:
		polarity = t.Polarity
	case *types.Guard:
		polarity = t.Polarity
	case *types.IndexQuantifier:
		polarity = t.Polarity
	case *types.TypeQuantifier:
		polarity = t.Polarity
	case *types.Potential:
		polarity = t.Polarity
	case *types.Modal:
		polarity = t.Polarity
	default:
		return ""
	}
	if (polarity == types.Send) != p.dual {
		return provider
	}
	return client
}
