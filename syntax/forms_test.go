package syntax_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

func TestNewFormsAndOldWords(t *testing.T) {
	for _, tt := range []struct{ text, want, why string }{
		{"type t = |{-7 div 2 * 3 mod (4*n)}> ⊥", "type t = |{(-7 div 2)*3 mod (4*n)}> dual(1)", "div and mod group like *"},
		{"type t{min}{div}{if} = |{min div div + if}> 1", "type t{min}{div}{if} = |{(min div div)+if}> 1", "without a parenthesis a function is a variable"},
		{"type int{int : int} = ?int:int. 1", "type int{int : int} = ?int:int. 1", "int is not reserved"},
		{"type t = dual * rec check q{n} : 1 = 1", "type t = dual * rec", "dual and rec are names"},
		{"type t = rec rec. rec * dual(dual)", "type t = rec rec. rec * dual(dual)", "a rec may be called rec"},
		{`type "t" = +{ "type" : "\u00e9%(*" }`, `type t = +{ "type" : "é%(*" }`, "quotes hold anything"},
		{"type t\ntype u <= t", "type t", "a base type ends where a declaration starts"},
		{"type t = (((() 1) * 1) -o (1)) * 1", "type t = (((({1}) 1) * 1) -o 1) * 1", "a run of parentheses may end in a delay"},
		{"type t = |{(((1)+2)*3)}> 1", "type t = |{(1+2)*3}> 1", "a run of parentheses in arithmetic"},
		{"proc x <- f = x <- g[?n:int. ⊥] type t = 1", "type t = 1", "a process may hold the new forms"},
	} {
		if got := mustParse(t, tt.text).Decls[0].String(); got != tt.want {
			t.Errorf("%s: got %s, want %s (%s)", tt.text, got, tt.want, tt.why)
		}
	}
}

func TestErrorsInNewForms(t *testing.T) {
	for text, want := range map[string]string{
		`type t = ?{"true"}. 1`:         "1:18: expected a comparison",
		`type t = |{"min"(1, 2)}> 1`:    `1:17: expected "}"`,
		`type t = |{1 "div" 2}> 1`:      `1:14: expected "}", found the name "div"`,
		`type t = "dual"(1)`:            "1:16: expected the end of the declaration",
		`type t = "open`:                "1:10: this quoted name is not closed",
		`type t = "\q"`:                 "1:10: this name has an escape",
		`type t = "\xff"`:               "is not UTF-8",
		"type t = \"\xff\"":             "is not UTF-8",
		`type t{n} <= u`:                "1:11: only a base type",
		`type t{n}`:                     `expected "="`,
		`type t +{ a : 1 }`:             `1:8: expected "="`,
		`type t = rec x{i}. 1`:          "1:17: expected \"=\" and the first value",
		`type t = ?{⊥}. 1`:              "for the proposition, type false",
		`type t = |{n / 2}> 1`:          "a quotient is written with div",
		"type t = ?{k = n % 256}. 1":    "a remainder is written with mod",
		"type t = u{(n+1) % m}\ntype u": "on line 1, % starts a comment",
	} {
		if _, errs := parseWithErrors(text); len(errs) != 1 || !strings.Contains(errs[0].Error(), want) {
			t.Errorf("%s: got %v, want %s", text, errs, want)
		}
	}
}

func TestACommentThatLooksLikeARemainder(t *testing.T) {
	for comment, warns := range map[string]bool{
		"% 256": true, "%256 % wraps": true, "% size": true, "% (size + 1)": true, `% 2 /\ k > 0`: true, "% min(size, 9)": true, "\n % 8": true,
		"%": false, "% the counter": false, "% counter": false, "% 256 values at most": false, "% (see above)": false, "%% 3": false, "% note: even": false,
	} {
		for _, operand := range []string{"n", "-n", "((n+1))"} {
			file := mustParse(t, "type t{n}{size} = ?k. ?{k = "+operand+" "+comment+"\n}. 1 % 256\n")
			if warns != (len(file.Warnings) == 1) || warns && !strings.HasPrefix(strings.TrimSpace(comment), file.Source.Text(file.Warnings[0].Span)) {
				t.Errorf("%s %s: got %v", operand, comment, file.Warnings)
			}
		}
	}
}

// The first line of each file says where its one fault is.
func TestInvalidFiles(t *testing.T) {
	paths, _ := filepath.Glob("testdata/invalid/*.rast")
	if len(paths) == 0 {
		t.Fatal("there are no files")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		file, errs := parseWithErrors(string(text))
		_, err = signature.New(file.Decls...)
		errs = append(errs, file.Locate(err)...)
		if len(errs) != 1 || !strings.HasPrefix(string(text), fmt.Sprintf("%% error at line %d:", errs[0].Position.Line)) {
			t.Errorf("%s: got %v", path, errs)
		}
	}
}

func TestAQuotedVariableMayReadLikeANumber(t *testing.T) {
	const text = `type t{"1"}{"12"} = |{"1"+1}> |{12+"12"}> 1`
	file, err := syntax.Parse("", []byte(text))
	if err != nil || file.Decls[0].String() != text {
		t.Errorf("got %v, %v", file.Decls, err)
	}
}
