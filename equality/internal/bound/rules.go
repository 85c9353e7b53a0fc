package bound

import (
	"cmp"
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/types"
)

// The rules are told for a join. A meet has the same with the parties turned round.

// generous reports whether the bound may do all that either side may. Otherwise it
// may do only what both may.
func (p pair) generous(polarity types.Polarity) bool { return (polarity == types.Send) == p.join }

func (p pair) with(side int, t suspend.Type) pair {
	p.sides[side] = t
	return p
}

func (p pair) next(left, right types.Type) pair {
	return pair{[2]suspend.Type{p.sides[0].Next(left), p.sides[1].Next(right)}, p.join}
}

// expand passes conditionals, silent promises and delays, and then a message.
func (g *product) expand(p pair) *node {
	p.sides = [2]suspend.Type{g.Head(p.sides[0]), g.Head(p.sides[1])}
	for side, t := range p.sides {
		if c, ok := t.Tree.(*types.IfElse); ok {
			return g.branch(g.Prop(t, c.Cond),
				func() *node { return g.expand(p.with(side, t.Instead(c.Then))) },
				func() *node { return g.expand(p.with(side, t.Instead(c.Else))) })
		}
	}
	if n := g.variables(p); n != nil {
		return n
	}
	if n := g.settle(p); n != nil {
		return n
	}
	if p.sides[0].Delay == nil && p.sides[1].Delay == nil {
		return g.constructors(p)
	}
	zero := arith.Int(0)
	left, right := cmp.Or(p.sides[0].Delay, zero), cmp.Or(p.sides[1].Delay, zero)
	return g.ifEqual(p, left, right, func() *node {
		return build(types.After(left, types.One), g.constructors(p.next(p.sides[0].Tree, p.sides[1].Tree)))
	})
}

// branch is [split], and also leaves out a part that earlier conditionals rule out. Two versions
// of a protocol mostly test the same, and to pair unlike branches would part their indices for good.
func (g *product) branch(cond arith.Prop, then, otherwise func() *node) *node {
	_, plain := cond.(arith.Bool)
	switch before := g.path; {
	case plain:
		return split(cond, then, otherwise)
	case g.Holds(before, cond):
		return then()
	case g.Holds(before, arith.Not(cond)):
		return otherwise()
	default:
		under := func(fact arith.Prop, part func() *node) *node {
			g.path = before.Assume(fact)
			defer func() { g.path = before }()
			return part()
		}
		return build(types.If(cond, types.One, types.One), under(cond, then), under(arith.Not(cond), otherwise))
	}
}

func (g *product) ifEqual(p pair, a, b arith.Expr, then func() *node) *node {
	return split(g.Prop(suspend.Type{}, arith.Eq(a, b)), then, func() *node { return clash(p) })
}

// settle passes a silent promise, or returns nil. Where it is broken, its side is below or above every type.
func (g *product) settle(p pair) *node {
	if !g.Silent {
		return nil
	}
	left, _ := p.sides[0].Tree.(*types.Guard)
	right, _ := p.sides[1].Tree.(*types.Guard)
	if left != nil && right != nil && p.sides[0].Sender() == p.sides[1].Sender() {
		return g.guards(p, left, right, pair{[2]suspend.Type{p.sides[0].Instead(left.Next), p.sides[1].Instead(right.Next)}, p.join})
	}
	for side, guard := range [...]*types.Guard{left, right} {
		if guard == nil {
			continue
		}
		t := p.sides[side]
		polarity, cond := t.Sender(), g.Prop(t, guard.Cond)
		kept := func() *node { return g.reach(p.with(side, t.Instead(guard.Next))) }
		if p.generous(polarity) {
			return split(cond, kept, func() *node { return only(p, 1-side) })
		}
		n := narrowed(polarity, cond, kept)
		n.copies[1-side] = false
		return n
	}
	return nil
}

// guards is the rule for two promises of one party, which lead to the pair after.
func (g *product) guards(p pair, left, right *types.Guard, after pair) *node {
	polarity := p.sides[0].Sender()
	a, b := g.Prop(p.sides[0], left.Cond), g.Prop(p.sides[1], right.Cond)
	kept := func() *node { return g.reach(after) }
	same := g.Same(a, b)
	if same {
		b = arith.True
	}
	if !p.generous(polarity) {
		n := narrowed(polarity, suspend.And(a, b), kept)
		n.copies = [2]bool{same, same}
		return n
	}
	if same {
		return build(&types.Guard{Polarity: polarity, Cond: a, Next: types.One}, ifPossible(a, kept))
	}
	one := func() *node {
		return split(a, func() *node { return only(after, 0) }, func() *node { return only(after, 1) })
	}
	return build(&types.Guard{Polarity: polarity, Cond: suspend.Or(a, b), Next: types.One}, split(suspend.And(a, b), kept, one))
}

// narrowed returns a promise that may ask for more than cond.
func narrowed(polarity types.Polarity, cond arith.Prop, kept func() *node) *node {
	n := build(&types.Guard{Polarity: polarity, Cond: cond, Next: types.One}, ifPossible(cond, kept))
	n.lenient = true
	return n
}

// ifPossible returns what follows a promise. Behind one that is false, any type will do.
func ifPossible(cond arith.Prop, kept func() *node) *node {
	if cond == arith.False {
		return &node{kind: copied, sides: [2]suspend.Type{suspend.Of(types.One)}, copies: both}
	}
	return kept()
}

// constructors is the rule for two types that begin at once with a message or an end.
func (g *product) constructors(p pair) *node {
	a, b := p.sides[0], p.sides[1]
	if !suspend.Alike(a, b) {
		return clash(p)
	}
	switch left := a.Tree.(type) {
	case *types.Choice:
		return g.choices(p, left, b.Tree.(*types.Choice))
	case *types.Guard:
		right := b.Tree.(*types.Guard)
		return g.guards(p, left, right, p.next(left.Next, right.Next))
	case *types.IndexQuantifier:
		return g.numbers(p, left, b.Tree.(*types.IndexQuantifier))
	case *types.Channel:
		right, polarity := b.Tree.(*types.Channel), a.Sender()
		payloads := pair{[2]suspend.Type{a.Apart(left.Payload), b.Apart(right.Payload)}, p.generous(polarity)}
		return build(&types.Channel{Polarity: polarity, Payload: types.One, Next: types.One}, g.reach(payloads), g.reach(p.next(left.Next, right.Next)))
	case *types.TypeQuantifier:
		right, bound := b.Tree.(*types.TypeQuantifier), types.Var(fmt.Sprint("#", g.current.id))
		p.sides = [2]suspend.Type{a.WithType(left.Var, suspend.Of(bound)), b.WithType(right.Var, suspend.Of(bound))}
		n := build(&types.TypeQuantifier{Polarity: a.Sender(), Var: bound, Next: types.One}, g.reach(p.next(left.Next, right.Next)))
		n.hint = string(left.Var)
		return n
	case *types.Potential:
		right, amount := b.Tree.(*types.Potential), g.Expr(a, left.Amount)
		return g.ifEqual(p, amount, g.Expr(b, right.Amount), func() *node {
			return build(&types.Potential{Polarity: a.Sender(), Amount: amount, Next: types.One}, g.reach(p.next(left.Next, right.Next)))
		})
	case *types.Modal:
		return build(&types.Modal{Polarity: a.Sender(), Next: types.One}, g.reach(p.next(left.Next, b.Tree.(*types.Modal).Next)))
	case *types.Named:
		return g.baseTypes(p, left.Name, b.Tree.(*types.Named).Name)
	}
	if a.Tree != b.Tree {
		return clash(p)
	}
	return &node{kind: copied, sides: p.sides, copies: both}
}

func (g *product) choices(p pair, left, right *types.Choice) *node {
	g.Meter.Spend(4 * (len(left.Branches) + len(right.Branches)))
	shell := &types.Choice{Polarity: p.sides[0].Sender()}
	n := build(shell)
	n.lenient = !p.generous(shell.Polarity)
	add := func(label string, part *node) {
		shell.Branches = append(shell.Branches, types.On(label, types.One))
		n.parts = append(n.parts, part)
	}
	alone := func(side int, b types.Branch) {
		if n.lenient {
			n.copies[side] = false
		} else {
			add(b.Label, only(p.next(b.Next, b.Next), side))
		}
	}
	unmatched := suspend.Branches(right)
	for _, b := range left.Branches {
		if other, shared := unmatched[b.Label]; shared {
			add(b.Label, g.reach(p.next(b.Next, other)))
			delete(unmatched, b.Label)
		} else {
			alone(0, b)
		}
	}
	for _, b := range right.Branches {
		if unmatched[b.Label] != nil {
			alone(1, b)
		}
	}
	if len(n.parts) == 0 {
		add(left.Branches[0].Label, clash(p)) // a choice needs a label
	}
	return n
}

func (g *product) numbers(p pair, left, right *types.IndexQuantifier) *node {
	polarity := p.sides[0].Sender()
	quantifier := func(sort arith.Sort, next func(x arith.Var, after pair) *node) *node {
		x := arith.Var(fmt.Sprint("#", g.current.id, sort))
		after := p.next(left.Next, right.Next)
		after.sides = [2]suspend.Type{after.sides[0].WithIndex(left.Var, left.Sort, x), after.sides[1].WithIndex(right.Var, right.Sort, x)}
		n := build(&types.IndexQuantifier{Polarity: polarity, Var: x, Sort: sort, Next: types.One}, next(x, after))
		n.hint = string(left.Var)
		n.copies = [2]bool{left.Sort == sort, right.Sort == sort}
		return n
	}
	onwards := func(_ arith.Var, after pair) *node { return g.reach(after) }
	switch {
	case left.Sort == right.Sort && (left.Sort == arith.Natural || p.generous(polarity) || g.Silent):
		return quantifier(left.Sort, onwards)
	case left.Sort == right.Sort:
		// There may be a bound for the naturals alone.
		return &node{kind: either, parts: []*node{quantifier(arith.Integer, onwards), quantifier(arith.Natural, onwards)}}
	case !p.generous(polarity):
		return quantifier(arith.Natural, onwards)
	}
	integer := 0
	if right.Sort == arith.Integer {
		integer = 1
	}
	return quantifier(arith.Integer, func(x arith.Var, after pair) *node {
		return split(arith.Ge(x, arith.Int(0)), func() *node { return g.reach(after) }, func() *node { return only(after, integer) })
	})
}
