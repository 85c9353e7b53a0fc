package num_test

import (
	"math/big"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// edges are the numbers around each size at which the representation or a fast path changes.
func edges() (all []*big.Int) {
	for _, bits := range []uint{0, 3, 31, 32, 62, 63, 64, 128, 500} {
		for offset := int64(-2); offset <= 1; offset++ {
			n := new(big.Int).Lsh(big.NewInt(1), bits)
			n.Add(n, big.NewInt(offset))
			all = append(all, n, new(big.Int).Neg(n))
		}
	}
	return append(all, big.NewInt(3037000500), big.NewInt(-3037000500))
}

func TestAgreesWithBig(t *testing.T) {
	z := func() *big.Int { return new(big.Int) }
	for _, a := range edges() {
		for _, b := range edges() {
			x, y := num.FromBig(a), num.FromBig(b)
			expect := func(op string, got num.Int, want *big.Int) {
				_, small := got.Int64()
				canonical := num.FromBig(want)
				if got.Big().Cmp(want) != 0 || small != want.IsInt64() || !got.Equal(canonical) || got.Hash() != canonical.Hash() ||
					got.Sign() != want.Sign() || got.BitLen() != want.BitLen() || got.String() != want.String() {
					t.Fatalf("%s of %v and %v is %v, want %v", op, a, b, got, want)
				}
			}
			product, gcd := z().Mul(a, b), z().GCD(nil, nil, a, b)
			expect("Add", x.Add(y), z().Add(a, b))
			expect("Sub", x.Sub(y), z().Sub(a, b))
			expect("Mul", x.Mul(y), product)
			expect("Neg", x.Neg(), z().Neg(a))
			expect("Abs", x.Abs(), z().Abs(a))
			expect("AddMul", x.AddMul(x, y), z().Add(a, product))
			expect("Dot", num.Dot(x, y, y, x), z().Add(product, product))
			expect("Inner", num.Inner([]num.Int{x, y, x, {}, y}, []num.Int{y, x, y, y, x}), z().Lsh(product, 2))
			if quick, ok := x.QuickMul(y); ok {
				expect("QuickMul", quick, product)
			}
			expect("GCD", num.GCD(x, y), gcd)
			g, p, q := num.Bezout(x, y)
			expect("Bezout", g, gcd)
			expect("Bezout's sum", num.Dot(p, x, q, y), gcd)
			if x.Cmp(y) != a.Cmp(b) || x.Equal(y) != (a.Cmp(b) == 0) || x.Is(1) != (a.String() == "1") || x.IsUnit() != (a.BitLen() == 1) {
				t.Fatalf("%v and %v compare wrongly", a, b)
			}
			if b.Sign() == 0 {
				continue
			}
			floor := func(r *big.Rat) *big.Int { return z().Div(r.Num(), r.Denom()) }
			ratio := new(big.Rat).SetFrac(a, b)
			expect("FloorDiv", x.FloorDiv(y), floor(ratio))
			expect("CeilDiv", x.CeilDiv(y), z().Neg(floor(new(big.Rat).Neg(ratio))))
			expect("RoundDiv", x.RoundDiv(y), floor(ratio.Add(ratio, big.NewRat(1, 2))))
			expect("Mod", x.Mod(y), z().Mod(a, b))
			expect("LCM", num.LCM(x, y), z().Div(z().Abs(product), gcd))
		}
	}
}
