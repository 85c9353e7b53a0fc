package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/domain"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Parametric returns the graph in which a point is a pair of type constructors,
// with a variable for each type argument. Where a point leads to one of these,
// it has an exit: a condition on its arguments, which each of its callers must
// meet in turn. This is the saturation of parametric subtyping (DeYoung,
// Mordido, Pfenning and Das, POPL 2024), but that an exit may also relate a
// variable to a type of up to maxSize.
//
// An exit behind a guard starts as an error, until [Graph.Open] is called on it.
func Parametric(m *budget.Meter, claim *kernel.Closure, vars []poly.Var, domains domain.Domains, maxSize int) *Graph {
	return start(&builder{m: m, domains: domains, maxSize: maxSize, parametric: true}, claim, vars).Graph
}

// An Exit is a pair with a type variable on one side, to which a point leads.
type Exit struct {
	kernel.Pair
	path *path
}

// A call is an arrival at a point, with what its variables stand for.
type call struct {
	trail
	args    []*term.Term
	indices []poly.Poly
}

type resume struct {
	call
	exit *Exit
}

// Open accepts errors that are exits, and extends the graph by what follows.
func (g *Graph) Open(exits []*Edge) {
	for _, e := range exits {
		g.builder.m.Spend(len(e.From.Errors))
		e.From.Errors = slices.DeleteFunc(e.From.Errors, func(f *Edge) bool { return f == e })
		g.builder.addExit(e.From, &Exit{*e.exit, e.path})
	}
	g.builder.complete()
}

// isParameter tells the variables of a point from those that stand for nothing
// but themselves: the claim's, and those bound along the trail.
func (b *builder) isParameter(t trail, side *term.Term) bool {
	return side.Node == nil && t.from != b.Root() && side.Var < t.from.Types
}

// leave ends a trail at an exit, if that can be put in the point's own terms.
func (b *builder) leave(t trail, pair kernel.Pair) {
	// Only the difference of the delays matters, and it is a constant.
	gap := pair.Left.Delay().Sub(pair.Right.Delay())
	pair = pair.Heads()
	if gap.NonNegative() {
		pair.Left = pair.Left.After(gap)
	} else {
		pair.Right = pair.Right.After(gap.Neg())
	}
	switch {
	case pair.Size() > b.maxSize || gap.Const.BitLen() > 32 || !b.local(t, pair.Left) || !b.local(t, pair.Right):
		b.errorEdge(t, nil)
	case t.guard == logic.True:
		b.addExit(t.from, &Exit{pair, t.path})
	default:
		b.errorEdge(t, &pair)
	}
}

// local reports whether a term mentions nothing that the trail bound.
func (b *builder) local(t trail, side *term.Term) bool {
	ok := true
	term.Inspect(b.m, func(p poly.Poly) {
		for v := range p.Vars() {
			ok = ok && v.Index() < len(t.from.Params)
		}
	}, func(a term.TypeVar) { ok = ok && a < t.from.Types }, side)
	return ok
}

func (b *builder) addExit(p *Point, exit *Exit) {
	for _, old := range p.Exits {
		if term.Identical(b.m, old.Left, exit.Left) && term.Identical(b.m, old.Right, exit.Right) {
			return
		}
	}
	// A point has finitely many exits between variables. More than this means
	// that the others keep changing.
	if len(p.Exits) > int(p.Types*p.Types)+b.maxSize {
		b.errorEdge(trail{from: p, guard: logic.True, definitions: logic.True, path: exit.path}, nil)
		return
	}
	p.Exits = append(p.Exits, exit)
	// The exit is a condition on every call, so it must be valid wherever p is reached.
	b.errorUnless(leaving(p), logic.And(b.domains.Valid(b.m, exit.Left), b.domains.Valid(b.m, exit.Right)))
	for _, c := range p.calls {
		b.returns = append(b.returns, resume{c, exit})
	}
}

func (b *builder) call(p *Point, c call) {
	p.calls = append(p.calls, c)
	for _, exit := range p.Exits {
		b.returns = append(b.returns, resume{c, exit})
	}
}

// resume goes on from a call, with the arguments that an exit relates.
func (b *builder) resume(r resume) {
	actual := term.Rewriter{
		Store: b.store,
		Var:   func(a term.TypeVar) *term.Term { return r.args[a] },
		Poly: func(p poly.Poly) poly.Poly {
			return p.Subst(b.m, func(v poly.Var) poly.Poly { return r.indices[v.Index()] })
		},
	}
	b.m.Spend(8)
	r.path = r.path.thenAll(r.exit.path)
	b.visit(r.trail, kernel.Pair{Left: actual.Rewrite(r.exit.Left), Right: actual.Rewrite(r.exit.Right), Subtype: r.exit.Subtype, Silent: r.exit.Silent})
}
