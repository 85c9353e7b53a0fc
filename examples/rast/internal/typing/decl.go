package typing

import (
	"context"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
)

// Decl checks that d mentions only its own indices and that, under its
// constraint, its types are valid and its potential is natural.
func (c *Checker) Decl(ctx context.Context, d *ast.Decl) error {
	j := judgment{Checker: c, ctx: ctx, scope: c.enter(d.Vars, d.Constraint)}
	for _, v := range append(arith.FreeVars(d.Constraint), arith.FreeVars(d.Potential)...) {
		switch {
		case v == ast.Blank:
			return d.Pos.Errorf("the index _ cannot be mentioned; give it a name")
		case !slices.Contains(d.Vars, v):
			return d.Pos.Errorf("index variable %v is not a parameter of %s", v, d.Name)
		}
	}
	for _, used := range d.Uses {
		if err := j.valid(used.Type); err != nil {
			return at(used.Pos, err)
		}
	}
	if err := j.valid(d.Provides.Type); err != nil {
		return at(d.Provides.Pos, err)
	}
	if err := j.needNatural(d.Potential); err != nil {
		return at(d.Pos, fmt.Errorf("the potential of %s may be negative: %w", d.Name, err))
	}
	return nil
}
