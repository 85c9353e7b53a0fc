package session

import (
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

// unfoldings remembers the latest unfoldings of one name.
type unfoldings struct {
	recent [32]struct {
		name *types.Named
		body types.Type
	}
	count int
}

// Unfold returns the definition of t if it is a name, and else t.
func (env *Env) Unfold(t types.Type) (types.Type, error) {
	name, ok := t.(*types.Named)
	if !ok {
		return t, nil
	}
	u := env.unfolded[name.Name]
	if u != nil {
		for i := u.count - 1; i >= max(0, u.count-len(u.recent)); i-- {
			if seen := u.recent[i%len(u.recent)]; Identical(seen.name, name) {
				return seen.body, nil
			}
		}
	}
	body, err := env.sig.Unfold(folded(name))
	if err != nil {
		return nil, err
	}
	if u == nil {
		u = &unfoldings{}
		env.unfolded[name.Name] = u
	}
	slot := &u.recent[u.count%len(u.recent)]
	slot.name, slot.body = name, body
	u.count++
	return body, nil
}

// folded turns nat{n-1-1} into nat{n-2}, or an index would grow with each
// unfolding, and a long process take quadratic time.
func folded(name *types.Named) *types.Named {
	result := name
	for i, e := range name.Indices {
		rest, outer := split(e)
		if rest == nil || outer == 0 {
			continue
		}
		if rest, inner := split(rest); rest == nil || inner != 0 {
			if result == name {
				result = &types.Named{Name: name.Name, TypeArgs: name.TypeArgs, Indices: slices.Clone(name.Indices)}
			}
			result.Indices[i] = join(rest, inner+outer)
		}
	}
	return result
}

// Prefixed reports whether the definition of name begins with a constraint,
// potential or time. Any unfolding shows that, whatever its arguments.
func (env *Env) Prefixed(name *types.Named) bool {
	var body types.Type
	if u := env.unfolded[name.Name]; u != nil {
		body = u.recent[0].body
	} else {
		body, _ = env.Unfold(name)
	}
	switch body.(type) {
	case *types.Guard, *types.Potential, *types.Delay, *types.Modal:
		return true
	}
	return false
}

// Identical reports whether a and b are seen at a glance to be written alike.
// A false only means that the equality checker has to be asked.
func Identical(a, b types.Type) bool {
	x, _ := a.(*types.Named)
	y, _ := b.(*types.Named)
	return a == b || x != nil && y != nil && x.Name == y.Name &&
		slices.EqualFunc(x.Indices, y.Indices, Same) && slices.Equal(x.TypeArgs, y.TypeArgs)
}
