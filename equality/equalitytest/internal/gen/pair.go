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
	Defs        []signature.Def
	Vars        []arith.Var
	Constraints arith.Prop
	Left, Right types.Type
	Subtype     bool
	Lemmas      []signature.Equation // true, unless the pair was mutated
}

// A draft is a pair whose sides do not share a name yet.
type draft struct {
	left, right family
	subtype     bool
	lemmas      []signature.Equation
}

// Related draws two types that are equal, or of which the left is a subtype of the right.
func Related(t *rapid.T, subtype bool) Pair { return source{t}.related(subtype).pair() }

// Mutated draws a related pair and changes it a little, so that it stays valid.
func Mutated(t *rapid.T, valid func(Pair) bool) Pair {
	s := source{t}
	d := s.related(s.weighted(2, 1) == 1)
	if d.subtype && s.oneIn(4) {
		d.left, d.right = d.right, d.left
		return d.pair()
	}
	for range 8 {
		changed := d
		changed.right = s.mutated(d.right.pruned())
		if p := changed.pair(); valid(p) {
			return p
		}
	}
	return d.pair()
}

func (s source) related(subtype bool) draft {
	base := s.family()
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
	d.right, d.lemmas = s.restated(d.right), append(d.lemmas, lemmas...)
	if s.oneIn(4) {
		d.left = s.restated(d.left)
	}
	if !subtype && s.oneIn(4) {
		d.left, d.right = d.right, d.left
	}
	return d
}

func (s source) family() family {
	g := newGrower(s)
	var root signature.Def
	root.Vars = append(root.Vars, []arith.Var{"n", "k", "x"}[:s.weighted(4, 3, 2, 1)]...)
	root.Constraint = s.constraint(root.Vars)
	if g.polymorphic {
		root.TypeVars = append(root.TypeVars, []types.Var{"c", "a"}[:s.weighted(1, 2, 2)]...)
	}
	sc := scope{vars: root.Vars, typeVars: root.TypeVars}.assume(root.Constraint)
	if root.Body = g.use(g.defs[0], sc, 1); s.weighted(5, 1) == 1 {
		root.Body = &types.Channel{Polarity: g.polarity(), Payload: root.Body, Next: g.typ(sc, 2)}
	}
	return append(family{root}, g.defs...).pruned()
}

func (d draft) pair() Pair {
	defs := append(d.left.pruned()[1:], d.right.pruned()[1:]...)
	p := Pair{
		Defs: defs, Vars: d.left[0].Vars, Constraints: d.left[0].Constraint,
		Left: d.left.root(), Right: d.right.root(), Subtype: d.subtype,
	}
	missing := func(t types.Type) bool { return defs.find(t.(*types.Named).Name) < 0 }
	p.Lemmas = slices.DeleteFunc(slices.Clone(d.lemmas), func(e signature.Equation) bool { return missing(e.Left) || missing(e.Right) })
	return p
}
