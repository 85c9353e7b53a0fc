package program

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/smtlib"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Horn writes the graph as constrained Horn clauses in SMT-LIB, which are
// satisfiable if no error is reachable. The function describe gives one line of
// comment on a point.
func (g *Graph) Horn(m *budget.Meter, describe func(*Point) string) string {
	var b strings.Builder
	b.WriteString("; sat: the query holds. unsat: it has a counterexample.\n(set-logic HORN)\n")
	for _, p := range g.Points[1:] {
		fmt.Fprintf(&b, "; %s\n(declare-fun pair%d (%s) Bool)\n", describe(p), p.ID, strings.TrimSpace(strings.Repeat("Int ", len(p.Vars))))
	}
	for _, p := range g.Points {
		for _, edges := range [...][]*Edge{p.Out, p.Errors} {
			for _, e := range edges {
				m.Spend(4 * (e.Guard.Size() + p.Domain.Size() + e.Width() + len(e.Update)))
				b.WriteString(clause(e))
			}
		}
	}
	b.WriteString("(check-sat)\n")
	return b.String()
}

func symbol(v poly.Var) string { return fmt.Sprintf("x%d", v) }

func clause(e *Edge) string {
	var binders, body, state []string
	for v := range poly.Var(e.Width()) {
		binders, body = append(binders, "("+symbol(v)+" Int)"), append(body, "(>= "+symbol(v)+" 0)")
		if int(v) < len(e.From.Vars) {
			state = append(state, symbol(v))
		}
	}
	if e.From.ID > 0 {
		body = append(body, apply(e.From, state))
	}
	body = append(body, smtlib.Formula(logic.And(e.From.Domain, e.Guard), symbol))

	head := "false"
	if e.To != nil {
		next := make([]string, len(e.Update))
		for i, update := range e.Update {
			next[i] = symbol(poly.Var(e.Width() + i))
			binders, body = append(binders, "("+next[i]+" Int)"), append(body, "(= "+next[i]+" "+smtlib.Poly(update, symbol)+")")
		}
		head = apply(e.To, next)
	}
	rule := "(=> (and true " + strings.Join(body, " ") + ") " + head + ")"
	if len(binders) > 0 {
		rule = "(forall (" + strings.Join(binders, " ") + ") " + rule + ")"
	}
	return "(assert " + rule + ")\n"
}

func apply(p *Point, args []string) string {
	if len(args) == 0 {
		return fmt.Sprintf("pair%d", p.ID)
	}
	return fmt.Sprintf("(pair%d %s)", p.ID, strings.Join(args, " "))
}
