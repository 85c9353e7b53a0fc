package equality

import (
	"context"
	"fmt"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A Variance says what V[A] <= V[B] asks of A and B.
type Variance int

// The variances.
const (
	Unused        Variance = iota // nothing
	Covariant                     // A <= B
	Contravariant                 // B <= A
	Invariant                     // A = B
)

func (v Variance) String() string {
	return nameOf(v, "unused", "covariant", "contravariant", "invariant")
}

// Variances returns the variance of each type parameter of a defined name. It
// follows parameters through all other names, and takes every guard to be open.
func (c *Checker) Variances(name string) ([]Variance, error) {
	ctx, err := c.ready(context.Background())
	if err != nil {
		return nil, err
	}
	def := c.table.Lookup(name)
	if def == nil {
		return nil, fmt.Errorf("equality: undefined type name %s", validity.Show(name))
	}
	var node *term.Node
	m := budget.New(ctx, config{}.budget(c.table.Size()))
	if err := m.Run(func() { node = desugar.Node(m, def) }); err != nil {
		return nil, fmt.Errorf("equality: type %s: %w", validity.Show(name), err)
	}
	variances := make([]Variance, len(node.Variance))
	for i, v := range node.Variance {
		variances[i] = Variance(v)
	}
	return variances, nil
}
