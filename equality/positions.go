package equality

import (
	"context"
	"reflect"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/unfold"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/types"
)

// Positions keeps a compiler's own positions, of type P, for the nodes of its trees, and
// hands them on to the copies that unfolding and substitution make. It has no part in any verdict.
//
// The zero value is empty. It grows with each call, and is not safe for concurrent use.
type Positions[P any] struct {
	of     map[types.Type]P
	bodies map[string]types.Type
}

// Set gives a node its position. [types.One] and a [types.Var] are mere values, and can have none.
func (ps *Positions[P]) Set(node types.Type, position P) {
	if ps == nil || !hasIdentity(node) {
		return
	}
	if ps.of == nil {
		ps.of = map[types.Type]P{}
	}
	ps.of[node] = position
}

func hasIdentity(t types.Type) bool { return reflect.ValueOf(t).Kind() == reflect.Pointer }

// Define says from which tree the signature has the body of a name, as it keeps only a copy.
func (ps *Positions[P]) Define(name string, body types.Type) {
	if ps == nil {
		return
	}
	if ps.bodies == nil {
		ps.bodies = map[string]types.Type{}
	}
	ps.bodies[name] = body
}

// Find returns the node at a location, and the position of the innermost node on the way that
// has one, or else the zero P. A location without a Definition lies in t: the side of the query
// that it is about or, for the Path of a [signature.Error], the type at fault. The zero Location is t itself.
func (ps *Positions[P]) Find(t types.Type, at Location) (node types.Type, position P) {
	if ps == nil {
		ps = new(Positions[P])
	}
	if at.Definition != "" {
		t = ps.bodies[at.Definition]
	}
	way, _ := types.Follow(t, at.Path[min(1, len(at.Path)):])
	for _, passed := range slices.Backward(way) {
		if found, known := ps.own(passed); known {
			position = found
			break
		}
	}
	return way[len(way)-1], position
}

// own looks through a dual that unfolding has put around a node.
func (ps *Positions[P]) own(node types.Type) (position P, known bool) {
	if hasIdentity(node) {
		position, known = ps.of[node]
	}
	if mirror, _ := node.(*types.Mirror); !known && mirror != nil && hasIdentity(mirror.Of) {
		position, known = ps.of[mirror.Of]
	}
	return position, known
}

// Subst is [types.Subst], and gives each new node the position of the one that it was made from.
func (ps *Positions[P]) Subst(t types.Type, with types.Substitution) types.Type {
	result := types.Subst(t, with)
	if ps != nil {
		ps.handOn(t, result)
	}
	return result
}

// Unfold is [Scope.Unfold], and gives each new node the position of the one that it was made from.
func (ps *Positions[P]) Unfold(ctx context.Context, s *Scope, t types.Type) (types.Type, error) {
	if ps == nil {
		return s.Unfold(ctx, t)
	}
	return s.unfold(ctx, t, func(t types.Type) (types.Type, error) {
		if name, _ := t.(*types.Named); name != nil && len(name.Indices) > 0 {
			t = unfold.Shortened(name)
		}
		if head := s.checker.table.UnfoldNoting(t, ps.note); head != nil {
			return head, nil
		}
		return s.checker.signature().Unfold(t) // for the error
	})
}

// note follows one step of an unfolding.
func (ps *Positions[P]) note(from, to types.Type) {
	switch from := from.(type) {
	case *types.Named:
		ps.handOn(ps.bodies[from.Name], to)
	case *types.Recursive:
		ps.handOn(from.Body, to)
	default: // a dual was pushed through it, and its parts are the same
		if position, known := ps.own(from); known {
			ps.Set(to, position)
		}
	}
}

// handOn walks a tree and an instance of it together.
func (ps *Positions[P]) handOn(from, to types.Type) {
	var seen small.Set[types.Type]
	for pending := [][2]types.Type{{from, to}}; len(pending) > 0; pending = pending[1:] {
		from, to := pending[0][0], pending[0][1]
		if !hasIdentity(from) || !hasIdentity(to) || from == to || seen.Has(to) {
			continue
		}
		seen.Add(to)
		if position, known := ps.of[from]; known {
			ps.of[to] = position
		}
		originals, copies := partsOf(from), partsOf(to)
		for i := range min(len(originals), len(copies)) {
			pending = append(pending, [2]types.Type{originals[i], copies[i]})
		}
	}
}

func partsOf(t types.Type) (list []types.Type) {
	for _, part := range types.Parts(t) {
		list = append(list, part)
	}
	return list
}
