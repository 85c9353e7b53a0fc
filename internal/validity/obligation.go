package validity

import (
	"context"
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/types"
)

// An Obligation is a fact of arithmetic that makes a type valid: the assumptions imply the goal.
type Obligation struct {
	Assumptions []*logic.Formula
	Goal        *logic.Formula
}

// Obligations validates types again as [Table.Check] does, and returns what that rests on.
// It leaves out what holds by the signs alone, as that n+1 is a natural.
func (t *Table) Obligations(ctx context.Context, c Context, ts ...types.Type) ([]Obligation, error) {
	var all []Obligation
	v := &validator{openTypes: true, obligations: &all}
	_, faults, err := v.checkQuery(ctx, t, c, ts)
	if err == nil && len(faults) > 0 {
		err = errors.New(faults[0].Message)
	}
	return all, err
}

// noteObligation records a goal that was proved, if that is wanted.
func (v *validator) noteObligation(definitions, goal *logic.Formula) {
	if v.obligations != nil && goal != logic.True {
		v.meter.Spend(len(v.nearby.conjuncts))
		*v.obligations = append(*v.obligations, Obligation{slices.Concat(v.nearby.conjuncts, definitions.Conjuncts()), goal})
	}
}
