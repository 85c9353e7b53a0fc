package validity

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// A duty is one check within a shared part whose outcome depends on the promises
// or recs around that part. It is written as a small type, which is valid exactly
// where the check passes: the duty of the index in t{n-1} is |{n-1}> 1.
//
// On the way up to the start of the part, a duty is put below each binder that it
// mentions, and below each promise that it needs. To leave out a promise can only
// make it harder to meet, so a wrong guess there costs time, and nothing else. A
// duty is dropped once it is valid with no promise around it.
type duty struct {
	tree types.Type
	vars []arith.Var // those that are free in tree
	rec  types.Var   // the name of a rec that is free in tree, if any
	text string      // of tree, once it was needed
}

// noting reports whether a part is being summed up, with a chance of success.
func (v *validator) noting() bool { return v.part != nil && !v.sharing.givenUp && !v.refused() }

// noteNatural records that e must not be negative.
func (v *validator) noteNatural(e arith.Expr) {
	if v.noting() {
		v.owe(&duty{tree: types.Pay(e, types.One), vars: arith.FreeVars(e)})
	}
}

// noteConstraint records that indices must meet the constraint of a definition, or
// of the rec whose first values they are.
func (v *validator) noteConstraint(target *callee, indices []arith.Expr) {
	if target != nil && target.Constraint != nil && v.noting() {
		rec := &types.Recursive{Var: "x", Vars: target.Vars, Sorts: target.Sorts, First: indices, Constraint: target.Constraint}
		v.owe((&duty{tree: types.One}).belowRec(rec))
	}
}

// noteRecur records that t must suit whichever rec of its name is around it.
func (v *validator) noteRecur(t *types.Recur) {
	if v.noting() {
		v.owe(&duty{tree: t, vars: withVarsOf(nil, t.Indices...), rec: t.Var})
	}
}

func (v *validator) owe(d *duty) {
	if !v.isMetAnywhere(d) {
		v.sharing.duties = append(v.sharing.duties, d)
	}
}

// markDuties returns the place of the next duty, for one of the methods that lift.
func (v *validator) markDuties() int {
	if v.part == nil {
		return 0
	}
	return len(v.sharing.duties)
}

// lift replaces each duty from mark on by what over makes of it, unless that is nil.
func (v *validator) lift(mark int, over func(*duty) *duty) {
	s := v.sharing
	kept := s.duties[:mark]
	for _, d := range s.duties[mark:] {
		v.spend(1 + len(d.vars))
		if s.givenUp {
			break
		}
		if lifted := over(d); lifted != nil {
			kept = append(kept, lifted)
		}
	}
	s.duties = kept
}

// liftOverBinder restates duties for the place before t, where the validator now is.
func (v *validator) liftOverBinder(mark int, t *types.IndexQuantifier) {
	if !v.noting() {
		return
	}
	v.lift(mark, func(d *duty) *duty {
		if !slices.Contains(d.vars, t.Var) {
			return d
		}
		tree := &types.IndexQuantifier{Var: t.Var, Sort: t.Sort, Next: d.tree}
		return &duty{tree: tree, vars: without(d.vars, t.Var), rec: d.rec}
	})
}

// liftOverFact restates duties for the place before a promise or a condition.
func (v *validator) liftOverFact(mark int, p arith.Prop) {
	if !v.noting() || mark == len(v.sharing.duties) {
		return
	}
	vars := arith.FreeVars(p)
	v.lift(mark, func(d *duty) *duty {
		below := &duty{tree: types.Assert(p, d.tree), vars: withVarsOf(d.vars, p), rec: d.rec}
		switch {
		case d.mentionsAny(vars) && v.isMetAnywhere(below):
			return nil
		case v.isMet(d):
			return d
		}
		return below
	})
}

// liftOverRec restates duties for the place before t.
func (v *validator) liftOverRec(mark int, t *types.Recursive) {
	if !v.noting() {
		return
	}
	v.lift(mark, func(d *duty) *duty {
		if d.rec != t.Var && !d.mentionsAny(t.Vars) && (t.Constraint == nil || v.isMet(d)) {
			return d
		}
		if below := d.belowRec(t); !v.isMetAnywhere(below) {
			return below
		}
		return nil
	})
}

// belowRec returns the duty that has d in place of the body of t. A message comes
// first, since it is for the names of a summary to see that recs are contractive.
func (d *duty) belowRec(t *types.Recursive) *duty {
	tree := *t
	tree.Body = types.Always(d.tree)
	inner := withVarsOf(d.vars, t.Constraint)
	below := &duty{tree: &tree, vars: withVarsOf(without(inner, t.Vars...), t.First...)}
	if d.rec != t.Var {
		below.rec = d.rec
	}
	return below
}

func (d *duty) mentionsAny(vars []arith.Var) bool {
	return len(without(d.vars, vars...)) < len(d.vars)
}

// isMet reports whether d is valid where the validator is.
func (v *validator) isMet(d *duty) bool { return v.try(v, d) }

// isMetAnywhere reports whether d is valid by the sorts of its variables alone.
func (v *validator) isMetAnywhere(d *duty) bool {
	if d.rec != "" {
		return false
	}
	s := v.sharing
	if s.bare == nil {
		s.bare = &validator{table: v.table, ctx: v.ctx, obligations: v.obligations}
	}
	s.bare.begin(v.decl)
	for _, x := range d.vars {
		sort := arith.Natural
		if v.indices[v.vars.Find(string(x))].integer {
			sort = arith.Integer
		}
		s.bare.bind(x, sort)
	}
	return v.try(s.bare, d) && s.bare.err == nil
}

// try has a validator check d, at the expense of v's budget for trials, and leaves no fault behind.
func (v *validator) try(by *validator, d *duty) bool {
	part, bad, stopped := by.part, by.bad, by.stopped
	steps, nodes := by.stepsLeft, by.guard.Nodes()
	by.part = nil
	by.inTrial = true
	by.stepsLeft = v.trialSteps

	by.child(0, d.tree)
	valid := by.bad == bad

	v.trialSteps = by.stepsLeft
	by.stepsLeft = steps
	by.inTrial = false
	by.part = part
	by.bad = bad
	by.stopped = stopped
	v.spend(2 * (by.guard.Nodes() - nodes))
	return valid
}

// distinct returns the duties without those that read like an earlier one.
func distinct(duties []*duty) []*duty {
	const longest = 900 // a longer text may have been cut short
	type reading struct {
		text string
		rec  types.Var
		long *duty
	}
	var result []*duty
	seen := map[reading]bool{}
	for _, d := range duties {
		if d.text == "" {
			d.text = d.tree.String()
		}
		key := reading{text: d.text, rec: d.rec}
		if len(d.text) > longest {
			key = reading{long: d}
		}
		if !seen[key] {
			seen[key] = true
			result = append(result, d)
		}
	}
	return result
}

// withVarsOf returns a new list of vars and of the free variables of the terms.
func withVarsOf[T arith.Term](vars []arith.Var, terms ...T) []arith.Var {
	all := slices.Clone(vars)
	for _, t := range terms {
		all = append(all, arith.FreeVars(t)...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// without returns a new list of those vars that are not among bound.
func without(vars []arith.Var, bound ...arith.Var) []arith.Var {
	sorted := slices.Sorted(slices.Values(bound))
	return slices.DeleteFunc(slices.Clone(vars), func(x arith.Var) bool {
		_, found := slices.BinarySearch(sorted, x)
		return found
	})
}
