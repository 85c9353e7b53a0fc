package poly

import (
	"math"
	"strconv"
)

// A Var is a variable with its sort. Var(i) is number i as a natural, and
// Numbered(i, true) is number i as an integer. In rising order there are:
//
//   - the bound variables of package logic, which are negative;
//   - the numbered naturals;
//   - the numbered integers;
//   - temporaries, which the solver and the lowering of quantifiers keep to themselves.
//
// So one more than a variable need not be a natural, nor be unused as a number.
// Take the next number from a Width, or a variable above all others from [Var.Above].
// Among bound variables and temporaries, the even ones are the integers.
type Var int32

const (
	signed    = 1 << 29 // the bit that marks a numbered variable as an integer; numbers lie below it
	temporary = 1 << 30 // the first temporary
)

const (
	// NoVar lies below every variable.
	NoVar Var = math.MinInt32
	// Ceiling lies above every variable.
	Ceiling Var = math.MaxInt32
	// MaxWidth is how many numbers there are for variables.
	MaxWidth = signed
)

// Numbered returns variable number i, which is an integer or else a natural.
func Numbered(i int, integer bool) Var {
	if integer {
		return Var(i) | signed
	}
	return Var(i)
}

// Index returns the number of a free variable, without its sort. A temporary
// has one beyond MaxWidth.
func (v Var) Index() int {
	if v < 0 || v >= temporary {
		return int(v)
	}
	return int(v &^ signed)
}

// Signed reports whether v ranges over all integers, and not only the naturals.
func (v Var) Signed() bool {
	if uint32(v) < temporary {
		return v&signed != 0
	}
	return v&1 == 0
}

// Above returns a free variable of the given sort that is greater than v, which
// is at least -1. It reports false if there is none left.
func (v Var) Above(integer bool) (Var, bool) {
	if !integer && v < signed-1 {
		return v + 1, true
	}
	if v >= Ceiling-2 {
		return 0, false
	}
	next := max(v+1, temporary)
	if next.Signed() != integer {
		next++
	}
	return next, true
}

// Below returns the greatest variable of the given sort that is less than v.
// It serves to count down from 0 for bound variables, or from Ceiling for temporaries.
func (v Var) Below(integer bool) Var {
	if (v - 1).Signed() == integer {
		return v - 1
	}
	return v - 2
}

func (v Var) String() string {
	switch {
	case v < 0 && v.Signed():
		return "c" + strconv.Itoa(-int(v))
	case v < 0:
		return "b" + strconv.Itoa(-int(v))
	case v.Signed():
		return "z" + strconv.Itoa(v.Index())
	}
	return "x" + strconv.Itoa(int(v))
}
