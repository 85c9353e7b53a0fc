// Package certificate writes derivations as eqtype declarations, with which the
// paper's rules alone reach the same verdicts. Nothing here is trusted: whoever
// reads a certificate proves it.
package certificate

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/signature"
)

// A Writer gathers declarations, each once.
type Writer struct {
	Equations []signature.Decl

	m       *budget.Meter
	catalog *resugar.Catalog
	written map[string]bool
}

// NewWriter returns a writer that takes its internal names from a catalog.
func NewWriter(catalog *resugar.Catalog) *Writer {
	return &Writer{m: catalog.Meter, catalog: catalog, written: map[string]bool{}}
}

// Declare adds an equation as it stands.
func (w *Writer) Declare(e signature.Equation) {
	if text := e.String(); !w.written[text] {
		w.written[text], w.Equations = true, append(w.Equations, e)
	}
}

// Closure adds an equation for c. If swapped is set, an equality is turned round.
func (w *Writer) Closure(c *kernel.Closure, swapped bool) {
	own := kernel.Closure{Pair: c.Heads(), Constraint: c.Constraint, Premises: c.Premises}
	if swapped && !c.Subtype {
		own.Pair = own.Swap()
	}
	if w.polish(&own); own.Constraint != logic.False {
		w.Declare(w.equation(&own))
	}
}

// Derivation adds the closures of d. Under the paper's rules def uses one
// closure, so those that worked together are also joined into one.
func (w *Writer) Derivation(d prove.Outline, swapped bool) {
	for _, c := range d.Closures {
		w.Closure(c, swapped)
	}
	outlines := program.NewOutlines(w.m, w.catalog.Domains)
	var points []*program.Point
	uses := map[*program.Point][]prove.Use{}
	for _, union := range d.Unions {
		p := outlines.Of(union.Pair)
		if uses[p] == nil {
			points = append(points, p)
		}
		for _, use := range union.Uses {
			if w.m.Spend(len(uses[p])); !slices.Contains(uses[p], use) {
				uses[p] = append(uses[p], use)
			}
		}
	}
	for _, p := range points {
		var covers []*logic.Formula
		for _, use := range uses[p] {
			if instance := use.Match(w.m, p.Pair, len(p.Params)); len(instance.Premises) == 0 {
				covers = append(covers, instance.Cover)
			}
		}
		w.Closure(&kernel.Closure{Pair: p.Pair, Constraint: logic.Or(covers...)}, swapped)
	}
}

func (w *Writer) equation(c *kernel.Closure) signature.Equation {
	names := &resugar.Names{}
	out := w.catalog.Writer(names)
	// Internal names come first, so that no type variable is named like one.
	terms := sides(c)
	for _, t := range terms {
		w.catalog.Writer(&resugar.Names{}).Tree(t)
	}
	names.Adopt(c.Left)
	names.Adopt(terms...)

	e := signature.Equation{Left: out.Tree(c.Left), Right: out.Tree(c.Right), Subtype: c.Subtype, Constraint: out.Constraint(c.Constraint)}
	for _, p := range c.Premises {
		e.Premises = append(e.Premises, signature.Premise{Left: out.Tree(p.Left), Right: out.Tree(p.Right), Subtype: p.Subtype})
	}
	vars, typeVars := w.variables(terms)
	for v := range c.Constraint.Vars() {
		vars.Add(v)
	}
	for i, v := range vars.List {
		if e.Vars = append(e.Vars, names.Of(v)); v.Signed() {
			e.Sorts = append(append(e.Sorts, make([]arith.Sort, i-len(e.Sorts))...), arith.Integer)
		}
	}
	for _, a := range typeVars.List {
		e.TypeVars = append(e.TypeVars, names.Type(a, "a"))
	}
	return e
}

func sides(c *kernel.Closure) []*term.Term {
	terms := []*term.Term{c.Left, c.Right}
	for _, p := range c.Premises {
		terms = append(terms, p.Left, p.Right)
	}
	return terms
}
