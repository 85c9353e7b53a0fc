package pilot

import (
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/route"
)

// anyLabel picks one that is allowed. While errands are left, it keeps the session going if it can.
func (p *Pilot) anyLabel(v view) (part int, ok bool) {
	p.choices++
	var allowed, lasting []int
	for _, e := range v.State.Out {
		if !p.ev.Holds(v.Onward(e), v.Values) {
			continue
		}
		allowed = append(allowed, e.Part)
		if v.Chart == p.chart && p.lasting[e.To.ID] {
			lasting = append(lasting, e.Part)
		}
	}
	if habit, known := p.habits[v.State.Node]; known && p.current.kind == persist && slices.Contains(allowed, habit) {
		return habit, true
	}
	// A test may go on for as long as the session does, so without errands it must have a chance to end.
	idle := len(p.errands) == 0 && p.choices > (1+max(p.current.exchanges, 0))*choicesPerExchange
	if len(lasting) > 0 && !idle {
		allowed = lasting
	}
	if len(allowed) == 0 {
		return 0, false
	}
	return pick(allowed, p.random.Float64()), true
}

// anyNumber picks one that is allowed: half of the time next to where something changes
// further on, and otherwise at a distance from there of which each magnitude is as likely.
func (p *Pilot) anyNumber(v view) (int64, bool) {
	p.choices++
	e := v.State.Out[0]
	planner := p.planner
	if v.Chart != p.chart || planner == nil {
		p.meter.Try(searchSteps, func() { planner = route.New(&p.meter, v.Graph, nil) })
	}
	var root num.Int
	if planner != nil && planner.Rules(e) != nil {
		rule := pick(planner.Rules(e), p.random.Float64())
		const periodBits = 12
		root = rule.Root(&p.meter, v.Values, p.distance(periodBits))
	}
	away := int64(p.random.IntN(2))
	if p.random.IntN(2) == 0 {
		away = p.distance(63)
	}
	if p.random.IntN(2) == 0 {
		away = -away
	}
	for ; away != 0; away /= 4 {
		for _, signed := range [...]int64{away, -away} {
			if n, ok := p.allowed(v, root.Add(num.Of(signed))); ok {
				return n, true
			}
		}
	}
	return p.nearest(v, root)
}

// distance returns a number of up to so many bits. Few are more likely than many.
func (p *Pilot) distance(bits int) int64 {
	length := min(p.random.IntN(bits+1), p.random.IntN(bits+1))
	return int64(p.random.Uint64() >> (64 - length))
}

// allowed returns n if it may be sent.
func (p *Pilot) allowed(v view, n num.Int) (int64, bool) {
	e := v.State.Out[0]
	number, fits := n.Int64()
	return number, fits && (e.Integer || number >= 0) && p.ev.HoldsWith(v.Onward(e), v.Values, n)
}

// nearest returns a number that may be sent, and is as near to n as the solver finds.
func (p *Pilot) nearest(v view, n num.Int) (int64, bool) {
	if number, ok := p.allowed(v, n); ok {
		return number, true
	}
	e := v.State.Out[0]
	var locals piecewise.Locals
	distance := locals.Fresh(false) // first, as solver.Smallest makes that least before the others
	number := locals.Fresh(e.Integer)
	inputs := make([]poly.Poly, 0, len(v.Values)+1)
	for _, value := range v.Values {
		inputs = append(inputs, poly.Constant(value))
	}
	onward := v.Onward(e).Of(&p.meter, &locals, append(inputs, number))
	allowed := logic.And(onward, locals.Facts(), logic.Ge(number, poly.Int(math.MinInt64)), logic.Le(number, poly.Int(math.MaxInt64)))
	off := number.AddConst(n.Neg())
	status := solver.Unknown
	var model poly.Model
	p.meter.Try(searchSteps, func() {
		status, model = solver.Smallest(&p.meter, allowed, logic.Le(off, distance), logic.Le(off.Neg(), distance))
	})
	if status == solver.Unknown {
		status, model = solver.Check(&p.meter, allowed)
	}
	if status == solver.Unknown {
		p.meter.Exceed("the promises are nonlinear")
	}
	if status == solver.Unsat {
		return 0, false
	}
	x, _ := number.AsVar()
	return model.Value(x).Int64()
}
