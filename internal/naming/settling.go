package naming

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// Where promises are silent, a type is settled before it is compared: names,
// duals, recs, delays and promises are passed until a message is next. This file
// checks that this ends even if every promise holds.

// A settling is what is known of a definition that settles.
type settling struct {
	// exit is where settling its body ends: 0 if that is not known yet, atMessage,
	// or 1+i for type parameter i, from which it goes on in the argument.
	exit atomic.Int32
	// throughout says that settling ends for every type that the definition leads to.
	throughout atomic.Bool
}

const atMessage = -1

// Unsettled looks for a type whose settling does not end, among all that the
// valid types ts mention, directly or not. It describes the first, as in "type
// idle" or "rec x in type door", and returns "" if there is none. The error is
// that of the context.
//
// Like validation, it takes time linear in what it reads, and is no part of a
// query's steps. It does not read a definition again once that has passed.
func (p Program) Unsettled(ctx context.Context, ts ...types.Type) (string, error) {
	c := settlingCheck{m: budget.New(ctx, math.MaxInt64), table: p.Table}
	err := c.m.Run(func() {
		for _, t := range ts {
			c.typ(t)
		}
		for i := 0; i < len(c.reached.List) && c.endless == ""; i++ {
			if c.within = c.reached.List[i]; !c.within.decl.Base {
				c.typ(c.within.decl.Body())
			}
		}
	})
	if err != nil || c.endless != "" {
		return c.endless, err
	}
	for _, d := range c.reached.List {
		d.settling.throughout.Store(true)
	}
	return "", nil
}

type settlingCheck struct {
	m       *budget.Meter
	table   *validity.Table
	reached small.Set[*definition]
	within  *definition // nil for the types that were given
	endless string
}

// typ checks t and its subtrees. If settling t comes to the name of a rec around it, it returns that use.
func (c *settlingCheck) typ(t types.Type) *types.Recur {
	if c.m.Spend(1); c.endless != "" {
		return nil
	}
	switch t := t.(type) {
	case types.Var:
	case *types.Guard:
		return c.typ(t.Next)
	case *types.Delay:
		return c.typ(t.Next)
	case *types.Mirror:
		return c.typ(t.Of)
	case *types.Recur:
		return t
	case *types.Recursive:
		if use := c.typ(t.Body); use == nil || use.Var != t.Var {
			return use
		}
		c.endlessRec(t.Var, c.within)
	case *types.Named:
		return c.named(t)
	default:
		for i := range countParts(c.m, t) {
			part, _ := partOf(t, i)
			c.typ(part)
		}
	}
	return nil
}

func (c *settlingCheck) named(t *types.Named) (use *types.Recur) {
	def := lookup(c.m, c.table, t.Name)
	if !def.settling.throughout.Load() {
		c.reached.Add(def)
	}
	c.findExit(def)
	for i, arg := range t.TypeArgs {
		if inArg := c.typ(arg); def.settling.exit.Load() == int32(1+i) {
			use = inArg
		}
	}
	return use
}

func (c *settlingCheck) endlessRec(name types.Var, within *definition) {
	if c.endless = "rec " + validity.Show(string(name)); within != nil {
		c.endless += " in type " + validity.Show(within.decl.Name)
	}
}

// findExit settles the body of def with its parameters left open. Nothing on the
// way depends on the arguments, so a definition that is met again before it has
// been left will be met for ever.
func (c *settlingCheck) findExit(def *definition) {
	if def.settling.exit.Load() != 0 {
		return
	}
	type pending struct {
		def *definition
		at  types.Type // nil in a base type
	}
	stack, entered := []pending{{def, def.decl.Body()}}, map[*definition]bool{def: true}
	for len(stack) > 0 && c.endless == "" {
		c.m.Spend(1)
		top, exit := &stack[len(stack)-1], int32(0)
		switch t := top.at.(type) {
		case *types.Guard:
			top.at = t.Next
		case *types.Delay:
			top.at = t.Next
		case *types.Mirror:
			top.at = t.Of
		case *types.Recursive:
			top.at = t.Body
		case *types.Recur:
			c.endlessRec(t.Var, top.def)
		case types.Var:
			exit = int32(1 + slices.Index(top.def.decl.TypeVars, t))
			if exit == 0 {
				c.m.Exceed(outOfScope)
			}
		case *types.Named:
			next := lookup(c.m, c.table, t.Name)
			switch known := next.settling.exit.Load(); {
			case known == atMessage:
				exit = atMessage
			case known > 0:
				top.at = t.TypeArgs[known-1]
			case entered[next]:
				c.endless = "type " + validity.Show(t.Name)
			default:
				entered[next], stack = true, append(stack, pending{next, next.decl.Body()})
			}
		default: // any other constructor; typ refuses one that it does not know
			exit = atMessage
		}
		if exit != 0 {
			top.def.settling.exit.Store(exit)
			stack = stack[:len(stack)-1]
		}
	}
}
