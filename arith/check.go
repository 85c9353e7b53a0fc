package arith

import (
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// Check reports what is wrong with the shape of t, if anything: a nil part, an
// unknown operator or sort, a [Divisibility] by less than 1, a cycle, or a size
// past the limits.
func Check(t Term) error {
	var c checker
	switch t := t.(type) {
	case Expr:
		c.expr(t)
	case Prop:
		c.prop(t)
	default:
		return errNoNode
	}
	if c.Tripped() {
		return c.Err()
	}
	return c.err
}

var (
	errNoNode   = errors.New("a part of the tree is nil, or is no node of package arith")
	errOperator = errors.New("an operator is unknown")
	errSort     = errors.New("a sort is unknown")
	errDivisor  = errors.New("the divisor must be at least 1")
	errNumber   = fmt.Errorf("a number is longer than the limit of %d bits", budget.MaxBits)
)

// A checker stops at the first fault. Every question passes through it, so it
// keeps expressions and propositions apart: converting each to a Term is slow.
type checker struct {
	traversal.Guard
	err error
}

// require records err unless ok, and returns ok.
func (c *checker) require(ok bool, err error) bool {
	if !ok {
		c.err = err
	}
	return ok
}

func (c *checker) constant(n Const) bool {
	return c.require(n.large == nil || n.large.BitLen() <= budget.MaxBits, errNumber)
}

func (c *checker) expr(e Expr) (ok bool) {
	if !c.Enter() {
		return false
	}
	switch e := e.(type) {
	case Var:
		ok = true
	case Const:
		ok = c.constant(e)
	case *Binary:
		ok = c.require(e != nil, errNoNode) && c.require(OpAdd <= e.Op && e.Op <= OpMax, errOperator) && c.expr(e.Left) && c.expr(e.Right)
	case *Negation:
		ok = c.require(e != nil, errNoNode) && c.expr(e.Operand)
	case *Conditional:
		ok = c.require(e != nil, errNoNode) && c.prop(e.Cond) && c.expr(e.Then) && c.expr(e.Else)
	default:
		c.err = errNoNode
	}
	c.Leave()
	return ok
}

func (c *checker) prop(p Prop) (ok bool) {
	if !c.Enter() {
		return false
	}
	switch p := p.(type) {
	case Bool:
		ok = true
	case *Comparison:
		ok = c.require(p != nil, errNoNode) && c.require(OpEq <= p.Op && p.Op <= OpGe, errOperator) && c.expr(p.Left) && c.expr(p.Right)
	case *Divisibility:
		ok = c.require(p != nil, errNoNode) && c.require(p.Divisor.Sign() > 0, errDivisor) && c.constant(p.Divisor) && c.expr(p.Operand)
	case *Complement:
		ok = c.require(p != nil, errNoNode) && c.prop(p.Operand)
	case *Compound:
		ok = c.require(p != nil, errNoNode) && c.require(OpAnd <= p.Op && p.Op <= OpImplies, errOperator) && c.prop(p.Left) && c.prop(p.Right)
	case *Quantified:
		ok = c.require(p != nil, errNoNode) && c.require(p.Op == OpExists || p.Op == OpForall, errOperator) &&
			c.require(p.Sort == Natural || p.Sort == Integer, errSort) && c.prop(p.Body)
	default:
		c.err = errNoNode
	}
	c.Leave()
	return ok
}
