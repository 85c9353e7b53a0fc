package when

import (
	"cmp"
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
)

const (
	// fairShares keeps one hard part from taking what the others need.
	fairShares = 4
	// smallValue bounds the values that are few enough for a search to go through.
	smallValue = 8
	// readableSize bounds each formula of an inexact answer to about two lines of text.
	readableSize = 48
	// maxPaired bounds the variables of which each two are tried for equal.
	maxPaired = 8
)

// sufficient settles for a part of the values that are not refuted. It tries some
// that are easier to prove, and keeps the union of those that are.
func (f *finder) sufficient() {
	m := f.m
	parts := slices.Concat(f.alike(), f.easyParts())
	for i, part := range parts {
		m.Try(m.Left()/int64(min(len(parts)-i, fairShares)), func() {
			if status, _ := solver.Check(m, f.known(), part, logic.Not(f.Condition)); status != solver.Sat {
				return
			}
			if union := f.polish(logic.Or(f.Condition, part)); f.length(union) <= readableSize {
				f.prove(union, m.Left())
			}
		})
	}
}

// alike lists ways for the sides to start alike, of which no region has a value: with
// the same indices in the same order, or with some of their variables equal.
func (f *finder) alike() (parts []*logic.Formula) {
	left, right := f.problem.Claim.Left.Indices, f.problem.Claim.Right.Indices
	var inOrder []*logic.Formula
	for i := range min(len(left), len(right)) {
		f.m.Spend(8 + left[i].Cost() + right[i].Cost())
		inOrder = append(inOrder, logic.Eq(left[i], right[i]))
	}
	var pairs []*logic.Formula
	vars := f.problem.Vars[:min(len(f.problem.Vars), maxPaired)]
	for i, v := range vars {
		for _, w := range vars[:i] {
			pairs = append(pairs, logic.Eq(poly.Of(v), poly.Of(w)))
		}
	}
	for _, part := range append(pairs, logic.And(inOrder...)) {
		if part != logic.True && !slices.ContainsFunc(parts, part.Equal) && !f.meetsRegion(part) {
			parts = append(parts, part)
		}
	}
	return parts
}

// meetsRegion reports whether it is easy to see that some values of part are refuted.
func (f *finder) meetsRegion(part *logic.Formula) bool {
	return slices.ContainsFunc(f.regions, func(r region) bool { return f.glance(f.known(), part, r.set) == solver.Sat })
}

// easyParts lists what is not refuted in parts for which a proof tends to be easy:
// each of its cases, and its small values.
func (f *finder) easyParts() (parts []*logic.Formula) {
	if cases := f.unrefuted.Disjuncts(); len(cases) > 1 {
		parts = append(parts, cases...)
	}
	for _, bound := range [...]int64{0, smallValue} {
		each := make([]*logic.Formula, len(f.problem.Vars))
		for i, v := range f.problem.Vars {
			f.m.Spend(16)
			each[i] = logic.And(logic.Le(poly.Of(v), poly.Int(bound)), logic.Ge(poly.Of(v), poly.Int(-bound)))
		}
		if len(each) > 1 {
			each = slices.Insert(each, 0, logic.And(each...))
		}
		for _, small := range each {
			f.m.Spend(f.unrefuted.Size())
			parts = append(parts, logic.And(f.unrefuted, small))
		}
	}
	return parts
}

// leaveOpen says what is neither proved nor refuted. If that is too long to read, it
// does without the regions that take longest to state, and so leaves more open.
func (f *finder) leaveOpen() {
	unproved := logic.Not(f.Condition)
	if f.length(f.unrefuted) <= 2*readableSize {
		f.Open = f.polish(logic.And(f.unrefuted, unproved))
		if f.length(f.Open) <= readableSize {
			return
		}
	}
	// Among regions of one size, the oldest come from the shortest traces.
	regions := slices.Clone(f.regions)
	slices.Reverse(regions)
	slices.SortStableFunc(regions, func(a, b region) int { return cmp.Compare(f.length(a.set), f.length(b.set)) })
	open := unproved
	var kept []region
	for _, r := range regions {
		if fewer := logic.And(open, logic.Not(r.set)); f.length(fewer) <= readableSize {
			open = fewer
			kept = append(kept, r)
		}
	}
	f.Open = open
	f.regions = kept
	f.Open = f.polish(open)
}

// length is the size of g with each quotient written out where it occurs.
func (f *finder) length(g *logic.Formula) int {
	lengths := map[poly.Var]int{}
	writtenOut := func(size int, vars iter.Seq[poly.Var]) int {
		f.m.Spend(size)
		for v := range vars {
			size += lengths[v]
		}
		return size
	}
	for v, let := range f.Locals.All() {
		lengths[v] = writtenOut(let.A.Cost(), let.A.Vars()) + writtenOut(let.B.Cost(), let.B.Vars())
	}
	return writtenOut(g.Size(), g.Vars())
}
