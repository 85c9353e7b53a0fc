package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/site"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/domain"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
)

// maxBlock bounds the constructors along one edge, which keeps guards small.
const maxBlock = 24

type builder struct {
	*Graph
	m          *budget.Meter
	store      *term.Store
	domains    domain.Domains
	maxSize    int
	parametric bool
	permissive bool
	known      *site.Set // if not nil, mismatches at these sites are no errors

	points   map[pointKey]*Point
	nodeIDs  map[*term.Node]uint64
	unfolded int      // the points before this one have their edges
	returns  []resume // exits that a caller has yet to follow
}

// Slack is how many names larger than the claim a pair may be, before its type
// arguments are taken to grow without end. Nested types that users write stay below it.
const Slack = 14

// Exact returns the graph in which type arguments are part of the points. It
// leaves out pairs larger than maxSize.
func Exact(m *budget.Meter, claim *kernel.Closure, vars []poly.Var, domains domain.Domains, maxSize int) *Graph {
	return Beyond(m, claim, vars, domains, maxSize, nil)
}

// Beyond is like [Exact], but a mismatch at a known site is no error. Unless known
// is nil, it goes on into the labels that two choices share even if others differ.
func Beyond(m *budget.Meter, claim *kernel.Closure, vars []poly.Var, domains domain.Domains, maxSize int, known *site.Set) *Graph {
	b := start(&builder{m: m, domains: domains, maxSize: maxSize, known: known}, claim, vars)
	b.slice()
	return b.Graph
}

func start(b *builder, claim *kernel.Closure, vars []poly.Var) *builder {
	root := &Point{Pair: claim.Pair, Params: vars, Vars: vars, Types: claim.Types, Domain: claim.Constraint}
	b.store = term.NewStore(b.m)
	b.Graph = &Graph{Points: []*Point{root}, builder: b}
	b.points, b.nodeIDs, b.unfolded = map[pointKey]*Point{}, map[*term.Node]uint64{}, 1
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
	// locals are some of fresh. Their definitions are kept apart from the guard.
	locals      []local
	definitions *logic.Formula
	types       term.TypeVar
	depth       int
	unfoldings  int // so far, with or without a message; the recursion is as deep
	// joined says that a conditional or a silent promise since the last message may be met again.
	joined bool
	entry  site.Entry
}

func leaving(p *Point) trail {
	return trail{from: p, guard: logic.True, definitions: logic.True, types: p.Types}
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
	if atVariable && pair.Left.Delay().SameTerms(pair.Right.Delay()) {
		b.leave(t, pair)
		return
	}
	switch named := pair.Left.Node != nil && pair.Right.Node != nil; {
	case b.stopsAtConditional(t, pair):
		b.arrive(t, pair)
	case pair.Delayed() || pair.Unspoken(), b.known != nil && site.DependsOnEntry(pair):
		b.unfold(t, pair)
	case atVariable:
		b.leave(t, pair)
	case named && (pair.Joins() || t.joined || t.depth >= maxBlock):
		b.arrive(t, pair)
	default:
		b.unfold(t, pair)
	}
}

// stopsAtConditional reports whether a pair that begins with a conditional is a point. A loop
// then has one, as it has with guards, and not one for each way to take the branches.
// Between two points there must be a message, or a closure would prove itself.
func (b *builder) stopsAtConditional(t trail, pair kernel.Pair) bool {
	spoken := t.depth > 0 || t.from == b.Root()
	return spoken && pair.Splits() && pair.Joins() && !pair.Delayed() && !b.parametric && b.known == nil
}

// splitsItsPoint reports whether the conditional that a pair splits on is one with which the
// trail began. Paths that meet there have met at its point, so its branches need no points.
func (b *builder) splitsItsPoint(t trail, pair kernel.Pair) bool {
	if t.depth > 0 || t.from == b.Root() || !pair.Splits() {
		return false
	}
	if left := pair.Left.Node; left != nil && left.Form == term.Conditional {
		return left == t.from.Left.Node
	}
	return pair.Right.Node == t.from.Right.Node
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
	// A tower of n aliases may stand for 2^n conditionals in a row.
	t.unfoldings++
	if t.unfoldings > budget.MaxDepth {
		b.m.Exceed("conditionals and promises between two messages")
	}
	var d kernel.Demand
	d.Unfold(b.store, pair, kernel.Scope{Vars: len(t.from.Params) + len(t.fresh), Types: t.types}, nil)
	fine := d.Agree
	if b.known != nil {
		fine = b.known.Tolerate(b.store, t.entry, pair, &d)
	}
	b.errorUnless(b.define(t, d.Locals, poly.Poly{}), fine)
	if b.permissive {
		t = b.assume(t, b.allowed(t, pair, &d))
	} else if d.Implied != logic.True || d.Progress && d.Given != logic.True {
		t = b.assume(t, logic.And(d.Given, d.Implied)) // plainer than Agree, which it implies
	} else if t = b.assume(t, d.Given); !pair.Settles() {
		t = b.assume(t, d.Agree)
	}
	if d.Progress {
		t.depth++
		t.joined = false
	}
	for _, part := range d.Parts {
		b.m.Spend(4)
		next := b.assume(b.define(t, part.Locals, part.Number()), part.When)
		next.types, next.joined = part.Types, t.joined || part.Joined && !b.splitsItsPoint(t, pair)
		switch {
		case d.Progress:
			next.entry = site.Enter(pair, &part)
			next.path = t.path.then(Move{Kind: part.Kind, Label: part.Label, Binder: resugar.Binder(pair.Left.Node), Value: part.Number()})
		case !pair.Silent && !pair.Splits():
			next.path = t.path.then(Move{Kind: part.Kind, Value: pair.Left.Delay(), Delay: true})
		}
		b.visit(next, part.Pair)
	}
}

// define adds to a trail the variables that an unfolding has brought in: the number
// exchanged, if any, and the locals with their definitions.
func (b *builder) define(t trail, locals piecewise.Locals, number poly.Poly) trail {
	first := len(t.from.Params)
	if locals.Next == first+len(t.fresh) {
		return t
	}
	b.m.Spend(len(t.fresh) / 4)
	t.fresh = slices.Concat(t.fresh, make([]poly.Var, locals.Next-first-len(t.fresh)))
	if v, ok := number.AsVar(); ok {
		t.fresh[v.Index()-first] = v
	}
	t.locals = slices.Clip(t.locals)
	for v, let := range locals.All() {
		t.fresh[v.Index()-first] = v
		t.locals = append(t.locals, local{v, let})
	}
	if facts := locals.Facts(); facts != logic.True {
		b.m.Spend(len(t.locals) + t.definitions.Size() + facts.Size())
		t.definitions = logic.And(t.definitions, facts)
	}
	return t
}

// arrive ends a trail at the point for a pair.
func (b *builder) arrive(t trail, pair kernel.Pair) {
	if !b.parametric && pair.Size() > b.maxSize {
		b.Truncated = true
		return
	}
	to, s := b.point(pair)
	to.Joined = to.Joined || t.joined
	e := b.edge(t, to, slices.Clone(s.indices))
	if e == nil {
		return
	}
	t.from.Out = append(t.from.Out, e)
	to.In = append(to.In, e)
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
		e.Moves = t.path.moves(b.m)
		e.path = nil
	}
	e.setLocals(b.m, t.locals, t.definitions)
	if e.piecewise != nil && !b.parametric && !b.permissive {
		return e // it is simplified once it has been split into cases
	}
	e.Simplify(b.m)
	if e.Guard == logic.False {
		return nil
	}
	return e
}
