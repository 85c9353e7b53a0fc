package equality

import (
	"context"
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/domain"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// Horn returns a query as constrained Horn clauses in SMT-LIB, which are
// satisfiable exactly if the query holds. There is a predicate for each pair of
// names that the query reaches, on those of their indices that can be observed.
// The eqtype declarations play no part.
//
// Type arguments that keep growing give infinitely many pairs, and an error.
func (c *Checker) Horn(ctx context.Context, q Query) (string, error) {
	ctx, err := c.ready(ctx)
	if err != nil {
		return "", err
	}
	cfg := c.config
	cfg.keepSides = true
	t, err := c.begin(ctx, q, cfg)
	if err != nil {
		return "", err
	}
	var script string
	if err = t.stopped; err == nil {
		err = t.meter.Run(func() {
			const maxGrowth = 64
			if g := program.Exact(&t.meter, &t.claim, t.Variables, domain.Domains{}, t.claim.Size()+maxGrowth); !g.Truncated {
				script = g.Horn(&t.meter, t.describePoint)
			}
		})
	}
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return "", fmt.Errorf("equality: the query reaches too many pairs for Horn clauses: %w", err)
	case script == "":
		return "", errors.New("equality: type arguments keep growing, which Horn clauses cannot express")
	}
	return script, nil
}

// describePoint names a point after its pair, and each variable after the parameter that it fills.
func (t *task) describePoint(p *program.Point) program.HornNames {
	w := resugar.Writer{Meter: &t.meter, Names: &resugar.Names{}, Internal: func(*term.Node) (string, bool) { return "…", false }}
	if p.ID == 0 {
		w.Names = resugar.NamesOf(&t.Statement)
	} else {
		w.Names.Adopt(p.Left, p.Right)
	}
	relation := "="
	if p.Subtype {
		relation = "<="
	}
	left, right := w.Tree(p.Left), w.Tree(p.Right)
	names := program.HornNames{Comment: show(left) + " " + relation + " " + show(right), Predicate: headName(left) + relation + headName(right)}
	for _, v := range p.Vars {
		names.Vars = append(names.Vars, string(w.Names.Of(v)))
	}
	return names
}

// headName returns the name that t applies, if the user gave it one.
func headName(t types.Type) string {
	if named, ok := t.(*types.Named); ok && named.Name != "…" {
		return named.Name
	}
	return "part"
}
