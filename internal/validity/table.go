// Package validity stores the declarations of a signature and checks their
// validity. Package signature is its public face.
package validity

import (
	"math/bits"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// A Decl is an equation, a base type, or else a definition.
type Decl struct {
	Name       string
	Equation   bool
	Alias      bool     // a definition whose body may be a name
	Base       bool     // a base type, which has neither parameters nor Parts
	Below      []string // the base types that this one is declared to be below
	TypeVars   []types.Var
	Vars       []arith.Var
	Sorts      []arith.Sort // of Vars; those past its end are naturals
	Constraint arith.Prop

	// Parts is the body of a definition. Of an equation it is the two sides,
	// and then those of each premise.
	Parts []types.Type
	// Subtype has an entry for an equation, and one for each of its premises.
	Subtype []bool

	Given  int // its place among the declarations given to Build
	Serial int // its place in the table

	Group *Group // set once it is in a table

	callee    callee // without the constraint, if the parameters or the constraint are faulty
	start     *start // nil unless it is an alias that may start with a type argument
	badHeader bool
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
	base   *Table
	decls  []*Decl
	byName map[string]*Decl // nil for a name whose definition was dropped
	front  []*Decl          // most of decls by a cheap hash, for a third of the cost of byName
	count  int
	size   int

	equations []*Decl // those among decls
	batch     *Batch
	group     *Group // the latest
}

// Lookup returns the definition of name, or nil.
func (t *Table) Lookup(name string) *Decl {
	if t != nil && len(t.front) > 0 {
		if d := t.front[slotOf(name, len(t.front))]; d != nil && d.Name == name {
			return d
		}
	}
	d, _ := t.find(name)
	return d
}

// maxFront is more than the names of most programs. A large table gains little from it.
const maxFront = 256

// fillFront is the last step in making a table.
func (t *Table) fillFront() {
	if len(t.decls) == 0 || len(t.decls) > maxFront {
		return
	}
	t.front = make([]*Decl, 2<<bits.Len(uint(len(t.decls))))
	for _, d := range t.decls {
		if !d.Equation {
			t.front[slotOf(d.Name, len(t.front))] = d
		}
	}
}

// slotOf hashes a name by its length and its ends. The number of slots is a power of two.
func slotOf(name string, slots int) int {
	if name == "" {
		return 0
	}
	return (len(name) + 3*int(name[0]) + 5*int(name[len(name)-1])) & (slots - 1)
}

// find also reports whether name was ever declared.
func (t *Table) find(name string) (*Decl, bool) {
	for ; t != nil; t = t.base {
		if d, ok := t.byName[name]; ok {
			return d, true
		}
	}
	return nil, false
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
