package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// Source returns the constructor of n as the user wrote it, for reading only.
// That of an alias is the one that it leads to, and under a dual its polarity is
// not that of n. It is nil for a base type, and for a guard that package term made.
func Source(n *term.Node) types.Type {
	if p := placeOf(n); p != nil {
		return p.tree
	}
	if n.Form == term.Unit {
		return types.One
	}
	return nil
}

// SourcePart returns part i of [Source], counted as by [term.Term.Child], if [LocatePart] finds it.
func SourcePart(m *budget.Meter, n *term.Node, i int) types.Type {
	p, _ := constructorPlace(m, n)
	part, _ := partOf(p.tree, int(p.parts()[i].written))
	return part
}

// Binder returns the user's name for the variable of a quantifier, and otherwise "".
func Binder(n *term.Node) string {
	switch q := Source(n).(type) {
	case *types.IndexQuantifier:
		return string(q.Var)
	case *types.TypeQuantifier:
		return string(q.Var)
	default:
		return ""
	}
}

// UserName returns the name under which the user knows exactly this type.
func UserName(n *term.Node) (string, bool) {
	p := placeOf(n)
	if p == nil || n != &p.node || !p.isDefinition() || p.delayed {
		return "", false
	}
	return p.in.decl.Name, true
}

// UserNamed reports whether t consists of type variables and names that the user gave.
func UserNamed(t *term.Term) bool {
	if t.Node == nil {
		return true
	}
	_, ok := UserName(t.Node)
	return ok && !slices.ContainsFunc(t.Args, func(arg *term.Term) bool { return !UserNamed(arg) })
}

// ParamNames returns the user's names for the type and the index parameters of
// n. Where two have the same name, the later is the one that the source means.
func ParamNames(n *term.Node) (typeVars, vars []string) {
	names := [...][]string{typeKind: make([]string, len(n.Variance)), indexKind: make([]string, n.Params())}
	if p := placeOf(n); p != nil {
		for _, k := range [...]kind{typeKind, indexKind} {
			if p.takesAll {
				for v := p.scope[k]; v != nil; v = v.outer {
					names[k][v.level] = v.name
				}
				continue
			}
			for i, u := range p.params(k) {
				names[k][i] = u.name
			}
		}
	}
	return names[typeKind], names[indexKind]
}
