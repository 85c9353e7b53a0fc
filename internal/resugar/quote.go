package resugar

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

const outOfScope = "a variable that is not in scope"

// A quoter copies the source of a node, with arguments in place of its
// parameters. So a reader sees the names, recs, duals and operators that they wrote.
type quoter struct {
	*Writer
	node *term.Node

	// The arguments by position, then the variables that have been bound since.
	typeVars bindings[*term.Term]
	vars     bindings[poly.Poly]
	recs     validity.Scope // those that begin within the copy
}

func (w *Writer) quoter(n *term.Node, args []*term.Term, indices []poly.Poly) *quoter {
	w.Meter.Spend(8 + 2*(len(args)+len(indices)))
	q := &quoter{Writer: w, node: n}
	typeVars, vars := ParamNames(n)
	for i, a := range typeVars {
		q.typeVars.push(a, args[i])
	}
	for i, x := range vars {
		q.vars.push(x, indices[i])
	}
	return q
}

func (q *quoter) typ(t types.Type) types.Type {
	if a, ok := t.(types.Var); ok {
		value, ok := q.typeVars.find(string(a))
		if !ok {
			q.Meter.Exceed(outOfScope)
		}
		return q.Tree(value)
	}
	return q.part(func() types.Type {
		switch t := t.(type) {
		case *types.Delay:
			return types.After(q.expr(t.Amount), q.typ(t.Next))
		case *types.Mirror:
			return types.Dual(q.typ(t.Of))
		case *types.Named:
			args := make([]types.Type, len(t.TypeArgs))
			for i, arg := range t.TypeArgs {
				args[i] = q.typ(arg)
			}
			return types.Instance(t.Name, args, q.quoteAll(t.Indices)...)
		case *types.Recursive:
			return q.recursive(t, q.quoteAll(t.First))
		case *types.Recur:
			return q.recur(t)
		default:
			return q.constructor(t, func(part types.Type, _ int) types.Type { return q.typ(part) })
		}
	})
}

// constructor copies t, with what below makes of each part and its position in the text.
func (q *quoter) constructor(t types.Type, below func(types.Type, int) types.Type) types.Type {
	switch t := t.(type) {
	case types.Unit:
		return t
	case *types.Choice:
		branches := slices.Clone(t.Branches)
		for i := range branches {
			branches[i].Next = below(branches[i].Next, i)
		}
		return &types.Choice{Polarity: t.Polarity, Branches: branches}
	case *types.Channel:
		return &types.Channel{Polarity: t.Polarity, Payload: below(t.Payload, 0), Next: below(t.Next, 1)}
	case *types.Guard:
		return &types.Guard{Polarity: t.Polarity, Cond: q.prop(t.Cond), Next: below(t.Next, 0)}
	case *types.IndexQuantifier:
		x := q.bindIndex(t.Var, t.Sort)
		defer q.unbindIndex()
		return &types.IndexQuantifier{Polarity: t.Polarity, Var: x, Sort: t.Sort, Next: below(t.Next, 0)}
	case *types.TypeQuantifier:
		v, name := q.Names.types.bind(string(t.Var))
		q.typeVars.push(string(t.Var), term.Variable(v))
		defer q.Names.types.unbind()
		defer q.typeVars.pop(1)
		return &types.TypeQuantifier{Polarity: t.Polarity, Var: types.Var(name), Next: below(t.Next, 0)}
	case *types.Potential:
		return &types.Potential{Polarity: t.Polarity, Amount: q.expr(t.Amount), Next: below(t.Next, 0)}
	case *types.Modal:
		return &types.Modal{Polarity: t.Polarity, Next: below(t.Next, 0)}
	case *types.IfElse:
		return &types.IfElse{Cond: q.prop(t.Cond), Then: below(t.Then, 0), Else: below(t.Else, 1)}
	default:
		q.Meter.Exceed("a form of type that cannot be written")
		return nil
	}
}

// unfold returns a part of t, whose constructor is being copied, by its position in the text.
func (q *quoter) unfold(t *term.Term, locals *piecewise.Locals, written int) *term.Term {
	switch tree := q.node.Written.(type) {
	case *types.IndexQuantifier:
		return q.store().UnderIndex(t, locals, q.vars.values[len(t.Indices)])
	case *types.TypeQuantifier:
		return q.store().UnderType(t, locals, q.typeVars.values[len(t.Args)])
	case *types.Choice:
		position, _ := t.Node.Branch(tree.Branches[written].Label)
		return q.store().Child(t, locals, position)
	default:
		return q.store().Child(t, locals, written)
	}
}

func (q *quoter) bindIndex(x arith.Var, sort arith.Sort) arith.Var {
	v, name := q.Names.indices.bind(string(x))
	q.vars.push(string(x), poly.Of(poly.Numbered(int(v), sort == arith.Integer)))
	return arith.Var(name)
}

func (q *quoter) unbindIndex() {
	q.Names.indices.unbind()
	q.vars.pop(1)
}

// recursive copies a rec, with other first values.
func (q *quoter) recursive(t *types.Recursive, first []arith.Expr) types.Type {
	rec := &types.Recursive{Var: t.Var, Sorts: slices.Clone(t.Sorts), First: first}
	for i, x := range t.Vars {
		rec.Vars = append(rec.Vars, q.bindIndex(x, validity.SortAt(t.Sorts, i)))
	}
	// If the meter stops this writer, another may try again with the same names.
	defer func() {
		for range t.Vars {
			q.unbindIndex()
		}
	}()
	if t.Constraint != nil {
		rec.Constraint = q.prop(t.Constraint)
	}
	q.recs.Push(string(t.Var))
	rec.Body = q.typ(t.Body)
	q.recs.Pop()
	return rec
}

// recur copies a use of a rec. If the rec begins outside the copy, it is written whole.
func (q *quoter) recur(t *types.Recur) types.Type {
	indices := q.quoteAll(t.Indices)
	if q.recs.Find(string(t.Var)) >= 0 {
		return &types.Recur{Var: t.Var, Indices: indices}
	}
	rec := q.node
	for ; rec.Rec == nil || rec.Rec.Var != t.Var; rec = rec.Parent {
		q.Meter.Spend(1)
		if rec.Parent == nil {
			q.Meter.Exceed(outOfScope)
		}
	}
	typePositions, indexPositions := q.node.Captured(rec)
	args := make([]*term.Term, len(rec.Variance))
	for i, position := range typePositions {
		args[i] = q.typeVars.values[position]
	}
	values := make([]poly.Poly, rec.Params()) // the rec binds the last ones anew
	for i, position := range indexPositions {
		values[i] = q.vars.values[position]
	}
	return q.quoter(rec, args, values).recursive(rec.Rec, indices)
}

func (q *quoter) index(x arith.Var) poly.Poly {
	value, ok := q.vars.find(string(x))
	if !ok {
		q.Meter.Exceed(outOfScope)
	}
	return value
}

// expr simplifies a polynomial, as in queue{4} for queue{n+1}, and leaves any other expression as it is written.
func (q *quoter) expr(e arith.Expr) arith.Expr {
	if c, isConst := e.(arith.Const); isConst {
		q.Meter.Spend(lower.Const(c).Cost() + 1)
		return e
	}
	if isPolynomial(q.Meter, e) {
		return q.Expr(lower.Expr(q.Meter, e, q.index))
	}
	return q.substitute(types.After(e, types.One), arith.FreeVars(e)).(*types.Delay).Amount
}

func isPolynomial(m *budget.Meter, e arith.Expr) bool {
	m.Spend(1)
	switch e := e.(type) {
	case *arith.Binary:
		return (e.Op == arith.OpAdd || e.Op == arith.OpSub || e.Op == arith.OpMul) && isPolynomial(m, e.Left) && isPolynomial(m, e.Right)
	case *arith.Negation:
		return isPolynomial(m, e.Operand)
	case *arith.Conditional:
		return false
	}
	return true
}

func (q *quoter) quoteAll(es []arith.Expr) []arith.Expr {
	var quoted []arith.Expr
	for _, e := range es {
		quoted = append(quoted, q.expr(e))
	}
	return quoted
}

func (q *quoter) prop(p arith.Prop) arith.Prop {
	return q.substitute(types.Assert(p, types.One), arith.FreeVars(p)).(*types.Guard).Cond
}

// substitute copies t, with their values in place of its free variables.
func (q *quoter) substitute(t types.Type, free []arith.Var) types.Type {
	values := make([]arith.Expr, len(free))
	for i, x := range free {
		q.Meter.Spend(4)
		values[i] = q.Expr(q.index(x))
	}
	return validity.Instantiate(t, nil, nil, free, values)
}
