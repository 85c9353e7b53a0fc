package karr

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxVars bounds the variables of a point for [Unguarded], whose cost is cubic in them.
const maxVars = 24

// Unguarded returns the affine equalities that hold whatever the guards say. That
// is linear algebra and needs no solver, so it is cheap enough for any program.
// It propagates a basis of each point's states (Müller-Olm and Seidl, ICALP 2004).
func Unguarded(m *budget.Meter, g *program.Graph) program.Invariant {
	inv := slices.Repeat(program.Invariant{logic.True}, len(g.Points))
	if slices.ContainsFunc(g.Points, func(p *program.Point) bool { return len(p.Vars) > maxVars }) {
		return inv
	}
	a := propagation{m: m, spaces: make([]affineSpace, len(g.Points))}
	a.add(g.Root(), generator{State: make(program.State, len(g.Root().Vars)), isPoint: true})
	for i := range g.Root().Vars {
		a.add(g.Root(), unit(len(g.Root().Vars), i))
	}
	for ; len(a.queue) > 0; a.queue = a.queue[1:] {
		for _, e := range a.queue[0].point.Out {
			a.follow(e, a.queue[0].generator)
		}
	}
	for id, space := range a.spaces {
		facts := []*logic.Formula{logic.Bool(space.reached)}
		for _, zero := range space.equations {
			facts = append(facts, logic.Charged(m, logic.OpEq, num.Int{}, zero))
		}
		inv[id] = logic.And(facts...)
	}
	return inv
}

// A generator is one state of an affine space, or a direction within it.
type generator struct {
	program.State
	isPoint bool
}

func unit(size, i int) generator {
	direction := generator{State: make(program.State, size)}
	direction.State[i] = num.Of(1)
	return direction
}

// eval returns the value of an affine form at a point, or its slope along a direction.
func (g generator) eval(m *budget.Meter, form poly.Poly) num.Int {
	if !g.isPoint {
		form.Const = num.Int{}
	}
	return form.Eval(m, g.With(poly.Model{}))
}

type affineSpace struct {
	reached   bool
	origin    program.State
	equations []poly.Poly // each is 0
}

type propagation struct {
	m      *budget.Meter
	spaces []affineSpace
	queue  []arrival
}

type arrival struct {
	point *program.Point
	generator
}

// follow maps a generator along an edge. With the first, which is a point, go the
// directions in which the edge is free to move: its fresh variables and its products.
func (a *propagation) follow(e *program.Edge, g generator) {
	image := generator{make(program.State, len(e.Update)), g.isPoint}
	for i, update := range e.Update {
		if update.IsLinear() {
			image.State[i] = g.eval(a.m, update)
		}
	}
	a.add(e.To, image)
	if !g.isPoint {
		return
	}
	for _, v := range e.Fresh {
		a.follow(e, unit(e.Width(), v.Index()))
	}
	for i, update := range e.Update {
		if !update.IsLinear() {
			a.add(e.To, unit(len(e.Update), i))
		}
	}
}

// add extends the space of p by a generator, and queues what is new about it.
func (a *propagation) add(p *program.Point, g generator) {
	a.m.Spend(2 + len(p.Vars))
	space := &a.spaces[p.ID]
	if !space.reached {
		space.reached = true
		space.origin = g.State
		a.queue = append(a.queue, arrival{p, g})
		for _, v := range p.Vars {
			space.equations = append(space.equations, poly.Of(v).AddConst(g.Value(v).Neg()))
		}
		return
	}
	if g.isPoint {
		for i := range g.State {
			g.State[i] = g.State[i].Sub(space.origin[i])
		}
		g.isPoint = false
	}
	// The last equation that the direction breaks is used up to mend the others.
	for i, pivot := range slices.Backward(space.equations) {
		slope := g.eval(a.m, pivot)
		if slope.IsZero() {
			continue
		}
		for j, other := range space.equations[:i] {
			if excess := g.eval(a.m, other); !excess.IsZero() {
				a.m.Spend(2 * (other.Cost() + pivot.Cost()))
				mended := other.Scale(slope).AddScaled(excess.Neg(), pivot)
				space.equations[j] = mended.Divide(mended.Content())
			}
		}
		space.equations = slices.Delete(space.equations, i, i+1)
		a.queue = append(a.queue, arrival{p, g})
		return
	}
}
