package transcript

import (
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A Setting is what the names in a transcript refer to.
type Setting struct {
	Table     *validity.Table
	Query     *term.Node   // the Root of its statement
	Equations []*term.Node // those of the transcript's
	Silent    bool
}

type reader struct {
	Setting
	s *term.Store

	parts    map[*term.Node][]*term.Node
	nodes    []*term.Node
	terms    []*term.Term
	formulas []*logic.Formula
	heights  []int // of the formulas
	closures []*kernel.Closure
	proofs   []kernel.Proof // nil for one that is not made yet, or has its place already
}

// maxNumber bounds the number of a variable, well below where sums of two would overflow.
const maxNumber = poly.MaxWidth / 4

// Read returns the derivation of a transcript, and its claim. It unwinds with a
// [budget.LimitError] if the transcript is malformed, or does not fit the setting.
func (t *Transcript) Read(s *term.Store, setting Setting) (d kernel.Derivation, claim *kernel.Closure) {
	r := reader{Setting: setting, s: s, parts: map[*term.Node][]*term.Node{}}
	r.nodes = each(t.Nodes, r.node)
	for _, written := range t.Terms {
		r.terms = append(r.terms, r.term(written))
	}
	for _, written := range t.Formulas {
		r.addFormula(written)
	}
	r.closures = each(t.Closures, r.closure)
	r.proofs = make([]kernel.Proof, len(t.Proofs))
	for i, written := range slices.Backward(t.Proofs) {
		r.proofs[i] = r.rule(written)
	}
	for i, written := range t.Closures {
		d.Closures = append(d.Closures, kernel.Derived{Closure: r.closures[i], Proof: r.proof(written.Proof)})
	}
	return d, at(&r, r.closures, t.Claim)
}

func (r *reader) require(holds bool, what string) {
	r.s.Spend(2)
	if !holds {
		r.s.Exceed(what)
	}
}

func at[T any](r *reader, table []T, ref Ref) T {
	r.require(1 <= ref && int(ref) <= len(table), "a reference to nothing")
	return table[ref-1]
}

func (r *reader) node(written Node) *term.Node {
	root := r.Query
	switch {
	case written.Builtin != "":
		root = at(r, builtins, Ref(1+slices.IndexFunc(builtins, func(b builtin) bool { return b.name == written.Builtin }))).node
	case written.Equation != 0:
		root = at(r, r.Equations, written.Equation)
	case written.Definition != "":
		decl := r.Table.Lookup(written.Definition)
		r.require(decl != nil, "a name without a definition")
		root = desugar.Node(r.s.Meter, decl)
	}
	if r.parts[root] == nil {
		r.parts[root] = desugar.Parts(r.s.Meter, root)
	}
	r.require(0 <= written.Part && written.Part < len(r.parts[root]), "a part that is not there")
	n := r.parts[root][written.Part]
	r.require(n.Form != term.Projection && (n.Parent != nil || !n.InStatement()), "a name that is no type")
	if written.Dual {
		return n.Mirror(r.s.Meter)
	}
	return n
}

func (r *reader) term(written Term) *term.Term {
	var t *term.Term
	if written.Node == 0 {
		t = term.Variable(r.typeVar(written.Var))
	} else {
		n := at(r, r.nodes, written.Node)
		r.require(len(written.Args) == len(n.Variance) && len(written.Indices) == n.Params(), "a name with other parameters")
		t = r.s.Apply(n, each(written.Args, r.termAt), each(written.Indices, r.poly))
	}
	if written.Dual {
		t = r.s.Dual(t)
	}
	return r.s.Later(t, r.poly(written.Delay))
}

func (r *reader) termAt(ref Ref) *term.Term { return at(r, r.terms, ref) }

func (r *reader) typeVar(number int32) term.TypeVar {
	r.require(-maxNumber < number && number < maxNumber, "a variable whose number is out of range")
	return term.TypeVar(number)
}

func (r *reader) variable(v Var) poly.Var {
	r.require(-maxNumber < v && v < maxNumber, "a variable whose number is out of range")
	if v < 0 {
		return poly.Numbered(int(-1-v), true)
	}
	return poly.Numbered(int(v), false)
}

func (r *reader) number(n *big.Int) num.Int {
	r.require(n != nil && n.BitLen() <= budget.MaxBits, "a number that is missing or too long")
	return num.FromBig(n)
}

func (r *reader) poly(written Poly) poly.Poly {
	var sum poly.Builder
	for _, monomial := range written {
		r.require(len(monomial.Vars) <= budget.MaxDegree, "a polynomial of too high a degree")
		sum.Add(r.s.Meter, num.Of(1), poly.Product(r.number(monomial.Times), each(monomial.Vars, r.variable)...))
	}
	return sum.Poly(r.s.Meter)
}

func (r *reader) addFormula(written Formula) {
	args := each(written.Args, r.formula)
	height := 0
	for i, ref := range written.Args {
		r.s.Spend(args[i].Size())
		if ref != 0 {
			height = max(height, r.heights[ref-1]+1)
		}
	}
	r.require(height <= budget.MaxDepth, "a formula that is nested too deeply")
	r.heights = append(r.heights, height)
	r.formulas = append(r.formulas, r.connect(written, args))
}

func (r *reader) connect(written Formula, args []*logic.Formula) *logic.Formula {
	m := r.s.Meter
	r.require(slices.Contains(ops, written.Op), "an unknown form of formula")
	switch op := logic.Op(slices.Index(ops, written.Op)); op {
	case logic.OpTrue, logic.OpFalse:
		return logic.Bool(op == logic.OpTrue)
	case logic.OpAnd, logic.OpOr:
		return logic.Join(op, args)
	case logic.OpExists:
		return logic.Exists(m, r.variable(written.Var), logic.And(args...))
	case logic.OpForall:
		return logic.Forall(m, r.variable(written.Var), logic.And(args...))
	case logic.OpDiv, logic.OpNotDiv:
		return logic.Charged(m, op, r.number(written.Divisor), r.poly(written.Poly))
	default:
		return logic.Charged(m, op, num.Int{}, r.poly(written.Poly))
	}
}

func (r *reader) formula(ref Ref) *logic.Formula {
	if ref == 0 {
		return logic.True
	}
	return at(r, r.formulas, ref)
}

func (r *reader) pair(written Pair) kernel.Pair {
	return kernel.Pair{Left: r.termAt(written.Left), Right: r.termAt(written.Right), Subtype: written.Subtype, Silent: r.Silent}
}

func (r *reader) closure(written Closure) *kernel.Closure {
	r.require(written.Vars >= 0 && written.TypeVars >= 0, "a negative count of variables")
	return &kernel.Closure{
		Pair: r.pair(written.Pair), Constraint: r.formula(written.Constraint), Premises: each(written.Premises, r.pair),
		Scope: kernel.Scope{Vars: int(written.Vars), Types: term.TypeVar(written.TypeVars)},
	}
}

// proof hands out each proof only once. The kernel checks one as often as it occurs, so
// with sharing a few lines could stand for exponentially many rules.
func (r *reader) proof(ref Ref) kernel.Proof {
	if ref == 0 {
		return nil
	}
	proof := at(r, r.proofs, ref)
	r.require(proof != nil, "a proof that serves twice, or comes before its conclusion")
	r.proofs[ref-1] = nil
	return proof
}

func (r *reader) rule(written Proof) kernel.Proof {
	proofs := each(written.Proofs, r.proof)
	switch written.Rule {
	case ruleUnfold:
		return &kernel.Unfold{Parts: proofs}
	case ruleCases:
		return kernel.Cases{Conditions: each(written.Conditions, r.formula), Proofs: proofs}
	case ruleRefl:
		return &kernel.Refl{Arguments: proofs}
	case ruleDef:
		return &kernel.Def{Uses: each(written.Uses, r.use)}
	case ruleHyp:
		return kernel.Hyp{Premise: written.Premise, Link: r.link(written.Link)}
	}
	r.require(written.Rule == ruleAbsurd, "an unknown rule")
	return kernel.Absurd{}
}

func (r *reader) use(written Use) kernel.Use {
	use := kernel.Use{Closure: at(r, r.closures, written.Closure), Premises: each(written.Premises, r.proof), Link: r.link(written.Link)}
	for _, b := range written.Indices {
		use.Indices = append(use.Indices, kernel.Binding[poly.Var, poly.Poly]{Var: r.variable(b.Var), Value: r.poly(b.Value)})
	}
	for _, b := range written.Types {
		use.Types = append(use.Types, kernel.Binding[term.TypeVar, *term.Term]{Var: r.typeVar(b.Var), Value: r.termAt(b.Value)})
	}
	return use
}

func (r *reader) link(written Link) kernel.Link {
	return kernel.Link{Swapped: written.Swapped, Dual: written.Dual, Left: r.proof(written.Left), Right: r.proof(written.Right)}
}
