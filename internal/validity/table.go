// Package validity stores the declarations of a signature and checks their
// validity. Package signature is its public face.
package validity

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// A Decl is an equation, a base type, or else a definition.
type Decl struct {
	Name        string
	Equation    bool
	Alias       bool     // a definition whose body may be a name
	Base        bool     // a base type, which has neither parameters nor Parts
	plainHeader bool     // see hasPlainHeader
	badHeader   bool     // the parameters or the constraint are faulty
	dropped     bool     // it is faulty or depends on one that is, and only its name is kept
	Below       []string // the base types that this one is declared to be below
	TypeVars    []types.Var
	Vars        []arith.Var
	Sorts       []arith.Sort // of Vars; those past its end are naturals
	Constraint  arith.Prop

	// Parts is the body of a definition. Of an equation it is the two sides,
	// and then those of each premise.
	Parts []types.Type
	// Subtype has an entry for an equation, and one for each of its premises.
	Subtype []bool

	Given  int // its place among the declarations given to Build
	Serial int // its place in the table

	Group *Group // set once it is in a table

	callee *callee // nil unless there is a constraint, and it and the parameters are free of faults
	start  *start  // nil unless it is an alias that may start with a type argument
}

// Body returns the body of a definition, and nil for a base type.
func (d *Decl) Body() types.Type {
	if d.Base {
		return nil
	}
	return d.Parts[0]
}

// SortAt returns the sort of variable i, given a list that may stop short of it.
func SortAt(sorts []arith.Sort, i int) arith.Sort {
	if i < len(sorts) {
		return sorts[i]
	}
	return arith.Natural
}

// A Table holds valid declarations and never changes. The zero value is empty.
//
// It is a stack of layers, so that extending a large table costs little.
type Table struct {
	base  *Table
	decls []*Decl
	names nameIndex
	count int
	size  int

	equations []*Decl // those among decls
	batch     *Batch
	group     *Group // the latest
	own       Group  // that of this layer, unless it added nothing
}

// Lookup returns the definition of name, or nil.
func (t *Table) Lookup(name string) *Decl {
	// This is the loop's first round for a small table, written out so that it takes no call.
	// The shortcut, validity and desugaring each look up every name of a query.
	if t != nil && 0 < len(t.names.slots) && len(t.names.slots) <= maxCheapSlots {
		if d := *t.names.probe(cheapHash(name), name); d != nil && !d.dropped {
			return d
		}
	}
	for ; t != nil && t.names.slots != nil; t = t.base {
		if d := *t.names.slot(name); d != nil && !d.dropped {
			return d
		}
	}
	return nil
}

// find returns the latest declaration of name, even if it was dropped, or else nil.
func (t *Table) find(name string) *Decl {
	for ; t != nil; t = t.base {
		if d := t.names.find(name); d != nil {
			return d
		}
	}
	return nil
}

// Decls returns the declarations in order.
func (t *Table) Decls() []*Decl {
	if t == nil {
		return nil
	}
	return append(t.base.Decls(), t.decls...)
}

// Equations returns the equations in order.
func (t *Table) Equations() []*Decl {
	if t == nil {
		return nil
	}
	return append(t.base.Equations(), t.equations...)
}

// Size is the number of nodes in all declarations.
func (t *Table) Size() int { return t.size }
