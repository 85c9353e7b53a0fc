package poly

import "strconv"

// A Var is a numbered variable with its sort. Var(i) is number i as a natural,
// and Numbered(i, true) is number i as an integer. Package logic binds the
// negative ones.
type Var int32

// signed is the bit that marks a free variable as an integer. Numbers lie below it.
const signed = 1 << 29

// Numbered returns variable number i, which is an integer or else a natural.
func Numbered(i int, integer bool) Var {
	if integer {
		return Var(i) | signed
	}
	return Var(i)
}

// Index returns the number of a free variable, without its sort.
func (v Var) Index() int { return int(v &^ signed) }

// Signed reports whether v ranges over all integers, and not only the naturals.
func (v Var) Signed() bool { return v >= 0 && v&signed != 0 }

func (v Var) String() string {
	switch {
	case v < 0:
		return "b" + strconv.Itoa(-int(v))
	case v.Signed():
		return "z" + strconv.Itoa(v.Index())
	}
	return "x" + strconv.Itoa(int(v))
}
