package naming

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A declaration is a definition, an eqtype or a query, whose constructors have become nodes.
type declaration struct {
	table *validity.Table
	decl  *validity.Decl // nil for a query
	sides []types.Type   // the types of a query or an eqtype
	refs  []reference

	allParts []part
	allUses  []use
}

// A reference says what a name, a rec, a use of a rec or a constructor has become.
// A declaration has one for each of these, in the order of the text.
type reference struct {
	def   *definition // of a name
	place *place      // of the others; nil for a rec whose name is not used
	next  int32       // the first reference after this one that is not within its place
}

// A place is a node, and where it is in its declaration. There is one for the
// whole of a declaration, for each rec whose name is used, and for each
// constructor that does not begin one of those. It is the node's [term.Origin].
type place struct {
	node term.Node

	in     *declaration
	parent *place           // nil for the whole declaration
	tree   types.Type       // the constructor; for an alias, the one that it leads to
	base   *definition      // in place of tree, the base type that it is or leads to
	rec    *types.Recursive // if the place is that of a rec
	scope  *scope

	arithmetic budget.Shared[arithmeticTemplate]

	ownParts, ownUses span

	ref      int32 // its own reference, or -1
	takesAll bool  // every variable in scope is a parameter
	delayed  bool  // a delay comes before the constructor of a definition or a rec
	receipt  budget.Receipt
}

// A span is part of a list of the declaration. It takes a third of the memory of
// a slice, and places take most of the memory of a large signature.
type span struct{ start, end int32 }

// parts returns those of p by label, or as the constructor has them. An alias has one.
func (p *place) parts() []part { return p.in.allParts[p.ownParts.start:p.ownParts.end] }

// uses returns variables from outside p. Unless it takes all, they are sorted by
// kind and level, and are its parameters. Otherwise they include those that its
// parts name, and are sorted by name if there are more than maxListed.
func (p *place) uses() []use { return p.in.allUses[p.ownUses.start:p.ownUses.end] }

// A scope has the innermost variable of each kind.
type scope [recKind + 1]*variable

// A part is a type right below a constructor, or the body of an alias.
type part struct {
	lowered          budget.Shared[partTemplate]
	written          int32 // its position in the text
	firstRef, endRef int32
	one              bool // it is the type 1
	forwards         bool // it is a constructor whose parameters are the first ones of the place
	receipt          budget.Receipt
}

// A kind is a name space of variables.
type kind uint8

const (
	typeKind kind = iota
	indexKind
	recKind
)

// A variable is a parameter of a declaration, or is bound within it.
type variable struct {
	name  string
	outer *variable // the one before it of the same kind
	scope scope     // once it is bound
	rec   *place    // what a variable of recKind names
	// integers says which index variables up to this one are integers, by level.
	// Those past its end are not.
	integers []bool
	level    int32 // how many of its kind are in scope before it
	kind     kind
}

// count returns how many variables of a kind are in scope, if v is the innermost.
func (v *variable) count() int32 {
	if v == nil {
		return 0
	}
	return v.level + 1
}

func (v *variable) integer() bool { return len(v.integers) > int(v.level) }

// A use is a variable, and the polarities at which it occurs.
type use struct {
	*variable
	variance term.Variance
}

func byLevel(a, b use) int { return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.level, b.level)) }
func byName(a, b use) int {
	return cmp.Or(cmp.Compare(a.kind, b.kind), strings.Compare(a.name, b.name))
}

// placeOf returns the place of a node or its mirror, or nil if package term made the node.
func placeOf(n *term.Node) *place {
	p, _ := n.Origin.(*place)
	return p
}

// isDefinition reports whether p is the whole of a definition.
func (p *place) isDefinition() bool { return p.parent == nil && !p.inStatement() }

// inStatement reports whether p is anywhere in a query or an eqtype.
func (p *place) inStatement() bool { return p.in.decl == nil || p.in.decl.Equation }

// isStatement reports whether p is the whole of a query or an eqtype. No term has its node.
func (p *place) isStatement() bool { return p.parent == nil && !p.isDefinition() }

// body returns that of a definition or a rec, with any delay at its start.
func (p *place) body() types.Type {
	if p.rec != nil {
		return p.rec.Body
	}
	return p.in.decl.Body()
}

// ownIndices returns how many of the index parameters, the last ones, a rec binds.
func (p *place) ownIndices() int {
	if p.rec == nil {
		return 0
	}
	return len(p.rec.Vars)
}

// find returns the level of the parameter that a name means in the parts of p.
func (p *place) find(m *budget.Meter, k kind, name string) int32 {
	if p.takesAll && len(p.uses()) > maxListed {
		if i, ok := slices.BinarySearchFunc(p.uses(), use{variable: &variable{kind: k, name: name}}, byName); ok {
			return p.uses()[i].level
		}
	} else {
		// Of two with the same name, the outer one is there only for the sake of a rec.
		for _, u := range slices.Backward(p.uses()) {
			if u.kind == k && u.name == name {
				return u.level
			}
		}
	}
	m.Exceed(outOfScope)
	return 0
}

// position returns the place among the parameters of its kind of the variable at a level.
func (p *place) position(m *budget.Meter, k kind, level int32) int {
	if p.takesAll && level < p.scope[k].count() {
		return int(level)
	}
	if !p.takesAll {
		if i, ok := slices.BinarySearchFunc(p.params(k), level, func(u use, level int32) int { return cmp.Compare(u.level, level) }); ok {
			return i
		}
	}
	m.Exceed(outOfScope)
	return 0
}

// level is the inverse of position.
func (p *place) level(k kind, position int) int32 {
	if p.takesAll {
		return int32(position)
	}
	return p.params(k)[position].level
}

// params returns the type or index parameters of a place that lists them.
func (p *place) params(k kind) []use {
	if k == typeKind {
		return p.uses()[:len(p.node.Variance)]
	}
	return p.uses()[len(p.node.Variance):][:p.node.Arity]
}

const outOfScope = "a variable that is not in scope"
