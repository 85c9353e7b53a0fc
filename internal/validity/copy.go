package validity

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/types"
)

// Copy returns a Decl that shares no tree with d. If rename is not nil, it is
// applied to every defined name. A part that is cyclic or too deep becomes nil.
func (d *Decl) Copy(rename func(string) string) *Decl {
	result := *d
	result.Parts = slices.Clone(d.Parts)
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

// A copier copies trees, and a large part that they share only once.
type copier struct {
	traversal.Guard
	onUse func(*types.Named) // if set, sees each new use before its arguments are copied

	copies      map[fmt.Stringer]fmt.Stringer // from a node to its copy
	forgettable int                           // counts the nodes that lie below none in copies
	sharing     bool                          // a node has been met twice, and since then each is remembered

	// inBulk says that the copies will live and die together, as those of a signature
	// do. The most common nodes and lists are then allocated many at a time.
	inBulk      bool
	choices     small.Slab[types.Choice]
	channels    small.Slab[types.Channel]
	guards      small.Slab[types.Guard]
	uses        small.Slab[types.Named]
	binaries    small.Slab[arith.Binary]
	comparisons small.Slab[arith.Comparison]
	branchLists small.Slab[types.Branch]
	typeLists   small.Slab[types.Type]
	exprLists   small.Slab[arith.Expr]

	typeVars latestList[types.Var]
	vars     latestList[arith.Var]
	common   *common // nil unless the copies are to share their small arithmetic
}

// worthRemembering is the size up to which a part is as quickly copied again.
const worthRemembering = 32

// detach replaces all that d points to by copies, but for the list of its parts.
func (c *copier) detach(d *Decl) {
	d.TypeVars = c.typeVars.of(d.TypeVars)
	d.Vars = c.vars.of(d.Vars)
	d.Sorts = slices.Clone(d.Sorts)
	d.Below = slices.Clone(d.Below)
	if d.Constraint != nil {
		d.Constraint = c.prop(d.Constraint)
	}
	for i, part := range d.Parts {
		d.Parts[i] = c.typ(part)
	}
}

// forget lets the next declaration share no part with those before it.
func (c *copier) forget() {
	c.copies = nil
	c.sharing = false
}

// earlier returns the copy of a node, or nil if none is remembered.
func (c *copier) earlier(node fmt.Stringer) fmt.Stringer {
	if !isPointer(node) {
		return nil
	}
	done := c.copies[node]
	c.sharing = c.sharing || done != nil
	return done
}

// isPointer reports whether a node is fit to be the key of a map.
func isPointer(node fmt.Stringer) bool { return reflect.ValueOf(node).Kind() == reflect.Pointer }

// leave ends a node at whose start c.forgettable was before, and reports whether to remember it.
func (c *copier) leave(before int) bool {
	c.Leave()
	c.forgettable++
	return c.sharing || c.forgettable-before > worthRemembering
}

func (c *copier) remember(node, result fmt.Stringer, before int) {
	if !isPointer(node) {
		return
	}
	if c.copies == nil {
		c.copies = map[fmt.Stringer]fmt.Stringer{}
	}
	c.copies[node] = result
	c.forgettable = before + 1
}

// fresh returns room for a node.
func fresh[T any](c *copier, slab *small.Slab[T]) *T {
	if c.inBulk {
		return slab.New()
	}
	return new(T)
}

// freshList returns room for a copy of a list, which is nil if the list is.
func freshList[T any](c *copier, slab *small.Slab[T], list []T) []T {
	switch {
	case list == nil:
		return nil
	case c.inBulk && len(list) > 0:
		return slab.Take(len(list))
	}
	return make([]T, len(list))
}

func (c *copier) typ(t types.Type) types.Type {
	switch t.(type) {
	case types.Unit, types.Var, nil:
		c.forgettable++
		return t
	}
	if c.copies != nil {
		if done, ok := c.earlier(t).(types.Type); ok {
			return done
		}
	}
	if !c.Enter() {
		return nil
	}
	before := c.forgettable
	result := c.typeNode(t)
	if c.leave(before) {
		c.remember(t, result, before)
	}
	return result
}

// typeNode copies one node and its children. It returns as it is what is no node.
func (c *copier) typeNode(t types.Type) types.Type {
	switch t := t.(type) {
	case *types.Named:
		if t != nil {
			return c.named(t)
		}
	case *types.Choice:
		if t != nil {
			return c.choice(t)
		}
	case *types.Channel:
		if t != nil {
			n := fresh(c, &c.channels)
			n.Polarity = t.Polarity
			n.Payload = c.typ(t.Payload)
			n.Next = c.typ(t.Next)
			return n
		}
	case *types.Guard:
		if t != nil {
			n := fresh(c, &c.guards)
			n.Polarity = t.Polarity
			n.Cond = c.prop(t.Cond)
			n.Next = c.typ(t.Next)
			return n
		}
	default:
		return c.rareTypeNode(t)
	}
	return t
}

// rareTypeNode is apart from typeNode to keep the frames of the usual recursion small.
func (c *copier) rareTypeNode(t types.Type) types.Type {
	if v := reflect.ValueOf(t); v.Kind() != reflect.Pointer || v.IsNil() {
		return t
	}
	switch t := t.(type) {
	case *types.IndexQuantifier:
		return &types.IndexQuantifier{Polarity: t.Polarity, Var: t.Var, Sort: t.Sort, Next: c.typ(t.Next)}
	case *types.TypeQuantifier:
		return &types.TypeQuantifier{Polarity: t.Polarity, Var: t.Var, Next: c.typ(t.Next)}
	case *types.Potential:
		return &types.Potential{Polarity: t.Polarity, Amount: c.expr(t.Amount), Next: c.typ(t.Next)}
	case *types.Delay:
		return &types.Delay{Amount: c.expr(t.Amount), Next: c.typ(t.Next)}
	case *types.Modal:
		return &types.Modal{Polarity: t.Polarity, Next: c.typ(t.Next)}
	case *types.Mirror:
		return &types.Mirror{Of: c.typ(t.Of)}
	case *types.IfElse:
		return &types.IfElse{Cond: c.prop(t.Cond), Then: c.typ(t.Then), Else: c.typ(t.Else)}
	case *types.Recursive:
		return &types.Recursive{
			Var: t.Var, Vars: slices.Clone(t.Vars), Sorts: slices.Clone(t.Sorts),
			First: c.exprs(t.First), Constraint: c.prop(t.Constraint), Body: c.typ(t.Body),
		}
	case *types.Recur:
		return &types.Recur{Var: t.Var, Indices: c.exprs(t.Indices)}
	}
	return t
}

func (c *copier) choice(t *types.Choice) *types.Choice {
	n := fresh(c, &c.choices)
	n.Polarity = t.Polarity
	n.Branches = freshList(c, &c.branchLists, t.Branches)
	for i, branch := range t.Branches {
		n.Branches[i] = types.Branch{Label: branch.Label, Next: c.typ(branch.Next)}
	}
	return n
}

func (c *copier) named(t *types.Named) *types.Named {
	n := fresh(c, &c.uses)
	*n = *t
	if c.onUse != nil {
		c.onUse(n)
	}
	if t.Indices != nil {
		n.Indices = c.exprs(t.Indices)
	}
	n.TypeArgs = freshList(c, &c.typeLists, t.TypeArgs)
	for i, arg := range t.TypeArgs {
		n.TypeArgs[i] = c.typ(arg)
	}
	return n
}

func (c *copier) exprs(es []arith.Expr) []arith.Expr {
	if len(es) == 1 && c.common != nil {
		return c.common.indices.of([1]arith.Expr{c.expr(es[0])})[:]
	}
	copies := freshList(c, &c.exprLists, es)
	for i, e := range es {
		copies[i] = c.expr(e)
	}
	return copies
}

func (c *copier) expr(e arith.Expr) arith.Expr {
	switch e.(type) {
	case arith.Var, arith.Const, nil:
		c.forgettable++
		return e
	}
	if c.copies != nil {
		if done, ok := c.earlier(e).(arith.Expr); ok {
			return done
		}
	}
	if !c.Enter() {
		return nil
	}
	before := c.forgettable
	result := c.exprNode(e)
	if c.leave(before) {
		c.remember(e, result, before)
	}
	return result
}

func (c *copier) exprNode(e arith.Expr) arith.Expr {
	switch e := e.(type) {
	case *arith.Binary:
		if e != nil && c.common != nil && isLeaf(e.Left) && isLeaf(e.Right) {
			return c.common.binaries.of(*e)
		}
		if e != nil {
			n := fresh(c, &c.binaries)
			n.Op = e.Op
			n.Left = c.expr(e.Left)
			n.Right = c.expr(e.Right)
			return n
		}
	case *arith.Negation:
		if e != nil {
			return &arith.Negation{Operand: c.expr(e.Operand)}
		}
	case *arith.Conditional:
		if e != nil {
			return &arith.Conditional{Cond: c.prop(e.Cond), Then: c.expr(e.Then), Else: c.expr(e.Else)}
		}
	}
	return e
}

func (c *copier) prop(p arith.Prop) arith.Prop {
	if c.copies != nil {
		if done, ok := c.earlier(p).(arith.Prop); ok {
			return done
		}
	}
	if !c.Enter() {
		return nil
	}
	before := c.forgettable
	result := c.propNode(p)
	if c.leave(before) {
		c.remember(p, result, before)
	}
	return result
}

func (c *copier) propNode(p arith.Prop) arith.Prop {
	switch p := p.(type) {
	case *arith.Comparison:
		if p != nil && c.common != nil && isLeaf(p.Left) && isLeaf(p.Right) {
			return c.common.comparisons.of(*p)
		}
		if p != nil {
			n := fresh(c, &c.comparisons)
			n.Op = p.Op
			n.Left = c.expr(p.Left)
			n.Right = c.expr(p.Right)
			return n
		}
	case *arith.Divisibility:
		if p != nil {
			return &arith.Divisibility{Divisor: p.Divisor, Operand: c.expr(p.Operand)}
		}
	case *arith.Complement:
		if p != nil {
			return &arith.Complement{Operand: c.prop(p.Operand)}
		}
	case *arith.Compound:
		if p != nil {
			return &arith.Compound{Op: p.Op, Left: c.prop(p.Left), Right: c.prop(p.Right)}
		}
	case *arith.Quantified:
		if p != nil {
			return &arith.Quantified{Op: p.Op, Var: p.Var, Sort: p.Sort, Body: c.prop(p.Body)}
		}
	}
	return p
}
