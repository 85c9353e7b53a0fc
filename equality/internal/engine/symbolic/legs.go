package symbolic

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A leg is what a search can add to a path: one case of an edge of the program, or
// an accelerated loop.
type leg struct {
	program.Edge
	id   uint64
	cost int
	loop *loop // the one that it accelerates, or nil
}

// A catalog has the legs of a program, which it makes when they are first needed.
type catalog struct {
	m     *budget.Meter
	graph *program.Graph
	plain map[*program.Point][]*leg
	loops map[uint64]*loop
	legs  uint64
}

func (c *catalog) newLeg(e program.Edge, cost int, of *loop) *leg {
	c.legs++
	return &leg{e, c.legs, cost, of}
}

// from returns the cases of the edges that leave p, the errors first.
func (c *catalog) from(p *program.Point) []*leg {
	legs, known := c.plain[p]
	if known {
		return legs
	}
	for _, e := range slices.Concat(p.Errors, p.Out) {
		for _, timed := range byDelays(c.m, *e) {
			for _, guard := range byCases(c.m, timed.Guard) {
				timed := timed
				timed.Guard = guard
				timed.Simplify(c.m)
				if timed.Guard != logic.False {
					legs = append(legs, c.newLeg(timed, legCost, nil))
				}
			}
		}
	}
	c.plain[p] = legs
	return legs
}

// maxCases bounds the legs into which the delays of an edge split it, and those into
// which its guard does. It allows for three of min, max and if in one message.
const maxCases = 8

// byDelays splits an edge by which of its delays are 0, since those take no step.
// If that gives too many cases, the later delays are taken to be positive.
func byDelays(m *budget.Meter, e program.Edge) []program.Edge {
	moves := e.Moves
	e.Moves = nil
	cases := []program.Edge{e}
	for _, move := range moves {
		var skipping []program.Edge
		for i := range cases {
			c, taken := &cases[i], move
			m.Spend(2)
			if move.Delay {
				skip := *c
				skip.Guard, skip.Moves = logic.And(c.Guard, logic.Zero(move.Value)), slices.Clip(c.Moves)
				skipping = append(skipping, skip)
				c.Guard = logic.And(c.Guard, logic.Gt(move.Value, poly.Poly{}))
				taken = program.Move{Kind: move.Kind}
			}
			c.Moves = append(c.Moves, taken)
		}
		cases = slices.DeleteFunc(append(cases, skipping...), func(c program.Edge) bool { return c.Guard == logic.False })
		cases = cases[:min(len(cases), maxCases)]
	}
	return cases
}

// byCases multiplies out as many disjunctions of f as [maxCases] allows.
func byCases(m *budget.Meter, f *logic.Formula) []*logic.Formula {
	cases := []*logic.Formula{logic.True}
	var shared []*logic.Formula
	for _, c := range f.Conjuncts() {
		if c.Op != logic.OpOr || len(cases)*len(c.Args) > maxCases {
			shared = append(shared, c)
			continue
		}
		var product []*logic.Formula
		for _, old := range cases {
			for _, alternative := range c.Args {
				product = append(product, logic.And(old, alternative))
			}
		}
		cases = product
	}
	m.Spend(len(cases) * f.Size())
	for i, c := range cases {
		cases[i] = logic.And(c, logic.And(shared...))
	}
	return cases
}

// entered returns the substitution that starts e in a state, and numbers its fresh
// variables from width on.
func entered(e *program.Edge, state []poly.Poly, width int) func(poly.Var) poly.Poly {
	return func(v poly.Var) poly.Poly {
		if v.Index() < len(state) {
			return state[v.Index()]
		}
		return poly.Of(program.Shift(v, width-len(e.From.Vars)))
	}
}

// compose returns one edge for several legs in a row, given some equations that
// follow from their guards. Unlike [program.Compose], it does not ask that the
// indices on the way be natural. They are wherever a path is really taken, and to
// ask would undo what [program.Permissive] allows.
func compose(m *budget.Meter, legs []*leg, equations *logic.Formula) program.Edge {
	all := legs[0].Edge
	all.Moves, all.Fresh = slices.Clone(all.Moves), slices.Clone(all.Fresh)
	guards := []*logic.Formula{equations, all.Guard}
	for _, l := range legs[1:] {
		next, width := l.Edge, all.Width()
		next.Subst(m, entered(&l.Edge, all.Update, width))
		all.To = next.To
		all.Update = next.Update
		all.Moves = append(all.Moves, next.Moves...)
		all.Fresh = append(all.Fresh, program.ShiftAll(next.Fresh, width-len(next.From.Vars))...)
		guards = append(guards, next.Guard)
	}
	all.Guard = logic.And(guards...)
	all.Simplify(m)
	return all
}
