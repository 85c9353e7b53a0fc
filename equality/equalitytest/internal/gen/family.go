package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A family is one side of a query, with the definitions that it uses. The side
// is the body of the first member, whose parameters are those of the query.
type family []signature.Def

func (f family) root() types.Type { return f[0].Body }

func (f family) find(name string) int {
	return slices.IndexFunc(f, func(def signature.Def) bool { return def.Name == name })
}

// rewritten applies change to every node, from the leaves up.
func (f family) rewritten(change func(in signature.Def, t types.Type) types.Type) family {
	f = slices.Clone(f)
	for i, def := range f {
		var visit func(t types.Type) types.Type
		visit = func(t types.Type) types.Type { return change(def, shape.WithChildren(t, visit)) }
		f[i].Body = visit(def.Body)
	}
	return f
}

// withUses applies change to a copy of every use of a name.
func (f family) withUses(name string, change func(in signature.Def, use *types.Named)) family {
	return f.rewritten(func(in signature.Def, t types.Type) types.Type {
		if use, ok := t.(*types.Named); ok && use.Name == name {
			change(in, use)
		}
		return t
	})
}

// renamed puts a suffix on every name.
func (f family) renamed(suffix string) family {
	f = f.rewritten(func(_ signature.Def, t types.Type) types.Type {
		if use, ok := t.(*types.Named); ok && !isBase(use.Name) {
			use.Name += suffix
		}
		return t
	})
	for i := 1; i < len(f); i++ {
		f[i].Name += suffix
	}
	return f
}

// pruned leaves out what the root does not reach.
func (f family) pruned() family {
	kept := family{f[0]}
	for i := 0; i < len(kept); i++ {
		kept[i : i+1].rewritten(func(_ signature.Def, t types.Type) types.Type {
			if use, ok := t.(*types.Named); ok && !isBase(use.Name) && kept.find(use.Name) < 0 {
				kept = append(kept, f[f.find(use.Name)])
			}
			return t
		})
	}
	return kept
}

// withAtoms applies change to the parts of p that have no connective or quantifier.
func withAtoms(p arith.Prop, change func(arith.Prop) arith.Prop) arith.Prop {
	switch p := p.(type) {
	case nil:
		return nil
	case *arith.Complement:
		return arith.Not(withAtoms(p.Operand, change))
	case *arith.Compound:
		return &arith.Compound{Op: p.Op, Left: withAtoms(p.Left, change), Right: withAtoms(p.Right, change)}
	case *arith.Quantified:
		return &arith.Quantified{Op: p.Op, Var: p.Var, Sort: p.Sort, Body: withAtoms(p.Body, change)}
	}
	return change(p)
}

func tidyProp(p arith.Prop) arith.Prop {
	return withAtoms(p, func(atom arith.Prop) arith.Prop {
		if c, ok := atom.(*arith.Comparison); ok {
			return compare(c.Op, tidy(c.Left), tidy(c.Right))
		}
		return atom
	})
}

// tidied collects the terms that substitution leaves scattered.
func (f family) tidied() family {
	return f.rewritten(func(_ signature.Def, t types.Type) types.Type {
		shape.ChangeTerms(t, tidy, tidyProp)
		return t
	})
}

// bindings maps the parameters of def to the arguments of a use.
func bindings(def signature.Def, use *types.Named) types.Substitution {
	with := types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
	for i, v := range def.TypeVars {
		with.Types[v] = use.TypeArgs[i]
	}
	for i, v := range def.Vars {
		with.Indices[v] = use.Indices[i]
	}
	return with
}

// generic returns the use of def at its own parameters.
func generic(def signature.Def) *types.Named {
	use := &types.Named{Name: def.Name}
	for _, v := range def.TypeVars {
		use.TypeArgs = append(use.TypeArgs, v)
	}
	for _, v := range def.Vars {
		use.Indices = append(use.Indices, v)
	}
	return use
}

func conjoin(p, q arith.Prop) arith.Prop {
	if p == nil && q == nil {
		return nil
	}
	return arith.And(p, q)
}
