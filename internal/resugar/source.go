package resugar

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// Source returns the constructor of n as the user wrote it, for reading only.
// That of an alias is the one that it leads to, and under a dual its polarity is
// not that of n. It is nil for a base type, and for a guard that package term made.
func Source(n *term.Node) types.Type {
	if n.Builtin && n.Form == term.Guard {
		return nil
	}
	return n.Written
}

// Binder returns the user's name for the variable of a quantifier, and otherwise "".
func Binder(n *term.Node) string {
	switch q := n.Written.(type) {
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
	if _, mirrored := n.Original(); mirrored || !n.IsDefinition() || beginsWithDelay(n) {
		return "", false
	}
	return n.Decl.Name, true
}

func beginsWithDelay(n *term.Node) bool { return n.Opening != nil && n.Opening.Delayed }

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
	typeVars = make([]string, len(n.Variance))
	vars = make([]string, n.Params())
	// A Wide node has the parameters of its parent, then the variable of the parent's
	// quantifier, and then its own indices if it is a rec.
	for ; n.Wide; n = n.Parent {
		if n.Rec != nil {
			for i, x := range n.Rec.Vars {
				vars[n.Params()-len(n.Rec.Vars)+i] = string(x)
			}
		}
		switch parent := n.Parent; {
		case parent.Alias:
		case parent.Form == term.IndexQuantifier:
			vars[parent.Params()] = Binder(parent)
		case parent.Form == term.TypeQuantifier:
			typeVars[len(parent.Variance)] = Binder(parent)
		}
	}
	for i, a := range n.Types {
		typeVars[i] = a.Name
	}
	for i, x := range n.Indices {
		vars[i] = x.Name
	}
	return typeVars, vars
}

// body returns that of a definition or a rec, with any delay at its start.
func body(n *term.Node) types.Type {
	if n.Rec != nil {
		return n.Rec.Body
	}
	return n.Decl.Body()
}

// A writtenPart is a type right below a constructor.
type writtenPart struct {
	tree types.Type
	step int // of the path to it
	part int // as [term.Store.Child] counts
}

// writtenParts returns those of a node that is no alias, in the order of the text.
func writtenParts(n *term.Node) []writtenPart {
	switch t := n.Written.(type) {
	case *types.Choice:
		parts := make([]writtenPart, len(t.Branches))
		for i, branch := range t.Branches {
			position, _ := n.Branch(branch.Label)
			parts[i] = writtenPart{branch.Next, i, position}
		}
		return parts
	case *types.Channel:
		return []writtenPart{{t.Payload, 0, 0}, {t.Next, 1, 1}}
	case *types.IfElse:
		return []writtenPart{{t.Then, 1, 0}, {t.Else, 2, 1}}
	case *types.Guard:
		return []writtenPart{{t.Next, 1, 0}}
	case *types.Potential:
		return []writtenPart{{t.Next, 1, 0}}
	case *types.IndexQuantifier:
		return []writtenPart{{t.Next, 0, 0}}
	case *types.TypeQuantifier:
		return []writtenPart{{t.Next, 0, 0}}
	case *types.Modal:
		return []writtenPart{{t.Next, 0, 0}}
	case *types.Named: // the root of a statement
		parts := make([]writtenPart, len(t.TypeArgs))
		for i, side := range t.TypeArgs {
			parts[i] = writtenPart{side, firstType + i, i}
		}
		return parts
	}
	return nil
}
