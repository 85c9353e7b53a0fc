package syntax

import (
	"math/big"
	"strconv"
	"strings"
	"sync"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// maxLiteralBits is a little more than the bits of a number of budget.MaxDigits digits.
const maxLiteralBits = budget.MaxDigits * 10 / 3

// maxComputedBits bounds the long values that the constants and powers of one text stand
// for. It is what a file could hold as literals, so a short text cannot fill the memory.
const maxComputedBits = budget.MaxFileBytes * 10 / 3

// leastTooLong is the least number that has more digits than a literal may.
var leastTooLong = sync.OnceValue(func() *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(budget.MaxDigits), nil)
})

// tooLong reports whether n, written in decimal, could not be read again.
func tooLong(n *big.Int) bool { return !n.IsInt64() && n.CmpAbs(leastTooLong()) >= 0 }

// numberEnd returns the end of the literal that starts at the offset with a digit.
func numberEnd(text string, start int) int {
	base, digits := baseOf(text[start:])
	first := len(text) - len(digits)
	if end := digitsEnd(text, first, base); end > first {
		return end
	}
	return start + 1 // no digit follows 0x or 0b, so the number is the 0
}

// baseOf takes off the 0x or 0b with which a literal may start.
func baseOf(literal string) (base int, digits string) {
	if len(literal) > 1 && literal[0] == '0' {
		switch literal[1] {
		case 'x', 'X':
			return 16, literal[2:]
		case 'b', 'B':
			return 2, literal[2:]
		}
	}
	return 10, literal
}

// digitsEnd passes over digits, each of which may have a _ before it.
func digitsEnd(text string, end, base int) int {
	for {
		next := end
		if next < len(text) && text[next] == '_' {
			next++
		}
		if next == len(text) || !isDigitOf(base, text[next]) {
			return end
		}
		end = next + 1
	}
}

func isDigitOf(base int, c byte) bool {
	if isDigit(c) {
		return int(c-'0') < base
	}
	return base == 16 && ('a' <= c && c <= 'f' || 'A' <= c && c <= 'F')
}

// number reads a literal, to which it gives the sign.
func (p *Parser) number(sign string) arith.Expr {
	token := p.Next()
	const surelyShort = budget.MaxDigits / 2 // in any base
	if len(token.Text) > surelyShort {
		_, digits := baseOf(token.Text)
		if len(digits)-strings.Count(digits, "_") > budget.MaxDigits || tooLong(valueOf(token.Text)) {
			p.failTooLong(token.Span)
			return nil
		}
	}
	return p.leaves.expr(sign+token.Text, literal)
}

func literal(text string) arith.Expr {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return arith.Int(n)
	}
	return arith.Big(valueOf(text))
}

func valueOf(literal string) *big.Int {
	unsigned, negative := strings.CutPrefix(literal, "-")
	base, digits := baseOf(unsigned)
	n, _ := new(big.Int).SetString(strings.ReplaceAll(digits, "_", ""), base)
	if negative {
		n.Neg(n)
	}
	return n
}

func (p *Parser) failTooLong(at Span) {
	p.Failf(at, "the number is longer than the limit of %d digits", budget.MaxDigits)
}

// e ::= e ^ e
//
// The result is the value, so that no tree holds a power.
func (p *Parser) power(left arith.Expr, start int) arith.Expr {
	leftSpan := p.from(start)
	p.advance()
	rightStart := p.token.Span.Start
	right := p.expr(levelPower)
	rightSpan := p.from(rightStart)
	p.outline.drop()
	p.outline.drop()
	p.node(start, 0)
	if p.shapeOnly {
		return arith.Int(1)
	}

	const rule = "both sides of ^ must be constant"
	base := p.evaluate(left, leftSpan, rule)
	exponent := p.evaluate(right, rightSpan, rule)
	switch {
	case p.err != nil:
		return nil
	case exponent.Sign() < 0:
		p.Failf(rightSpan, "the exponent is %s, and must be at least 0", validity.Show(exponent.String()))
		return nil
	case base.BitLen() > 1 && exponent.Cmp(big.NewInt(maxLiteralBits/int64(base.BitLen()-1))) > 0:
		p.failTooLong(p.from(start))
		return nil
	case base.BitLen() <= 1 && exponent.Sign() > 0:
		exponent.SetUint64(uint64(2 - exponent.Bit(0))) // of 0, 1 and -1, only its parity matters
	}
	return p.computed(base.Exp(base, exponent, nil), p.from(start))
}

// evaluate returns the value of an expression that, by the rule given, has no variable.
// It returns nil after an error.
func (p *Parser) evaluate(e arith.Expr, at Span, rule string) *big.Int {
	if p.err != nil {
		return nil
	}
	if free := arith.FreeVars(e); len(free) > 0 {
		what := "is no constant"
		if p.constants.hides(string(free[0])) {
			what = "is a variable here"
		}
		p.Failf(at, "%s, but %s %s", rule, validity.Show(free[0].String()), what)
		return nil
	}
	value, err := arith.Eval(e, nil)
	if err != nil {
		p.Failf(at, "%s, but this has no value: %v", rule, err)
	}
	return value
}

// computed returns the literal that stands for a power or a constant, or fails at a limit.
func (p *Parser) computed(value *big.Int, at Span) arith.Expr {
	if !value.IsInt64() {
		p.computedBits += value.BitLen()
		if tooLong(value) {
			p.failTooLong(at)
		} else if p.computedBits > maxComputedBits {
			p.Failf(at, "with its constants and powers written out, the text is larger than the limit of %d MiB", budget.MaxFileBytes>>20)
		}
	}
	return arith.Big(value)
}
