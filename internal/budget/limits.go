package budget

// The sizes past which input is refused.
const (
	// MaxNodes bounds one tree. A type that is shared counts once, but a shared
	// expression or proposition counts in each place.
	MaxNodes = 2_000_000

	// MaxSignatureNodes bounds the declarations of one call together.
	MaxSignatureNodes = 8_000_000

	// MaxDigits bounds a literal: reading a decimal takes quadratic time.
	MaxDigits = 10_000

	// MaxBits bounds a computed number, which stops an index that keeps squaring.
	MaxBits = 1 << 17

	// MaxTerms and MaxDegree bound a polynomial once it is multiplied out.
	MaxTerms  = 50_000
	MaxDegree = 256

	// MaxFileBytes bounds a source file.
	MaxFileBytes = 64 << 20

	// MaxText bounds what a String method prints for one tree.
	MaxText = 64 << 20
)
