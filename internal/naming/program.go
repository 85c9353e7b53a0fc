package naming

import (
	"context"
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Program is a signature after the naming pass, which reaches a definition
// when it is first needed. It may be shared between goroutines.
type Program struct{ Table *validity.Table }

// finished returns the node of a definition, or nil if the pass has not reached it.
func finished(def *validity.Decl) *Node {
	n, _ := def.Named.Load().(*Node)
	return n
}

var (
	spareBatches small.Spare[batch]
	spareQueries small.Spare[query]
)

// definitionSteps bounds the multiplying out of one definition's polynomials.
// No query is charged for that, or its steps would depend on earlier ones.
const definitionSteps = 20_000_000

// Node returns the node of a definition. The error is that of the context, or
// a [*budget.LimitError].
func (p Program) Node(ctx context.Context, def *validity.Decl) (*Node, error) {
	if n := finished(def); n != nil {
		return n, nil
	}
	p.Table.Naming.Lock()
	defer p.Table.Naming.Unlock()
	b := spareBatches.Get()
	defer spareBatches.Put(b)
	b.Program = p
	b.pass.m, b.pass.resolver = &b.meter, b
	var result *Node
	err := b.run(ctx, func() { result = b.declare(def) })
	for i := 0; i < len(b.queue) && err == nil; i++ {
		if err = b.run(ctx, func() { b.define(b.queue[i]) }); err == nil && i%64 == 0 {
			err = ctx.Err()
		}
	}
	if err != nil {
		return nil, err
	}
	settle(b.pass.nodes)
	for _, n := range b.queue {
		n.Def.Named.Store(n)
	}
	return result, nil
}

// A batch names one definition and all that it reaches, which none may see
// before their variances are settled.
type batch struct {
	Program
	pass  pass
	meter budget.Meter
	fresh small.Memo[*validity.Decl, *Node]
	queue []*Node
}

func (b *batch) run(ctx context.Context, f func()) error {
	b.meter.Reset(ctx, definitionSteps)
	err := b.meter.Run(f)
	if errors.Is(err, budget.ErrSpent) {
		return &budget.LimitError{What: "work to multiply out one definition"}
	}
	return err
}

func (b *batch) declare(def *validity.Decl) *Node {
	if n := finished(def); n != nil {
		return n
	}
	if n, ok := b.fresh.Get(def); ok {
		return n
	}
	n := &Node{
		Def: def, TypeVars: def.TypeVars, Vars: def.Vars, Variance: make([]Variance, len(def.TypeVars)),
		Join: true, id: num.Mix(uint64(def.Serial), 1<<40),
	}
	if delays, _ := validity.SplitDelays(def.Body()); len(delays) > 0 {
		n.lead = &poly.Poly{}
		for _, e := range delays {
			*n.lead = n.lead.Add(lower.Expr(&b.meter, e, byPosition(def.Vars)))
		}
	}
	if n.Plain() && n.lead == nil {
		n.self = NewTerm(poly.Poly{}, n, nil, nil)
		n.self.shared = true
	}
	b.fresh.Put(def, n)
	b.queue = append(b.queue, n)
	return n
}

func (b *batch) resolve(name string) *Node { return b.declare(b.Table.Lookup(name)) }

func byPosition(vars []arith.Var) func(arith.Var) poly.Poly {
	return func(x arith.Var) poly.Poly { return poly.Of(poly.Var(slices.Index(vars, x))) }
}

func (b *batch) define(n *Node) {
	b.pass.begin(n.TypeVars, n.Vars)
	b.pass.nextID = n.id
	_, head := validity.SplitDelays(n.Def.Body())
	b.pass.fill(n, head)
}

// A Statement is some types under a constraint, after the naming pass.
// Variable i is Vars[i], and type variable -1-i is TypeVars[i].
type Statement struct {
	Vars       []arith.Var
	TypeVars   []types.Var
	Constraint *logic.Formula
	Terms      []*Term
}

// Name runs the pass on valid types.
func (p Program) Name(ctx context.Context, m *budget.Meter, vars []arith.Var, constraint arith.Prop, ts []types.Type) Statement {
	q := spareQueries.Get()
	defer spareQueries.Put(q)
	q.program, q.ctx = p, ctx
	q.m, q.resolver = m, q
	q.begin(nil, slices.Clone(vars))
	return q.statement(constraint, ts)
}

// A query names types that are no part of the signature.
type query struct {
	pass
	program Program
	ctx     context.Context
}

func (q *query) resolve(name string) *Node {
	n, err := q.program.Node(q.ctx, q.program.Table.Lookup(name))
	if err != nil {
		q.m.Exceed(limitOf(err))
	}
	return n
}

func (p *pass) statement(constraint arith.Prop, ts []types.Type) Statement {
	s := Statement{Vars: p.params, Constraint: lower.Prop(p.m, constraint, p.index), Terms: make([]*Term, len(ts))}
	for i, t := range ts {
		s.Terms[i] = p.term(t)
	}
	settle(p.nodes)
	for _, t := range s.Terms {
		t.finish()
	}
	s.TypeVars = p.free.List
	return s
}

// limitOf words an error of [Program.Node] as a limit. Callers see for
// themselves whether their context has ended.
func limitOf(err error) string {
	var limit *budget.LimitError
	if errors.As(err, &limit) {
		return limit.What
	}
	return err.Error()
}
