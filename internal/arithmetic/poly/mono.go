package poly

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// A Mono is a product of one or more variables. It can be compared with == and be a map key.
type Mono struct {
	first Var    // the least factor
	rest  string // the others in order, four bytes each, encoded so that strings sort as they do
}

const signBit = 1 << 31

// MonoOf returns the product of the given variables, of which there is at least one.
func MonoOf(vars ...Var) Mono {
	if len(vars) == 1 {
		return Mono{first: vars[0]}
	}
	sorted := append(make([]Var, 0, 8), vars...)
	slices.Sort(sorted)
	rest := make([]byte, 0, 32)
	for _, v := range sorted[1:] {
		u := uint32(v) ^ signBit
		rest = append(rest, byte(u>>24), byte(u>>16), byte(u>>8), byte(u))
	}
	return Mono{first: sorted[0], rest: string(rest)}
}

// Linear returns the least variable of m, and whether that is all of m.
func (m Mono) Linear() (Var, bool) { return m.first, m.rest == "" }

// Degree returns the number of factors.
func (m Mono) Degree() int { return 1 + len(m.rest)/4 }

// At returns factor i, counted from 0 in rising order.
func (m Mono) At(i int) Var {
	if i == 0 {
		return m.first
	}
	s := m.rest[4*i-4:]
	return Var((uint32(s[0])<<24 | uint32(s[1])<<16 | uint32(s[2])<<8 | uint32(s[3])) ^ signBit)
}

// Vars yields the factors in rising order, each as often as it occurs.
func (m Mono) Vars() iter.Seq[Var] {
	return func(yield func(Var) bool) {
		for i := range m.Degree() {
			if !yield(m.At(i)) {
				return
			}
		}
	}
}

// AppendVars appends the factors to vars.
func (m Mono) AppendVars(vars []Var) []Var {
	for i := range m.Degree() {
		vars = append(vars, m.At(i))
	}
	return vars
}

// Has reports whether v is a factor.
func (m Mono) Has(v Var) bool {
	if m.first == v {
		return true
	}
	for i := 1; i < m.Degree(); i++ {
		if m.At(i) == v {
			return true
		}
	}
	return false
}

// HasSigned reports whether a factor is an integer variable.
func (m Mono) HasSigned() bool {
	for i := 1; i < m.Degree(); i++ {
		if m.At(i).Signed() {
			return true
		}
	}
	return m.first.Signed()
}

// Natural reports whether m is never negative: its integer factors come in pairs.
func (m Mono) Natural() bool {
	if m.rest == "" {
		return !m.first.Signed()
	}
	return m.signedInPairs()
}

func (m Mono) signedInPairs() bool {
	for i := 0; i < m.Degree(); i++ {
		if v := m.At(i); v.Signed() {
			i++
			if i == m.Degree() || m.At(i) != v {
				return false
			}
		}
	}
	return true
}

// Mul returns m * n.
func (m Mono) Mul(n Mono) Mono {
	return MonoOf(n.AppendVars(m.AppendVars(make([]Var, 0, 8)))...)
}

// Quotient returns the factors of m that n lacks, and whether n divides m.
func (m Mono) Quotient(n Mono) (left []Var, divides bool) {
	j := 0
	for v := range m.Vars() {
		for j < n.Degree() && n.At(j) < v {
			j++
		}
		if j < n.Degree() && n.At(j) == v {
			j++
		} else {
			left = append(left, v)
		}
	}
	return left, len(left) == m.Degree()-n.Degree()
}

// Compare orders by degree, then by factors. Multiplying both sides keeps the order.
func (m Mono) Compare(n Mono) int {
	switch {
	case len(m.rest) != len(n.rest):
		return cmp.Compare(len(m.rest), len(n.rest))
	case m.first != n.first || m.rest == "":
		return cmp.Compare(m.first, n.first)
	}
	return strings.Compare(m.rest, n.rest)
}

// before is Compare < 0, and quick for variables.
func (m Mono) before(n Mono) bool {
	if len(m.rest) != len(n.rest) {
		return len(m.rest) < len(n.rest)
	}
	return m.first < n.first || m.first == n.first && m.rest != "" && m.rest < n.rest
}

// same is ==, and quick for variables.
func (m Mono) same(n Mono) bool {
	return m.first == n.first && len(m.rest) == len(n.rest) && (m.rest == "" || m.rest == n.rest)
}

// Hash returns a hash of m.
func (m Mono) Hash() uint64 {
	if m.rest == "" {
		return uint64(uint32(m.first))
	}
	return m.productHash()
}

// productHash is apart so that Hash is inlined.
func (m Mono) productHash() uint64 {
	h := uint64(uint32(m.first))
	for i := 1; i < m.Degree(); i++ {
		h = num.Mix(h<<20, uint64(uint32(m.At(i))))
	}
	return h
}

func (m Mono) String() string {
	var factors []string
	for v := range m.Vars() {
		factors = append(factors, v.String())
	}
	return strings.Join(factors, "*")
}
