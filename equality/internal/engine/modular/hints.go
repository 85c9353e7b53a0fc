package modular

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxHints bounds each list of hints, as every entry multiplies the guesses.
const maxHints = 3

// A variable is one of a point, by its number.
type variable struct {
	point *program.Point
	index int
}

// hints are what the text of a program suggests about its congruences.
type hints struct {
	divisors  map[variable]bool // without one, no congruence can help
	shapes    []poly.Poly       // of divisors other than a variable, such as 2*n or n+1, in the variable 0
	dividends []num.Int         // constants that a variable may divide
	scales    []num.Int         // by which updates multiply or advance
}

func readHints(m *budget.Meter, g *program.Graph) *hints {
	h := &hints{divisors: map[variable]bool{}}
	h.readProducts(m, g.Root(), g.Root().Domain, 0)
	for _, p := range g.Points {
		for _, e := range slices.Concat(p.Out, p.Errors) {
			h.readProducts(m, p, e.Guard, len(p.Vars))
			for _, update := range e.Update {
				m.Spend(update.Cost())
				h.scales = appendNumber(h.scales, update.Const, maxScale)
				for _, t := range update.Terms {
					h.scales = appendNumber(h.scales, t.Coef, maxScale)
				}
			}
		}
	}
	h.spread(m, g)
	return h
}

// spread takes every variable for a divisor that is copied from one, or to one.
func (h *hints) spread(m *budget.Meter, g *program.Graph) {
	for before := 0; before < len(h.divisors); {
		before = len(h.divisors)
		for _, p := range g.Points {
			for _, e := range p.Out {
				for i, update := range e.Update {
					m.Spend(4)
					if len(update.Terms) != 1 || update.Width() > len(p.Vars) {
						continue
					}
					from, to := variable{p, update.Width() - 1}, variable{e.To, i}
					if h.divisors[from] || h.divisors[to] {
						h.divisors[from] = true
						h.divisors[to] = true
					}
				}
			}
		}
	}
}

// maxScale is the bits of the largest scale: the size of a word or a small record. The
// moduli in random runs are too small to tell larger ones apart.
const maxScale = 6

// appendNumber adds the size of c to a list, if that is above 1, within that many bits, and new.
func appendNumber(list []num.Int, c num.Int, bits int) []num.Int {
	if c.BitLen() < 2 || c.BitLen() > bits || len(list) == maxHints || slices.ContainsFunc(list, c.Abs().Equal) {
		return list
	}
	return append(list, c.Abs())
}

// readProducts looks for a product with a factor that is bound or has a number from
// the given one on, which is how a quotient appears.
func (h *hints) readProducts(m *budget.Meter, p *program.Point, f *logic.Formula, quotientsFrom int) {
	if f.IsLinear() {
		return
	}
	for atom := range f.Atoms() {
		for v := range atom.Poly.Vars() {
			m.Spend(1)
			if v >= 0 && v.Index() < quotientsFrom || !atom.Poly.InProduct(v) {
				continue
			}
			rest := atom.Poly.Replace(m, v, poly.Poly{})
			divisor := atom.Poly.Replace(m, v, poly.Int(1)).Sub(rest)
			for w := range divisor.Vars() {
				if w >= 0 && w.Index() < len(p.Vars) {
					h.divisors[variable{p, w.Index()}] = true
				}
			}
			h.addShape(m, divisor)
			if atom.Op == logic.OpEq {
				h.dividends = appendNumber(h.dividends, rest.Const, budget.MaxBits)
			}
		}
	}
}

func (h *hints) addShape(m *budget.Meter, divisor poly.Poly) {
	if len(divisor.Terms) != 1 || !divisor.IsLinear() {
		return
	}
	if divisor.Terms[0].Coef.Sign() < 0 {
		divisor = divisor.Neg()
	}
	shape := divisor.Replace(m, divisor.MaxVar(), poly.Of(0))
	if _, plain := shape.AsVar(); !plain && len(h.shapes) < maxHints && !slices.ContainsFunc(h.shapes, shape.Equal) {
		h.shapes = append(h.shapes, shape)
	}
}

// moduli returns each divisor of p, as it is and in each shape.
func (h *hints) moduli(p *program.Point) (all []poly.Poly) {
	for i, v := range p.Vars {
		if !h.divisors[variable{p, i}] {
			continue
		}
		for _, shape := range h.shapes {
			all = append(all, poly.Of(v).Scale(shape.Terms[0].Coef).AddConst(shape.Const))
		}
		all = append(all, poly.Of(v))
	}
	return all
}
