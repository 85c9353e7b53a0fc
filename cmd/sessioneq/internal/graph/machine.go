package graph

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// Machine draws a defined type as a state machine. Its states are the names and
// recs it leads to and their choices, and an arrow lists the messages in between.
// What a dual leads to has states of its own, in which the parties have changed roles.
func Machine(sig *signature.Signature, name string) string {
	m := machine{
		drawing: newDrawing("", "blue: the provider goes first; orange: the client does"),
		sig:     sig, states: map[stateKey]state{},
	}
	m.edge(m.node(nil, "shape=point, fillcolor=black"), m.named(name, false).node, nil)
	for ; len(m.pending) > 0; m.pending = m.pending[1:] {
		s := m.pending[0]
		if choice, ok := s.body.Type.(*types.Choice); ok {
			m.branches(s.node, s.body, choice)
		} else {
			m.follow(s.node, nil, s.body, s.body.side(providerInk, clientInk))
		}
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
	header string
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
		t, p.dual = mirror.Of, !p.dual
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
	s := state{header: part{dual: key.dual}.show(header), body: body}
	lines := []string{s.header}
	if key.rec != nil {
		lines[0] = "rec " + s.header
	}
	if constraint != nil && constraint != arith.True {
		lines = append(lines, "where "+constraint.String())
	}
	s.node = m.node(lines, body.side(providerFill, clientFill))
	m.states[key], m.pending = s, append(m.pending, s)
	return s
}

func exprs(vars []arith.Var) (es []arith.Expr) {
	for _, x := range vars {
		es = append(es, x)
	}
	return es
}

func (m *machine) branches(from node, p part, choice *types.Choice) {
	for _, branch := range choice.Branches {
		first := p.side("provider", "client") + ": " + spelling.Name(branch.Label)
		m.follow(from, []string{first}, p.then(branch.Next), p.side(providerInk, clientInk))
	}
}

// follow draws one arrow, through the prefixes of p to whatever they end in.
func (m *machine) follow(from node, lines []string, p part, ink string) {
	for text, next := prefix(p.Type); next != nil; text, next = prefix(p.Type) {
		lines, p = append(lines, p.side("provider: ", "client: ")+text), p.then(next)
	}
	enter := func(to state, use types.Type) {
		if text := p.show(use); to.header != "" && text != to.header {
			lines = append(lines, "→ "+text)
		}
		m.edge(from, to.node, lines, ink)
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
	case *types.Choice:
		to := m.node(nil, small, p.side(providerFill, clientFill))
		m.edge(from, to, lines, ink)
		m.branches(to, p, t)
	case types.Unit:
		end := m.node(nil, "shape=doublecircle, width=0.12, fixedsize=true, fillcolor=black")
		m.edge(from, end, append(lines, p.side("provider", "client")+": close"), ink)
	default:
		m.edge(from, m.node([]string{p.show(t)}, dashed), lines, ink)
	}
}

// prefix describes a form with one continuation, and returns that. For any
// other form it returns nil.
func prefix(t types.Type) (string, types.Type) {
	switch t := t.(type) {
	case *types.Channel:
		return fmt.Sprint("channel ", t.Payload), t.Next
	case *types.Guard:
		return fmt.Sprint("assert ", t.Cond), t.Next
	case *types.IndexQuantifier:
		if t.Sort == arith.Integer {
			return fmt.Sprint("integer ", t.Var), t.Next
		}
		return fmt.Sprint("number ", t.Var), t.Next
	case *types.TypeQuantifier:
		return fmt.Sprint("type ", t.Var), t.Next
	case *types.Potential:
		return fmt.Sprint("pay ", t.Amount), t.Next
	case *types.Delay:
		return fmt.Sprint("delay ", t.Amount), t.Next
	case *types.Modal:
		return "now", t.Next
	}
	return "", nil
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
