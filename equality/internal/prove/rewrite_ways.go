package prove

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A way is one rule that a [rewriting] may apply to a pair.
type way struct {
	rank    rank
	matched int    // the names that the closure and the pair have in common
	entry   *entry // the closure, for def
	premise int    // for hyp
	link    kernel.Link
}

// A rank says how promising a way is, best first.
type rank uint8

const (
	exact      rank = iota // the pair is an instance of the closure
	assumed                // hyp: a side is a variable that a premise speaks of
	congruent              // refl
	whole                  // each side by itself is an instance; the more names match, the better
	general                // the closure has other arguments, but a variable that fits, and no premises
	particular             // any other closure for the two names
)

// ways lists those for a pair, best first.
func (r *rewriting) ways(p kernel.Pair) (ways []way) {
	if p.Delayed() {
		return nil
	}
	if p.Left.Node == nil || p.Right.Node == nil {
		isSide := func(known, side *term.Term) bool { return side.Node == nil && term.Identical(r.Meter, known, side) }
		for hyp, known := range r.hypotheses(&Goal{Part: kernel.Part{Pair: p}, root: r.goal.root}, p.Left.Mirrored || p.Right.Mirrored) {
			if !known.Delayed() && !known.Left.Indexed() && !known.Right.Indexed() && (isSide(known.Left, p.Left) || isSide(known.Right, p.Right)) {
				ways = append(ways, way{rank: assumed, premise: hyp.Premise, link: hyp.Link})
			}
		}
		return ways
	}
	if p.Left.Node == p.Right.Node && slices.EqualFunc(p.Left.Indices, p.Right.Indices, poly.Poly.Equal) {
		ways = append(ways, way{rank: congruent})
	}
	for _, link := range [...]kernel.Link{{}, {Swapped: true}} {
		names := keyOf(oriented(r.Meter, p, link)).general()
		entries := r.Lemmas.entries(nil, names)
		if b, ok := r.gamma.index.Get(names); ok {
			entries = append(entries, b.entries...)
		}
		for _, e := range entries {
			r.Spend(2)
			if !e.unconditional() || !serves(e.Pair, p, link.Swapped) {
				continue
			}
			w := rate(r.Store, e, link, p)
			if w.rank == exact {
				return []way{w}
			}
			ways = append(ways, w)
		}
	}
	slices.SortStableFunc(ways, func(a, b way) int { return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(b.matched, a.matched)) })
	return ways
}

func rate(s *term.Store, e *entry, link kernel.Link, p kernel.Pair) way {
	o, w := overlay{s: s, rating: true}, way{entry: e, link: link}
	switch o.pairs(oriented(s.Meter, e.Pair, link), p); {
	case !o.differs && !o.conflict && len(e.Premises) == 0:
		w.rank = exact
	case !o.differs:
		w.rank = whole
		w.matched = o.matched
	case len(e.Premises) == 0 && len(o.values) > 0:
		w.rank = general
	default:
		w.rank = particular
	}
	return w
}

// needs returns the pairs from which a way derives p, and how their proofs make its own.
func (r *rewriting) needs(p kernel.Pair, w way) ([]kernel.Pair, func([]kernel.Proof) kernel.Proof) {
	between := func(known kernel.Pair) []kernel.Pair {
		return []kernel.Pair{p.With(p.Left, known.Left), p.With(known.Right, p.Right)}
	}
	linked := func(proofs []kernel.Proof) kernel.Link {
		return kernel.Link{Swapped: w.link.Swapped, Dual: w.link.Dual, Left: proofs[0], Right: proofs[1]}
	}
	if w.rank == assumed {
		known := oriented(r.Meter, r.goal.root.Premises[w.premise], w.link)
		return between(known), func(proofs []kernel.Proof) kernel.Proof { return kernel.Hyp{Premise: w.premise, Link: linked(proofs)} }
	}
	if w.rank == congruent {
		arguments := make([]kernel.Pair, len(p.Left.Args))
		for i := range arguments {
			var observed bool
			arguments[i], observed = p.Argument(i)
			if !observed {
				arguments[i] = p.With(term.One(), term.One())
			}
		}
		return arguments, func(proofs []kernel.Proof) kernel.Proof { return &kernel.Refl{Arguments: proofs} }
	}
	o, pattern := overlay{s: r.Store}, oriented(r.Meter, w.entry.Pair, w.link)
	o.pairs(pattern, p)
	instance := o.instance()
	needs := between(instance(pattern))
	for _, premise := range w.entry.Premises {
		needs = append(needs, instance(premise))
	}
	return needs, func(proofs []kernel.Proof) kernel.Proof {
		return by(kernel.Use{Closure: w.entry.Closure, Types: o.bindings(), Link: linked(proofs), Premises: proofs[2:]})
	}
}

// An overlay lays the sides of a closure over those of a pair, as far down as they
// have the same names, to find values for its type variables.
type overlay struct {
	s *term.Store
	// rating says that values are not needed where the pair is no instance. A long
	// closure is then not followed to its end at each step of a long chain.
	rating bool

	values   []occurrence
	matched  int
	differs  bool // somewhere the pair has another name
	conflict bool // a variable lies over different types
}

// An occurrence is a variable of a closure, which may be mirrored, and the type below it.
type occurrence struct{ variable, value *term.Term }

func (o *overlay) pairs(pattern, p kernel.Pair) {
	o.terms(pattern.Left, p.Left)
	o.terms(pattern.Right, p.Right)
}

func (o *overlay) terms(pattern, value *term.Term) {
	o.s.Spend(1)
	switch {
	case pattern.Node == nil && !pattern.Delayed():
		o.bind(occurrence{pattern, value})
	case pattern.Node == nil || value.Node == nil || !pattern.Delay().Equal(value.Delay()) ||
		!slices.EqualFunc(pattern.Indices, value.Indices, poly.Poly.Equal) || pattern.Node != value.Node:
		o.differs = true
	case pattern == value && pattern.Closed():
		o.matched += int(pattern.Size)
	case o.rating && (pattern.Size > value.Size || pattern.Closed() && pattern.Shape != value.Shape):
		o.differs = true
	default:
		o.matched++
		for i, arg := range pattern.Args {
			if pattern.Node.Variance[i] != term.Unused {
				o.terms(arg, value.Args[i])
			}
		}
	}
}

// bind keeps one occurrence of each variable. It prefers one that is not mirrored,
// so that what is left to prove is the same whichever side that is on.
func (o *overlay) bind(found occurrence) {
	o.s.Spend(len(o.values) / 4)
	i := slices.IndexFunc(o.values, func(old occurrence) bool { return old.variable.Var == found.variable.Var })
	if i < 0 {
		o.values = append(o.values, found)
		return
	}
	o.conflict = o.conflict || !term.Identical(o.s.Meter, o.value(o.values[i]), o.value(found))
	if o.values[i].variable.Mirrored {
		o.values[i] = found
	}
}

func (o *overlay) value(of occurrence) *term.Term {
	if of.variable.Mirrored {
		return of.value.Dual(o.s.Meter)
	}
	return of.value
}

// instance returns the substitution that the overlay found. A variable that lay
// over nothing becomes 1.
func (o *overlay) instance() func(kernel.Pair) kernel.Pair {
	r := &term.Rewriter{Store: o.s, Var: func(a term.TypeVar) *term.Term {
		o.s.Spend(len(o.values) / 4)
		i := slices.IndexFunc(o.values, func(of occurrence) bool { return of.variable.Var == a })
		if i < 0 {
			i, o.values = len(o.values), append(o.values, occurrence{term.Variable(a), term.One()})
		}
		return o.value(o.values[i])
	}}
	return func(p kernel.Pair) kernel.Pair { return p.With(r.Rewrite(p.Left), r.Rewrite(p.Right)) }
}

func (o *overlay) bindings() []kernel.Binding[term.TypeVar, *term.Term] {
	bindings := make([]kernel.Binding[term.TypeVar, *term.Term], len(o.values))
	for i, of := range o.values {
		bindings[i].Var, bindings[i].Value = of.variable.Var, o.value(of)
	}
	slices.SortFunc(bindings, func(a, b kernel.Binding[term.TypeVar, *term.Term]) int { return cmp.Compare(a.Var, b.Var) })
	return bindings
}
