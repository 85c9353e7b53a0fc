package validity

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/types"
)

// Copy returns a Decl that shares no tree with d. If rename is not nil, it is
// applied to every defined name. A part that is cyclic or too deep becomes nil.
func (d *Decl) Copy(rename func(string) string) *Decl {
	result := *d
	c := newCopier(context.Background())
	if rename != nil {
		c.onUse = func(use *types.Named) { use.Name = rename(use.Name) }
	}
	c.detach(&result)
	if rename != nil && !d.Equation {
		result.Name = rename(d.Name)
		for i, name := range d.Below {
			result.Below[i] = rename(name)
		}
	}
	return &result
}

// EachUse calls visit on every use of a defined name in ts, at least once.
func EachUse(ts []types.Type, visit func(*types.Named)) {
	c := newCopier(context.Background())
	c.onUse = visit
	for _, t := range ts {
		c.typ(t)
	}
}

// newCopier returns a copier that stops only at a tree that is cyclic or too deep. It
// needs no limit on size, since its work is in proportion to the nodes in memory.
func newCopier(ctx context.Context) copier {
	c := copier{Guard: traversal.Guard{Context: ctx}}
	c.Allow(math.MaxInt / 2)
	return c
}

type copier struct {
	traversal.Guard
	onUse func(*types.Named) // if set, sees each new use before its arguments are copied

	copies      map[fmt.Stringer]fmt.Stringer // from a node to its copy
	forgettable int                           // counts the nodes that lie below none in copies
	sharing     bool                          // a node has been met twice, and since then each is remembered
}

// detach replaces all that d points to by copies.
func (c *copier) detach(d *Decl) {
	d.TypeVars, d.Vars, d.Sorts, d.Below = slices.Clone(d.TypeVars), slices.Clone(d.Vars), slices.Clone(d.Sorts), slices.Clone(d.Below)
	d.Constraint, d.Parts = c.prop(d.Constraint), slices.Clone(d.Parts)
	for i, part := range d.Parts {
		d.Parts[i] = c.typ(part)
	}
	d.callee.Vars, d.callee.Sorts, d.callee.Constraint = d.Vars, d.Sorts, d.Constraint
}

// node copies the struct behind old, and has fill replace its children. A large
// part that is shared is copied once.
func node[T any, P interface {
	*T
	fmt.Stringer
}](c *copier, old P, fill func(P)) P {
	const worthRemembering = 32 // a part with fewer nodes is as quickly copied again
	if old == nil {
		return nil
	}
	if c.copies != nil {
		if done, ok := c.copies[old].(P); ok {
			c.sharing = true
			return done
		}
	}
	if !c.Enter() {
		return nil
	}
	result, before := *old, c.forgettable
	fill(&result)
	c.Leave()
	c.forgettable++
	if c.sharing || c.forgettable-before > worthRemembering {
		if c.copies == nil {
			c.copies = map[fmt.Stringer]fmt.Stringer{}
		}
		c.copies[old], c.forgettable = P(&result), before+1
	}
	return &result
}

func (c *copier) typ(t types.Type) types.Type {
	switch t := t.(type) {
	case *types.Choice:
		return node(c, t, func(t *types.Choice) {
			t.Branches = slices.Clone(t.Branches)
			for i := range t.Branches {
				t.Branches[i].Next = c.typ(t.Branches[i].Next)
			}
		})
	case *types.Channel:
		return node(c, t, func(t *types.Channel) { t.Payload, t.Next = c.typ(t.Payload), c.typ(t.Next) })
	case *types.Guard:
		return node(c, t, func(t *types.Guard) { t.Cond, t.Next = c.prop(t.Cond), c.typ(t.Next) })
	case *types.IndexQuantifier:
		return node(c, t, func(t *types.IndexQuantifier) { t.Next = c.typ(t.Next) })
	case *types.TypeQuantifier:
		return node(c, t, func(t *types.TypeQuantifier) { t.Next = c.typ(t.Next) })
	case *types.Potential:
		return node(c, t, func(t *types.Potential) { t.Amount, t.Next = c.expr(t.Amount), c.typ(t.Next) })
	case *types.Delay:
		return node(c, t, func(t *types.Delay) { t.Amount, t.Next = c.expr(t.Amount), c.typ(t.Next) })
	case *types.Modal:
		return node(c, t, func(t *types.Modal) { t.Next = c.typ(t.Next) })
	case *types.Named:
		return node(c, t, c.named)
	case *types.Mirror:
		return node(c, t, func(t *types.Mirror) { t.Of = c.typ(t.Of) })
	case *types.IfElse:
		return node(c, t, func(t *types.IfElse) {
			t.Cond = c.prop(t.Cond)
			t.Then = c.typ(t.Then)
			t.Else = c.typ(t.Else)
		})
	case *types.Recursive:
		return node(c, t, func(t *types.Recursive) {
			t.Vars, t.Sorts, t.First = slices.Clone(t.Vars), slices.Clone(t.Sorts), c.exprs(t.First)
			t.Constraint, t.Body = c.prop(t.Constraint), c.typ(t.Body)
		})
	case *types.Recur:
		return node(c, t, func(t *types.Recur) { t.Indices = c.exprs(t.Indices) })
	}
	c.forgettable++
	return t
}

func (c *copier) named(t *types.Named) {
	if c.onUse != nil {
		c.onUse(t)
	}
	t.TypeArgs, t.Indices = slices.Clone(t.TypeArgs), c.exprs(t.Indices)
	for i, arg := range t.TypeArgs {
		t.TypeArgs[i] = c.typ(arg)
	}
}

func (c *copier) exprs(es []arith.Expr) []arith.Expr {
	es = slices.Clone(es)
	for i, e := range es {
		es[i] = c.expr(e)
	}
	return es
}

func (c *copier) expr(e arith.Expr) arith.Expr {
	switch e := e.(type) {
	case *arith.Binary:
		return node(c, e, func(e *arith.Binary) { e.Left, e.Right = c.expr(e.Left), c.expr(e.Right) })
	case *arith.Negation:
		return node(c, e, func(e *arith.Negation) { e.Operand = c.expr(e.Operand) })
	case *arith.Conditional:
		return node(c, e, func(e *arith.Conditional) { e.Cond, e.Then, e.Else = c.prop(e.Cond), c.expr(e.Then), c.expr(e.Else) })
	}
	c.forgettable++
	return e
}

func (c *copier) prop(p arith.Prop) arith.Prop {
	switch p := p.(type) {
	case *arith.Comparison:
		return node(c, p, func(p *arith.Comparison) { p.Left, p.Right = c.expr(p.Left), c.expr(p.Right) })
	case *arith.Divisibility:
		return node(c, p, func(p *arith.Divisibility) { p.Operand = c.expr(p.Operand) })
	case *arith.Complement:
		return node(c, p, func(p *arith.Complement) { p.Operand = c.prop(p.Operand) })
	case *arith.Compound:
		return node(c, p, func(p *arith.Compound) { p.Left, p.Right = c.prop(p.Left), c.prop(p.Right) })
	case *arith.Quantified:
		return node(c, p, func(p *arith.Quantified) { p.Body = c.prop(p.Body) })
	}
	return p
}
