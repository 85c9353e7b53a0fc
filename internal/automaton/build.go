package automaton

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Start is a type at which conversations start, for all values of Vars that meet the Constraint.
type Start struct {
	Term       *term.Term
	Vars       []poly.Var
	Constraint Condition // its locals may occur in Term
}

// How deep type arguments may nest. Types that users write stay below exactDepth,
// so one that goes past it is taken to grow without end. It is then cut much
// higher up, as the states are exponential in the depth.
const (
	exactDepth   = 24
	growingDepth = 3
	leastDepth   = 1
)

// Build returns the automaton of some starts.
func Build(m *budget.Meter, starts ...Start) *Graph {
	for _, depth := range [...]int{exactDepth, growingDepth} {
		var g *Graph
		if m.Try(m.Left()/2, func() { g = build(m, starts, depth) }) && g != nil {
			return g
		}
	}
	return build(m, starts, leastDepth)
}

// horizon is how many messages that follow the first [BuildNear] looks at, for each part of the first.
const horizon = 32

// BuildNear returns an automaton in which all but the messages nearest to a start are ends.
func BuildNear(m *budget.Meter, start Start) *Graph {
	b := newBuilder(m, []Start{start}, exactDepth)
	defer b.store.Release()
	for left := -1; len(b.pending) > 0; b.pending = b.pending[1:] {
		s := b.pending[0]
		switch {
		case !s.Kind.IsMessage():
		case left < 0:
			left = horizon * s.Node.Parts()
		case left == 0:
			*s.State = State{ID: s.ID, Kind: End, Vars: s.Vars}
			continue
		default:
			left--
		}
		b.unfold(s.State, s.generic)
	}
	return b.Graph
}

type builder struct {
	*Graph
	m       *budget.Meter
	store   *term.Store
	end     *State
	pending []pendingState

	// guessing has the state for a forgotten type, and then that for its dual.
	guessing  [2]*State
	forgotten map[string]bool // by shape
}

// A pendingState has no edges yet.
type pendingState struct {
	*State
	generic *term.Term // the type, with the variables of the state as its indices
}

// newBuilder has made the ways to the starts. The caller releases its store.
func newBuilder(m *budget.Meter, starts []Start, depth int) *builder {
	b := &builder{Graph: &Graph{shapes: newShapes(depth)}, m: m, store: term.NewStore(m), forgotten: map[string]bool{}}
	root := b.add(&State{Kind: Setup})
	b.end = b.add(&State{Kind: End})
	b.guessing = [2]*State{b.add(&State{Kind: Setup}), b.add(&State{Kind: Setup})}
	for _, start := range starts {
		b.enter(root, start, false)
	}
	return b
}

// build returns nil if it was to be exact, and would have to forget.
func build(m *budget.Meter, starts []Start, depth int) *Graph {
	b := newBuilder(m, starts, depth)
	defer b.store.Release()
	// Depth first, so that arguments which grow are soon noticed.
	for len(b.pending) > 0 {
		if b.Forgets && depth == exactDepth {
			return nil
		}
		last := b.pending[len(b.pending)-1]
		b.pending = b.pending[:len(b.pending)-1]
		b.unfold(last.State, last.generic)
	}
	return b.Graph
}

func (b *builder) add(s *State) *State {
	b.m.Spend(8)
	s.ID = len(b.States)
	b.States = append(b.States, s)
	return s
}

// enter adds a way from a state without variables to a start: an edge that picks
// it, one for the value of each variable, and one that checks the constraint.
func (b *builder) enter(from *State, start Start, guess bool) {
	for i := range len(start.Vars) + 1 {
		next := b.add(&State{Kind: Setup, Vars: start.Vars[:i]})
		e := &Edge{From: from, To: next, Part: len(from.Out), Guard: Always, Update: Polys(next.Vars), Guess: guess}
		if i > 0 {
			e.Binds = true
			e.Integer = start.Vars[i-1].Signed()
		}
		e.charge(b.m)
		from.Out = append(from.Out, e)
		from = next
	}
	b.connect(&Edge{From: from}, start.Constraint.Formula, start.Constraint.Locals, start.Term)
}

// unfold gives s its edges.
func (b *builder) unfold(s *State, t *term.Term) {
	for part := range t.Node.Parts() {
		e := &Edge{From: s, Part: part}
		locals := piecewise.Locals{Next: len(s.Vars)}
		guard := logic.True
		var next *term.Term
		switch {
		case s.Kind == Number:
			e.Binds = true
			e.Integer = t.Node.Integer
			next = b.store.UnderIndex(t, &locals, locals.Fresh(e.Integer))
		case t.Node.Form == term.TypeQuantifier:
			next = b.store.UnderType(t, &locals, term.One()) // a type that is sent is an end
		case s.Kind == Promise || s.Kind == Conditional:
			guard = b.store.Cond(t, &locals)
			if part == 1 {
				guard = logic.Not(guard)
			}
			fallthrough
		default:
			next = b.store.Child(t, &locals, part)
		}
		b.connect(e, guard, locals, next)
	}
}

// connect completes an edge that leads to the type t, and adds it to its state.
func (b *builder) connect(e *Edge, guard *logic.Formula, locals piecewise.Locals, t *term.Term) {
	for t.Node != nil && t.Node.Alias {
		t = b.store.Target(t, &locals)
	}
	e.Guard = NewCondition(guard, locals)
	e.To, e.Update = b.stateOf(t)
	e.charge(b.m)
	if e.To != b.end || e.From.Kind != Channel || e.Part != Payload {
		e.From.Out = append(e.From.Out, e)
	}
}

// stateOf returns the state of a type that is no alias, and the values of its variables.
func (b *builder) stateOf(t *term.Term) (*State, []poly.Poly) {
	switch {
	case isForgotten(t) && t.Mirrored:
		return b.guessing[1], nil
	case isForgotten(t):
		return b.guessing[0], nil
	case t.Node == nil || kindOf(b.m, t.Node) == End:
		return b.end, nil
	}
	shape := b.shapes.add(b.m, t)
	s := b.shapes.states[shape.key]
	if s == nil {
		s = b.add(&State{Kind: kindOf(b.m, t.Node), Party: t.Node.Polarity, Node: t.Node, Vars: shape.vars})
		b.shapes.states[shape.key] = s
		if len(t.Args) == 0 {
			b.shapes.plain[t.Node] = s
		}
		b.pending = append(b.pending, pendingState{s, shape.generic})
	}
	b.forget(shape.forgotten)
	return s, shape.indices
}

// forget makes each of some types one that a forgotten type may be, with any indices.
func (b *builder) forget(ts []*term.Term) {
	for _, t := range ts {
		b.Forgets = true
		shape := b.shapes.add(b.m, t)
		if !b.forgotten[shape.key] {
			b.forgotten[shape.key] = true
			anything := Condition{Formula: logic.True, Locals: piecewise.Locals{Next: len(shape.vars)}}
			b.enter(b.guessing[0], Start{shape.generic, shape.vars, anything}, true)
			b.enter(b.guessing[1], Start{shape.generic.Dual(b.m), shape.vars, anything}, true)
		}
		b.forget(shape.forgotten)
	}
}

func kindOf(m *budget.Meter, n *term.Node) Kind {
	switch n.Form {
	case term.Unit, term.Base:
		return End
	case term.Choice:
		return Choice
	case term.IndexQuantifier:
		return Number
	case term.Channel:
		return Channel
	case term.Potential, term.Modal, term.TypeQuantifier:
		return Signal
	case term.Guard:
		return Promise
	case term.Conditional:
		return Conditional
	default:
		m.Exceed("a form of type that the automaton does not know")
		return End
	}
}
