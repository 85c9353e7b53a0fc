// Package cdcl decides formulas of linear integer arithmetic by
// conflict-driven clause learning, with bounds on linear forms as its atoms.
//
// It splits cases lazily: only on a disjunction that the current assignment
// of numbers breaks. It takes a product of variables for a variable of its
// own, and leaves universal quantifiers to its caller, who refines them with
// [Engine.Refine].
package cdcl

import (
	"iter"
	"sync"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/lattice"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/simplex"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A lit is twice the number of a proposition, plus one if it is negated.
type lit int32

// Proposition 0 is true from the start.
const (
	truth   lit = 0
	falsity lit = 1
)

func (l lit) not() lit      { return l ^ 1 }
func (l lit) negated() bool { return l&1 != 0 }

// A proposition is an atom, which says column <= bound, or a gate, which
// stands for a subformula: if the gate is true its requirements must be met.
type proposition struct {
	bound       num.Int
	column      simplex.Var // -1 for a gate
	requirement int32       // the last of a gate, or -1
	universal   bool        // the gate requires a universal formula

	value    int8 // 1, -1, or 0 while open
	seen     bool
	level    int32
	reason   span // the clause that forced it
	activity int64
	watchers [2][]span // by the sign of the watched literal
}

// A span is a stretch of Engine.lits.
type span struct{ start, end int32 }

// A requirement says that if its guard is true, one of its options must be.
type requirement struct {
	guard   lit
	options span
	next    int32 // of the same gate, or -1
}

// A level is where a decision began.
type level struct{ trail, bounds int }

type universal struct {
	guard   lit
	formula *logic.Formula
}

// An Engine holds a conjunction of formulas, which may grow between calls of [Engine.Solve].
type Engine struct {
	m     *budget.Meter
	last  poly.Var // the greatest variable in use
	unsat bool

	props        []proposition
	lits         []lit
	requirements []requirement
	choices      []int32 // the requirements with several options
	cursor       int     // where in choices the last decision was found
	universals   []universal

	trail      []lit
	propagated int
	levels     []level
	conflicts  int64
	conflict   []lit
	stack      []lit

	columns []column
	table   []simplex.Var // hash table of columns, each plus one
	entries []simplex.Entry
	lp      simplex.Tableau

	system   lattice.System
	rows     []simplex.Var // of system
	point    []num.Int
	bindings []poly.Binding
}

// engines only spares allocations: nothing that an engine did before affects what it does next.
var engines = sync.Pool{New: func() any { return new(Engine) }}

// New returns an empty engine for formulas whose variables are at most maxVar.
func New(m *budget.Meter, maxVar poly.Var) *Engine {
	m.Spend(4)
	e := engines.Get().(*Engine)
	e.m = m
	e.last = maxVar
	e.unsat = false
	e.props = e.props[:0]
	e.lits = e.lits[:0]
	e.requirements = e.requirements[:0]
	e.choices = e.choices[:0]
	e.universals = e.universals[:0]
	e.trail = e.trail[:0]
	e.levels = e.levels[:0]
	e.stack = e.stack[:0]
	e.cursor = 0
	e.propagated = 0
	e.conflicts = 0
	e.columns = e.columns[:0]
	e.entries = e.entries[:0]
	e.resizeTable(32)
	e.lp.Reset(m)
	e.assign(e.newProposition(-1, num.Int{}), span{})
	return e
}

// An engine that has grown past these sizes is not used again, so that one hard
// question does not keep its memory alive for all the small ones.
const (
	maxPooledColumns = 256
	maxPooledLits    = 1 << 16
)

// Release ends the use of e. An engine that is not released is merely garbage.
func (e *Engine) Release() {
	if len(e.columns) < maxPooledColumns && len(e.lits) < maxPooledLits {
		engines.Put(e)
	}
}

// Fresh returns a variable above all that the formulas of e mention.
func (e *Engine) Fresh(integer bool) poly.Var {
	v, ok := e.last.Above(integer)
	if !ok {
		e.m.Exceed("number of variables")
	}
	e.last = v
	return v
}

// Assert adds formulas to the conjunction.
func (e *Engine) Assert(fs ...*logic.Formula) {
	e.backtrack(0)
	// Plain bounds go first, so that the atoms which they decide are never made.
	for _, plain := range [...]bool{true, false} {
		for _, f := range fs {
			if f.Op != logic.OpAnd {
				if isPlain(f) == plain {
					e.require(truth, f)
				}
				continue
			}
			for _, g := range f.Args {
				if isPlain(g) == plain {
					e.require(truth, g)
				}
			}
		}
	}
}

func isPlain(f *logic.Formula) bool {
	return f.Op == logic.OpGe || f.Op == logic.OpEq || f.Op == logic.OpDiv
}

// Universals yields, each with its number, the universal formulas that the
// last solution takes to be true. They may mention variables from [Engine.Fresh].
func (e *Engine) Universals() iter.Seq2[int, *logic.Formula] {
	return func(yield func(int, *logic.Formula) bool) {
		e.m.Spend(len(e.universals))
		for i, u := range e.universals {
			if e.value(u.guard) > 0 && !yield(i, u.formula) {
				return
			}
		}
	}
}

// Refine adds a consequence of the universal formula with that number.
func (e *Engine) Refine(universal int, consequence *logic.Formula) {
	e.backtrack(0)
	e.require(e.universals[universal].guard, consequence)
}

// Model returns the values that the last solution gives to the variables up to maxVar.
func (e *Engine) Model(maxVar poly.Var) poly.Model {
	e.m.Spend(2 + 2*len(e.columns))
	e.bindings = e.bindings[:0]
	for i := range e.columns {
		c := &e.columns[i]
		if v, linear := c.mono.Linear(); c.kind == unknown && linear && v <= maxVar {
			x, _ := e.lp.Floor(simplex.Var(i))
			e.bindings = append(e.bindings, poly.Binding{Var: v, Value: x})
		}
	}
	return poly.ModelOf(e.bindings)
}
