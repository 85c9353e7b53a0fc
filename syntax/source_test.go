package syntax_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/syntax"
)

func inUTF16(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func inUTF32(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, r := range text {
		out = order.AppendUint32(out, uint32(r))
	}
	return string(out)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "#test success\n% REMARK\ntype t{n} = +{ a : t{n+1} } (* REMARK *)\n\n  check q : t{0} ≤ t{1}\n"
	summary := func(text string) string {
		file := mustParse(t, text)
		return fmt.Sprint(file.Decls, file.Queries, file.Source.Position(file.Queries[0].Span), file.Source.Text(file.Pragmas[0]))
	}
	var anyBytes []byte
	for b := range 256 {
		if b != '\n' && b != '\r' {
			anyBytes = append(anyBytes, byte(b))
		}
	}
	body := func(old, new string) string { return clean[:14] + strings.ReplaceAll(clean[14:], old, new) }
	for name, text := range map[string]string{
		"CRLF":                 strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                   strings.ReplaceAll(clean, "\n", "\r"),
		"byte order mark":      "\uFEFF" + clean,
		"UTF-16LE":             inUTF16("\uFEFF"+clean, binary.LittleEndian),
		"UTF-16BE":             inUTF16("\uFEFF"+clean, binary.BigEndian),
		"UTF-16LE, no mark":    inUTF16(clean, binary.LittleEndian),
		"UTF-16BE, no mark":    inUTF16(clean, binary.BigEndian),
		"UTF-32LE":             inUTF32("\uFEFF"+clean, binary.LittleEndian),
		"UTF-32BE":             inUTF32("\uFEFF"+clean, binary.BigEndian),
		"tabs":                 body(" ", "\t"),
		"no-break spaces":      body(" ", "\u00A0"),
		"zero-width spaces":    body("{n", "{\u200Bn"),
		"Latin-1 spaces":       body(" =", "\xA0="),
		"no final newline":     strings.TrimSpace(clean),
		"DOS end of file":      clean + "\x1A",
		"any bytes in comment": body("REMARK", string(anyBytes)),
	} {
		if got, want := summary(text), summary(clean); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, want)
		}
	}
}

func TestColumnsCountCharacters(t *testing.T) {
	for _, count := range []int{0, 83, 84, 85, 86, 1000} {
		_, errs := parseWithErrors("% ⊗\n(*" + strings.Repeat("⊸", count) + "*)@")
		if want := (syntax.Position{Line: 2, Column: count + 5}); errs[0].Position != want {
			t.Errorf("got %v, want %v", errs[0].Position, want)
		}
	}
}

func TestExcerpt(t *testing.T) {
	long := strings.Repeat("1 * ", 1000)
	for text, want := range map[string]string{
		"\n\ttype t = 1 ⊗ 42 % \x1b[2J\r\n": "\ttype t = 1 ⊗ 42 % \uFFFD[2J\n\t             ^^",
		"type t =\n":                        "type t =\n        ^",
		"type t = " + long + "@ * " + long:  "…" + long[:100] + "@ * " + long[:97] + "…\n" + strings.Repeat(" ", 101) + "^",
	} {
		file, errs := parseWithErrors(text)
		if got := file.Source.Excerpt(errs[0].Span); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	million := func(text string) string { return strings.Repeat(text, 1_000_000) }
	depth := fmt.Sprint("limit of ", budget.MaxDepth, " levels")
	for _, tt := range []struct{ name, text, want string }{
		{"parentheses", "type t = " + million("("), depth},
		{"choices", "type t = " + million("+{a:"), depth},
		{"arguments", "type t = " + million("t["), depth},
		{"binders", "type t = " + million("?[a]."), depth},
		{"tensors", "type t = " + million("1*"), depth},
		{"index parentheses", "type t = t{" + million("("), depth},
		{"minus signs", "type t = t{" + million("-"), depth},
		{"negations", "type t = ?{" + million("~"), depth},
		{"conjuncts", "type t = ?{" + million(`true/\`), depth},
		{"sum", "type t = t{" + million("n+"), depth},
		{"branches", "type t = +{" + million("a:1*1,"), fmt.Sprint("limit of ", budget.MaxNodes, " nodes")},
		{"literal", "type t = t{" + million("12345") + "}", fmt.Sprint("limit of ", budget.MaxDigits, " digits")},
		{"powers", "type t = t{" + million("1^"), depth},
		{"comments", million("(*"), "never closed"},
		{"long word", million("ab"), "expected type"},
		{"junk", million("\x00\xff\x80"), "is this a text file"},
		{"errors", million("type "), "limit of 1000 syntax errors"},
		{"pragmas in junk", million("#\x01\n"), "unknown pragma"},
		{"declarations", million("type t=1 "), "limit of 500000 declarations"},
		{"file", strings.Repeat(" ", budget.MaxFileBytes+1), "limit of 64 MiB"},
	} {
		_, errs := parseWithErrors(tt.text)
		if len(errs) == 0 || len(errs) > 1001 || len(errs.Error()) > 2000 {
			t.Fatalf("%s: %d errors in %d bytes", tt.name, len(errs), len(errs.Error()))
		}
		if last := errs[len(errs)-1]; !strings.Contains(last.Message, tt.want) {
			t.Errorf("%s: got %v, want %s", tt.name, last, tt.want)
		}
	}
	nested := budget.MaxDepth - 10
	mustParse(t, million("(*")+million("*)")+"type t = "+strings.Repeat("+{a:", nested)+"1"+strings.Repeat("}", nested))
}

func BenchmarkParse(b *testing.B) {
	for _, count := range []int{3000, 30_000} {
		var text []byte
		for i := range count {
			text = fmt.Appendf(text, "type r%d{n} = +{ up : ?{n < 9}. r%d{n+1}, end : ?{n >= 9}. 1 }\n", i, (i+1)%count)
			text = fmt.Appendf(text, "check q%d{n | n > 0} : r%[1]d{n} = r%[1]d{n}\n", i)
		}
		b.Run(fmt.Sprint(2*count, "-declarations"), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := syntax.Parse("", text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
