package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

const (
	// From this many conjuncts on it pays to eliminate sparse variables first:
	// a tableau for a long chain of inequalities fills up.
	presolveFrom = 40
	// From this size on it pays too, since an equation may join two long lists.
	presolveFromSize = 400
	// Long conjuncts are rewritten until this many passes over the whole are spent.
	maxRewrites = 4
	// A variable in more conjuncts stays, and so does one that would leave longer atoms.
	maxOccurrences = 8
	maxResolvent   = 6
)

// A presolver eliminates variables from a large linear conjunction, exactly
// and without making it larger.
type presolver struct {
	m          *budget.Meter
	conjuncts  []*logic.Formula // nil where one was removed
	index      map[poly.Var]int32
	vars       []sparseVar
	queue      []int32
	removed    []removal
	unsat      bool
	rewritable int64 // the size of long conjuncts that may still be rewritten
}

type sparseVar struct {
	v      poly.Var
	in     []int32 // conjuncts, some of them removed since
	bounds [2]int32
	queued bool
	value  num.Int
}

// A removal holds what is needed to give an eliminated variable its value.
type removal struct {
	v    poly.Var
	from []*logic.Formula // an equation, or else bounds and disequations
}

// presolve decides the linear formulas fs, and leaves to finish what it cannot eliminate.
func presolve(m *budget.Meter, fs []*logic.Formula, finish func(*budget.Meter, []*logic.Formula) (poly.Model, bool)) (poly.Model, bool) {
	p := presolver{m: m, index: map[poly.Var]int32{}, rewritable: maxRewrites * totalSize(fs)}
	p.add(foldKnownAtoms(m, conjoin(m, fs...)))
	// Last in, first out follows a chain from its newest end.
	for len(p.queue) > 0 && !p.unsat {
		x := p.queue[len(p.queue)-1]
		p.queue = p.queue[:len(p.queue)-1]
		p.vars[x].queued = false
		p.eliminate(x)
	}
	if p.unsat {
		return poly.Model{}, false
	}
	model, ok := finish(m, slices.DeleteFunc(p.conjuncts, func(f *logic.Formula) bool { return f == nil }))
	if !ok {
		return model, false
	}
	return p.extend(model), true
}

// foldKnownAtoms replaces by a constant each atom within a disjunction of f
// that a conjunct about the same sum decides. So long facts prove a long goal part by part.
func foldKnownAtoms(m *budget.Meter, f *logic.Formula) *logic.Formula {
	if f.Op != logic.OpAnd || !slices.ContainsFunc(f.Args, func(g *logic.Formula) bool { return g.Op == logic.OpOr }) {
		return f
	}
	const perSum = 3 // two bounds and a remainder
	known := map[uint64][]*logic.Formula{}
	for _, a := range f.Args {
		m.Spend(2 + a.Poly.Cost())
		if a.IsAtom() {
			if hash := a.Poly.ShapeHash(); len(known[hash]) < perSum {
				known[hash] = append(known[hash], a)
			}
		}
	}
	return f.MapArgs(m, func(g *logic.Formula) *logic.Formula {
		if g.IsAtom() {
			return g
		}
		return g.MapAtoms(m, func(a *logic.Formula) *logic.Formula {
			m.Spend(a.Size())
			for _, fact := range known[a.Poly.ShapeHash()] {
				m.Spend(comparisonCost(fact, a))
				if implies(fact, a) || contradicts(fact, a) {
					return logic.Bool(implies(fact, a))
				}
			}
			return a
		})
	})
}

func (p *presolver) lookup(v poly.Var) *sparseVar {
	p.m.Spend(2)
	x, ok := p.index[v]
	if !ok {
		p.m.Spend(8)
		x = int32(len(p.vars))
		p.index[v] = x
		p.vars = append(p.vars, sparseVar{v: v, bounds: [2]int32{-1, -1}})
	}
	if !p.vars[x].queued {
		p.vars[x].queued = true
		p.queue = append(p.queue, x)
	}
	return &p.vars[x]
}

func (p *presolver) add(f *logic.Formula) {
	p.m.Spend(f.Size())
	at := int32(len(p.conjuncts))
	switch {
	case f == logic.False:
		p.unsat = true
		return
	case f.Op == logic.OpAnd || f.Op == logic.OpTrue:
		for _, g := range f.Args {
			p.add(g)
		}
		return
	case f.Op == logic.OpGe && len(f.Poly.Terms) == 1:
		// Only the best constant bound on each side is kept.
		bound := &p.lookup(f.MaxVar()).bounds[(1-f.Poly.Terms[0].Coef.Sign())/2]
		if *bound >= 0 && p.conjuncts[*bound] != nil {
			if implies(p.conjuncts[*bound], f) {
				return
			}
			p.conjuncts[*bound] = nil
		}
		*bound = at
	}
	p.conjuncts = append(p.conjuncts, f)
	for v := range f.Vars() {
		if x := p.lookup(v); len(x.in) == 0 || x.in[len(x.in)-1] != at {
			x.in = append(x.in, at)
		}
	}
}

// occurrences returns the conjuncts with x, or false if they are too many.
func (p *presolver) occurrences(x *sparseVar) ([]*logic.Formula, bool) {
	p.m.Spend(4)
	fs := make([]*logic.Formula, 0, min(len(x.in), maxOccurrences))
	for i := 0; i < len(x.in); {
		p.m.Spend(1)
		if f := p.conjuncts[x.in[i]]; f == nil {
			x.in[i], x.in = x.in[len(x.in)-1], x.in[:len(x.in)-1]
		} else if fs, i = append(fs, f), i+1; i > maxOccurrences {
			return nil, false
		}
	}
	return fs, len(fs) > 0
}

func (p *presolver) eliminate(at int32) {
	v := p.vars[at].v
	old, ok := p.occurrences(&p.vars[at])
	if !ok {
		return
	}
	from, resolvents, ok := p.byEquation(v, old)
	if !ok {
		from = old
		resolvents, ok = p.byBounds(v, old)
		if !ok {
			return
		}
	}
	p.removed = append(p.removed, removal{v, from})
	for _, i := range p.vars[at].in {
		p.conjuncts[i] = nil
	}
	for _, f := range old {
		for w := range f.Vars() {
			p.lookup(w)
		}
	}
	for _, f := range resolvents {
		p.add(f)
	}
}

func (p *presolver) byEquation(v poly.Var, old []*logic.Formula) (equation, resolvents []*logic.Formula, ok bool) {
	at := slices.IndexFunc(old, func(f *logic.Formula) bool {
		return f.Op == logic.OpEq && f.Poly.Coef(v).IsUnit() && (len(f.Poly.Terms) <= maxResolvent || len(old) == 1)
	})
	if at < 0 {
		return nil, nil, false
	}
	d := solvedFor(p.m, old[at].Poly, v)
	for i, f := range old {
		if i == at {
			resolvents = append(resolvents, d.inSort(p.m))
			continue
		}
		if f.Size() > 16*maxResolvent && len(d.value.Terms) > 0 {
			p.rewritable -= int64(f.Size())
			if p.rewritable < 0 {
				return nil, nil, false // it would be rewritten once for each of its variables
			}
		}
		resolvents = append(resolvents, d.apply(p.m, f))
	}
	return old[at : at+1], resolvents, true
}

// byBounds is the elimination of Fourier and Motzkin, where that is exact over the integers.
func (p *presolver) byBounds(v poly.Var, old []*logic.Formula) (resolvents []*logic.Formula, ok bool) {
	lower, upper := make([]poly.Poly, 0, 4), make([]poly.Poly, 0, 4)
	disequations, constants := false, 0
	if !v.Signed() {
		lower = append(lower, poly.Of(v))
		constants = 1
	}
	for _, f := range old {
		switch {
		case f.Op == logic.OpNe:
			disequations = true
		case f.Op != logic.OpGe:
			return nil, false
		case f.Poly.Coef(v).Sign() < 0:
			upper = append(upper, f.Poly)
		case len(f.Poly.Terms) == 1 && !v.Signed():
			lower[0] = f.Poly
		default:
			lower = append(lower, f.Poly)
		}
	}
	if len(upper) > 0 && (disequations || (len(lower)-constants)*len(upper) > len(lower)-constants+len(upper)) {
		return nil, false
	}
	for _, l := range lower {
		for _, u := range upper {
			a, b := l.Coef(v), u.Coef(v).Neg()
			if !a.Is(1) && !b.Is(1) || len(l.Terms)+len(u.Terms)-2 > maxResolvent {
				return nil, false
			}
			resolvents = append(resolvents, nonNegative(p.m, combine(p.m, b, l, a, u)))
		}
	}
	long := func(fs []*logic.Formula) (n int) {
		for _, f := range fs {
			n += max(len(f.Poly.Terms)-1, 0)
		}
		return n
	}
	return resolvents, long(resolvents) <= long(old)
}

// extend gives each eliminated variable, last first, the value nearest 0 that its
// bounds allow, or the next one up that its disequations allow too.
func (p *presolver) extend(model poly.Model) poly.Model {
	for v, x := range model.All() {
		p.vars[p.index[v]].value = x
	}
	value := func(v poly.Var) num.Int {
		p.m.Spend(1)
		return p.vars[p.index[v]].value
	}
	for _, r := range slices.Backward(p.removed) {
		x := &p.vars[p.index[r.v]]
		for _, f := range r.from {
			if excess := f.Poly.Eval(p.m, value); f.Op != logic.OpNe && !f.Holds(excess) {
				x.value = x.value.Add(nudge(f, f.Poly.Coef(r.v), excess))
			}
		}
		for slices.ContainsFunc(r.from, func(f *logic.Formula) bool { return f.Op == logic.OpNe && f.Poly.Eval(p.m, value).IsZero() }) {
			x.value = x.value.Add(one)
		}
	}
	p.m.Spend(6 * len(p.vars))
	bindings := make([]poly.Binding, len(p.vars))
	for i, x := range p.vars {
		bindings[i] = poly.Binding{Var: x.v, Value: x.value}
	}
	return poly.ModelOf(bindings)
}
