package transcript

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A Source is what a transcript is written from.
type Source struct {
	Query *term.Node      // the Root of its statement
	Claim *kernel.Closure // one of the derivations lists it
	// Derivations have the proofs of all that the claim rests on, each after those whose closures it uses.
	Derivations []kernel.Derivation
	// Text returns that of an eqtype.
	Text func(*validity.Decl) string
}

type writer struct {
	Source
	m *budget.Meter
	t Transcript

	closures  map[*kernel.Closure]Ref
	nodes     map[*term.Node]Ref
	parts     map[*term.Node]int
	equations map[*validity.Decl]Ref
	terms     map[*term.Term]Ref
	formulas  map[*logic.Formula]Ref
	proofs    []kernel.Proof // those that have a Ref
}

// Write returns the transcript of the claim and of the closures that it needs. It
// unwinds if the meter runs out, or if the source lacks something.
func Write(m *budget.Meter, source Source) *Transcript {
	w := writer{
		Source: source, m: m, closures: map[*kernel.Closure]Ref{}, nodes: map[*term.Node]Ref{}, parts: map[*term.Node]int{},
		equations: map[*validity.Decl]Ref{}, terms: map[*term.Term]Ref{}, formulas: map[*logic.Formula]Ref{logic.True: 0},
	}
	for _, x := range source.Query.Indices {
		w.t.Vars = append(w.t.Vars, arith.Var(x.Name))
	}
	for i, d := range needed(m, source) {
		w.closures[d.Closure] = Ref(i + 1)
		w.t.Closures = append(w.t.Closures, w.closure(d))
	}
	for len(w.t.Proofs) < len(w.proofs) {
		w.t.Proofs = append(w.t.Proofs, w.rule(w.proofs[len(w.t.Proofs)]))
	}
	w.t.Claim = w.closures[source.Claim]
	return &w.t
}

// needed returns the closures that the claim rests on, in the order of the derivations.
func needed(m *budget.Meter, source Source) []kernel.Derived {
	var all []kernel.Derived
	position := map[*kernel.Closure]int{}
	for _, derivation := range source.Derivations {
		m.Spend(2 * len(derivation.Closures))
		for _, d := range derivation.Closures {
			if _, again := position[d.Closure]; !again {
				position[d.Closure] = len(all)
				all = append(all, d)
			}
		}
	}
	reached := map[*kernel.Closure]bool{}
	stack := []kernel.Proof{&kernel.Def{Uses: []kernel.Use{{Closure: source.Claim}}}}
	for len(stack) > 0 {
		m.Spend(2)
		proof := stack[len(stack)-1]
		stack = appendPremises(stack[:len(stack)-1], proof)
		def, _ := proof.(*kernel.Def)
		for i := 0; def != nil && i < len(def.Uses); i++ {
			c := def.Uses[i].Closure
			at, listed := position[c]
			if !listed {
				m.Exceed("a closure without a proof")
			}
			if !reached[c] {
				reached[c] = true
				stack = append(stack, all[at].Proof)
			}
		}
	}
	return slices.DeleteFunc(all, func(d kernel.Derived) bool { return !reached[d.Closure] })
}

func appendPremises(list []kernel.Proof, proof kernel.Proof) []kernel.Proof {
	switch proof := proof.(type) {
	case *kernel.Unfold:
		return append(list, proof.Parts...)
	case kernel.Cases:
		return append(list, proof.Proofs...)
	case *kernel.Refl:
		return append(list, proof.Arguments...)
	case kernel.Hyp:
		return append(list, proof.Left, proof.Right)
	case *kernel.Def:
		for _, use := range proof.Uses {
			list = append(append(list, use.Premises...), use.Left, use.Right)
		}
	}
	return list
}

func (w *writer) closure(d kernel.Derived) Closure {
	return Closure{
		Pair: w.pair(d.Pair), Constraint: w.formula(d.Constraint), Premises: each(d.Premises, w.pair),
		Vars: int32(d.Vars), TypeVars: int32(d.Types), Proof: w.proof(d.Proof),
	}
}

func (w *writer) pair(p kernel.Pair) Pair { return Pair{w.term(p.Left), w.term(p.Right), p.Subtype} }

// proof gives a proof its place. It is written when those before it have been.
func (w *writer) proof(p kernel.Proof) Ref {
	if p == nil {
		return 0
	}
	w.m.Spend(8)
	w.proofs = append(w.proofs, p)
	return Ref(len(w.proofs))
}

func (w *writer) rule(p kernel.Proof) Proof {
	switch p := p.(type) {
	case *kernel.Unfold:
		return Proof{Rule: ruleUnfold, Proofs: each(p.Parts, w.proof)}
	case kernel.Cases:
		return Proof{Rule: ruleCases, Conditions: each(p.Conditions, w.formula), Proofs: each(p.Proofs, w.proof)}
	case *kernel.Refl:
		return Proof{Rule: ruleRefl, Proofs: each(p.Arguments, w.proof)}
	case *kernel.Def:
		return Proof{Rule: ruleDef, Uses: each(p.Uses, w.use)}
	case kernel.Hyp:
		return Proof{Rule: ruleHyp, Premise: p.Premise, Link: w.link(p.Link)}
	default:
		return Proof{Rule: ruleAbsurd}
	}
}

func (w *writer) use(u kernel.Use) Use {
	use := Use{Closure: w.closures[u.Closure], Premises: each(u.Premises, w.proof), Link: w.link(u.Link)}
	for _, b := range u.Indices {
		use.Indices = append(use.Indices, IndexBinding{variable(b.Var), w.poly(b.Value)})
	}
	for _, b := range u.Types {
		use.Types = append(use.Types, TypeBinding{int32(b.Var), w.term(b.Value)})
	}
	return use
}

func (w *writer) link(l kernel.Link) Link {
	return Link{l.Swapped, l.Dual, w.proof(l.Left), w.proof(l.Right)}
}

func (w *writer) term(t *term.Term) Ref {
	if ref, known := w.terms[t]; known {
		return ref
	}
	w.m.Spend(8)
	written := Term{Delay: w.poly(t.Delay()), Args: each(t.Args, w.term), Indices: each(t.Indices, w.poly), Var: int32(t.Var), Dual: t.Mirrored}
	if t.Node != nil {
		written.Node = w.node(t.Node)
	}
	w.t.Terms = append(w.t.Terms, written)
	w.terms[t] = Ref(len(w.t.Terms))
	return w.terms[t]
}

func (w *writer) node(n *term.Node) Ref {
	if ref, known := w.nodes[n]; known {
		return ref
	}
	original, mirrored := n.Original()
	written := Node{Dual: mirrored, Part: w.part(original)}
	switch {
	case n.Builtin:
		written.Builtin = builtins[slices.IndexFunc(builtins, func(b builtin) bool { return b.node == original })].name
	case n.Decl == nil:
	case n.Decl.Equation:
		written.Equation = w.equation(n.Decl)
	default:
		written.Definition = n.Decl.Name
	}
	w.t.Nodes = append(w.t.Nodes, written)
	w.nodes[n] = Ref(len(w.t.Nodes))
	return w.nodes[n]
}

func (w *writer) part(n *term.Node) int {
	if part, known := w.parts[n]; known || n.Builtin {
		return part
	}
	root := n
	for root.Parent != nil {
		root = root.Parent
	}
	if root.Decl == nil && root != w.Query {
		w.m.Exceed("a part of another query")
	}
	for i, part := range desugar.Parts(w.m, root) {
		w.parts[part] = i
	}
	return w.parts[n]
}

func (w *writer) equation(d *validity.Decl) Ref {
	if w.equations[d] == 0 {
		w.t.Equations = append(w.t.Equations, w.Text(d))
		w.equations[d] = Ref(len(w.t.Equations))
	}
	return w.equations[d]
}

func (w *writer) formula(f *logic.Formula) Ref {
	if ref, known := w.formulas[f]; known {
		return ref
	}
	w.m.Spend(8)
	written := Formula{Op: ops[f.Op], Poly: w.poly(f.Poly)}
	if f.Op == logic.OpExists || f.Op == logic.OpForall {
		fresh := poly.Numbered(f.Width(), f.Var.Signed())
		written.Var = variable(fresh)
		written.Args = []Ref{w.formula(f.Open(w.m, poly.Of(fresh)))}
	} else {
		written.Args = each(f.Args, w.formula)
	}
	if !f.Divisor.IsZero() {
		written.Divisor = f.Divisor.Big()
	}
	w.t.Formulas = append(w.t.Formulas, written)
	w.formulas[f] = Ref(len(w.t.Formulas))
	return w.formulas[f]
}

func (w *writer) poly(p poly.Poly) Poly {
	w.m.Spend(2 * p.Cost())
	written := Poly{}
	for _, t := range p.Terms {
		written = append(written, Monomial{t.Coef.Big(), each(t.Mono.AppendVars(nil), variable)})
	}
	if !p.Const.IsZero() {
		written = append(written, Monomial{Times: p.Const.Big()})
	}
	return written
}

func variable(v poly.Var) Var {
	if v.Signed() {
		return Var(-1 - v.Index())
	}
	return Var(v.Index())
}

func each[S, T any](list []S, f func(S) T) (images []T) {
	for _, element := range list {
		images = append(images, f(element))
	}
	return images
}
