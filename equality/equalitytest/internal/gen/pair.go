package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// A Pair is a query with the definitions that it uses.
type Pair struct {
	Bases       []signature.Base
	Defs        []signature.Def
	Vars        []arith.Var
	Sorts       []arith.Sort
	Constraints arith.Prop
	Left, Right types.Type
	Subtype     bool
	Lemmas      []signature.Equation // true, unless the pair was mutated
}

// A draft is a pair with the definitions of each side kept apart.
type draft struct {
	left, right      family
	shared           bool // both sides have the same definitions
	subtype          bool
	lemmas           []signature.Equation
	extended, quoted bool
}

// Related draws two types that are equal, or of which the left is a subtype of the right.
func (l Language) Related(t *rapid.T, subtype bool) Pair { return source{t, l}.related(subtype).pair() }

// Mutated draws a related pair and changes it a little, so that it stays valid.
func (l Language) Mutated(t *rapid.T, valid func(Pair) bool) Pair {
	s := source{t, l}
	d := s.related(s.weighted(2, 1) == 1)
	if d.subtype && s.oneIn(4) {
		d.left, d.right = d.right, d.left
		return d.pair()
	}
	for range 8 {
		changed := d
		if d.shared {
			changed.right = append(s.mutated(d.right[:1]), d.right[1:]...)
		} else {
			changed.right = s.mutated(d.right.pruned())
		}
		if p := changed.pair(); valid(p) {
			return p
		}
	}
	return d.pair()
}

func (s source) related(subtype bool) (d draft) {
	if s.weighted(4, 1) == 1 {
		d = s.reworded(subtype)
	} else {
		d = s.copied(subtype)
	}
	d.extended, d.quoted = s.Extended, s.Extended && s.weighted(5, 1) == 1
	return d
}

// copied draws a family and a rewritten copy of it.
func (s source) copied(subtype bool) draft {
	base := s.family(false)
	d := draft{left: base, right: base, subtype: subtype}
	if subtype {
		d.left, d.right, d.lemmas = s.varied(base)
		d.right = d.right.pruned()
	}
	var lemmas []signature.Equation
	if subtype && !s.oneIn(2) {
		d.right = d.right.renamed("'")
	} else {
		d.right, lemmas = s.reindexed(d.right, "'")
	}
	d.right, d.lemmas = s.recast(s.restated(d.right)), append(d.lemmas, lemmas...)
	if s.oneIn(4) {
		d.left = s.recast(s.restated(d.left))
	}
	if !subtype && s.oneIn(4) {
		d.left, d.right = d.right, d.left
	}
	return d
}

// reworded draws what a compiler asks most: a type against itself or its
// unfolding, with the same names, and perhaps with a fact about an index used.
func (s source) reworded(subtype bool) draft {
	left := s.family(true)
	right := append(family{left[0]}, left[1:]...)
	root := &right[0]
	if use, ok := root.Body.(*types.Named); ok && s.oneIn(2) {
		def := left[left.find(use.Name)]
		root.Body = types.Subst(def.Body, bindings(def, use))
	}
	if n := len(root.Vars); n > 0 && s.oneIn(2) {
		v, sc := root.Vars[n-1], scopeOf(signature.Def{Vars: root.Vars[:n-1]})
		value := s.natural(sc, s.atom(sc)).expr()
		root.Constraint = conjoin(root.Constraint, arith.Eq(v, value))
		left[0].Constraint = root.Constraint
		root.Body = types.Subst(root.Body, types.Substitution{Indices: map[arith.Var]arith.Expr{v: value}})
	}
	if s.oneIn(3) {
		*root = s.rephrased(right[:1])[0]
	}
	if s.Silent {
		*root = s.hushed(right[:1])[0]
	}
	if s.Conditionals {
		*root = s.branched(right[:1])[0]
	}
	if s.Extended {
		*root = s.inlined(right[:1], right[1:])[0]
	}
	return draft{left: left, right: right, shared: true, subtype: subtype}
}

// family draws definitions and a root, which is most often a name unless it is to be spelt out.
func (s source) family(speltOut bool) family {
	g := newGrower(s)
	root := signature.Def{Vars: s.indices([]arith.Var{"n", "k", "x"}, "m", 4, 3, 2, 1)}
	root.Sorts, root.Constraint = sortsOf(root.Vars), s.constraint(root.Vars)
	if g.polymorphic {
		root.TypeVars = append(root.TypeVars, []types.Var{"c", "a"}[:s.weighted(1, 2, 2)]...)
	}
	sc := scopeOf(root).assume(root.Constraint)
	if root.Body = g.use(g.defs[0], sc, 1); s.weighted(5, 1) == 1 {
		root.Body = &types.Channel{Polarity: g.polarity(), Payload: root.Body, Next: g.typ(sc, 2)}
	}
	if speltOut && s.oneIn(2) {
		root.Body = g.body(sc)
	}
	return append(family{root}, g.defs...).pruned()
}

func (d draft) pair() Pair {
	defs := d.left[1:] // if they are shared, either side may be the one to use them
	if !d.shared {
		defs = append(d.left.pruned()[1:], d.right.pruned()[1:]...)
	}
	p := Pair{
		Defs: defs, Vars: d.left[0].Vars, Sorts: d.left[0].Sorts, Constraints: d.left[0].Constraint,
		Left: d.left.root(), Right: d.right.root(), Subtype: d.subtype,
	}
	missing := func(t types.Type) bool { return defs.find(t.(*types.Named).Name) < 0 }
	p.Lemmas = slices.DeleteFunc(slices.Clone(d.lemmas), func(e signature.Equation) bool { return missing(e.Left) || missing(e.Right) })
	if d.extended {
		p.Bases = bases
	}
	if d.quoted {
		return p.quoted()
	}
	return p
}
