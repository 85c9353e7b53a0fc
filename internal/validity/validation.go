package validity

import (
	"context"
	"sync"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// A Validation checks the types of one query. Free type variables are allowed.
type Validation struct {
	validator
	parts int
}

// spare holds storage only: nothing in it bears on a later query.
var spare sync.Pool

// Validation begins to check types under variables and a constraint.
func (t *Table) Validation(ctx context.Context, vars []arith.Var, constraint arith.Prop) *Validation {
	v, _ := spare.Get().(*Validation)
	if v == nil {
		v = &Validation{validator: validator{openTypes: true}}
	}
	v.table, v.ctx, v.stepsLeft, v.parts = t, ctx, DefaultSteps, 0
	v.begin(-1)
	v.header(nil, vars, constraint)
	return v
}

// Add checks the next type, and reports whether all is valid so far.
func (v *Validation) Add(t types.Type) bool {
	v.child(partFirstType+v.parts, t)
	v.parts++
	return len(v.faults) == 0 && v.err == nil
}

// Size is the number of nodes so far.
func (v *Validation) Size() int { return v.guard.Nodes() }

// Finish returns the faults and the error of the context. It ends the life of v.
func (v *Validation) Finish() ([]*Fault, error) {
	v.finish()
	faults, err := v.faults, v.err
	v.table, v.ctx, v.err, v.faults, v.suggested = nil, nil, nil, nil, 0
	spare.Put(v)
	return faults, err
}
