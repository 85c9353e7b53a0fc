package validity

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/affine"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/types"
)

// Most of a compiler's queries and definitions are small and plainly valid: a name or a few
// messages, with linear indices over naturals. For those, setting up a validator
// and keeping track of paths would cost more than the checks themselves.

const (
	// maxPlainNodes bounds the work, and so the depth, also on a cyclic tree.
	maxPlainNodes = 400

	// maxPlainNames bounds the lists of variables and labels that are searched one by one.
	maxPlainNames = 16

	// maxPlainFacts is how many promises may be in force, besides the constraint.
	maxPlainFacts = 3
)

// A plainCheck accepts only what the validator accepts, and gives no reasons.
type plainCheck struct {
	table      *Table
	params     []arith.Var
	constraint arith.Prop
	nodes      int
	def        *Decl // if set, its type parameters are the only type variables

	// No binder hides a variable, so a name means the same in every fact.
	bound   [3]arith.Var
	binders int
	facts   [maxPlainFacts]arith.Prop
	count   int // of facts
}

// plainlyValid reports whether a quick look shows that ts are valid for naturals
// that meet the constraint, and if so gives their size. If not, they may still be valid.
func (t *Table) plainlyValid(vars []arith.Var, constraint arith.Prop, ts ...types.Type) (size int, valid bool) {
	if len(vars) > 0 && !plainParams(vars) {
		return 0, false
	}
	var c plainCheck
	c.table = t
	c.params = vars
	c.constraint = constraint
	if constraint != nil && !c.prop(constraint) {
		return 0, false
	}
	for _, typ := range ts {
		if !c.typ(typ) {
			return 0, false
		}
	}
	return c.nodes, true
}

// hasPlainHeader reports whether d has no constraint, and a quick look shows that its name and parameters are valid.
func hasPlainHeader(d *Decl) bool {
	return d.Constraint == nil && len(d.Sorts) == 0 && isASCII(d.Name) && plainParams(d.Vars) && plainParams(d.TypeVars)
}

// plainlyDefined is [Table.plainlyValid] for the body of a definition with a plain header.
func (t *Table) plainlyDefined(d *Decl) (size int, valid bool) {
	if d.Equation || d.Base || hasOpenStart(d) {
		return 0, false
	}
	var c plainCheck
	c.table = t
	c.params = d.Vars
	c.def = d
	valid = c.typ(d.Body())
	return c.nodes, valid
}

// plainParams reports whether vars are few, distinct, and may all be mentioned.
func plainParams[Name ~string](vars []Name) bool {
	if len(vars) > maxPlainNames {
		return false
	}
	var endings uint64 // a bit for the last byte of each name so far, which spares most a search
	for i, x := range vars {
		if !isASCII(string(x)) || x == Anonymous {
			return false
		}
		ending := uint64(1) << (x[len(x)-1] % 64)
		if endings&ending != 0 && placeOf(vars[:i], x) >= 0 {
			return false
		}
		endings |= ending
	}
	return true
}

func placeOf[Name ~string](vars []Name, x Name) int {
	for i, other := range vars {
		if spelling.Equal(string(other), string(x)) {
			return i
		}
	}
	return -1
}

// find returns a number for a variable in scope, or -1.
func (c *plainCheck) find(x arith.Var) int {
	if i := placeOf(c.params, x); i >= 0 {
		return i
	}
	if i := placeOf(c.bound[:c.binders], x); i >= 0 {
		return len(c.params) + i
	}
	return -1
}

func (c *plainCheck) typ(t types.Type) bool {
	c.nodes++
	if c.nodes > maxPlainNodes {
		return false
	}
	switch t := t.(type) {
	case *types.Named:
		return t != nil && c.named(t)
	case types.Unit:
		return t == types.One
	case types.Var:
		if c.def != nil {
			return placeOf(c.def.TypeVars, t) >= 0
		}
		return isASCII(string(t))
	case *types.Choice:
		return t != nil && known(t.Polarity) && c.branches(t.Branches)
	case *types.Channel:
		return t != nil && known(t.Polarity) && c.typ(t.Payload) && c.typ(t.Next)
	case *types.Guard:
		return t != nil && known(t.Polarity) && c.guard(t)
	case *types.IndexQuantifier:
		return t != nil && known(t.Polarity) && c.quantifier(t)
	case *types.TypeQuantifier:
		return t != nil && known(t.Polarity) && c.def == nil && isASCII(string(t.Var)) && c.typ(t.Next)
	case *types.Potential:
		return t != nil && known(t.Polarity) && c.natural(t.Amount) && c.typ(t.Next)
	case *types.Delay:
		return t != nil && c.natural(t.Amount) && c.typ(t.Next)
	case *types.Modal:
		return t != nil && known(t.Polarity) && c.typ(t.Next)
	default:
		return false
	}
}

func (c *plainCheck) named(t *types.Named) bool {
	def := c.table.Lookup(t.Name)
	if def == nil || def.Constraint != nil || len(t.TypeArgs) != len(def.TypeVars) || len(t.Indices) != len(def.Vars) {
		return false
	}
	for _, e := range t.Indices {
		if !c.natural(e) {
			return false
		}
	}
	for _, arg := range t.TypeArgs {
		if !c.typ(arg) {
			return false
		}
	}
	return true
}

func (c *plainCheck) branches(branches []types.Branch) bool {
	if len(branches) == 0 || len(branches) > maxPlainNames {
		return false
	}
	for i, branch := range branches {
		for _, earlier := range branches[:i] {
			if spelling.Equal(earlier.Label, branch.Label) {
				return false
			}
		}
		if !isASCII(branch.Label) || !c.typ(branch.Next) {
			return false
		}
	}
	return true
}

func (c *plainCheck) guard(t *types.Guard) bool {
	if c.count == len(c.facts) || !c.prop(t.Cond) {
		return false
	}
	c.facts[c.count] = t.Cond
	c.count++
	valid := c.typ(t.Next)
	c.count--
	return valid
}

func (c *plainCheck) quantifier(t *types.IndexQuantifier) bool {
	if c.binders == len(c.bound) || t.Sort != arith.Natural || !isASCII(string(t.Var)) || t.Var == Anonymous || c.find(t.Var) >= 0 {
		return false
	}
	c.bound[c.binders] = t.Var
	c.binders++
	valid := c.typ(t.Next)
	c.binders--
	return valid
}

func (c *plainCheck) prop(p arith.Prop) bool {
	c.nodes++
	switch p := p.(type) {
	case *arith.Comparison:
		return p != nil && arith.OpEq <= p.Op && p.Op <= arith.OpGe && c.expr(p.Left)|c.expr(p.Right) < notPlain
	case *arith.Compound:
		return p != nil && arith.OpAnd <= p.Op && p.Op <= arith.OpImplies && c.nodes <= maxPlainNodes && c.prop(p.Left) && c.prop(p.Right)
	case arith.Bool:
		return true
	default:
		return false
	}
}

// A look is what the shape of an expression tells. Those of operands combine by |.
type look uint8

const (
	neverNegative look = 0
	maybeNegative look = 1
	notPlain      look = 2
)

func (c *plainCheck) expr(e arith.Expr) look {
	c.nodes++
	switch e := e.(type) {
	case arith.Var:
		if placeOf(c.params, e) >= 0 || placeOf(c.bound[:c.binders], e) >= 0 {
			return neverNegative
		}
	case arith.Const:
		if n, small := e.Int64(); small && n >= 0 {
			return neverNegative
		}
	case *arith.Binary:
		switch {
		case e == nil || c.nodes > maxPlainNodes:
		case e.Op == arith.OpAdd || e.Op == arith.OpMul:
			return c.expr(e.Left) | c.expr(e.Right)
		case e.Op == arith.OpSub:
			return c.expr(e.Left) | c.expr(e.Right) | maybeNegative
		}
	}
	return notPlain
}

func (c *plainCheck) natural(e arith.Expr) bool {
	shape := c.expr(e)
	return shape == neverNegative || shape == maybeNegative && c.followsFromFacts(e)
}

// followsFromFacts tries to show that e is at least 0, from the latest facts first.
func (c *plainCheck) followsFromFacts(e arith.Expr) bool {
	var space affine.Space
	lookup := func(x arith.Var, factor int32) bool { return space.AddVar(c.find(x), factor) }
	form, linear := space.Of(e, lookup)
	if !linear {
		return false
	}
	for i := c.count; !space.Natural(form); i-- {
		switch {
		case i > 0:
			space.Assume(c.facts[i-1], true, lookup)
		case i == 0:
			space.Assume(c.constraint, true, lookup)
		default:
			return false
		}
	}
	return true
}
