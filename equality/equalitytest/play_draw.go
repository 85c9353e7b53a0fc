package equalitytest

import (
	"context"
	"math"
	"slices"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A draw takes the same random choices whatever the state of the conversation.
// So when rapid leaves out one exchange, the later ones keep their meaning: "just
// over the limit" is still just over the limit, although the number has changed.

// think runs f on the type of the rest of the conversation, within the budget of a message.
func (p *Player) think(f func(m *budget.Meter, rest *term.Term)) {
	p.t.Helper()
	m := budget.New(context.Background(), conversation.Steps)
	if err := m.Run(func() { f(m, conversation.CursorOf(p.monitor).Term()) }); err != nil {
		p.t.Fatalf("%scannot find a message that the type allows: %v", p.prefix, err)
	}
}

// drawLabel draws one of the labels that the monitor would accept.
func (p *Player) drawLabel(accepted []string) string {
	p.t.Helper()
	var choice *term.Node
	var allowed, onward []string // after an onward label, no end of the session is certain
	p.think(func(m *budget.Meter, rest *term.Term) {
		choice = rest.Node
		for _, label := range accepted {
			i, _ := choice.Branch(label)
			var locals piecewise.Locals
			next := term.NewStore(m).Child(rest, &locals, i)
			if status, _ := solver.Check(m, duties(m, &locals, next, choice.Polarity)); status == solver.Unsat {
				continue
			}
			allowed = append(allowed, label)
			if _, ends := survey(m, stop{next, locals}); !ends {
				onward = append(onward, label)
			}
		}
	})
	if len(allowed) == 0 {
		p.giveUp()
	}
	p.habits[choice] = rapid.Custom(func(t *rapid.T) string {
		// A label that ends the session is on offer about once in eight times.
		// A habit is kept about as often as it is not on offer.
		mayEnd := rapid.IntRange(0, 7).Draw(t, "") == 0
		pool := onward
		if mayEnd || len(onward) == 0 {
			pool = allowed
		}
		label := rapid.SampledFrom(pool).Draw(t, "")
		if habit := p.habits[choice]; p.habitual && !mayEnd && slices.Contains(onward, habit) {
			return habit
		}
		return label
	}).Draw(p.t, "label")
	return p.habits[choice]
}

// drawNumber draws an edge and a distance, and takes the allowed number that is
// nearest to that distance from the edge.
func (p *Player) drawNumber(name string) int64 {
	p.t.Helper()
	var n numbers
	var some poly.Model
	var status solver.Status
	p.think(func(m *budget.Meter, rest *term.Term) {
		n = numbersFor(m, rest)
		status, some = solver.Check(m, n.allowed)
	})
	if status == solver.Unsat {
		p.giveUp()
	}
	if status != solver.Sat {
		p.t.Fatalf("%scannot find a number %s that the type allows: the promises are nonlinear", p.prefix, name)
	}
	return rapid.Custom(func(t *rapid.T) int64 {
		first := rapid.IntRange(0, len(n.edges)-1).Draw(t, "")
		away := rapid.Int64Min(0).Draw(t, "")
		if !rapid.Bool().Draw(t, "") {
			away = 0
		}
		// If the solver gives up on every edge, the number found above will do.
		m := budget.New(context.Background(), extraSteps)
		_ = m.Run(func() {
			for _, e := range slices.Concat(n.edges[first:], n.edges[:first]) {
				if model, ok := n.near(m, e, away); ok {
					some = model
					return
				}
			}
		})
		value, _ := some.Value(n.number).Int64()
		return value
	}).Draw(p.t, name)
}

// numbers are the values that the player may send for one quantifier.
type numbers struct {
	number  poly.Var
	allowed *logic.Formula
	edges   []edge
}

// An edge is one side of the boundary of an atom in a promise. Where its facts
// hold, the polynomial is 0 at the boundary and grows away from it.
type edge struct {
	distance poly.Poly
	facts    *logic.Formula
}

// excess is by how much a number is further from an edge than was asked for.
// It is the first variable, which [solver.Smallest] makes least before the others.
const excess poly.Var = 0

func numbersFor(m *budget.Meter, quantifier *term.Term) numbers {
	locals := piecewise.Locals{Next: excess.Index() + 1}
	x := locals.Fresh(quantifier.Node.Integer)
	next := term.NewStore(m).UnderIndex(quantifier, &locals, x)
	n := numbers{allowed: logic.And(
		logic.Ge(x, poly.Int(math.MinInt64)), logic.Le(x, poly.Int(math.MaxInt64)),
		duties(m, &locals, next, quantifier.Node.Polarity),
	)}
	n.number, _ = x.AsVar()

	add := func(facts *logic.Formula, distances ...poly.Poly) {
		for _, d := range distances {
			m.Spend(len(n.edges))
			if !slices.ContainsFunc(n.edges, func(e edge) bool { return e.distance.Equal(d) && e.facts.Equal(facts) }) {
				n.edges = append(n.edges, edge{d, facts})
			}
		}
	}
	above := func(p poly.Poly) poly.Poly { return p.AddConst(num.Of(-1)) }
	below := func(p poly.Poly) poly.Poly { return above(p.Neg()) }
	add(logic.True, x) // first, so that numbers shrink towards 0
	if quantifier.Node.Integer {
		add(logic.True, below(x))
	}
	stops, _ := survey(m, stop{next, locals})
	eachAtom(m, stops, func(atom, facts *logic.Formula) {
		switch p := atom.Poly; atom.Op {
		case logic.OpGe:
			add(facts, p, below(p))
		case logic.OpEq, logic.OpNe:
			add(facts, p, above(p), below(p))
		default: // a divisibility has no boundary, but chance seldom finds a positive multiple
			add(logic.And(facts, logic.Divides(atom.Divisor, p)), above(x))
		}
	})
	return n
}

// near finds an allowed number whose distance from e is least, but not below away.
// Where none is that far off, it asks for less.
func (n numbers) near(m *budget.Meter, e edge, away int64) (poly.Model, bool) {
	for ; ; away /= 4 {
		off := logic.Eq(e.distance, poly.Of(excess).AddConst(num.Of(away)))
		if status, model := solver.Smallest(m, n.allowed, e.facts, off); status == solver.Sat || away == 0 {
			return model, status == solver.Sat
		}
	}
}
