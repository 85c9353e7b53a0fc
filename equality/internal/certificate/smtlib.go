package certificate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/smtlib"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Question writes a fact as an SMT-LIB script that stands alone, and is unsat if
// the fact is true. The title must be one line. Scripts may follow each other:
// solvers do better after a reset than between push and pop.
func Question(m *budget.Meter, title string, f kernel.Fact) string {
	var vars []poly.Var
	for _, g := range append(slices.Clip(f.Assumptions), f.Goal) {
		m.Spend(8 * g.Size())
		vars = slices.AppendSeq(vars, g.Vars())
	}
	slices.Sort(vars)

	var b strings.Builder
	fmt.Fprintf(&b, "; %s, rule %s\n(set-logic ALL)\n", title, f.Rule)
	for _, v := range slices.Compact(vars) {
		fmt.Fprintf(&b, "(declare-const %s Int)\n", v)
		if !v.Signed() {
			fmt.Fprintf(&b, "(assert (>= %s 0))\n", v)
		}
	}
	for _, assumption := range f.Assumptions {
		fmt.Fprintf(&b, "(assert %s)\n", formula(assumption))
	}
	fmt.Fprintf(&b, "(assert (not %s))\n", formula(f.Goal))

	// Solvers get lost among the solutions of an equation with large coefficients. These
	// hints point to the ones that matter, and plainly say nothing new.
	for _, assumption := range f.Assumptions {
		for _, conjunct := range assumption.Conjuncts() {
			if t, ok := parameter(conjunct); ok {
				fmt.Fprintf(&b, "(assert (or (<= %[1]s 0) (>= %[1]s 1))) ; a hint: true of any integer\n", polynomial(t))
			}
		}
	}
	for _, instance := range instances(m, f.Goal) {
		fmt.Fprintf(&b, "(assert (not %s)) ; a hint: an instance of the negated goal\n", instance)
	}
	return b.String() + "(check-sat)\n(reset)\n"
}

func formula(f *logic.Formula) string { return smtlib.Formula(f, poly.Var.String) }
func polynomial(p poly.Poly) string   { return smtlib.Poly(p, poly.Var.String) }

// parameter returns, for an equation a·x + b·y = c, the linear form that numbers
// its integer solutions. By Bézout's identity u·a + v·b = 1, that is v·x - u·y.
func parameter(f *logic.Formula) (poly.Poly, bool) {
	terms := f.Poly.Terms
	if f.Op != logic.OpEq || !f.IsLinear() || len(terms) != 2 || terms[0].Coef.IsUnit() || terms[1].Coef.IsUnit() {
		return poly.Poly{}, false
	}
	_, u, v := num.Bezout(terms[0].Coef, terms[1].Coef)
	return poly.Of(terms[0].Mono.At(0)).Scale(v).AddScaled(u.Neg(), poly.Of(terms[1].Mono.At(0))), true
}

// instances returns the body of a goal "for some x, y, …: a·x + b·y + … = e, and
// more" at two textbook solutions. One takes as much of each large coefficient as
// fits, like digits. The other takes as little as leaves a multiple of the rest.
func instances(m *budget.Meter, goal *logic.Formula) []string {
	var unknowns []poly.Var
	body, inSort := goal, "(and"
	for ; body.Op == logic.OpExists; body = body.Args[0] {
		if unknowns = append(unknowns, body.Var); !body.Var.Signed() {
			inSort += " (>= " + polynomial(poly.Of(body.Var)) + " 0)"
		}
	}
	i := slices.IndexFunc(body.Conjuncts(), func(f *logic.Formula) bool {
		return f.Op == logic.OpEq && f.IsLinear() && !slices.ContainsFunc(unknowns, func(v poly.Var) bool { return !f.Poly.Has(v) })
	})
	if i < 0 || len(unknowns) < 2 {
		return nil
	}
	equation := body.Conjuncts()[i].Poly
	m.Spend(16 * len(unknowns) * equation.Cost())
	slices.SortStableFunc(unknowns, func(v, w poly.Var) int { return equation.Coef(w).Abs().Cmp(equation.Coef(v).Abs()) })

	// Each solution is wrapped in a let for each unknown, from the last one outwards.
	greedy := inSort + " " + formula(body) + ")"
	least, rest, later := greedy, equation.Neg(), num.Int{}
	for _, v := range slices.Backward(unknowns) {
		a, name := equation.Coef(v), polynomial(poly.Of(v))
		rest = rest.Without(v) // what a·v and the later terms must add up to
		most := fmt.Sprintf("(div %s %s)", polynomial(rest), smtlib.Int(a))
		g, inverse, _ := num.Bezout(a, later)
		fewest := most
		if !later.IsZero() {
			fewest = fmt.Sprintf("(mod (* %s (div %s %s)) %s)", smtlib.Int(inverse), polynomial(rest), smtlib.Int(g), smtlib.Int(later.FloorDiv(g)))
		}
		greedy, least, later = fmt.Sprintf("(let ((%s %s)) %s)", name, most, greedy), fmt.Sprintf("(let ((%s %s)) %s)", name, fewest, least), g
	}
	return []string{greedy, least}
}
