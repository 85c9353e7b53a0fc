package session

import (
	"context"

	"github.com/sessioneq/sessioneq/types"
)

// Folded reports whether t is a name, a rec or a dual. If it still is after
// [Env.Unfold], it is a base type or the like, which no step can use.
func Folded(t types.Type) bool {
	switch t.(type) {
	case *types.Named, *types.Recursive, *types.Mirror:
		return true
	}
	return false
}

// Unfold returns t in the form that shows what happens first, whatever the facts. It is
// nil for a faulty type, which typing reports.
func (env *Env) Unfold(t types.Type) types.Type {
	head, err := env.Global.Unfold(context.Background(), t)
	if err != nil {
		// A delay or a conditional may mention the variables of a process, which Global lacks.
		head, _ = env.sig.Unfold(t)
	}
	return head
}

// Plain reports whether a name always begins with a message, which saves unfolding it to look for a prefix.
func (env *Env) Plain(name string) bool {
	if name == env.lastPlain {
		return true // most questions in a row are about one name
	}
	plain, known := env.plain[name]
	if !known {
		switch def, _ := env.sig.Lookup(name); def.Body.(type) {
		case *types.Choice, *types.Channel, *types.IndexQuantifier, *types.TypeQuantifier, types.Unit:
			plain = true
		}
		env.plain[name] = plain
	}
	if plain {
		env.lastPlain = name
	}
	return plain
}
