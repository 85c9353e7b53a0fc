package graph

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/derivation"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

const wrapAt = 50

// Proof draws the pairs of a derivation. A dashed arrow leads from a pair that
// is closed by def to one with the same names that was expanded.
func Proof(q syntax.Query, proof *derivation.Derivation) string {
	p := proofDrawing{drawing: newDrawing("", spelling.Name(q.Name)+": success"), expanded: map[[2]string]node{}}
	if proof == nil {
		p.node([]string{claim(q)}, provedFill)
		return p.String()
	}
	for _, root := range proof.Roots {
		p.goal(root)
	}
	for _, c := range p.closed {
		to, ok := p.expanded[c.names]
		if !ok {
			to, ok = p.expanded[[2]string{c.names[1], c.names[0]}]
		}
		if ok {
			p.edge(c.node, to, nil, "style=dashed, color=gray50")
		}
	}
	if proof.Omitted > 0 {
		p.node([]string{fmt.Sprintf("… %d more rules", proof.Omitted)})
	}
	return p.String()
}

type proofDrawing struct {
	*drawing
	expanded map[[2]string]node
	closed   []closedPair
}

type closedPair struct {
	node  node
	names [2]string
}

func (p *proofDrawing) goal(g *derivation.Goal) node {
	var rules []string
	for _, e := range g.Events {
		if !e.Failed {
			rules = append(rules, e.Rule)
		}
	}
	lines, fill := []string{g.Left, g.Right}, ""
	if joined := strings.Join(lines, " "); len(joined) < wrapAt {
		lines = []string{joined}
	}
	if constraints := g.Constraints(); constraints != "" {
		lines = append(lines, "given "+constraints)
	}
	if g.Subgoals == nil {
		fill = provedFill
	}
	n := p.node(append(lines, "by "+strings.Join(rules, ", ")), fill)
	for _, e := range g.Events {
		p.note(n, e)
	}
	for _, sub := range g.Subgoals {
		p.edge(n, p.goal(sub), nil)
	}
	return n
}

func (p *proofDrawing) note(n node, e equality.Event) {
	left, leftNamed := e.Left.(*types.Named)
	right, rightNamed := e.Right.(*types.Named)
	if e.Failed || !leftNamed || !rightNamed {
		return
	}
	switch names := [2]string{left.Name, right.Name}; {
	case e.Rule == "def":
		p.closed = append(p.closed, closedPair{n, names})
	case e.Rule == "expd" && p.expanded[names] == 0:
		p.expanded[names] = n
	}
}

func claim(q syntax.Query) string {
	return signature.Premise{Left: q.Left, Right: q.Right, Subtype: q.Subtype}.String()
}

// Path draws a counterexample, from the query to the mismatch.
func Path(q syntax.Query, w *equality.Witness) string {
	d := newDrawing("", spelling.Name(q.Name)+": counterexample")
	lines := []string{claim(q)}
	if len(w.Values) > 0 {
		lines = append(lines, "with "+w.Values.String())
	}
	start := d.node(lines)
	end := d.node(append([]string{"left: " + w.Left.String(), "right: " + w.Right.String(), ""}, wrap(w.Summary())...), mismatchFill)
	d.trace(start, end, w.Trace)
	return d.String()
}

// trace draws steps between two nodes. A repeat has an arrow back to its start.
func (d *drawing) trace(from, to node, steps []equality.Step) {
	const ends = 30 // steps shown at each end of a long trace
	if len(steps) == 0 {
		d.edge(from, to, nil)
	}
	for i, s := range steps {
		if i > ends && i < len(steps)-ends {
			continue
		}
		next := to
		if i < len(steps)-1 {
			next = d.node(nil, small)
		}
		switch hidden := len(steps) - 2*ends; {
		case i == ends && hidden > 1:
			d.edge(from, next, []string{fmt.Sprintf("… %d more steps", hidden)}, "style=dotted")
		case s.Kind == equality.StepRepeat:
			d.trace(from, next, s.Trace)
			d.edge(next, from, []string{fmt.Sprintf("%v rounds in all", s.Times)}, "style=dashed, constraint=false")
		default:
			d.edge(from, next, []string{s.String()}, inkOf(s.Sender))
		}
		from = next
	}
}

func inkOf(sender equality.Party) string {
	switch sender {
	case equality.Provider:
		return providerInk
	case equality.Client:
		return clientInk
	default:
		return ""
	}
}

// wrap breaks a sentence into lines.
func wrap(sentence string) (lines []string) {
	for _, word := range strings.Fields(sentence) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(word) < wrapAt {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
