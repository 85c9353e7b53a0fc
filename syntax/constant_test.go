package syntax_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// treesOf prints the declarations and queries of a file.
func treesOf(file *syntax.File) (trees []string) {
	for _, decl := range file.Decls {
		trees = append(trees, decl.String())
	}
	for _, q := range file.Queries {
		trees = append(trees, q.String())
	}
	return trees
}

func TestLiteralsAndPowers(t *testing.T) {
	for text, want := range map[string]string{
		"0xFFff + 0X_10 + 0b101 + 0B1_0": "65535+16+5+2",
		"65_536 + 010 + -0x10":           "65536+10+-16",
		"0x1_0000_0000_0000_0000":        "18446744073709551616",
		"2^3^2":                          "512",
		"3*2^2*n":                        "3*4*n",
		"-2^2":                           "-(4)",
		"(-2)^3":                         "-8",
		"0^0 + 0^5":                      "1+0",
		"(0-1)^(10^100+1) + 1^10^100":    "-1+1",
		"(7 div 2)^max(1, 2)":            "9",
		"2^-0*3":                         "1*3",
		"2div 3":                         "2 div 3",
	} {
		got, err := whole(text, (*syntax.Parser).Expr)
		if err != nil || got.String() != want {
			t.Errorf("%s: got %v, %v, want %s", text, got, err, want)
		}
	}
}

func TestConstantsArePutIn(t *testing.T) {
	for _, tt := range []struct{ text, want, why string }{
		{"type t = u{a}  const a = 2*b  const b = c^2  const c = -3", "type t = u{18}", "they come in any order"},
		{"const t = 4  type t = ?{t | t^2}. t", "type t = ?{4 | 16}. t", "types have other names, and a constant may divide"},
		{`const "max size" = 4  const n = 5  type t = u{"max size"}{"n"}`, "type t = u{4}{5}", "quotes"},
		{"const n = 4  type t{m | m < n}{n} = u{n}  type v = u{n}", "type t{m}{n | m < n} = u{n}  type v = u{4}", "a later index hides one too"},
		{"const n = 4  type t = +{ a : ?n. u{n}, b : u{n}, }", "type t = +{ a : ?n. u{n}, b : u{4} }", "a number hides one to the end of its branch"},
		{`const n = 4  type t = ?{(?n. n = 1) /\ n = 1}. 1`, `type t = ?{(?n. n = 1) /\ 4 = 1}. 1`, "so does a quantifier"},
		{"const i = 4  const j = 5  type t = (rec x{i = j | i < j}{j = i}. x{j}{i}) * u{i}",
			"type t = (rec x{i = 5 | i < j}{j = 4}. x{j}{i}) * u{4}", "first values are read outside the rec"},
		{"const i = 4  type t{i} = rec x{i = i}. u{i}", "type t{i} = rec x{i = i}. u{i}", "where an outer index still hides one"},
		{"const n = 4  eqtype t[a]{n} = u{m}", "eqtype [a]{m} : t[a]{4} = u{m}", "an eqtype takes none for a variable"},
		{"const n = 4  check q{n} : t{n} = 1  check r : t{n} = 1", "check q{n} : t{n} = 1  check r : t{4} = 1", "queries"},
		{"type const const const = 1 type t = const const n = const eqtype t{n} = const if t = t",
			"type const  type t = const  eqtype t{1} = const if t = t", "const is still a name"},
		{"proc x <- f const y = close x  type t = u{y}", "type t = u{y}", "and is one in a process"},
		{"% const n = 1\ntype t = (* const n = 1 *) u{n}", "type t = u{n}", "comments declare nothing"},
	} {
		if diff := cmp.Diff(treesOf(mustParse(t, tt.want)), treesOf(mustParse(t, tt.text))); diff != "" {
			t.Errorf("%s (%s):\n%s", tt.text, tt.why, diff)
		}
	}
}

func TestFaultyConstantsAndHints(t *testing.T) {
	for text, want := range map[string]string{
		"const a = b + 1  const b = a  const c = a": "1:7: constant a depends on itself, through b",
		"const a = 1  const a = 1  type t = u{a}":   "1:20: constant a is declared twice",
		"const a = n + 1":                           "1:11: a constant is made of numbers and other constants, but n is no constant",
		"const a = if(?k. k = 1, 1, 0)":             "1:11: a constant is made of numbers and other constants, but this has no value",
		"const a = 1 < 2":                           "1:13: expected the end of the declaration",
		"const a 1":                                 `1:9: expected "="`,
		"const true = 1  type t = ?{true}. 1":       "1:7: true cannot be the name",
		"exec main\nconst a = 1":                    "2:1: a constant cannot directly follow a process",
		"const n = 1  type t{n} = u{2^n}":           "1:30: both sides of ^ must be constant, but n is a variable here",
		"const a = 2^-1":                            "1:13: the exponent is -1",
		"const a = 10^10000  const b = 10^9999":     "1:11: the number is longer than the limit",
		"const a = 10^9999 * 10":                    "1:11: the number is longer than the limit",
		"const a = 9^9^9^9":                         "1:13: the number is longer than the limit",
		"const a = 0x" + strings.Repeat("f", 9000):  "1:11: the number is longer than the limit",
		"const z = 0  type t = ?{z | 4}. 1":         "1:25: the divisor is 0",

		"type t = +{ 250 : 1 }":           `1:13: the label 250 needs double quotes, as it starts with a digit: write "250"`,
		"type t = +{ window-update : 1 }": `write "window-update"`,
		"type t = +{ time-out : 1 }":      `write "time-out"`,
		"type t = +{ MAIL FROM : 1 }":     `write "MAIL FROM"`,
		"type t = +{ a : 1,\nexec : 1 }":  `2:1: the label exec needs double quotes, as it is a reserved word: write "exec"`,
		"type half-open = 1":              `it needs double quotes: "half-open"`,
		"type t = +{ a : half-closed }":   `it needs double quotes: "half-closed"`,
		"type exec = 1":                   `it needs double quotes: "exec"`,
		"type 2fa = 1":                    `it needs double quotes: "2fa"`,
		"type t = +{ “250 OK” : 1 }":      "type straight quotes",
		"type t = if 1 > 0 then 1 else 1": "a conditional is written if(p, A, B)",
		"type t = u{1<<31}":               "1<<31 is written 2^31",
		"type t = !n. !{n < 1<<31}. 1":    "1<<31 is written 2^31",
		"const a = (1 << 31) - 1":         "1<<31 is written 2^31",
		"const a = 2**8":                  "a power is written 2^8",
		"const a = 0b12":                  "a number is written as in",
		"const a = 1__0":                  "a number is written as in",
		"const a = 0x":                    "a number is written as in",
	} {
		_, errs := parseWithErrors(text)
		if len(errs) != 1 || !strings.Contains(errs.Error(), want) {
			t.Errorf("%.60s: got %v, want one error with %s", text, errs, want)
		}
	}
}

func TestAFaultyConstantCostsOnlyItsUsers(t *testing.T) {
	const users = 1500 // more than the errors at which a file is given up
	file, errs := parseWithErrors("const bad = 1 +\nconst worse = bad  const good = 1\ntype t = u{worse}  type fine = |{good}> 1\n" +
		strings.Repeat("check q : u{bad} = 1\n", users) + "check last : fine = fine")
	if len(errs) != 1+users || errs[1].Query != "q" || !strings.Contains(errs[1].Message, "constant bad cannot be used") {
		t.Errorf("%d errors: %v", len(errs), errs)
	}
	if len(file.Queries) != 1 || file.Decls[0].(signature.Def).Body != nil || fmt.Sprint(file.Constants) != "map[good:1]" {
		t.Errorf("got %v and %v", treesOf(file), file.Constants)
	}
}

func TestConstantsFromEarlierText(t *testing.T) {
	earlier := mustParse(t, "const bits = 8")
	config := syntax.Config{Constant: func(name string) *big.Int { return earlier.Constants[name] }}
	file, err := config.Parse("", []byte("const size = 2^bits  type t = +{ a : u{size}, b : ?bits. u{bits} }"))
	if want := "[type t = +{ a : u{256}, b : ?bits. u{bits} }]"; err != nil || fmt.Sprint(treesOf(file)) != want {
		t.Errorf("got %v, %v", treesOf(file), err)
	}
	if _, err := config.Parse("", []byte("const bits = 9")); err == nil {
		t.Error("a constant was declared again")
	}
	source, _ := syntax.NewSource("", []byte("bits {bits} bits"))
	p := config.Parser(source, source.Span())
	if got := fmt.Sprint(p.Expr(), p.Params().Vars, p.Expr()); got != "8 [bits]bits" {
		t.Errorf("around parameters, got %s", got)
	}
}

func TestFaultsAreLocatedPastConstants(t *testing.T) {
	const text = "const k = 2  type t{n} = ?{k^k | n}. u{2^k^1}{n-k}  type u{a}{b} = 1"
	file := mustParse(t, text)
	_, err := signature.New(file.Decls...)
	if faults := file.Locate(err); len(faults) != 1 || file.Source.Text(faults[0].Span) != "n-k" {
		t.Errorf("got %v", faults)
	}
}

func TestLargeUsesOfConstants(t *testing.T) {
	var chain strings.Builder
	const length = 20_000
	for i := range length {
		fmt.Fprintf(&chain, "const c%d = c%d + 1\n", i, i+1)
	}
	fmt.Fprintf(&chain, "const c%d = 0", length)
	if got := mustParse(t, chain.String()).Constants["c0"]; got.Int64() != length {
		t.Errorf("the chain gives %v", got)
	}
	_, errs := parseWithErrors("const c = 10^9999  type t = u" + strings.Repeat("{c}", 7000))
	if len(errs) != 1 || !strings.Contains(errs[0].Message, "larger than the limit of 64 MiB") {
		t.Errorf("got %v", errs)
	}
}
