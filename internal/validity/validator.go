package validity

import (
	"context"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/types"
)

// A validator decides the paper's judgment "vars; C ⊢ A valid".
type validator struct {
	table *Table
	ctx   context.Context
	err   error // the context ended

	guard     traversal.Guard
	vars      Scope
	indices   []index // for each of vars
	typeVars  Scope
	openTypes bool // a free type variable is no fault
	facts     []fact
	nearby    conjunctIndex

	recNames Scope
	recs     []callee // for each of recNames
	guarded  int      // how many of recs have a message between them and the current node

	picked pick // the label on the way to the current node that a promise would follow best

	meter      budget.Meter
	stepsLeft  int64
	trialSteps int64            // a second budget, for the work that shared parts take
	locals     piecewise.Locals // of the goal at hand

	obligations *[]Obligation // nil unless they are wanted

	sharing *sharing // nil while the declaration is small
	part    *part    // the innermost shared part that is being summed up, if any
	inTrial bool     // faults are only counted, and nothing is noted of shared parts

	decl       int
	faults     []*Fault
	firstFault int  // of this declaration
	bad        int  // counts faults, also those that are not kept
	detail     int  // the steps of all paths so far, and the values
	lenient    bool // see [WithoutArithmetic]
	blind      int  // counts the faulty guards in force, under which arithmetic says nothing
	stopped    bool // the guard has tripped, and that has been reported
	suggested  int
}

// An index is what is known of an index variable besides its name.
type index struct {
	integer     bool
	mentioned   bool
	sign        byte  // ? or ! if it is sent, and 0 for a parameter
	factsBefore int32 // how many were in force where it was bound
}

// begin readies the validator for a declaration or a query.
func (v *validator) begin(decl int) {
	v.decl = decl
	v.firstFault = len(v.faults)
	v.guard = traversal.Guard{Context: v.ctx}
	v.stopped = false
	v.blind = 0
	v.guarded = 0
	v.sharing = nil
	v.vars.Clear()
	v.typeVars.Clear()
	if len(v.recs) > 0 {
		v.recNames = Scope{}
		v.recs = nil
	}
	clear(v.facts)
	v.nearby = conjunctIndex{}
	v.facts = v.facts[:0]
	v.indices = v.indices[:0]
}

// finish puts the new paths the right way round.
func (v *validator) finish() {
	const longestUseful = 1000 // a longer path to a limit only goes round a cycle
	for _, f := range v.faults[v.firstFault:] {
		slices.Reverse(f.Path)
		if f.Code == TooLarge && len(f.Path) > longestUseful {
			f.Path = f.Path[:1:1]
		}
	}
}

// refuse reports why the guard would not enter a node, if that is news.
func (v *validator) refuse() {
	v.bad++
	if !v.stopped && !v.ended() {
		f := v.fault(TooLarge, "%s", v.guard.Err().Error())
		if v.sharing != nil && v.sharing.givenUp {
			f.Message += "; its shared parts count each time, since they rely on too many combinations of the promises before them"
		}
	}
	v.stopped = true
}

// ended reports whether the context has ended.
func (v *validator) ended() bool {
	if v.err == nil {
		v.err = v.ctx.Err()
	}
	return v.err != nil
}

// endedAt is ended for turn i of a loop that enters no nodes. It seldom looks.
func (v *validator) endedAt(i int) bool {
	const turns = 256 // well under a millisecond
	return i%turns == turns-1 && v.ended()
}

func (v *validator) bind(x arith.Var, sort arith.Sort) {
	v.vars.Push(string(x))
	v.indices = append(v.indices, index{integer: sort == arith.Integer, factsBefore: int32(len(v.facts))})
}

// unbind removes the innermost variables.
func (v *validator) unbind(count int) {
	for range count {
		v.vars.Pop()
	}
	v.indices = v.indices[:v.vars.Len()]
}

// header checks parameters and their constraint, and puts them in force.
func (v *validator) header(typeVars []types.Var, c *Context) {
	mark := len(v.faults)
	for i, a := range typeVars {
		if v.endedAt(i) {
			break
		}
		own := len(v.faults)
		v.name(string(a))
		if v.typeVars.Find(string(a)) >= 0 {
			v.fault(Duplicate, "type parameter %s occurs twice", string(a))
		}
		v.under(own, i)
		v.typeVars.Push(string(a))
	}
	if len(c.Vars)+len(c.Sorts) > 0 {
		v.parameters(c.Vars, c.Sorts, len(typeVars))
	}
	v.under(mark, partParams)
	if c.Constraint != nil {
		v.assume(partConstraint, c.Constraint)
	}
}

// parameters checks and binds indices, which are the children from firstChild on.
func (v *validator) parameters(vars []arith.Var, sorts []arith.Sort, firstChild int) {
	if len(sorts) > len(vars) {
		v.fault(Malformed, "there are more sorts than indices")
	}
	outer := v.vars.Len()
	var endings uint64 // a bit for the last byte of each name so far, which spares most a search
	for i, x := range vars {
		if v.endedAt(i) {
			break
		}
		mark, sort := len(v.faults), SortAt(sorts, i)
		if sort != arith.Natural || !isASCII(string(x)) {
			v.binder(x, sort)
		}
		ending := uint64(1)
		if x != "" {
			ending <<= x[len(x)-1] % 64
		}
		if endings&ending != 0 && x != Anonymous && v.vars.Find(string(x)) >= outer {
			v.fault(Duplicate, "index parameter %s occurs twice", string(x))
		}
		endings |= ending
		v.under(mark, firstChild+i)
		v.bind(x, sort)
	}
}

// binder checks the name and the sort of a new index variable.
func (v *validator) binder(x arith.Var, sort arith.Sort) {
	v.name(string(x))
	if sort != arith.Natural && sort != arith.Integer {
		v.fault(Malformed, "the sort of %s is %s, which is unknown", string(x), strconv.Itoa(int(sort)))
	}
}

// name checks that a name, label or variable can be written in the text form.
func (v *validator) name(name string) {
	if !isASCII(name) {
		v.unusualName(name)
	}
}

// isASCII is false of the empty name.
func isASCII(name string) bool {
	for i := range len(name) {
		if name[i] >= utf8.RuneSelf {
			return false
		}
	}
	return name != ""
}

func (v *validator) unusualName(name string) {
	if err := spelling.Check(name); err != nil {
		v.fault(Malformed, "%s", err.Error())
	}
}
