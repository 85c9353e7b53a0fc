package graph

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// Machine draws a defined type as a state machine. Its states are the names it
// leads to and their choices, and an arrow lists the messages in between.
func Machine(sig *signature.Signature, name string) string {
	m := machine{
		drawing: newDrawing("", "blue: the provider goes first; orange: the client does"),
		sig:     sig, states: map[string]state{},
	}
	m.edge(m.node(nil, "shape=point, fillcolor=black"), m.state(name).node, nil)
	for ; len(m.pending) > 0; m.pending = m.pending[1:] {
		s := m.pending[0]
		if choice, ok := s.body.(*types.Choice); ok {
			m.branches(s.node, choice)
		} else {
			m.follow(s.node, nil, s.body, side(s.body, providerInk, clientInk))
		}
	}
	return m.String()
}

type machine struct {
	*drawing
	sig     *signature.Signature
	states  map[string]state
	pending []state // whose arrows are not drawn yet
}

type state struct {
	node   node
	header string
	body   types.Type
}

func (m *machine) state(name string) state {
	if s, ok := m.states[name]; ok {
		return s
	}
	def, _ := m.sig.Lookup(name)
	header := &types.Named{Name: name}
	for _, a := range def.TypeVars {
		header.TypeArgs = append(header.TypeArgs, a)
	}
	for _, x := range def.Vars {
		header.Indices = append(header.Indices, x)
	}
	lines := []string{header.String()}
	if def.Constraint != nil && def.Constraint != arith.True {
		lines = append(lines, "where "+def.Constraint.String())
	}
	s := state{m.node(lines, side(def.Body, providerFill, clientFill)), lines[0], def.Body}
	m.states[name], m.pending = s, append(m.pending, s)
	return s
}

func (m *machine) branches(from node, choice *types.Choice) {
	for _, branch := range choice.Branches {
		first := side(choice, "provider", "client") + ": " + branch.Label
		m.follow(from, []string{first}, branch.Next, side(choice, providerInk, clientInk))
	}
}

// follow draws one arrow, through the prefixes of t to whatever they end in.
func (m *machine) follow(from node, lines []string, t types.Type, ink string) {
	for text, next := prefix(t); next != nil; text, next = prefix(t) {
		lines, t = append(lines, side(t, "provider: ", "client: ")+text), next
	}
	switch t := t.(type) {
	case *types.Named:
		to := m.state(t.Name)
		if use := t.String(); use != to.header {
			lines = append(lines, "→ "+use)
		}
		m.edge(from, to.node, lines, ink)
	case *types.Choice:
		to := m.node(nil, small, side(t, providerFill, clientFill))
		m.edge(from, to, lines, ink)
		m.branches(to, t)
	case types.Var:
		m.edge(from, m.node([]string{t.String()}, `style="rounded,dashed"`), lines, ink)
	default:
		end := m.node(nil, "shape=doublecircle, width=0.12, fixedsize=true, fillcolor=black")
		m.edge(from, end, append(lines, "provider: close"), ink)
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

// side picks by who sends the first message of t. It is empty for a delay.
func side(t types.Type, provider, client string) string {
	polarity := types.Send
	switch t := t.(type) {
	case *types.Delay:
		return ""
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
	}
	if polarity == types.Send {
		return provider
	}
	return client
}
