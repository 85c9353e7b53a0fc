// Package logic has formulas of arithmetic, in negation normal form. Each
// variable ranges over the naturals or the integers, as [poly.Var.Signed] says.
//
// The constructors normalise: they fold constants, divide by common factors,
// flatten, and fold atoms that hold or fail for all naturals, such as x + 1 > 0.
// A formula therefore says nothing about negative values of a natural; see [Formula.Subst].
package logic

import (
	"iter"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Op is the form of a formula.
type Op uint8

// The forms of a formula.
const (
	OpTrue   Op = iota
	OpFalse     //
	OpGe        // Poly >= 0
	OpEq        // Poly = 0; the first coefficient is positive
	OpNe        // Poly <> 0; the first coefficient is positive
	OpDiv       // Divisor, at least 2, divides Poly
	OpNotDiv    // Divisor, at least 3, does not divide Poly
	OpAnd       // of two or more Args, none an OpAnd
	OpOr        // of two or more Args, none an OpOr
	OpExists    // binds Var in Args[0]
	OpForall    // binds Var in Args[0]
)

// A Formula is immutable, and made only by the functions of this package.
type Formula struct {
	Op        Op
	nonlinear bool
	signed    bool
	Var       poly.Var // negative, and below every variable bound further in
	Poly      poly.Poly
	Divisor   num.Int
	Args      []*Formula

	hash   uint64
	size   int32
	height int32    // minus the least variable bound in the formula
	maxVar poly.Var // at least -1
	width  int32
}

// True and False are the only formulas of their Op, so == finds them.
var (
	True  = &Formula{Op: OpTrue, hash: 1, size: 1, maxVar: -1}
	False = &Formula{Op: OpFalse, hash: 2, size: 1, maxVar: -1}
)

// maxSize keeps small multiples of a size within 32 bits.
const maxSize = 1 << 26

// Bool returns True or False.
func Bool(b bool) *Formula {
	if b {
		return True
	}
	return False
}

// IsAtom reports whether f is a comparison or a divisibility, negated or not.
func (f *Formula) IsAtom() bool { return OpGe <= f.Op && f.Op <= OpNotDiv }

// IsLinear reports whether f has no product of variables.
func (f *Formula) IsLinear() bool { return !f.nonlinear }

// HasSigned reports whether f has an integer variable, free or bound.
func (f *Formula) HasSigned() bool { return f.signed }

// HasQuantifier reports whether f binds a variable anywhere.
func (f *Formula) HasQuantifier() bool { return f.height > 0 }

// Size counts the nodes and terms of f, shared ones each time and large
// numbers by their cost. It is the number of steps to charge for a pass over f.
func (f *Formula) Size() int { return int(f.size) }

// MaxVar returns the greatest free variable of f, or -1.
func (f *Formula) MaxVar() poly.Var { return f.maxVar }

// Width returns one more than the greatest [poly.Var.Index] of a free variable of f, or 0.
func (f *Formula) Width() int { return int(f.width) }

// Hash returns a hash of f that is the same on every machine.
func (f *Formula) Hash() uint64 { return f.hash }

// Equal reports whether f and g are the same tree.
func (f *Formula) Equal(g *Formula) bool {
	return f == g || f.hash == g.hash && f.sameTree(g)
}

func (f *Formula) sameTree(g *Formula) bool {
	return f.Op == g.Op && f.Var == g.Var && f.Divisor.Equal(g.Divisor) && f.Poly.Equal(g.Poly) &&
		slices.EqualFunc(f.Args, g.Args, (*Formula).Equal)
}

// Clone returns an Equal formula that shares no node with f, but for True or False.
func (f *Formula) Clone(m *budget.Meter) *Formula {
	if f == True || f == False {
		return f
	}
	m.Spend(2)
	result := *f
	result.Args = slices.Clone(f.Args)
	for i, g := range f.Args {
		result.Args[i] = g.Clone(m)
	}
	return &result
}

// Conjuncts returns the formulas whose conjunction is f, for reading only. True has none.
func (f *Formula) Conjuncts() []*Formula {
	if f.Op == OpAnd || f.Op == OpTrue {
		return f.Args
	}
	return []*Formula{f}
}

// Disjuncts returns the formulas whose disjunction is f, for reading only. False has none.
func (f *Formula) Disjuncts() []*Formula {
	if f.Op == OpOr || f.Op == OpFalse {
		return f.Args
	}
	return []*Formula{f}
}

// Atoms yields the atoms of f from left to right. Those under a quantifier
// may mention its negative variable.
func (f *Formula) Atoms() iter.Seq[*Formula] {
	return func(yield func(*Formula) bool) { f.eachAtom(yield) }
}

func (f *Formula) eachAtom(yield func(*Formula) bool) bool {
	if f.IsAtom() {
		return yield(f)
	}
	for _, g := range f.Args {
		if !g.eachAtom(yield) {
			return false
		}
	}
	return true
}

// Vars yields the free variables of f, which may repeat.
func (f *Formula) Vars() iter.Seq[poly.Var] {
	return func(yield func(poly.Var) bool) { f.eachVar(yield) }
}

func (f *Formula) eachVar(yield func(poly.Var) bool) bool {
	for v := range f.Poly.Vars() {
		if v >= 0 && !yield(v) {
			return false
		}
	}
	for _, g := range f.Args {
		if !g.eachVar(yield) {
			return false
		}
	}
	return true
}

// Has reports whether v occurs free in f.
func (f *Formula) Has(v poly.Var) bool {
	if v > f.maxVar {
		return false
	}
	for _, g := range f.Args {
		if g.Has(v) {
			return true
		}
	}
	return f.Poly.Has(v)
}

func (f *Formula) String() string {
	switch f.Op {
	case OpTrue:
		return "true"
	case OpFalse:
		return "false"
	case OpGe:
		return f.Poly.String() + " >= 0"
	case OpEq:
		return f.Poly.String() + " = 0"
	case OpNe:
		return f.Poly.String() + " <> 0"
	case OpDiv:
		return f.Divisor.String() + " | " + f.Poly.String()
	case OpNotDiv:
		return "~(" + f.Divisor.String() + " | " + f.Poly.String() + ")"
	case OpExists:
		return "(?" + f.Var.String() + ". " + f.Args[0].String() + ")"
	case OpForall:
		return "(!" + f.Var.String() + ". " + f.Args[0].String() + ")"
	case OpAnd, OpOr:
	}
	parts := make([]string, len(f.Args))
	for i, g := range f.Args {
		parts[i] = g.String()
	}
	if f.Op == OpAnd {
		return "(" + strings.Join(parts, ` /\ `) + ")"
	}
	return "(" + strings.Join(parts, ` \/ `) + ")"
}
