package certificate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/smtlib"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Question writes a fact as an SMT-LIB script that stands alone, and is unsat if
// the fact is true. The title must be one line. Scripts may follow each other:
// solvers do better after a reset than between push and pop.
//
// Solvers get lost among the solutions of an equation with large coefficients, and hints
// point to the ones that matter. Each hint has a script of its own first, which is unsat
// if the hint says nothing new.
func Question(m *budget.Meter, title string, assumptions []*logic.Formula, goal *logic.Formula) string {
	declarations := declare(m, append(slices.Clip(assumptions), goal))
	var scripts, asserted strings.Builder
	script := func(title, assertions string) {
		m.Spend((len(declarations) + len(assertions)) / 16)
		fmt.Fprintf(&scripts, "; %s\n(set-logic ALL)\n%s%s(check-sat)\n(reset)\n", title, declarations, assertions)
	}
	hint := func(hint, given string) {
		script(title+", a hint", given+"(assert (not "+hint+"))\n")
		asserted.WriteString("(assert " + hint + ") ; a hint, checked above\n")
	}
	for _, assumption := range assumptions {
		asserted.WriteString("(assert " + formula(assumption) + ")\n")
	}
	solved, hinted := solve(m, goal)
	if hinted {
		asserted.WriteString(solved.definition + solved.denial)
	} else {
		asserted.WriteString("(assert (not " + formula(goal) + "))\n")
	}
	for _, assumption := range assumptions {
		for _, conjunct := range assumption.Conjuncts() {
			if t, ok := parameter(conjunct); ok {
				hint(fmt.Sprintf("(or (<= %[1]s 0) (>= %[1]s 1))", polynomial(t)), "")
			}
		}
	}
	for _, instance := range solved.instances {
		hint("(not "+instance+")", solved.declaration+solved.denial)
	}
	script(title, asserted.String())
	return scripts.String()
}

// declare declares the free variables of some formulas.
func declare(m *budget.Meter, formulas []*logic.Formula) string {
	var vars []poly.Var
	for _, f := range formulas {
		m.Spend(8 * f.Size())
		vars = slices.AppendSeq(vars, f.Vars())
	}
	slices.Sort(vars)
	var b strings.Builder
	for _, v := range slices.Compact(vars) {
		fmt.Fprintf(&b, "(declare-const %s Int)\n", v)
		if !v.Signed() {
			fmt.Fprintf(&b, "(assert (>= %s 0))\n", v)
		}
	}
	return b.String()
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

// A solution is a goal "for some x, y, …: P(x, y, …)", with values to try for x, y, ….
// That they are no solution follows from the denial of the goal whatever P is. So it is
// checked with P only declared, which leaves a solver nothing to get lost in.
type solution struct {
	declaration, definition string // of P
	denial                  string
	instances               []string
}

// solve takes a goal "for some x, y, …: a·x + b·y + … = e, and more", and tries
// two textbook solutions. One takes as much of each large coefficient as
// fits, like digits. The other takes as little as leaves a multiple of the rest.
func solve(m *budget.Meter, goal *logic.Formula) (solution, bool) {
	var unknowns []poly.Var
	var parameters, arguments, inSort string
	body := goal
	for ; body.Op == logic.OpExists; body = body.Args[0] {
		unknowns = append(unknowns, body.Var)
		name := polynomial(poly.Of(body.Var))
		parameters += "(" + name + " Int)"
		arguments += " " + name
		if !body.Var.Signed() {
			inSort += " (>= " + name + " 0)"
		}
	}
	i := slices.IndexFunc(body.Conjuncts(), func(f *logic.Formula) bool {
		return f.Op == logic.OpEq && f.IsLinear() && !slices.ContainsFunc(unknowns, func(v poly.Var) bool { return !f.Poly.Has(v) })
	})
	if i < 0 || len(unknowns) < 2 {
		return solution{}, false
	}
	equation := body.Conjuncts()[i].Poly
	m.Spend(16 * len(unknowns) * equation.Cost())
	slices.SortStableFunc(unknowns, func(v, w poly.Var) int { return equation.Coef(w).Abs().Cmp(equation.Coef(v).Abs()) })

	// Each solution is wrapped in a let for each unknown, from the last one outwards.
	holds := "(P" + arguments + ")"
	greedy := holds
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
		greedy = fmt.Sprintf("(let ((%s %s)) %s)", name, most, greedy)
		least = fmt.Sprintf("(let ((%s %s)) %s)", name, fewest, least)
		later = g
	}
	return solution{
		declaration: "(declare-fun P (" + strings.TrimSpace(strings.Repeat("Int ", len(unknowns))) + ") Bool)\n",
		definition:  "(define-fun P (" + parameters + ") Bool (and true" + inSort + " " + formula(body) + "))\n",
		denial:      "(assert (not (exists (" + parameters + ") " + holds + ")))\n",
		instances:   []string{greedy, least},
	}, true
}
