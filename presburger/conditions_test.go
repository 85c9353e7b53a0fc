package presburger_test

import (
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/presburger"
)

// conditions are of the kinds that a proof by invariant leaves to the solver.
// A variable whose name ends in z is an integer.
var conditions = []struct {
	name, facts, goal string
	want              presburger.Verdict
}{
	{"wrapping twice", `true`, `((n+1) mod 65536 + 1) mod 65536 = (n+2) mod 65536`, proved},
	{"a 32-bit sum", `true`, `(az mod 4294967296 + bz mod 4294967296) mod 4294967296 = (az+bz) mod 4294967296`, proved},
	{"bytes of a word", `n < 65536`, `256*(n div 256 mod 256) + n mod 256 = n`, proved},
	{"a distance around the ring", `a < 65536 /\ b < 65536`, `?k. k < 65536 /\ (a+k) mod 65536 = b`, proved},
	{"within half the ring", `a < 4294967296 /\ b < 4294967296 /\ (b-a) mod 4294967296 < 2147483648`, `?k. k < 2147483648 /\ (a+k) mod 4294967296 = b`, proved},
	{"a window of the ring", `(b-a) mod 4294967296 <= w`, `?k. k <= w /\ (a+k) mod 4294967296 = b mod 4294967296`, proved},
	{"outside the window", `(b-a) mod 65536 > w`, `!k. k <= w => (a+k) mod 65536 <> b mod 65536`, proved},
	{"a step reaches the upper half", `w >= 40000`, `?k. k <= w /\ (a+k) mod 65536 > 30000`, proved},
	{"both counters wrap", `a < 65536 /\ b < 65536 /\ w >= 65536`, `?k. k <= w /\ (a+k) mod 65536 = 0 /\ (b+k) mod 65536 = (b-a) mod 65536`, proved},
	{"every offset has an inverse", `true`, `!x:int. ?y. y < 65536 /\ (x+y) mod 65536 = az mod 65536`, proved},
	{"rounding under a quantifier", `true`, `!x. ?y. y div 65536 = (x+n) div 65536 /\ y mod 65536 = 0`, proved},
	{"a remainder in a condition", `true`, `!x. if(x mod 65536 < 100, x div 65536, 0) <= x`, proved},
	{"two remainders of one variable", `true`, `?k:int. (bz-k) mod 4294967296 = (2*k+1) mod 4294967296`, proved},
	{"too small a window", `w >= 30000`, `?k. k <= w /\ (a+k) mod 65536 > 30000`, refuted},

	{"a parameter for a slope", `s <= size*k /\ n <= size /\ k < count /\ max = count*size`, `s+n <= max`, proved},
	{"the slope is kept", `s <= size*k /\ n <= size`, `s+n <= size*(k+1)`, proved},
	{"two slopes", `s <= a*i + b*j /\ n <= a /\ i < p /\ j <= q`, `s+n <= a*p + b*q`, proved},
	{"a slope counted down", `left >= size*k /\ n <= size /\ k > 0`, `left-n >= size*(k-1)`, proved},
	{"a signed slope", `sz <= rz*k /\ nz <= rz /\ k < count /\ rz >= 0`, `sz+nz <= rz*count`, proved},
	{"one block short", `s <= size*k /\ n <= size /\ k <= count`, `s+n <= size*count`, refuted},
	{"two bounded messages", `sum <= 9999*items /\ items+q <= 500 /\ price <= 9999`, `sum + q*price <= 5000000`, proved},
	{"a parameter for the bound", `sum <= limit*items /\ price <= limit`, `sum + q*price <= limit*(items+q)`, proved},
	{"both bounds are parameters", `sum <= limit*items /\ price <= limit /\ items+q <= most`, `sum + q*price <= limit*most`, proved},
	{"three bounded messages", `v <= n*a*b*c /\ x <= a /\ y <= b /\ w <= c /\ n < most`, `v + x*y*w <= most*a*b*c`, proved},
	{"signed messages", `-a <= xz /\ xz <= a /\ -b <= yz /\ yz <= b`, `xz*yz <= a*b`, proved},
	{"triangular sums", `2*x = i*i+i /\ 2*y = j*j+j /\ i > j`, `x > y`, proved},
	{"triangular integers", `2*xz = iz*iz+iz /\ 2*yz = jz*jz+jz /\ iz > jz /\ jz >= 0`, `xz > yz`, proved},
	{"a difference of triangles", `2*b = i*i+i-j*j-j /\ i > j`, `b > j`, proved},
	{"and back", `2*b = i*i+i-j*j-j /\ b > 0`, `i > j`, proved},
	{"a positive parabola", `2*jz = kz*kz-kz+2 /\ kz >= 0`, `jz > 0`, proved},
	{"below a triangle", `2*s <= i*i+i /\ n <= i+1`, `2*(s+n) <= (i+1)*(i+1)+i+1`, proved},
	{"a triangle in a square", `2*l + n = n*n /\ n <= most`, `l <= most*most`, proved},
	{"rows and boxes", `2*b = r*r+r`, `(b = 0 => r = 0) /\ (r > 0 => b >= r)`, proved},

	{"one more block", `?k. n = k*size`, `?k. n+size = k*size`, proved},
	{"one block fewer", `(?k. n = k*size) /\ n > 0`, `?k. n-size = k*size`, proved},
	{"one more block, by mod", `n mod size = 0`, `(n+size) mod size = 0`, proved},
	{"several more blocks", `n mod size = 0`, `(n+c*size) mod size = 0`, proved},
	{"multiples two ways", `true`, `((?k. n = k*size) => n mod size = 0) /\ (n mod size = 0 => ?k. n = k*size)`, proved},
	{"one more byte", `?k. n = k*size`, `?k. n+1 = k*size`, refuted},
	{"congruence times a factor", `(?k:int. g-h = k*m) /\ (?q. h*x = q*m+r)`, `?k:int. g*x-r = k*m`, proved},
	{"the same in naturals", `(?k. g-h = k*m) /\ (?q. h*x = q*m+r)`, `?k. g*x-r = k*m`, proved},
	{"congruent factors", `(?k:int. g-h = k*m) /\ (?q. h*x = q*m+r) /\ r < m`, `?q. g*x = q*m+r`, proved},
	{"congruent factors, back", `(?k. g-h = k*m) /\ (?q. g*x = q*m+r) /\ r < m`, `?q. h*x = q*m+r`, proved},
	{"congruent factors, by mod", `g mod m = h mod m`, `g*x mod m = h*x mod m`, proved},
	{"reduced or not", `h = g mod m`, `h*x mod m = g*x mod m`, proved},
	{"remainder of a product", `(?p. a = p*m+r) /\ r < m /\ (?q. b = q*m+s) /\ s < m`,
		`(((?k. a*b = k*m+u) /\ u < m) => ((?k. r*s = k*m+u) /\ u < m)) /\ (((?k. r*s = k*m+u) /\ u < m) => ((?k. a*b = k*m+u) /\ u < m))`, proved},
	{"remainder of a product, by mod", `true`, `a*b mod m = (a mod m)*(b mod m) mod m`, proved},
	{"remainder of a product, by a sum", `true`, `a*b mod (m+1) = (a mod (m+1))*b mod (m+1)`, proved},
	{"remainder of a product, by a double", `true`, `a*b mod (2*m) = (a mod (2*m))*b mod (2*m)`, proved},
	{"remainder of a signed product", `true`, `az*bz mod mz = (az mod mz)*(bz mod mz) mod mz`, proved},
	{"a rolling hash", `h = g mod m`, `(h*b+x) mod m = (g*b+x) mod m`, proved},
	{"a square and multiply", `h = g mod m`, `(h*h mod m)*x mod m = g*g*x mod m`, proved},
	{"a remainder of a remainder", `true`, `a mod (m*n) mod m = a mod m`, proved},
	{"a quotient of a quotient", `true`, `a div m div n = a div (m*n)`, proved},
	{"reduced each round", `(?k. g = k*m+h) /\ h < m /\ m > 1`,
		`(((?k. h*x = k*m+r) /\ r < m) => ((?k. g*x = k*m+r) /\ r < m)) /\ (((?k. g*x = k*m+r) /\ r < m) => ((?k. h*x = k*m+r) /\ r < m))`, proved},
	{"not reduced at all", `m > 1`, `a*b mod m = (a mod m)*(b mod m)`, refuted},
	{"remainder of a sum", `true`, `(a+b) mod m = (a mod m + b mod m) mod m`, proved},
	{"remainder of a signed sum", `true`, `(az+bz) mod mz = (az mod mz + bz) mod mz`, proved},
	{"one remainder", `(?k:int. c-i = k*n) /\ i < n /\ c = q*n+s /\ s < n`, `s = i`, proved},
	{"one remainder, by mod", `(?k:int. c-i = k*n) /\ i < n`, `c mod n = i`, proved},
	{"one quotient", `c = q*n+s /\ s < n`, `c div n = q`, proved},
	{"some remainder", `n > 0`, `?q. ?r. c = q*n+r /\ r < n`, proved},
	{"some quotient", `n > 0`, `?q. q*n <= c /\ c < q*n+n`, proved},
	{"a remainder spelled out", `n > 0 /\ s = c mod n`, `?q. c = q*n+s`, proved},
	{"the index steps", `i = c mod n /\ i+1 < n`, `i+1 = (c+1) mod n`, proved},
	{"the index wraps", `i = c mod n /\ i+1 = n`, `(c+1) mod n = 0`, proved},
	{"the index steps or wraps", `i = c mod n /\ n > 0`, `if(i+1 < n, i+1, 0) = (c+1) mod n`, proved},
	{"quotients rise", `a <= b`, `a div n <= b div n`, proved},
	{"pages suffice", `size > 0`, `(total+size-1) div size * size >= total`, proved},
	{"a multiple divided", `n > 0`, `a*n div n = a`, proved},
	{"quotients fall", `0 < m /\ m <= n`, `a div n <= a div m`, proved},
	{"a remainder under a quantifier", `n > 0`, `!x. (x+n) mod n = x mod n`, proved},
	{"every index is reached", `i < n`, `?x. x mod n = i`, proved},
	{"quotients do not add", `n > 0`, `(a+b) div n = a div n + b div n`, refuted},
}

func TestConditions(t *testing.T) {
	for _, tt := range conditions {
		facts, goal := parse(t, tt.facts), parse(t, tt.goal)
		got, err := presburger.Entails(t.Context(), facts, goal, sorts(arith.And(facts, goal)), presburger.Budget(1_000_000))
		if err != nil || got.Verdict != tt.want {
			t.Errorf("%s: got %+v, %v; want %v", tt.name, got, err, tt.want)
		}
	}
}
