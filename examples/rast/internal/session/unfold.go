package session

import (
	"slices"

	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A definition is the copy that the signature has handed out, with its latest unfoldings.
type definition struct {
	signature.Def
	direct bool // the body begins with no name, rec or dual
	recent []unfolding
}

type unfolding struct {
	name *types.Named
	body types.Type
}

// maxRecent bounds the unfoldings of one name that are kept, since each is compared in turn.
const maxRecent = 32

func (env *Env) definition(name string) *definition {
	d := env.definitions[name]
	if d == nil {
		def, defined := env.sig.Lookup(name)
		d = &definition{Def: def, direct: defined && !Folded(def.Body)}
		env.definitions[name] = d
	}
	return d
}

// Folded reports whether t is a name, a rec or a dual. If it still is after
// [Env.Unfold], it is a base type or the like, which no step can use.
func Folded(t types.Type) bool {
	switch t.(type) {
	case *types.Named, *types.Recursive, *types.Mirror:
		return true
	}
	return false
}

// Unfold returns t in the form that shows what happens first.
func (env *Env) Unfold(t types.Type) (types.Type, error) {
	name, ok := t.(*types.Named)
	if !ok {
		if Folded(t) {
			return env.sig.Unfold(t)
		}
		return t, nil
	}
	d := env.definition(name.Name)
	for _, seen := range slices.Backward(d.recent) {
		if Identical(seen.name, name) {
			return seen.body, nil
		}
	}
	body, err := env.unfold(d, shortened(name))
	if err != nil {
		return nil, err
	}
	if len(d.recent) == maxRecent {
		d.recent = slices.Delete(d.recent, 0, maxRecent/2)
	}
	d.recent = append(d.recent, unfolding{name, body})
	return body, nil
}

// unfold prefers Subst, which shares the parts that do not change, to the
// signature's Unfold, which copies them.
func (env *Env) unfold(d *definition, name *types.Named) (types.Type, error) {
	if d.direct && len(d.TypeVars) == len(name.TypeArgs) && len(d.Vars) == len(name.Indices) {
		with := arguments(env.substitution(), d.TypeVars, name.TypeArgs, d.Vars, name.Indices)
		if body := types.Subst(d.Body, with); body != nil {
			return body, nil
		}
	}
	return env.sig.Unfold(name)
}

// shortened turns nat{n-1-1} into nat{n-2}, or an index would grow with each
// unfolding, and a long process take quadratic time.
func shortened(name *types.Named) *types.Named {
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

// Prefixed reports whether name begins with a constraint, potential or time.
func (env *Env) Prefixed(name *types.Named) bool {
	d := env.definition(name.Name)
	body := d.Body
	if !d.direct {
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
