package desugar

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// Where promises are silent, a type is settled before it is compared: aliases, promises
// and conditionals are passed until a message is next. This file checks that this ends,
// even if every promise holds, and whichever branches are taken.

// settled is what a definition keeps from one check to the next.
type settled struct {
	// exits is set once settling has been found to end for every type that the
	// definition leads to. See [settlingCheck].
	exits atomic.Pointer[[]int32]
}

// Unsettled looks for a type whose settling does not end, among all that the valid types
// ts mention, directly or not. It describes the first, as in "type idle" or "rec x in
// type door", and returns "" if there is none. The error is that of the context.
//
// Like validation, it takes time linear in what it reads, and is no part of a
// query's steps. It does not read a definition again once that has passed.
func Unsettled(ctx context.Context, table *validity.Table, context validity.Context, ts ...types.Type) (string, error) {
	c := settlingCheck{m: budget.New(ctx, math.MaxInt64)}
	var endless *term.Node
	err := c.m.Run(func() {
		// If the types are too large for this, the query will say so.
		c.m.Try(groupSteps+groupStepsPerNode*budget.MaxNodes, func() { endless = c.run(liftStatement(c.m, new(term.Room), table, nil, context, ts)[0]) })
	})
	if endless == nil {
		return "", err
	}
	for endless.Rec == nil && endless.Parent != nil {
		endless = endless.Parent
	}
	if endless.Rec == nil {
		return "type " + validity.Show(endless.Decl.Name), nil
	}
	what := "rec " + validity.Show(string(endless.Rec.Var))
	if endless.Decl != nil {
		what += " in type " + validity.Show(endless.Decl.Name)
	}
	return what, nil
}

type settlingCheck struct {
	m       *budget.Meter
	reached small.Set[*term.Node]
	shared  small.Set[*term.Arguments]
	// exits has, for each node, the type parameters at which settling it may end, to go
	// on in the argument. The list is nil while that node is being settled.
	exits map[*term.Node]*[]int32
}

// run returns a node that settling comes back to, or nil.
func (c *settlingCheck) run(root *term.Node) *term.Node {
	for _, side := range root.Body {
		c.reach(side)
	}
	for i := 0; i < len(c.reached.List); i++ { //nolint:intrange // the list grows
		n := c.reached.List[i]
		if endless := c.settle(n); endless != nil {
			return endless
		}
		for _, part := range n.Body {
			c.reach(part)
		}
		if n.Alias {
			c.reach(n.Opening.Use)
		}
	}
	for _, n := range c.reached.List {
		if kept := c.keptBy(n); kept != nil {
			kept.exits.Store(c.exitsOf(n))
		}
	}
	return nil
}

// keptBy returns nil unless n is a whole definition.
func (c *settlingCheck) keptBy(n *term.Node) *settled {
	if !n.IsDefinition() {
		return nil
	}
	return &groupOf(c.m, n.Decl.Group).definitionOf(c.m, n.Decl).settled
}

func (c *settlingCheck) reach(u term.Use) {
	c.m.Spend(1)
	if u.Node == nil || u.With.Large && c.shared.Has(u.With) {
		return
	}
	if u.With.Large {
		c.shared.Add(u.With)
	}
	if kept := c.keptBy(u.Node); kept == nil || kept.exits.Load() == nil {
		c.reached.Add(u.Node)
	}
	for _, arg := range u.With.Types {
		c.reach(arg)
	}
}

// passed returns what settling goes on with at n. At a message that is nothing.
func passed(n *term.Node) []term.Use {
	switch {
	case n.Alias:
		return []term.Use{n.Opening.Use}
	case n.Form == term.Guard, n.Form == term.Conditional:
		return slices.Clone(n.Body)
	}
	return nil
}

var noExits = new([]int32)

// exitsOf returns nil if they are not known yet.
func (c *settlingCheck) exitsOf(n *term.Node) *[]int32 {
	if !n.Alias && n.Form != term.Guard && n.Form != term.Conditional {
		return noExits
	}
	if exits := c.exits[n]; exits != nil {
		return exits
	}
	if kept := c.keptBy(n); kept != nil {
		return kept.exits.Load()
	}
	return nil
}

// A settling is the work on one node.
type settling struct {
	node   *term.Node
	todo   []term.Use
	exits  []int32
	shared small.Set[*term.Arguments]
}

// settle finds the exits of n, with its parameters left open. Nothing on the way depends
// on the arguments, so a node that is met again before it has been left will be met for
// ever. It returns such a node, or nil.
func (c *settlingCheck) settle(n *term.Node) *term.Node {
	if c.exitsOf(n) != nil {
		return nil
	}
	if c.exits == nil {
		c.exits = map[*term.Node]*[]int32{}
	}
	c.exits[n] = nil
	for stack := []*settling{{node: n, todo: passed(n)}}; len(stack) > 0; {
		c.m.Spend(2)
		top := stack[len(stack)-1]
		if len(top.todo) == 0 {
			slices.Sort(top.exits)
			exits := slices.Compact(top.exits)
			c.exits[top.node] = &exits
			stack = stack[:len(stack)-1]
			continue
		}
		u := top.todo[len(top.todo)-1]
		if u.Node == nil || c.exitsOf(u.Node) != nil {
			c.pass(top)
			continue
		}
		if _, begun := c.exits[u.Node]; begun {
			return u.Node
		}
		c.exits[u.Node] = nil
		stack = append(stack, &settling{node: u.Node, todo: passed(u.Node)})
	}
	return nil
}

// pass takes the last use to do, which is a variable, or a name whose exits are known.
func (c *settlingCheck) pass(s *settling) {
	u := s.todo[len(s.todo)-1]
	s.todo = s.todo[:len(s.todo)-1]
	switch {
	case u.Node == nil:
		s.exits = append(s.exits, u.Var)
		return
	case u.With.Large && s.shared.Has(u.With):
		return
	case u.With.Large:
		s.shared.Add(u.With)
	}
	for _, exit := range *c.exitsOf(u.Node) {
		s.todo = append(s.todo, u.Argument(int(exit)))
	}
}
