package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A direction says whether a type is to become a subtype of what it was, or a supertype.
type direction int

const (
	down direction = -1
	kept direction = 0
	up   direction = 1
)

func (d direction) suffix() string { return [...]string{"lo", "", "hi"}[d+1] }

// A variance says in which directions a definition follows a type parameter.
type variance struct{ with, against bool }

type varier struct {
	source
	variances map[string][]variance
}

// varied returns a family below f and one above it, and the subtypings between their definitions.
func (s source) varied(f family) (lower, upper family, lemmas []signature.Equation) {
	v := varier{s, variances(f)}
	defs := slices.Clone(f[1:])
	for _, def := range f[1:] {
		low, high := v.def(def, down), v.def(def, up)
		defs = append(defs, low, high)
		lemmas = append(lemmas, signature.Equation{
			TypeVars: def.TypeVars, Vars: def.Vars, Sorts: def.Sorts, Constraint: def.Constraint, Left: generic(low), Right: generic(high), Subtype: true,
		})
	}
	return append(family{v.def(f[0], down)}, defs...), append(family{v.def(f[0], up)}, defs...), lemmas
}

func (v varier) def(def signature.Def, d direction) signature.Def {
	def.Name, def.Body = def.Name+d.suffix(), v.typ(def.Body, d, scopeOf(def))
	return def
}

func (v varier) typ(t types.Type, d direction, sc scope) types.Type {
	if d == kept {
		return t
	}
	if v.Silent && v.oneIn(8) { // one more promise by the provider, or one more limit on the client
		return map[direction]func(arith.Prop, types.Type) types.Type{down: types.Assert, up: types.Assume}[d](v.fact(sc), v.typ(t, d, sc))
	}
	switch t := t.(type) {
	case *types.Mirror:
		return types.Dual(v.typ(t.Of, -d, sc))
	case *types.Channel:
		if t.Polarity == types.Receive {
			return types.Lolli(v.typ(t.Payload, -d, sc), v.typ(t.Next, d, sc))
		}
	case *types.Named:
		if isBase(t.Name) {
			return types.Name(pick(v.source, neighbours(t.Name, d)...))
		}
		use := &types.Named{Name: t.Name, Indices: t.Indices}
		if !v.oneIn(6) {
			use.Name += d.suffix()
		}
		for i, arg := range t.TypeArgs {
			switch follows := v.variances[t.Name][i]; {
			case follows.with && follows.against:
			case follows.with:
				arg = v.typ(arg, d, sc)
			case follows.against:
				arg = v.typ(arg, -d, sc)
			default:
				arg = pick[types.Type](v.source, arg, types.One)
			}
			use.TypeArgs = append(use.TypeArgs, arg)
		}
		return use
	}

	t = shape.WithChildren(t, func(child types.Type) types.Type { return v.typ(child, d, sc) })
	if !v.oneIn(3) {
		return t
	}
	allowsLess := func(p types.Polarity) bool { return (p == types.Send) == (d == down) }
	switch t := t.(type) {
	case *types.Choice:
		if !allowsLess(t.Polarity) {
			t.Branches = append(t.Branches, types.On("more", types.One))
		} else if len(t.Branches) > 1 {
			i := v.below(len(t.Branches))
			t.Branches = slices.Delete(t.Branches, i, i+1)
		}
	case *types.IndexQuantifier:
		if allowsLess(t.Polarity) {
			t.Sort = arith.Natural
		}
	case *types.Guard:
		// A weaker guard could leave an index below it negative; the other side gets a stronger one.
		if allowsLess(t.Polarity) {
			t.Cond = arith.And(t.Cond, v.fact(sc))
		}
	}
	return t
}

// variances iterates to the least fixed point.
func variances(f family) map[string][]variance {
	known := map[string][]variance{}
	for _, def := range f {
		known[def.Name] = make([]variance, len(def.TypeVars))
	}
	for changed := true; changed; {
		changed = false
		for _, def := range f {
			for i, v := range def.TypeVars {
				found := varianceIn(def.Body, v, known)
				changed = changed || found != known[def.Name][i]
				known[def.Name][i] = found
			}
		}
	}
	return known
}

func varianceIn(t types.Type, v types.Var, known map[string][]variance) (found variance) {
	through := func(place variance, child types.Type) {
		inner := varianceIn(child, v, known)
		found.with = found.with || place.with && inner.with || place.against && inner.against
		found.against = found.against || place.with && inner.against || place.against && inner.with
	}
	switch t := t.(type) {
	case types.Var:
		return variance{with: t == v}
	case *types.TypeQuantifier:
		if t.Var == v {
			return found
		}
	case *types.Named:
		for i, arg := range t.TypeArgs {
			through(known[t.Name][i], arg)
		}
		return found
	case *types.Mirror:
		through(variance{against: true}, t.Of)
		return found
	case *types.Channel:
		through(variance{t.Polarity == types.Send, t.Polarity == types.Receive}, t.Payload)
		through(variance{with: true}, t.Next)
		return found
	}
	shape.WithChildren(t, func(child types.Type) types.Type {
		through(variance{with: true}, child)
		return child
	})
	return found
}
