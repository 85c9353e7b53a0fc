// Package domain finds the values of its indices for which a name is valid. The user
// declares that for a definition. For an internal name it is the weakest condition under
// which its body is valid. Engines start their invariants from these, and certificates
// state them. Nothing here is trusted.
package domain

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Domains finds the constraints of names, and remembers them.
//
// A rec may rely on the promises around it. Those speak of variables that keep
// their values as it goes round, so what it needs of them is found once, for all
// values of its own indices, and is then asked of every node that jumps back to it.
type Domains map[key]*logic.Formula

type key struct {
	node *term.Node
	need need
}

// A need is one of the conditions on the parameters of a node.
type need uint8

const (
	declared need = iota // the constraint that the user gave a definition or a rec
	ofBody               // what its parts need, if a rec around them asks only what it declares
	ofOuter              // what a rec needs of the variables from outside it
	ofRecs               // what the recs that it jumps back to need of theirs
)

// Of returns the constraint of n, on its parameters as [term.Node.Generic] has them.
func (d Domains) Of(m *budget.Meter, n *term.Node) *logic.Formula {
	f := finder{d, term.NewStore(m)}
	defer f.Release()
	return f.of(n)
}

// Valid returns the condition under which t is a valid type.
func (d Domains) Valid(m *budget.Meter, t *term.Term) *logic.Formula {
	f := finder{d, term.NewStore(m)}
	defer f.Release()
	return f.valid(t, nil)
}

type finder struct {
	known Domains
	*term.Store
}

// A name is a node, and its generic term if that is at hand. To make the term anew
// for each node in a long chain of binders would take quadratic time.
type name struct {
	*term.Node
	generic *term.Term
}

func (f finder) of(n *term.Node) *logic.Formula {
	n, _ = n.Original()
	switch {
	case n.Builtin:
		return logic.True
	case n.IsDefinition():
		return f.get(name{Node: n}, declared)
	}
	return logic.And(f.onEntry(name{Node: n}), f.get(name{Node: n}, ofRecs))
}

// onEntry returns what an internal name needs of a use from above it.
func (f finder) onEntry(n name) *logic.Formula {
	if n.Rec == nil {
		return f.get(n, ofBody)
	}
	return logic.And(f.get(n, declared), f.get(n, ofOuter))
}

func constraintOf(n *term.Node) arith.Prop {
	if n.Rec != nil {
		return n.Rec.Constraint
	}
	return n.Decl.Constraint
}

func (f finder) get(n name, what need) *logic.Formula {
	if what == declared && constraintOf(n.Node) == nil {
		return logic.True
	}
	formula, ok := f.known[key{n.Node, what}]
	if ok {
		return formula
	}
	f.Spend(4)
	if n.generic == nil && what != ofRecs {
		f.Spend(n.Params() + len(n.Variance))
		n.generic = n.Generic()
	}
	switch what {
	case declared:
		formula = f.Prop(n.generic, nil, constraintOf(n.Node))
	case ofBody:
		formula = f.ofBody(n.generic)
	case ofOuter:
		var own []poly.Var
		for i := n.Params() - len(n.Rec.Vars); i < n.Params(); i++ {
			own = append(own, n.Param(i))
		}
		formula = f.forAll(own, logic.Implies(f.get(n, declared), f.get(n, ofBody)))
	case ofRecs:
		formula = f.ofRecs(n.Node)
	}
	f.known[key{n.Node, what}] = formula
	return formula
}

func (f finder) ofBody(t *term.Term) *logic.Formula {
	n := t.Node
	if n.Alias {
		return f.forAll(nil, f.ofPart(t, 0))
	}
	needs := make([]*logic.Formula, n.Parts())
	for i := range needs {
		needs[i] = f.ofPart(t, i)
	}
	all, locals := logic.And(needs...), piecewise.Locals{Next: n.Params()}
	var bound []poly.Var
	switch {
	case n.Form == term.Potential:
		natural := logic.NonNegative(f.Amount(t, &locals))
		all = logic.And(f.around(locals, natural), all)
	case all == logic.True:
	case n.Form == term.Guard, n.Form == term.Conditional:
		cond := f.Cond(t, &locals)
		f.Spend(cond.Size())
		all = logic.Implies(cond, needs[0])
		if n.Form == term.Conditional {
			all = logic.And(all, logic.Or(cond, needs[1]))
		}
		all = f.around(locals, all)
	case n.Form == term.IndexQuantifier:
		bound = []poly.Var{poly.Numbered(n.Params(), n.Integer)}
	}
	return f.forAll(bound, all)
}

// ofPart returns what part i of a generic term needs.
func (f finder) ofPart(t *term.Term, i int) *logic.Formula {
	n := t.Node
	locals := piecewise.Locals{Next: n.Params()}
	var part *term.Term
	switch {
	case n.Alias:
		part = f.Target(t, &locals)
	case n.Form == term.IndexQuantifier:
		part = f.UnderIndex(t, &locals, locals.Fresh(n.Integer))
	case n.Form == term.TypeQuantifier:
		part = f.UnderType(t, &locals, term.Variable(term.TypeVar(len(t.Args))))
	default:
		part = f.Child(t, &locals, i)
	}
	return f.around(locals, f.valid(part, n))
}

// around returns a formula without the locals: it holds for their values.
func (f finder) around(locals piecewise.Locals, formula *logic.Formula) *logic.Formula {
	var vars []poly.Var
	for v := range locals.All() {
		vars = append(vars, v)
	}
	if vars == nil || formula.Width() <= vars[0].Index() {
		return formula
	}
	facts := locals.Facts()
	f.Spend(facts.Size())
	formula = logic.Implies(facts, formula)
	for _, v := range slices.Backward(vars) {
		formula = logic.Forall(f.Meter, v, formula)
	}
	return formula
}

// tidySteps bounds the work to remove the quantifiers of one constraint, which
// is optional. It is about a hundredth of a second.
const tidySteps = 200_000

// forAll returns a formula for all values of vars, as simple as it can be made.
func (f finder) forAll(vars []poly.Var, formula *logic.Formula) *logic.Formula {
	m := f.Meter
	if formula == logic.True || (*solver.Facts)(nil).Entails(m, formula) {
		return logic.True
	}
	for _, v := range slices.Backward(vars) {
		formula = logic.Forall(m, v, formula)
	}
	m.Try(tidySteps, func() {
		if simple, ok := solver.Eliminate(m, formula); ok {
			formula = solver.Simplify(m, logic.True, simple)
		}
	})
	return formula
}

func (f finder) ofRecs(n *term.Node) *logic.Formula {
	recs := n.Recs
	// A Wide node lists none. It is taken to jump to the nearest, and through that to all.
	for above := n.Parent; n.Wide && above != nil && recs == nil; above = above.Parent {
		f.Spend(1)
		if above.Rec != nil {
			recs = []*term.Node{above}
		}
	}
	var needs []*logic.Formula
	for _, rec := range recs {
		need := logic.And(f.get(name{Node: rec}, ofOuter), f.get(name{Node: rec}, ofRecs))
		f.Spend(need.Size() + rec.Params() + len(rec.Variance))
		_, positions := n.Captured(rec)
		needs = append(needs, need.Subst(f.Meter, func(v poly.Var) poly.Poly { return poly.Of(n.Param(positions[v.Index()])) }))
	}
	return logic.And(needs...)
}

// valid is [Domains.Valid]. For a part of the generic term of from, it is that part's
// share of what the body needs.
func (f finder) valid(t *term.Term, from *term.Node) *logic.Formula {
	f.Spend(2)
	needs := append(make([]*logic.Formula, 0, 8), logic.NonNegative(t.Delay()))
	if t.Node == nil {
		return needs[0]
	}
	node, mirrored := t.Node.Original()
	if from != nil && from.Wide && node.Wide && (node.Rec == nil || len(node.Rec.Vars) == 0) {
		// Its arguments are the parameters of from, so it is generic itself.
		if mirrored {
			t = f.Dual(t)
		}
		return logic.And(needs[0], f.ofUse(name{node, t}, from))
	}
	f.Spend(len(t.Indices) / 2)
	for i, index := range t.Indices {
		if !node.Signed(i) {
			needs = append(needs, logic.NonNegative(index))
		}
	}
	for _, arg := range t.Args {
		needs = append(needs, f.valid(arg, from))
	}
	own := f.ofUse(name{Node: node}, from).Subst(f.Meter, func(v poly.Var) poly.Poly { return t.Indices[v.Index()] })
	return logic.And(append(needs, own)...)
}

// ofUse returns what n asks of a use in the body of from, which may be nil.
func (f finder) ofUse(n name, from *term.Node) *logic.Formula {
	switch {
	case from == nil || n.Builtin || n.IsDefinition():
		return f.of(n.Node)
	case n.Node == from, slices.Contains(from.Recs, n.Node), from.Wide && n.Wide && n.Rec != nil && n.Number < from.Number:
		return f.get(n, declared) // a rec around the use
	}
	return f.onEntry(n)
}
