package term

// A Variance is the set of polarities at which a type parameter is observed.
type Variance uint8

// The variances.
const (
	Unused Variance = iota
	Covariant
	Contravariant
	Invariant
)

// Times returns the variance of a place of variance w within one of variance v.
func (v Variance) Times(w Variance) Variance {
	var product Variance
	if v&Covariant != 0 {
		product |= w
	}
	if v&Contravariant != 0 {
		product |= w&Covariant<<1 | w&Contravariant>>1
	}
	return product
}
