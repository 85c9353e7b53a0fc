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
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/signature"
)

// An Entry is a proof that a certificate is to have.
type Entry struct {
	prove.Outline
	Swapped bool // the user wrote the sides of its equality the other way round

	// These are set for the proof of an eqtype.
	Declared *signature.Equation
	Claim    *kernel.Closure
}

// Write returns the eqtypes for some proofs, each once, with the internal names of a catalog.
func Write(catalog *resugar.Catalog, entries []Entry) []signature.Decl {
	w := writer{m: catalog.Meter, catalog: catalog, written: map[string]bool{}}
	for _, e := range entries {
		if e.Declared != nil {
			w.declare(*e.Declared)
		}
		if e.needsClaim() {
			w.closure(e.Claim, false)
		}
		w.outline(e.Outline, e.Swapped)
	}
	return w.equations
}

// Equation returns the eqtype for a closure, unless it has no valid instance.
func Equation(catalog *resugar.Catalog, c *kernel.Closure, swapped bool) []signature.Decl {
	return Write(catalog, []Entry{{Outline: prove.Outline{Closures: []*kernel.Closure{c}}, Swapped: swapped}})
}

// needsClaim reports whether an eqtype must be said again with internal names.
func (e Entry) needsClaim() bool {
	return e.Claim != nil && (!resugar.UserNamed(e.Claim.Left) || !resugar.UserNamed(e.Claim.Right))
}

// Nodes returns those that the eqtypes for some proofs mention, and not their mirrors.
func Nodes(m *budget.Meter, entries []Entry) *small.Set[*term.Node] {
	var terms small.Set[*term.Term]
	for _, e := range entries {
		for _, c := range e.Closures {
			terms.Add(sides(c)...)
		}
		for _, union := range e.Unions {
			terms.Add(union.Left, union.Right)
		}
		if e.needsClaim() {
			terms.Add(sides(e.Claim)...)
		}
	}
	nodes := new(small.Set[*term.Node])
	for i := 0; i < len(terms.List); i++ { //nolint:intrange // the list grows
		t := terms.List[i]
		m.Spend(4 + len(t.Args))
		terms.Add(t.Args...)
		if t.Node != nil {
			original, _ := t.Node.Original()
			nodes.Add(original)
		}
	}
	return nodes
}

type writer struct {
	m         *budget.Meter
	catalog   *resugar.Catalog
	equations []signature.Decl
	written   map[string]bool
}

func (w *writer) declare(e signature.Equation) {
	if text := e.String(); !w.written[text] {
		w.written[text] = true
		w.equations = append(w.equations, e)
	}
}

// closure adds an equation for c. If swapped is set, an equality is turned round.
func (w *writer) closure(c *kernel.Closure, swapped bool) {
	own := kernel.Closure{Pair: c.Heads(), Constraint: c.Constraint, Premises: c.Premises}
	if swapped && !c.Subtype {
		own.Pair = own.Swap()
	}
	// The rules turn an eqtype round for a goal that has a dual, but not for one without.
	if isMirror(own.Left) && isMirror(own.Right) {
		own.Pair = own.With(own.Left.Dual(w.m), own.Right.Dual(w.m))
		if own.Subtype {
			own.Pair = own.Swap()
		}
	}
	w.polish(&own)
	if own.Constraint != logic.False {
		w.declare(w.equation(&own))
	}
}

func isMirror(t *term.Term) bool {
	if t.Node == nil {
		return false
	}
	_, mirrored := t.Node.Original()
	return mirrored
}

// outline adds the closures of d. Under the paper's rules def uses one
// closure, so those that worked together are also joined into one.
func (w *writer) outline(d prove.Outline, swapped bool) {
	for _, c := range d.Closures {
		w.closure(c, swapped)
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
			w.m.Spend(len(uses[p]))
			if !slices.Contains(uses[p], use) {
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
		w.closure(&kernel.Closure{Pair: p.Pair, Constraint: logic.Or(covers...)}, swapped)
	}
}

func (w *writer) equation(c *kernel.Closure) signature.Equation {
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
		e.Vars = append(e.Vars, names.Of(v))
		if v.Signed() {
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
