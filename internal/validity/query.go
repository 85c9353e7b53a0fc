package validity

import (
	"context"
	"sync"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// A Context is the index variables of a query, and what is known of them.
type Context struct {
	Vars       []arith.Var
	Sorts      []arith.Sort // of Vars; those past its end are naturals
	Constraint arith.Prop   // nil means true
}

// spare holds storage only: nothing in it bears on a later query.
var spare = sync.Pool{New: func() any { return &validator{openTypes: true} }}

// Check decides whether each of ts is valid in c, where free type variables
// are allowed. They are if there is neither a fault nor an error, which is that
// of ctx. The size is the number of nodes in the constraint and the types.
func (t *Table) Check(ctx context.Context, c Context, ts ...types.Type) (size int, faults []*Fault, err error) {
	if len(c.Sorts) == 0 {
		if size, valid := t.plainlyValid(c.Vars, c.Constraint, ts...); valid {
			return size, nil, nil
		}
	}
	return t.checkFully(ctx, c, ts...)
}

// IsValid is [Table.Check] for one type over naturals, where the faults do not matter.
func (t *Table) IsValid(ctx context.Context, vars []arith.Var, constraint arith.Prop, typ types.Type) bool {
	// This is plainlyValid written out, which saves the commonest query a fiftieth of its time.
	var c plainCheck
	c.table = t
	c.params = vars
	c.constraint = constraint
	if (len(vars) == 0 || plainParams(vars)) && (constraint == nil || c.prop(constraint)) && c.typ(typ) {
		return true
	}
	_, faults, err := t.checkFully(ctx, Context{Vars: vars, Constraint: constraint}, typ)
	return len(faults) == 0 && err == nil
}

func (t *Table) checkFully(ctx context.Context, c Context, ts ...types.Type) (size int, faults []*Fault, err error) {
	v := spare.Get().(*validator)
	size, faults, err = v.checkQuery(ctx, t, c, ts)
	spare.Put(v)
	return size, faults, err
}

// checkQuery leaves v ready for the next.
func (v *validator) checkQuery(ctx context.Context, t *Table, c Context, ts []types.Type) (size int, faults []*Fault, err error) {
	v.table = t
	v.ctx = ctx
	v.stepsLeft = DefaultSteps
	v.trialSteps = DefaultSteps
	v.begin(-1)
	v.header(nil, &c)
	for i, part := range ts {
		v.child(partFirstType+i, part)
	}
	if len(v.faults) > 0 {
		v.finish()
	}
	size = v.guard.Nodes()
	faults = v.faults
	err = v.err
	v.table = nil
	v.ctx = nil
	v.guard.Context = nil
	v.err = nil
	v.faults = nil
	v.suggested = 0
	v.detail = 0
	v.sharing = nil
	return size, faults, err
}
