package kernel_test

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/refute"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

var next, channel = kernel.Step{Kind: kernel.StepContinue}, kernel.Step{Kind: kernel.StepChannel}

func label(l string) kernel.Step { return kernel.Step{Kind: kernel.StepLabel, Label: l} }

func number(n int64, strides ...poly.Poly) kernel.Step {
	return kernel.Step{Kind: kernel.StepNumber, Value: poly.Int(n), Strides: strides}
}

// repeat names in the label, for which a repeat has no other use, the method of its plans.
func repeat(times poly.Poly, degree int, body ...kernel.Step) kernel.Step {
	return kernel.Step{Kind: kernel.StepRepeat, Value: times, Label: strconv.Itoa(degree), Body: body}
}

var methods = map[string]refute.Method{
	"0": {}, "1": {Degree: 1}, "2": {Degree: 2}, "unrolled": {Degree: 1, Unroll: 1}, "skipping": {Degree: 1, SkipUnused: true},
}

// replay gives the kernel the plans that the methods make, also if they fail.
func (w world) replay(claim *kernel.Closure, trace kernel.Trace) (*kernel.Refutation, error) {
	trace.Plans, _ = refute.Plan(w.s, claim, trace, func(s *kernel.Step) []refute.Method { return []refute.Method{methods[s.Label]} })
	return kernel.Replay(w.s, claim, trace)
}

func steps(steps ...kernel.Step) kernel.Trace { return kernel.Trace{Steps: steps} }

func with(value int64, steps ...kernel.Step) kernel.Trace {
	return kernel.Trace{Values: []num.Int{num.Of(value)}, Steps: steps}
}

func where(region *logic.Formula, steps ...kernel.Step) kernel.Trace {
	return kernel.Trace{Region: region, Steps: steps}
}

const million = 1_000_000

const loops = forms + `
	type always = +{l : always, end : ?{true}. 1}
	type up{n} = +{l : up{n+1}, end : ?{n <> 1000000}. 1}
	type twice{n} = +{l : twice{2*n+1}, end : ?{n <> 1000000}. 1}
	type sum{i}{s} = +{l : sum{i+1}{s+i}, end : ?{s <> 499999500000}. 1}
	type trail{n}{m} = +{l : trail{n+1}{n+5}, end : ?{m <> 1000004}. 1}
	type wrap{n} = +{l : wrap{(n+1) mod 2000000}, end : ?{n <> 1000000}. 1}
	type down{n} = +{l : ?{n > 0}. down{n-1}, end : ?{n > 0}. 1}  type down' = +{l : ?{true}. down', end : ?{true}. 1}
	type echo{n} = ?k. ?{k = n}. +{l : echo{n+1}, end : ?{n <> 1000000}. 1}
	type echo'{n} = ?k. ?{k = n}. +{l : echo'{n+1}, end : ?{true}. 1}
	type inner[a]{n} = +{l : inner[pays{n+1}]{n+1}, end : a}  type fixed[a] = +{l : fixed[a], end : a}
	type slower[a] = +{l : slower[() a], end : a}
	type flip[a] = +{l : flip[dual(a)], end : a}  type swap[a][b] = +{l : swap[b][a], end : a}
	type junk[a]{n} = +{l : junk[co[a]]{n+1}, end : ?{n <> 1000000}. 1}
	type double{n}{k} = +{l : double{2*n+1}{k}, end : ?{n <> 55}. 1}  type last{n} = +{l : always, end : ?{n <> 1000000}. 1}
	type first = +{l : up{1}, end : ?{true}. 1}
	type down2{n} = +{l : ?{n > 0}. down2{n-1}, end : ?{true}. 1}
	type outer[e]{n}{max} = +{l : outer[e]{n+1}{max}, check : ?{n < max}. outer[e]{n}{max}, end : e}
	type nest[e]{n}{k}{max} = +{l : nest[e]{n+1}{0}{max}, check : ?{k = 0 \/ n < max}. nest[e]{n}{k+1}{max}, end : e}
	type toll{n} = +{l : |{(n-1) div 100 + 1}> toll{2*n+1}, end : ?{n <> 55}. 1}
	type toll'{n} = +{l : |{(n-1) div 100 + 1}> toll'{2*n+1}, end : ?{true}. 1}
	type binds{n} = +{l : ?[a]. binds{n}, end : ?[b]. |{n}> b}
	type tick = +{l : tock, end : ?{true}. 1}  type tock = +{l : tick, end : ?{false}. 1}
	type turn{n | n < 2} = &{l : turn{1-n} -o 1, end : |{n}> 1}`

// TestForgedTraces has, for each side condition, a trace that breaks it alone, next
// to one that is right. If there is no second claim, the first serves both.
func TestForgedTraces(t *testing.T) {
	w := define(t, loops)
	l, end, many, one := label("l"), label("end"), poly.Int(million), poly.Int(1)
	unrolled := repeat(many, 1, l)
	unrolled.Label = "unrolled"
	growing := repeat(one, 0, l)
	growing.Strides = []poly.Poly{one}
	skipping := func(times poly.Poly) kernel.Step {
		s := repeat(times, 1, l)
		s.Label = "skipping"
		return s
	}
	for why, tt := range map[string]struct {
		claim  string
		right  kernel.Trace
		other  string
		forged kernel.Trace
	}{
		"the end must differ":   {" : <> 1 = <> <> 1", steps(next), "", steps()},
		"also for variables":    {"[a][b] : a = b", steps(), "[a] : a = a", steps()},
		"but nothing before it": {"{n} : |{n}> 1 = |{1}> <> 1", with(1, next), "", with(2, next)},
		"a label must be there": {" : +{a : 1} = +{a : <> 1}", steps(label("a")), "", steps(label("b"))},
		"on both sides, if others differ": {
			" : +{a : 1, b : 1} = +{a : <> 1}", steps(label("a")), "", steps(label("b"))},
		"and then the end must differ too": {
			" : &{a : 1, c : 1} <= &{b : 1, c : <> 1}", steps(label("c")), " : &{a : 1, c : 1} <= &{b : 1, c : 1}", steps(label("c"))},
		"only labels may differ on the way": {
			" : +{a : 1, b : 1} = +{a : <> 1}", steps(label("a")), " : &{a : 1} = +{a : <> 1}", steps(label("a"))},
		"a step has the right kind":      {" : 1 * 1 = (<> 1) * 1", steps(channel), " : <> 1 = <> <> 1", steps(channel)},
		"a conditional takes its branch": {"{n} : if(n > 0, 1, <> 1) = 1", with(0), "", with(1)},
		"the same for all of a region": {
			"{n} : if(n > 0, <> <> 1, <> 1) = <> 1", where(logic.Gt(x0, poly.Poly{}), next), "", where(logic.True, next)},
		"which may be the second":      {"{n} : if(n > 0, <> 1, <> <> 1) = <> 1", where(logic.Zero(x0), next), "", where(logic.Gt(x0, one), next)},
		"a guard must hold":            {"{n} : ?{n > 0}. 1 = ?{n > 0}. <> 1", with(1, next), "", with(0, next)},
		"a silent one too":             {"silent{n} : ?{n > 0}. 1 = ?{n > 0}. <> 1", with(1), "", with(0)},
		"a natural is not negative":    {" : ?k:int. 1 = ?k:int. <> 1", steps(number(-1)), " : ?k. 1 = ?k. <> 1", steps(number(-1))},
		"nor is a value":               {"{z : int} : ?{z + 1 = 0}. 1 = ?{false}. 1", with(-1), "{n} : |{n}> 1 = |{0}> 1", with(-1)},
		"values meet the constraint":   {"{n | n > 1} : |{n}> 1 = 1", with(2), "", with(1)},
		"each variable has a value":    {"{n} : <> 1 = 1", with(0), "", steps()},
		"premises may be false":        {" : <> 1 = 1", steps(), " : <> 1 = 1 if <> 1 = 1", steps()},
		"a delay takes a step":         {"{n} : ({n}) 1 = ({n}) <> 1", with(1, next), "", with(1)},
		"unless it is 0":               {"{n} : ({n}) 1 = ({n}) <> 1", with(0), "", with(0, next)},
		"in all of a region":           {"{n} : ({n}) 1 = ({n}) <> 1", where(logic.Gt(x0, one), next), "", where(logic.True, next)},
		"or silent":                    {"silent : () 1 = () <> 1", steps(), "", steps(next)},
		"a region differs throughout":  {"{n | n < 5} : ?{n < 3}. 1 = ?{n < 5}. 1", where(logic.Gt(x0, poly.Int(2))), "", where(logic.Gt(x0, one))},
		"though not always at the end": {"{n} : |{n}> <> 1 = |{1}> 1", where(logic.True, next), "{n} : |{n}> 1 = |{1}> 1", where(logic.True, next)},
		"a region's own variable is not fresh": {
			" : ?k. |{k}> 1 = ?k. |{0}> 1", where(logic.Gt(x0, one), kernel.Step{Kind: kernel.StepNumber, Value: x0}),
			" : |{2}> |{0}> 1 = |{2}> |{0}> 1", where(logic.Gt(x0, one), next)},
		"a number is in scope": {" : ?k. 1 = ?k. <> 1", steps(number(1)), "", steps(kernel.Step{Kind: kernel.StepNumber, Value: x0})},
		"and not bound by a quantifier": {
			" : ?k. ?{?j. j = k+1}. 1 = ?k. ?{false}. 1", steps(number(1)),
			" : ?k. ?{?j. j = k+1}. 1 = ?k. ?{true}. 1", steps(kernel.Step{Kind: kernel.StepNumber, Value: poly.Of(-1)})},
		"a stride too":            {" : ?k. 1 = ?k. <> 1", steps(repeat(one, 0, number(1, one))), "", steps(repeat(one, 0, number(1, x0)))},
		"strides fit the repeats": {" : echo{0} = echo'{0}", steps(repeat(many, 1, number(0, one), next, l), number(million), next, end), "", steps(number(0, one))},
		"a witness has no stride for a count": {
			" : up{999997} = always", where(logic.True, repeat(poly.Int(2), 0, growing), end), "", steps(repeat(poly.Int(2), 0, growing), end)},
		"a region leaves numbers for locals": {
			" : <> 1 = 1", where(logic.Gt(poly.Of(1000), one)), "", where(logic.Gt(poly.Of(poly.MaxWidth-1), one))},
		"a count is in scope": {" : <> 1 = 1", steps(repeat(poly.Int(0), 1, l)), "", steps(repeat(x0, 1))},
		"and not negative":    {" : up{999999} = always", steps(repeat(one, 1, l), end), " : up{1000001} = always", steps(repeat(poly.Int(-1), 1, l), end)},
		"rounds have a variable of their own": {
			" : nest[1]{0}{0}{100} = nest[<> 1]{0}{0}{100}", steps(repeat(poly.Int(100), 1, repeat(poly.Int(5), 1, label("check"), next), l), end),
			" : nest[1]{0}{0}{9} = nest[<> 1]{0}{0}{9}", steps(repeat(poly.Int(100), 1, repeat(poly.Int(5), 1, label("check"), next), l), end),
		},
		"a round is taken to its end": {
			" : outer[1]{0}{101} = outer[<> 1]{0}{101}", steps(repeat(poly.Int(100), 1, l, repeat(poly.Int(5), 1, label("check"), next)), end),
			" : outer[1]{0}{9} = outer[<> 1]{0}{9}", steps(repeat(poly.Int(100), 1, l, repeat(poly.Int(5), 1, label("check"), next)), end)},
		"which is not the region's": {
			" : up{999945} = always", where(logic.Gt(x0, many), repeat(poly.Int(55), 1, l), end),
			" : double{0}{0} = always", where(logic.Gt(x0, many), repeat(poly.Int(55), 1, l), end)},
		"nor one of extrapolation":        {" : up{999990} = always", steps(repeat(poly.Int(10), 2, l), end), " : toll{0} = toll'{0}", steps(repeat(poly.Int(10), 2, l, next), end)},
		"every index follows the pattern": {" : first = always", steps(unrolled, end), " : double{0}{0} = always", steps(repeat(poly.Int(55), 1, l), end)},
		"and every name":                  {" : first = always", steps(unrolled, end), " : last{0} = always", steps(repeat(many, 1, l), end)},
		"a sample may assume its round":   {"{n} : down{n} = down2{n}", where(logic.True, repeat(x0, 1, l, next), end), "", where(logic.True, l, next, end)},
		"and known where the region decides it": {
			"{n} : wrap{n} = always", where(logic.Lt(x0, many), repeat(many.Sub(x0), 1, l), end), "", where(logic.True, repeat(many, 1, l), end),
		},
		"as the operand that it equals": {
			"{n} : +{l : pays{min(n, 5)}} = +{l : pays{n}}", where(logic.Gt(x0, poly.Int(5)), l),
			"{n} : +{l : pays{min(n, 5)}} = +{l : pays{5}}", where(logic.Gt(x0, poly.Int(5)), l),
		},
		"a remainder is defined":       {"{n} : |{n mod 2}> 1 = |{2}> 1", where(logic.True), "{n} : |{n mod 3}> 1 = |{2}> 1", where(logic.True)},
		"a delay may be 0 in a region": {"{n} : ({n}) 1 = ({n}) <> 1", where(logic.Zero(x0)), "", where(logic.True)},
		"no value is negative": {
			"{m}{n} : pays{m} = <> pays{n}", kernel.Trace{Values: []num.Int{num.Of(1), num.Of(1)}}, "", kernel.Trace{Values: []num.Int{num.Of(-1), num.Of(1)}}},
		"round by round":                             {" : tick = always", steps(repeat(poly.Int(3), 0, l), end), "", steps(repeat(poly.Int(4), 0, l), end)},
		"each round is taken":                        {" : down{2} = down'", steps(repeat(poly.Int(2), 0, l, next), end), "", steps(repeat(poly.Int(3), 0, l, next), end)},
		"by induction":                               {" : up{0} = always", steps(repeat(many, 1, l), end), " : up{1} = always", steps(repeat(many, 1, l), end)},
		"in every round":                             {" : down{1000000} = down'", steps(repeat(many, 1, l, next), end), " : down{999999} = down'", steps(repeat(many, 1, l, next), end)},
		"a count may be a variable":                  {"{n} : down{n} = down'", where(logic.True, repeat(x0, 1, l, next), end), "{n} : down{n} = down{n}", where(logic.True, repeat(x0.Add(one), 1, l, next), end)},
		"which may be 0":                             {"{n} : down{n} = down'", where(logic.True, repeat(x0, 1, l, next), l), "{n} : |{n}> 1 = |{0}> 1", where(logic.True, repeat(x0, 1))},
		"indices follow the pattern":                 {" : wrap{0} = always", steps(repeat(many, 1, l), end), " : twice{0} = always", steps(repeat(many, 1, l), end)},
		"on the right too":                           {" : always = up{0}", steps(repeat(many, 1, l), end), " : always = twice{0}", steps(repeat(many, 1, l), end)},
		"of the degree given":                        {" : sum{0}{0} = always", steps(repeat(many, 2, l), end), "", steps(repeat(many, 1, l), end)},
		"after the rounds unrolled":                  {" : trail{0}{0} = always", steps(unrolled, end), "", steps(repeat(many, 1, l), end)},
		"names stay the same":                        {" : junk[1]{0} = always", steps(skipping(many), end), " : tock = always", steps(repeat(many.Add(one), 1, l), end)},
		"only if asked are unused arguments skipped": {" : junk[1]{0} = always", steps(skipping(many), end), "", steps(repeat(many, 1, l), end)},
		"arguments follow the pattern": {
			" : inner[pays{0}]{0} = fixed[pays{0}]", steps(repeat(many, 1, l), end), " : swap[1][<> 1] = fixed[<> 1]", steps(skipping(many.Add(one)), end)},
		"and so do their delays": {
			"[a] : slower[a] = fixed[a]", steps(repeat(many, 1, l), end), "[a] : swap[a][() a] = fixed[a]", steps(repeat(many, 1, l), end)},
		"variables stay the same": {" : slower[1] = fixed[1]", steps(repeat(many, 1, l), end), "[a][b] : swap[a][b] = fixed[b]", steps(repeat(many.Add(one), 1, l), end)},
		"and keep their side":     {"[a] : flip[a] = fixed[a]", steps(repeat(one, 0, l), end), "[a] : flip[a] = fixed[dual(a)]", steps(repeat(many.Add(one), 1, l), end)},
	} {
		claim := w.closure(tt.claim)
		if r, err := w.replay(claim, tt.right); err != nil || r.Refutes(claim) != (tt.right.Region == nil) || r.Refutes(w.closure(" : 1 = 1")) {
			t.Errorf("%s: the right trace is refused: %v", why, err)
		}
		if tt.other != "" {
			claim = w.closure(tt.other)
		}
		if r, err := w.replay(claim, tt.forged); err == nil || r.Refutes(claim) {
			t.Errorf("%s: the forged trace passes", why)
		}
	}
}

func TestATraceMayEndWhereARefutationStarts(t *testing.T) {
	w := define(t, loops+`
		type some{n} = +{l : ?{n > 0}. 1}  type most{n} = +{l : ?{n > 1}. 1}`)
	replay := func(claim string, trace kernel.Trace) *kernel.Refutation {
		r, err := w.replay(w.closure(claim), trace)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	l := label("l")
	below := replay("{n} : some{n} <= most{n}", with(1, l))
	unequal := replay("{n} : some{n} = most{n}", with(1, l))
	region := replay(" : some{1} <= most{1}", where(logic.True, l))
	for _, tt := range []struct {
		why, claim string
		trace      kernel.Trace
		then       *kernel.Refutation
		refutes    bool
	}{
		{"the very pair", "{n} : <> some{n+1} <= <> most{n+1}", with(0, next), below, true},
		{"past a conditional", "{n} : if(n > 0, some{n}, 1) <= most{n}", with(1), below, true},
		{"another left side", " : some{0} <= most{1}", steps(), below, false},
		{"another right side", " : some{1} <= most{2}", steps(), below, false},
		{"a promise that fails on the way", "silent : ?{false}. some{1} <= ?{false}. most{1}", steps(), replay("silent : some{1} <= most{1}", steps(l)), false},
		{"another relation", " : some{1} <= most{1}", steps(), unequal, false},
		{"another reading", "silent : some{1} <= most{1}", steps(), below, false},
		{"the sides have turned", " : most{1} -o 1 <= some{1} -o 1", steps(channel), below, false},
		{"a region that may be empty", " : some{1} <= most{1}", steps(), region, false},
		{"from a region", " : some{1} <= most{1}", where(logic.True), below, false},
		{"no refutation", " : some{1} <= some{1}", steps(), &kernel.Refutation{}, false},
		{"nor for an equality", " : some{1} = some{1}", steps(), &kernel.Refutation{}, false},
	} {
		claim := w.closure(tt.claim)
		tt.trace.Then = tt.then
		r, err := w.replay(claim, tt.trace)
		if (err == nil) != tt.refutes || r.Refutes(claim) != tt.refutes || tt.refutes && r.Ending().Mismatch != kernel.GuardsDiffer {
			t.Errorf("%s: got %+v and %v", tt.why, r, err)
		}
	}
}

func TestInductionNamesTheRepeatThatFails(t *testing.T) {
	w := define(t, loops)
	trace := steps(label("l"), repeat(poly.Int(2), 0, repeat(poly.Int(9), 1, label("l"))), label("end"))
	_, err := w.replay(w.closure(" : twice{0} = always"), trace)
	if failed := (*kernel.StepError)(nil); !errors.As(err, &failed) || failed.Index != 1 || !errors.Is(err, kernel.ErrPlan) {
		t.Errorf("got %v", err)
	}
	// Another way of checking would not mend a first round that cannot be taken.
	_, err = w.replay(w.closure(" : up{0} = always"), steps(repeat(poly.Int(9), 1, label("none"))))
	if err == nil || errors.Is(err, kernel.ErrPlan) {
		t.Errorf("got %v", err)
	}
}

func TestForgedPlans(t *testing.T) {
	w := define(t, loops)
	up := func(index poly.Poly) *term.Term {
		return term.NewTerm(poly.Poly{}, w.closure(" : up{0} = always").Left.Node, nil, []poly.Poly{index})
	}
	always := w.closure(" : always = always").Left
	for why, tt := range map[string]struct {
		claim       string
		left, right *term.Term
		want        bool
	}{
		"the right plan":               {" : up{0} = always", up(x0), always, true},
		"it starts where the trace is": {" : up{1} = always", up(x0), always, false},
		"on the right too":             {" : always = up{1}", always, up(x0), false},
		"its variables are in scope":   {" : up{0} = always", up(x0.Add(x0.Mul(w.m, x1))), always, false},
	} {
		trace := steps(repeat(poly.Int(million), 0, label("l")), label("end"))
		trace.Plans = []kernel.Plan{{Degree: 1, Left: tt.left, Right: tt.right}}
		if _, err := kernel.Replay(w.s, w.closure(tt.claim), trace); (err == nil) != tt.want {
			t.Errorf("%s: got %v", why, err)
		}
	}
}

func TestReplaySaysWhatItPassed(t *testing.T) {
	w := define(t, loops)
	claim := w.closure(" : () ?[a]. (<> a) -o 1 <= () ?[b]. (<> 1) -o 1")
	trace := steps(next, next, channel, next)
	r, err := w.replay(claim, trace)
	if err != nil || !r.Ending().Turned || !slices.Equal(r.Ending().Binders, []*term.Node{claim.Left.Node}) {
		t.Fatalf("got %+v and %v", r, err)
	}
	if s := r.Trace().Steps; s[0].Left != nil || s[1].Right.Node != claim.Right.Node || !s[3].Left.Generic() || s[3].Right.Generic() {
		t.Errorf("the steps passed %+v", s)
	}
	claim = w.closure(" : ?[a]. ![b]. a = ?[a]. ![b]. b")
	if r, err := w.replay(claim, steps(next, next)); err != nil || len(r.Ending().Binders) != 2 || r.Ending().Binders[0] != claim.Left.Node {
		t.Errorf("the binders are out of order: %v", err)
	}
	// The variable of a quantifier after a repeat is none of those within it.
	claim = w.closure(" : binds{0} = binds{1}")
	r, err = w.replay(claim, steps(repeat(poly.Int(9), 1, label("l"), next), label("end"), next))
	if err != nil || len(r.Ending().Binders) != 2 || r.Ending().Left.TypeWidth() != 2 {
		t.Errorf("got %+v and %v", r, err)
	}
	if r, err := w.replay(w.closure(" : 1 = <> 1"), steps()); err != nil || !r.AtOnce() {
		t.Errorf("got %+v and %v", r, err)
	}
	for times, turned := range map[int64]bool{1: true, 2: false, 7: true} {
		trace := steps(repeat(poly.Int(times), 1, label("l"), channel), label("end"))
		if r, err := w.replay(w.closure(" : turn{0} <= turn{1}"), trace); err != nil || r.Ending().Turned != turned {
			t.Errorf("after %d rounds: got %v and %v", times, r, err)
		}
	}
}

func TestRegionsMustCover(t *testing.T) {
	w := define(t, loops)
	text := "{n | n < 9} : ?{2 | n}. 1 = ?{true}. 1"
	claim, even := w.closure(text), logic.Divides(num.Of(2), x0)
	replay := func(claim *kernel.Closure, trace kernel.Trace) []*kernel.Refutation {
		r, err := w.replay(claim, trace)
		if err != nil {
			t.Fatal(err)
		}
		return []*kernel.Refutation{r}
	}
	oddBelow := func(bound int64) kernel.Trace {
		return where(logic.And(logic.Eq(x0, x1.Add(x1).Add(poly.Int(1))), logic.Lt(x0, poly.Int(bound))))
	}
	sharing := func(count int) kernel.Trace {
		trace := oddBelow(9)
		trace.Shared = count
		return trace
	}
	fromThree := where(logic.Eq(x0, poly.Int(3)))
	fromThree.Shared = -1
	for why, tt := range map[string]struct {
		refutations []*kernel.Refutation
		want        bool
	}{
		"all odd numbers that the constraint allows":   {replay(claim, oddBelow(9)), true},
		"the condition says nothing of what is shared": {replay(claim, sharing(1)), false},
		"the claim's variables stay free":              {replay(claim, fromThree), false},
		"7 is left out":                                {replay(claim, oddBelow(7)), false},
		"another claim":                                {replay(w.closure(text), oddBelow(9)), false},
		"values are no region":                         {replay(claim, with(1)), false},
	} {
		if got := kernel.RefutedOutside(w.m, claim, even, tt.refutations); got != tt.want {
			t.Errorf("%s: got %v", why, got)
		}
	}
	notTheHalf := logic.Ne(x0, x1.Add(x1).Add(poly.Int(1)))
	if !kernel.RefutedOutside(w.m, claim, notTheHalf, replay(claim, sharing(1))) {
		t.Error("a region does not cover what a condition says of a shared variable")
	}
}

func TestArgumentsThatGrowTooDeepHitALimit(t *testing.T) {
	deeper := strings.Repeat("co[", 1000) + "a" + strings.Repeat("]", 1000)
	w := define(t, loops+" type grow[a] = +{l : grow["+deeper+"], end : a}")
	claim := w.closure(" : grow[1] = always")
	var limit *budget.LimitError
	if err := w.m.Run(func() { _, _ = w.replay(claim, steps(repeat(poly.Int(3000), 0, label("l")))) }); !errors.As(err, &limit) {
		t.Errorf("got %v", err)
	}
}
