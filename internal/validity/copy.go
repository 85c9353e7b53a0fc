package validity

import (
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/types"
)

// Copy returns a Decl that shares no tree with d. If rename is not nil, it is
// applied to every defined name. A part that is cyclic or too deep becomes nil.
func (d *Decl) Copy(rename func(string) string) *Decl {
	c := copier{rename: rename}
	result := *d
	result.TypeVars, result.Vars = slices.Clone(d.TypeVars), slices.Clone(d.Vars)
	result.Constraint = c.prop(d.Constraint)
	c.Guard = traversal.Guard{} // validity counts the constraint and the types apart
	result.Parts = make([]types.Type, len(d.Parts))
	for i, part := range d.Parts {
		result.Parts[i] = c.typ(part)
	}
	if rename != nil && !d.Equation {
		result.Name = rename(d.Name)
	}
	return &result
}

// Instantiate returns a copy of body with arguments in place of parameters.
func Instantiate(body types.Type, typeVars []types.Var, args []types.Type, vars []arith.Var, indices []arith.Expr) types.Type {
	var with types.Substitution
	for i, a := range typeVars {
		if args[i] != a {
			if with.Types == nil {
				with.Types = map[types.Var]types.Type{}
			}
			with.Types[a] = args[i]
		}
	}
	for i, x := range vars {
		if indices[i] != x {
			if with.Indices == nil {
				with.Indices = map[arith.Var]arith.Expr{}
			}
			with.Indices[x] = indices[i]
		}
	}
	var c copier
	return types.Subst(c.typ(body), with)
}

type copier struct {
	traversal.Guard
	rename func(string) string
	copies map[fmt.Stringer]fmt.Stringer // from a node to its copy
}

// node copies the struct behind old, and has fill replace its children. Once a
// tree has proved large, what is shared is copied once.
func node[T any, P interface {
	*T
	fmt.Stringer
}](c *copier, old P, fill func(P)) P {
	const small = 512
	if old == nil {
		return nil
	}
	if c.copies != nil {
		if done, ok := c.copies[old].(P); ok {
			return done
		}
	}
	if !c.Enter() {
		return nil
	}
	result := *old
	fill(&result)
	c.Leave()
	if c.Nodes() > small {
		if c.copies == nil {
			c.copies = map[fmt.Stringer]fmt.Stringer{}
		}
		c.copies[old] = P(&result)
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
	}
	return t
}

func (c *copier) named(t *types.Named) {
	if c.rename != nil {
		t.Name = c.rename(t.Name)
	}
	t.TypeArgs, t.Indices = slices.Clone(t.TypeArgs), slices.Clone(t.Indices)
	for i, arg := range t.TypeArgs {
		t.TypeArgs[i] = c.typ(arg)
	}
	for i, index := range t.Indices {
		t.Indices[i] = c.expr(index)
	}
}

func (c *copier) expr(e arith.Expr) arith.Expr {
	switch e := e.(type) {
	case *arith.Binary:
		return node(c, e, func(e *arith.Binary) { e.Left, e.Right = c.expr(e.Left), c.expr(e.Right) })
	case *arith.Negation:
		return node(c, e, func(e *arith.Negation) { e.Operand = c.expr(e.Operand) })
	}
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
