package transcript

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Bridge proposes a proof of a claim from the one that a transcript proves, for a query
// that was put a little differently, as When and a Scope do. The claim has the variables
// with those names and numbers.
func (t *Transcript) Bridge(m *budget.Meter, proved, claim *kernel.Closure, vars []arith.Var, numbers []poly.Var) kernel.Proof {
	named := map[arith.Var]poly.Var{}
	for i, x := range vars {
		named[x] = numbers[i]
	}
	use := kernel.Use{Closure: proved}
	for _, v := range variablesOf(m, proved) {
		// The other variables stand for a min, a mod and so on, and the constraint defines them.
		value := poly.Numbered(claim.Vars+v.Index(), v.Signed())
		if v.Index() < len(t.Vars) {
			if same, ok := named[t.Vars[v.Index()]]; ok {
				value = same
			}
		}
		use.Indices = append(use.Indices, kernel.Binding[poly.Var, poly.Poly]{Var: v, Value: poly.Of(value)})
	}
	use.Left = reflOf(m, claim.Left)
	use.Right = reflOf(m, claim.Right)
	return &kernel.Def{Uses: []kernel.Use{use}}
}

// variablesOf returns the index variables of c, sorted.
func variablesOf(m *budget.Meter, c *kernel.Closure) []poly.Var {
	m.Spend(c.Constraint.Size())
	vars := slices.Collect(c.Constraint.Vars())
	term.Inspect(m, func(p poly.Poly) { vars = slices.AppendSeq(vars, p.Vars()) }, func(term.TypeVar) {}, c.Left, c.Right)
	slices.Sort(vars)
	return slices.Compact(vars)
}

// reflOf returns the proof that t equals a term that differs from it only in its indices.
func reflOf(m *budget.Meter, t *term.Term) kernel.Proof {
	m.Spend(4)
	if t.Node == nil {
		return nil
	}
	return &kernel.Refl{Arguments: each(t.Args, func(arg *term.Term) kernel.Proof { return reflOf(m, arg) })}
}
