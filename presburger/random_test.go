package presburger_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/presburger"
)

// A shape describes a family of random propositions.
type shape struct {
	minVars, maxVars int
	coef             int // the largest coefficient and divisor
	atoms            int // at most, in one proposition
	quantifiers      int // at most
	degree           int
	box              int  // if positive, quantifiers range up to this only
	homogeneous      bool // all terms have the full degree, and most constants are 0
	prefix           bool // the quantifiers all stand before one larger tree
	huge             bool // some numbers lie at the edges of 32 and 64 bits
	integers         bool // about half of the variables are integers; their names end in z
	piecewise        bool // min, max, if, div and mod occur; divisors are constants unless the degree is above 1
}

func isInteger(v arith.Var) bool { return strings.HasSuffix(string(v), "z") }

// sorts declares the integers among the free variables of p.
func sorts(p arith.Prop) presburger.Option {
	return presburger.Integers(slices.DeleteFunc(arith.FreeVars(p), func(v arith.Var) bool { return !isInteger(v) })...)
}

type generator struct {
	shape
	intn      func(n int) int
	vars      []arith.Var // in scope; the bound ones come last
	free      int
	spare     int // quantifiers still to place
	operators int // piecewise ones placed so far
}

func newGenerator(s shape, intn func(int) int) *generator {
	g := &generator{shape: s, intn: intn, free: s.minVars + intn(s.maxVars-s.minVars+1), spare: intn(s.quantifiers + 1)}
	for i := range g.free {
		g.vars = append(g.vars, g.name("x", i))
	}
	return g
}

func (g *generator) name(letter string, i int) arith.Var {
	v := arith.Var(letter + strconv.Itoa(i))
	if g.integers && g.intn(2) == 0 {
		v += "z"
	}
	return v
}

// drawn generates from a seed that rapid picks. Drawing each choice from rapid
// would favour the first alternatives, and so mostly trivial propositions.
func drawn(t *rapid.T, s shape) *generator {
	s.atoms = s.atoms + 1 - rapid.IntRange(1, s.atoms).Draw(t, "fewer atoms")
	return seeded(rapid.Uint64().Draw(t, "seed"), s)
}

func seeded(seed uint64, s shape) *generator {
	return newGenerator(s, rand.New(rand.NewPCG(seed, 1)).IntN)
}

func (g *generator) number(limit int) arith.Expr {
	n := big.NewInt(int64(g.intn(limit + 1)))
	if g.huge && g.intn(4) == 0 {
		edge := new(big.Int).Lsh(big.NewInt(1), []uint{31, 32, 62, 63, 64}[g.intn(5)])
		n.Add(edge, big.NewInt(int64(g.intn(5)-2)))
	}
	return arith.Big(n)
}

func (g *generator) constant(limit int) arith.Expr {
	if g.homogeneous && g.intn(5) > 0 {
		return arith.Int(0)
	}
	return g.number(limit)
}

func (g *generator) variable() arith.Var {
	if bound := g.vars[g.free:]; len(bound) > 0 && g.intn(3) == 0 {
		return bound[g.intn(len(bound))]
	}
	return g.vars[g.intn(len(g.vars))]
}

func (g *generator) sum(terms int) arith.Expr {
	var e arith.Expr
	for range terms {
		var term arith.Expr = g.variable()
		if g.piecewise && g.operators < 4 && g.intn(4) == 0 {
			g.operators++
			term = g.operator()
		}
		factors := g.intn(max(g.degree, 1))
		if g.homogeneous {
			factors = g.degree - 1
		}
		for range factors {
			term = arith.Mul(term, g.variable())
		}
		if g.intn(4) > 0 {
			term = arith.Mul(g.number(g.coef), term)
		}
		switch {
		case e == nil:
			e = term
		case g.intn(3) == 0:
			e = arith.Sub(e, term)
		default:
			e = arith.Add(e, term)
		}
	}
	return e
}

func (g *generator) operator() arith.Expr {
	a, b := arith.Sub(g.sum(1+g.intn(2)), g.number(g.coef)), arith.Sub(g.number(2*g.coef), g.number(g.coef/2))
	form := g.intn(7)
	if g.intn(2) == 0 && (form < 3 || g.degree > 1) {
		b = g.sum(1)
	}
	switch form {
	case 0:
		return arith.Min(a, b)
	case 1:
		return arith.Max(a, b)
	case 2:
		return arith.If(g.tree(1), a, b)
	case 3, 4:
		return arith.Div(a, b)
	}
	return arith.Mod(a, b)
}

func (g *generator) atom() arith.Prop {
	left := g.sum(1 + g.intn(3))
	if g.intn(6) == 0 {
		return arith.Divides(int64(2+g.intn(g.coef-1)), arith.Add(left, g.constant(g.coef)))
	}
	right := g.constant(3 * g.coef)
	if g.intn(3) > 0 {
		right = arith.Add(g.sum(1+g.intn(2)), g.constant(g.coef))
	}
	relations := []func(a, b arith.Expr) arith.Prop{arith.Le, arith.Ge, arith.Lt, arith.Gt, arith.Eq, arith.Eq, arith.Ne}
	return relations[g.intn(len(relations))](left, right)
}

// tree returns a proposition with that many atoms, besides those that bound quantifiers.
func (g *generator) tree(atoms int) arith.Prop {
	if g.spare > 0 && (g.prefix || g.intn(3) == 0) {
		return g.quantified(atoms)
	}
	if atoms == 1 {
		if g.intn(6) == 0 {
			return arith.Not(g.atom())
		}
		return g.atom()
	}
	n := 1 + g.intn(atoms-1)
	connectives := []arith.Connective{arith.OpAnd, arith.OpAnd, arith.OpAnd, arith.OpOr, arith.OpOr, arith.OpImplies}
	return &arith.Compound{Op: connectives[g.intn(len(connectives))], Left: g.tree(n), Right: g.tree(atoms - n)}
}

func (g *generator) quantified(atoms int) arith.Prop {
	g.spare--
	v := g.name("k", g.spare)
	outer := g.vars
	g.vars = append(slices.Clip(outer), v)
	body := g.tree(atoms)
	g.vars = outer
	return quantify(arith.Quantifier(g.intn(2)), v, g.box, body)
}

// quantify binds v, and if box is positive lets it range up to that magnitude only.
func quantify(op arith.Quantifier, v arith.Var, box int, body arith.Prop) arith.Prop {
	q := &arith.Quantified{Op: op, Var: v, Body: body}
	if isInteger(v) {
		q.Sort = arith.Integer
	}
	switch {
	case box > 0 && q.Op == arith.OpExists:
		q.Body = arith.And(inBox(v, box), body)
	case box > 0:
		q.Body = arith.Implies(inBox(v, box), body)
	}
	return q
}

// inBox says that the magnitude of v is at most top.
func inBox(v arith.Var, top int) arith.Prop {
	below := arith.Le(v, arith.Int(int64(top)))
	if isInteger(v) {
		return arith.And(below, arith.Ge(v, arith.Int(int64(-top))))
	}
	return below
}

// prop returns a conjunction of small trees, which is far more often unsatisfiable than one large tree.
func (g *generator) prop() arith.Prop {
	if g.prefix {
		g.spare = g.quantifiers
		return arith.And(g.tree(2+g.intn(g.atoms)), g.atom())
	}
	var parts []arith.Prop
	for left := 1 + max(g.intn(g.atoms), g.intn(g.atoms)); left > 0; {
		n := 1 + g.intn(min(left, 4))
		parts, left = append(parts, g.tree(n)), left-n
	}
	return arith.And(parts...)
}

// boxed returns p with every free variable at most top in magnitude.
func (g *generator) boxed(p arith.Prop, top int) arith.Prop {
	for _, v := range g.vars {
		p = arith.And(inBox(v, top), p)
	}
	return p
}
