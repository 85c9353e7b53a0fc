package reachability

import (
	"context"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A claim says that no run of an automaton takes any of some marks. It is the query
//
//	runs <= paths
//
// with silent promises. In both types the provider sends a label for each edge or mark
// that it takes, and then its number. The type runs has the guards and the updates, and after
// a mark it sends the label taken. The type paths has none of that. So all that can tell the
// two apart is a run that takes a mark, and a trace to the mismatch is that run.
type claim struct {
	checker *equality.Checker

	edges  []*automaton.Edge // by the number in their label
	labels map[*automaton.Edge]string
}

const (
	taken = "taken"
	stop  = "stop" // a label of every choice, so that none is empty
)

// longestBody bounds the nesting of a definition, in states.
const longestBody = 32

type encoder struct {
	*claim
	marks   map[*automaton.State][]*automaton.Edge
	guesses bool
	entries map[*automaton.State]int // the edges that lead to each state

	defined map[definition]bool
	pending []definition
}

// A definition is a state in one of the two types.
type definition struct {
	*automaton.State
	guarded bool // in runs
}

// newClaim states the claim for some marks, to be asked from the root or from one of the
// further starts. Edges that are guesses count only if guesses is set.
func newClaim(ctx context.Context, g *automaton.Graph, marks []*automaton.Edge, starts []*automaton.State, guesses bool) (*claim, error) {
	enc := encoder{
		claim: &claim{labels: map[*automaton.Edge]string{}}, guesses: guesses,
		marks: map[*automaton.State][]*automaton.Edge{}, entries: map[*automaton.State]int{}, defined: map[definition]bool{},
	}
	for _, s := range g.States {
		for _, e := range s.Out {
			enc.entries[e.To]++
		}
	}
	for _, e := range marks {
		enc.marks[e.From] = append(enc.marks[e.From], e)
	}
	for _, s := range append(starts, g.Root()) {
		enc.entries[s]++
		enc.use(definition{s, true}, nil)
		enc.use(definition{s, false}, nil)
	}
	var decls []signature.Decl
	for ; len(enc.pending) > 0; enc.pending = enc.pending[1:] {
		decls = append(decls, enc.define(enc.pending[0]))
	}
	sig, err := signature.Build(ctx, decls)
	if err != nil {
		return nil, err
	}
	enc.checker, err = equality.Build(ctx, sig, equality.SilentGuards())
	return enc.claim, err
}

// from returns the query about the runs from a position.
func (c *claim) from(at automaton.Position) equality.Query {
	indices := make([]arith.Expr, len(at.Values))
	for i, value := range at.Values {
		indices[i] = lower.RaiseConst(value)
	}
	runs := types.Name(definition{at.State, true}.name(), indices...)
	paths := types.Name(definition{at.State, false}.name())
	return equality.Query{Left: runs, Right: paths, Subtype: true}
}

func (d definition) name() string {
	if d.guarded {
		return "runs" + strconv.Itoa(d.ID)
	}
	return "paths" + strconv.Itoa(d.ID)
}

func (enc *encoder) use(d definition, indices []arith.Expr) types.Type {
	if !enc.defined[d] {
		enc.defined[d] = true
		enc.pending = append(enc.pending, d)
	}
	return types.Name(d.name(), indices...)
}

func (enc *encoder) define(d definition) signature.Def {
	def := signature.Def{Name: d.name()}
	if d.guarded {
		for i, v := range d.Vars {
			def.Vars = append(def.Vars, arith.Var("v"+strconv.Itoa(i)))
			def.Sorts = append(def.Sorts, sortOf(v))
		}
	}
	def.Body = enc.state(d, def.Vars, 0)
	return def
}

func sortOf(v poly.Var) arith.Sort {
	if v.Signed() {
		return arith.Integer
	}
	return arith.Natural
}

// state returns the choice among the edges and marks of a state, whose variables have these names.
func (enc *encoder) state(d definition, names []arith.Var, depth int) types.Type {
	branches := []types.Branch{types.On(stop, types.One)}
	for _, edges := range [...][]*automaton.Edge{d.Out, enc.marks[d.State]} {
		for _, e := range edges {
			if enc.guesses || !e.Guess {
				branches = append(branches, types.On(enc.label(e), enc.edge(e, d.guarded, names, depth)))
			}
		}
	}
	return types.Plus(branches...)
}

// label returns that of an edge, which also names its number.
func (c *claim) label(e *automaton.Edge) string {
	if c.labels[e] == "" {
		c.labels[e] = "e" + strconv.Itoa(len(c.edges))
		c.edges = append(c.edges, e)
	}
	return c.labels[e]
}

// edge returns what follows the label of an edge or a mark.
func (enc *encoder) edge(e *automaton.Edge, guarded bool, names []arith.Var, depth int) (t types.Type) {
	number := arith.Var(enc.label(e))
	switch {
	case guarded:
		t = enc.guardedEdge(e, append(names[:len(names):len(names)], number), depth)
	case e.To == nil:
		t = types.Plus(types.On(stop, types.One))
	default:
		t = enc.next(e, false, nil, depth)
	}
	if e.Binds {
		return &types.IndexQuantifier{Polarity: types.Send, Var: number, Next: t, Sort: sortOf(e.Number())}
	}
	return t
}

func (enc *encoder) guardedEdge(e *automaton.Edge, names []arith.Var, depth int) types.Type {
	raiser := lower.NewRaiser(e.Guard.Locals, func(v poly.Var) arith.Var { return names[v.Index()] })
	guard := e.Guard.Formula
	next := types.Plus(types.On(taken, types.One))
	if e.To != nil {
		indices := make([]arith.Expr, len(e.Update))
		for i, update := range e.Update {
			indices[i] = raiser.Expr(update)
			if !e.To.Vars[i].Signed() {
				// The user's type is valid, so this holds in every conversation. It is said
				// because the promises and constraints that it follows from are out of sight.
				guard = logic.And(guard, logic.NonNegative(update))
			}
		}
		next = enc.next(e, true, indices, depth)
	}
	if guard == logic.True {
		return next
	}
	return types.Assert(raiser.Prop(guard), next)
}

// next returns the state to which an edge leads. If no other edge does, and the edge only
// passes variables on, the state is written out, which gives the engines fewer control points.
func (enc *encoder) next(e *automaton.Edge, guarded bool, indices []arith.Expr, depth int) types.Type {
	d := definition{e.To, guarded}
	if enc.entries[e.To] > 1 || depth == longestBody || !passesOn(e) {
		return enc.use(d, indices)
	}
	names := make([]arith.Var, len(indices))
	for i, index := range indices {
		names[i] = index.(arith.Var)
	}
	return enc.state(d, names, depth+1)
}

// passesOn reports whether each update of e is one of its inputs.
func passesOn(e *automaton.Edge) bool {
	for _, update := range e.Update {
		if v, ok := update.AsVar(); !ok || v.Index() >= len(e.Inputs()) {
			return false
		}
	}
	return true
}
