package arith

import (
	"math/big"
	"strconv"

	"github.com/sessioneq/sessioneq/internal/spelling"
)

// A Term is an [Expr] or a [Prop].
type Term interface {
	String() string
	isTerm()
}

// An Expr is a [Var], a [Const], a [*Binary], a [*Negation] or a [*Conditional].
type Expr interface {
	Term
	isExpr()
}

// A Var is a variable. It ranges over the natural numbers, unless what binds it
// gives it the sort [Integer]. The text form has no name that is empty or not UTF-8.
type Var string

// A Sort is the range of a variable.
type Sort int

// The sorts.
const (
	Natural Sort = iota // 0, 1, 2 and so on
	Integer             // the negative numbers too; written "int"
)

// A Const is an integer of any size. The zero value is 0.
type Const struct {
	small int64
	large *big.Int // set only if the value does not fit small
}

// A Binary applies an operator to two expressions.
type Binary struct {
	Op          Op
	Left, Right Expr
}

// An Op is the operator of a [Binary].
type Op int

// The operators.
const (
	OpAdd Op = iota // +
	OpSub           // -
	OpMul           // *
	OpDiv           // div
	OpMod           // mod
	OpMin           // min
	OpMax           // max
)

// A Negation is -Operand.
type Negation struct {
	Operand Expr
}

// A Conditional is Then where Cond holds, and Else elsewhere.
type Conditional struct {
	Cond       Prop
	Then, Else Expr
}

// Int returns the [Const] n.
func Int(n int64) Expr { return Const{small: n} }

// Big returns the [Const] n. It keeps its own copy, and takes nil for 0.
func Big(n *big.Int) Expr {
	switch {
	case n == nil:
		return Const{}
	case n.IsInt64():
		return Const{small: n.Int64()}
	}
	return Const{large: new(big.Int).Set(n)}
}

// Add returns a + b.
func Add(a, b Expr) Expr { return &Binary{OpAdd, a, b} }

// Sub returns a - b, which may be negative.
func Sub(a, b Expr) Expr { return &Binary{OpSub, a, b} }

// Mul returns a * b.
func Mul(a, b Expr) Expr { return &Binary{OpMul, a, b} }

// Div returns a div b, the Euclidean quotient: a is b*(a div b) + a mod b. So
// -7 div 2 is -4. By convention a div 0 is 0.
func Div(a, b Expr) Expr { return &Binary{OpDiv, a, b} }

// Mod returns a mod b, the Euclidean remainder, which is at least 0 and below
// the magnitude of b. By convention a mod 0 is a.
func Mod(a, b Expr) Expr { return &Binary{OpMod, a, b} }

// Min returns min(a, b), the lesser.
func Min(a, b Expr) Expr { return &Binary{OpMin, a, b} }

// Max returns max(a, b), the greater.
func Max(a, b Expr) Expr { return &Binary{OpMax, a, b} }

// If returns if(cond, then, otherwise). A nil cond counts as true.
func If(cond Prop, then, otherwise Expr) Expr { return &Conditional{orTrue(cond), then, otherwise} }

// Neg returns -a.
func Neg(a Expr) Expr { return &Negation{a} }

// Int64 returns the value, and whether it fits.
func (c Const) Int64() (int64, bool) { return c.small, c.large == nil }

// Big returns a copy of the value.
func (c Const) Big() *big.Int {
	if c.large != nil {
		return new(big.Int).Set(c.large)
	}
	return big.NewInt(c.small)
}

// Sign returns -1, 0 or 1.
func (c Const) Sign() int {
	switch {
	case c.large != nil:
		return c.large.Sign()
	case c.small < 0:
		return -1
	case c.small > 0:
		return 1
	}
	return 0
}

// Equal reports whether c and d are the same number. Use it in place of ==.
func (c Const) Equal(d Const) bool {
	if c.large == nil || d.large == nil {
		return c == d
	}
	return c.large.Cmp(d.large) == 0
}

// String returns the name as the text form has it, in quotes unless it is a plain word.
func (v Var) String() string { return spelling.Name(string(v)) }

func (c Const) String() string {
	if c.large != nil {
		return c.large.String()
	}
	return strconv.FormatInt(c.small, 10)
}

func (e *Binary) String() string      { return format(e) }
func (e *Negation) String() string    { return format(e) }
func (e *Conditional) String() string { return format(e) }

func (Var) isTerm()          {}
func (Const) isTerm()        {}
func (*Binary) isTerm()      {}
func (*Negation) isTerm()    {}
func (*Conditional) isTerm() {}

func (Var) isExpr()          {}
func (Const) isExpr()        {}
func (*Binary) isExpr()      {}
func (*Negation) isExpr()    {}
func (*Conditional) isExpr() {}
