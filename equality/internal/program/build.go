package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/term"
)

// maxBlock bounds the constructors along one edge, which keeps guards small.
const maxBlock = 24

type builder struct {
	*Graph
	m          *budget.Meter
	domains    naming.Domains
	maxSize    int
	parametric bool

	points   map[pointKey]*Point
	nodeIDs  map[*term.Node]uint64
	unfolded int      // the points before this one have their edges
	returns  []resume // exits that a caller has yet to follow
}

// Exact returns the graph in which type arguments are part of the points. It
// leaves out pairs larger than maxSize.
func Exact(m *budget.Meter, claim *kernel.Closure, domains naming.Domains, maxSize int) *Graph {
	b := start(m, claim, domains, maxSize, false)
	b.slice()
	return b.Graph
}

func start(m *budget.Meter, claim *kernel.Closure, domains naming.Domains, maxSize int, parametric bool) *builder {
	vars := make([]poly.Var, claim.Vars)
	for i := range vars {
		vars[i] = poly.Numbered(i, false)
	}
	root := &Point{Pair: claim.Pair, Params: vars, Vars: vars, Types: claim.Types, Domain: claim.Constraint}
	b := &builder{
		Graph: &Graph{Points: []*Point{root}}, m: m, domains: domains, maxSize: maxSize, parametric: parametric,
		points: map[pointKey]*Point{}, nodeIDs: map[*term.Node]uint64{}, unfolded: 1,
	}
	b.builder = b
	b.visit(leaving(root), root.Pair)
	b.complete()
	return b
}

func (b *builder) complete() {
	for b.unfolded < len(b.Points) || len(b.returns) > 0 {
		if len(b.returns) > 0 {
			next := b.returns[0]
			b.returns = b.returns[1:]
			b.resume(next)
			continue
		}
		p := b.Points[b.unfolded]
		b.unfolded++
		b.unfold(leaving(p), p.Pair)
	}
}

// A trail is an edge under construction.
type trail struct {
	from  *Point
	guard *logic.Formula
	path  *path
	fresh []poly.Var
	types term.TypeVar
	depth int
}

func leaving(p *Point) trail {
	return trail{from: p, guard: logic.True, types: p.Types}
}

func (b *builder) assume(t trail, f *logic.Formula) trail {
	if f != logic.True {
		b.m.Spend(t.guard.Size() + f.Size())
		t.guard = logic.And(t.guard, f)
	}
	return t
}

// visit follows a pair until it meets a point.
func (b *builder) visit(t trail, pair kernel.Pair) {
	if t.guard == logic.False || term.Identical(b.m, pair.Left, pair.Right) {
		return
	}
	atVariable := b.parametric && (b.isParameter(t, pair.Left) || b.isParameter(t, pair.Right))
	if atVariable && pair.Left.Delay.SameTerms(pair.Right.Delay) {
		b.leave(t, pair)
		return
	}
	t = b.agree(t, pair.SameDelay())
	if !pair.Left.Delay.IsZero() {
		t.path = t.path.then(Move{Kind: kernel.StepContinue, Value: pair.Left.Delay, Delay: true})
	}
	switch pair = pair.Heads(); {
	case t.guard == logic.False || term.Identical(b.m, pair.Left, pair.Right):
	case atVariable:
		b.leave(t, pair)
	case pair.Joins() || t.depth >= maxBlock && pair.Left.Node != nil && pair.Right.Node != nil:
		b.arrive(t, pair)
	default:
		b.unfold(t, pair)
	}
}

// agree adds the errors where a condition fails, and goes on where it holds.
func (b *builder) agree(t trail, condition *logic.Formula) trail {
	b.errorUnless(t, condition)
	return b.assume(t, condition)
}

func (b *builder) errorUnless(t trail, condition *logic.Formula) {
	b.m.Spend(condition.Size())
	for _, broken := range logic.Not(condition).Disjuncts() {
		b.errorEdge(b.assume(t, broken), nil)
	}
}

func (b *builder) errorEdge(t trail, exit *kernel.Pair) {
	if e := b.edge(t, nil, nil); e != nil {
		e.exit = exit
		t.from.Errors = append(t.from.Errors, e)
	}
}

func (b *builder) unfold(t trail, pair kernel.Pair) {
	var d kernel.Demand
	number := poly.Numbered(len(t.from.Params)+len(t.fresh), false)
	d.Unfold(b.m, pair, kernel.Fresh{Number: poly.Of(number), Type: t.types})
	if len(d.Parts) > 0 && pair.Left.Node.Form == term.Guard {
		b.errorUnless(t, d.Agree)
		t = b.assume(t, logic.And(pair.Left.Cond(b.m, nil), pair.Right.Cond(b.m, nil)))
	} else {
		t = b.agree(t, d.Agree)
	}
	t.depth++
	for _, part := range d.Parts {
		next, move := t, Move{Kind: part.Kind, Label: part.Label}
		switch pair.Left.Node.Form {
		case term.IndexQuantifier:
			next.fresh, move.Value = append(slices.Clip(t.fresh), number), poly.Of(number)
		case term.TypeQuantifier:
			next.types++
		}
		b.m.Spend(4)
		next.path = t.path.then(move)
		b.visit(next, part.Pair)
	}
}

// arrive ends a trail at the point for a pair.
func (b *builder) arrive(t trail, pair kernel.Pair) {
	if !b.parametric && pair.Size() > b.maxSize {
		b.Truncated = true
		return
	}
	to, s := b.point(pair)
	e := b.edge(t, to, slices.Clone(s.indices))
	if e == nil {
		return
	}
	t.from.Out, to.In = append(t.from.Out, e), append(to.In, e)
	if b.parametric {
		b.call(to, call{t, s.args, s.indices})
	}
}

// edge returns nil if the trail is plainly dead.
func (b *builder) edge(t trail, to *Point, update []poly.Poly) *Edge {
	if t.guard == logic.False {
		return nil
	}
	b.m.Spend(12)
	e := b.NewEdge(Edge{From: t.from, To: to, Fresh: t.fresh, Guard: t.guard, Update: update, path: t.path})
	if !b.parametric {
		e.Moves, e.path = t.path.moves(b.m), nil
	}
	if e.Simplify(b.m); e.Guard == logic.False {
		return nil
	}
	return e
}
