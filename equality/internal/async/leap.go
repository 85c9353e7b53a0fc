package async

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// round counts the periods of a loop. Period 0 is the last but one that was played.
var round = poly.Of(0)

// line returns the number that is a in period 0, b in period 1, and goes on evenly.
func line(a, b num.Int) poly.Poly { return round.Scale(b.Sub(a)).AddConst(a) }

func lines(a, b []num.Int) []poly.Poly {
	all := make([]poly.Poly, len(a))
	for i := range a {
		all[i] = line(a[i], b[i])
	}
	return all
}

// skip goes on to the start of period count, if the solver confirms each period before it.
// The count is positive, and the player is not in a flood, where some variables are ignored.
func (pl *player) skip(period int, count num.Int) bool {
	before := (*solver.Facts)(nil).And(pl.m, logic.Lt(round, poly.Constant(count)))
	if !before.Entails(pl.m, pl.repeats(period)) {
		return false
	}
	last := pl.recent[len(pl.recent)-2*period:]
	pl.Position = extrapolate(pl.m, last[0].before, last[period].before, count)
	pl.recent = nil
	return true
}

// forever reports whether the solver confirms every period.
func (pl *player) forever(period int) bool {
	return (*solver.Facts)(nil).Entails(pl.m, pl.repeats(period))
}

func extrapolate(m *budget.Meter, a, b Position, count num.Int) Position {
	at := func(a, b num.Int) num.Int { return a.Add(poly.Times(m, count, b.Sub(a))) }
	p := Position{State: a.State, Sent: at(a.Sent, b.Sent), Read: at(a.Read, b.Read)}
	for i := range a.Values {
		p.Values = append(p.Values, at(a.Values[i], b.Values[i]))
	}
	return p
}

// repeats looks at the last two periods of events. It draws a line through each number in
// them, and returns the condition under which the player gets from the start of a
// period to that of the next, all along those lines.
func (pl *player) repeats(period int) *logic.Formula {
	m := pl.m
	last := pl.recent[len(pl.recent)-2*period:]
	first, second := last[:period], last[period:]
	var all []*logic.Formula
	ignored := pl.ignored(first)
	for i, a := range first {
		b := second[i]
		if !alike(&a, &b) {
			return logic.False
		}
		message := a.message.in(m, lines(a.message.rounds, b.message.rounds))
		sent := line(a.before.Sent, b.before.Sent)
		index := sent
		if a.edge.From.Role == Reads {
			index = line(a.before.Read, b.before.Read)
		}
		all = append(all, message.exists, logic.Eq(message.index, index))
		if a.due.part != nil {
			due := a.due.in(m, lines(a.due.rounds, b.due.rounds))
			all = append(all, due.exists, logic.Eq(due.index, sent), logic.Le(message.time, due.time))
		}

		values := lines(a.before.Values, b.before.Values)
		lookup := Lookup(message.number, func(i int) poly.Poly { return values[i] })
		all = append(all, lower.Prop(m, a.edge.Guard, lookup))
		// The next event is the following one of this period, or the first of the next.
		from, to := second[0].before, pl.Position
		if i+1 < len(first) {
			from, to = first[i+1].before, second[i+1].before
		}
		for j, index := range a.edge.Update {
			if !ignored[(i+1)%len(first)][j] {
				all = append(all, lower.Prop(m, arith.Eq(index, along(from.Values[j], to.Values[j])), withRound(lookup)))
			}
		}
	}
	// The lines through the second and third start must be those through the first and second.
	for j, v := range pl.Values {
		if !ignored[0][j] {
			all = append(all, logic.Bool(evenly(first[0].before.Values[j], second[0].before.Values[j], v)))
		}
	}
	m.Spend(len(all))
	return logic.And(all...)
}

func alike(a, b *event) bool {
	return a.edge == b.edge && a.message.part == b.message.part && a.due.part == b.due.part
}

func evenly(a, b, c num.Int) bool { return a.Add(c).Equal(b.Add(b)) }

// roundName stands for [round] in a tree.
const roundName = arith.Var("round")

// along is [line] as a tree.
func along(a, b num.Int) arith.Expr {
	return arith.Add(lower.RaiseConst(a), arith.Mul(lower.RaiseConst(b.Sub(a)), roundName))
}

func withRound(lookup func(arith.Var) poly.Poly) func(arith.Var) poly.Poly {
	return func(x arith.Var) poly.Poly {
		if x == roundName {
			return round
		}
		return lookup(x)
	}
}

// ignored says, for each event of a period, which variables need not move evenly. In a flood
// nothing follows the loop, so those are the ones on which none of its guards depends.
func (pl *player) ignored(period []event) [][]bool {
	ignored := make([][]bool, len(period))
	for i, e := range period {
		ignored[i] = slices.Repeat([]bool{pl.own.endless()}, len(e.before.Values))
	}
	var observe func(i int, t arith.Term)
	observe = func(i int, t arith.Term) {
		weigh(pl.m, t)
		for _, x := range arith.FreeVars(t) {
			if x != Number && ignored[i][Index(x)] {
				ignored[i][Index(x)] = false
				before := (i + len(period) - 1) % len(period)
				observe(before, period[before].edge.Update[Index(x)])
			}
		}
	}
	for i, e := range period {
		if e.edge.Guard != nil {
			observe(i, e.edge.Guard)
		}
	}
	return ignored
}
