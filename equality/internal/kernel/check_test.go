package kernel_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// These tests play a search that is faulty, or lies.

const names = forms + `
	type as = +{a : as}  type as' = +{a : as'}  type bs = +{b : bs}
	type late = () +{a : 1}  type later = () +{b : 1}
	type open = ?{true}. +{a : 1}  type open' = ?{true}. +{b : 1}
	type some = +{a : 1}  type some' = +{a : 1}  type more = +{a : 1, b : 1}
	type zero{n} = ?{n >= 0}. 1  type positive{n} = ?{n > 0}. 1  type minus{z : int} = ?{z + 1 > 0}. 1
	type same{n} = ?k. |{k}> 1  type other{n} = ?k. |{n}> 1
	type fresh[a] = ?[b]. b * 1  type stale[a] = ?[b]. a * 1
	type slow = +{a : () slow}  type slow' = +{a : () slow'}
	type co'[a] = +{ x : a }
	type again{n} = if(n > 0, as, as)`

var (
	x0, x1 = poly.Of(0), poly.Of(1)
	refl   = &kernel.Refl{}
)

func unfold(parts ...kernel.Proof) kernel.Proof { return &kernel.Unfold{Parts: parts} }
func def(uses ...kernel.Use) kernel.Proof       { return &kernel.Def{Uses: uses} }
func use(c *kernel.Closure) kernel.Use          { return kernel.Use{Closure: c} }

// at is a use of c with a value for its first variable.
func at(c *kernel.Closure, v poly.Var, value poly.Poly) kernel.Use {
	return kernel.Use{Closure: c, Indices: []kernel.Binding[poly.Var, poly.Poly]{{Var: v, Value: value}}, Link: kernel.Link{Left: refl, Right: refl}}
}

// TestForgedDerivations has, for each side condition, a derivation that breaks it
// alone, next to one that is as like it as can be and is right.
func TestForgedDerivations(t *testing.T) {
	w := define(t, names)
	c := w.closure
	type list = []kernel.Derived
	one := func(claim string, proof kernel.Proof) list { return list{{Closure: c(claim), Proof: proof}} }
	by := func(lemma kernel.Derived, claim string, proof kernel.Proof) list {
		return list{lemma, {Closure: c(claim), Proof: proof}}
	}
	circular := func(claim string, wrap func(kernel.Proof) kernel.Proof) list {
		closure := c(claim)
		return list{{Closure: closure, Proof: wrap(def(use(closure)))}}
	}
	below := func(p kernel.Proof) kernel.Proof { return unfold(p) }
	linked := func(lemma kernel.Derived, link kernel.Link) kernel.Proof {
		return def(kernel.Use{Closure: lemma.Closure, Link: link})
	}
	rescoped := func(claim string, scope kernel.Scope, proof kernel.Proof) list {
		closure := c(claim)
		closure.Scope = scope
		return list{{Closure: closure, Proof: proof}}
	}
	// numbered gives the type variable of a closure the number 0.
	numbered := func(claim string, types term.TypeVar, proof kernel.Proof) list {
		closure, zero := c(claim), term.Rewriter{Store: w.s, Var: func(term.TypeVar) *term.Term { return term.Variable(0) }}
		closure.Left, closure.Right, closure.Types = zero.Rewrite(closure.Left), zero.Rewrite(closure.Right), types
		return list{{Closure: closure, Proof: proof}}
	}

	equal := kernel.Derived{Closure: c(" : some = some'"), Proof: unfold()}
	sub := kernel.Derived{Closure: c(" : some <= more"), Proof: unfold()}
	silent := kernel.Derived{Closure: c("silent : open = some"), Proof: unfold(unfold())}
	natural := kernel.Derived{Closure: c("{n} : zero{n} = minus{n}"), Proof: unfold()}
	integer := kernel.Derived{Closure: c("{z : int} : minus{z} = minus{z}")}
	large := kernel.Derived{Closure: c("{n | n > 0} : positive{n} = zero{n}"), Proof: unfold()}
	small := kernel.Derived{Closure: c("{n | n = 0} : positive{n} <= zero{n}"), Proof: unfold(kernel.Absurd{})}
	even := kernel.Derived{Closure: c("{k} : positive{2*k+2} = zero{2*k+2}"), Proof: unfold()}
	monotone := kernel.Derived{Closure: c("[a][b] : co[a] <= co'[b] if a <= b"), Proof: unfold(kernel.Hyp{})}
	given := func(a, b string, premise kernel.Proof) list {
		p := c(" : " + a + " <= " + b)
		u := kernel.Use{Closure: monotone.Closure, Premises: []kernel.Proof{premise}}
		u.Types = []kernel.Binding[term.TypeVar, *term.Term]{{Var: -2, Value: p.Right}, {Var: -1, Value: p.Left}}
		return by(monotone, " : co["+a+"] <= co'["+b+"]", def(u))
	}
	split := func(conditions ...*logic.Formula) kernel.Proof {
		return kernel.Cases{Conditions: conditions, Proofs: slices.Repeat([]kernel.Proof{unfold()}, len(conditions))}
	}
	isZero, isOne := logic.Zero(x0), logic.Eq(x0, poly.Int(1))
	later := c(" : as = as'")
	unproved := c(" : as = bs")
	highest := rescoped("[a] : ?[b]. a = ?[b]. b", kernel.Scope{Types: math.MaxInt32}, unfold())
	last := term.Rewriter{Store: w.s, Var: func(term.TypeVar) *term.Term { return term.Variable(math.MaxInt32) }}
	highest[0].Left = last.Rewrite(highest[0].Left)

	for why, tt := range map[string]struct{ right, forged list }{
		"a missing proof is for identical types": {one(" : as = as", nil), one(" : as = bs", nil)},
		"constructors must agree":                {one(" : some = some'", unfold()), one(" : some = more", unfold())},
		"both branches of a conditional need a proof": {
			one("{n} : if(n > 0, some, some') = some", unfold(nil, unfold())), one("{n} : if(n > 0, some, more) = some", unfold())},
		"only the rules are rules": {one(" : as = as", nil), one(" : as = bs", &kernel.Absurd{})},
		"a split is no constructor": {circular(" : as = as'", below), list{
			{Closure: c("{n} : again{n} = as'"), Proof: unfold(def(use(later)), def(use(later)))}, {Closure: later, Proof: unfold(def(use(later)))},
		}},
		"base types too":          {one(" : text = text", unfold()), one(" : digits = text", unfold())},
		"each part needs a proof": {one(" : <> some = <> some'", unfold(unfold())), one(" : <> some = <> more", unfold())},
		"the last part too":       {one(" : 1 * 1 = 1 * 1", unfold()), one(" : 1 * some = 1 * more", unfold())},
		"a guard holds only below itself": {
			one("{n} : ?{n = 0}. |{n}> 1 = ?{n = 0}. |{0}> 1", unfold(unfold())), one("{n} : ?{n = 0}. 1 = ?{true}. 1", unfold())},
		"⊥ needs a contradiction":  {one("{n | n < 0} : as = bs", kernel.Absurd{}), one("{n | n < 1} : as = bs", kernel.Absurd{})},
		"a rule must be known":     {one(" : 1 = 1", unfold()), one(" : as = bs", &kernel.Unfold{})},
		"cases must cover":         {one("{n | n < 2} : |{n*n}> 1 = |{n}> 1", split(isZero, isOne)), one("{n | n < 3} : |{n*n}> 1 = |{n}> 1", split(isZero, isOne))},
		"each case needs a proof":  {one("{n} : |{n}> 1 = |{n}> 1", split(isZero, logic.Not(isZero))), one("{n} : |{n}> 1 = |{0}> 1", split(isZero, logic.Not(isZero)))},
		"a case is not for others": {one(" : 1 = 1", split(logic.True)), one(" : 1 = 1", split(isZero, logic.Not(isZero)))},

		"a closure serves only below a constructor": {circular(" : as = as'", below), circular(" : as = bs", func(p kernel.Proof) kernel.Proof { return p })},
		"a delay is no constructor":                 {one(" : late = () some", unfold(unfold())), circular(" : late = later", below)},
		"nor is a silent promise": {
			list{silent}, circular("silent : open = open'", func(p kernel.Proof) kernel.Proof {
				closure := p.(*kernel.Def).Uses[0].Closure
				return unfold(def(kernel.Use{Closure: closure, Link: kernel.Link{Left: unfold(unfold()), Right: unfold(unfold())}}))
			})},
		"a constructor stays passed, but only for closures that are proved": {
			circular(" : slow = slow'", func(p kernel.Proof) kernel.Proof { return unfold(unfold(p)) }),
			one(" : <> as = <> bs", unfold(def(use(unproved))))},
		"above a constructor only earlier closures serve": {
			by(equal, " : some = some'", def(use(equal.Closure))), list{{Closure: c(" : some = some'"), Proof: def(use(equal.Closure))}, equal}},

		"refl needs one name":       {one(" : as = as", refl), one(" : as = bs", refl)},
		"refl is not for variables": {one("[a] : a = a", nil), one("[a][b] : a = b", refl)},
		"refl needs equal indices":  {one("{n | n = 1} : pays{n} = pays{1}", refl), one("{n} : pays{n} = pays{1}", refl)},
		"refl needs equal delays":   {one("{n | n = 1} : ({n}) as = () as", refl), one("{n} : ({n}) as = () as", refl)},
		"refl needs its arguments":  {one(" : unused[some] = unused[more]", refl), one(" : co[some] = co[more]", refl)},
		"and their indices": {
			one("{n | n = 1} : co[pays{n}] = co[pays{1}]", &kernel.Refl{Arguments: []kernel.Proof{refl}}),
			one("{n} : co[pays{n}] = co[pays{1}]", &kernel.Refl{Arguments: []kernel.Proof{refl}})},
		"covariance keeps the order": {
			one(" : co[some] <= co[more]", &kernel.Refl{Arguments: []kernel.Proof{unfold()}}), one(" : co[more] <= co[some]", &kernel.Refl{Arguments: []kernel.Proof{unfold()}})},
		"contravariance turns it": {
			one(" : contra[more] <= contra[some]", &kernel.Refl{Arguments: []kernel.Proof{unfold()}}),
			one(" : contra[some] <= contra[more]", &kernel.Refl{Arguments: []kernel.Proof{unfold()}})},
		"invariance needs equality": {
			one(" : both[some] <= both[some']", &kernel.Refl{Arguments: []kernel.Proof{unfold()}}), one(" : both[some] <= both[more]", &kernel.Refl{Arguments: []kernel.Proof{unfold()}})},
		"and so does equality": {
			by(equal, " : contra[some] = contra[some']", &kernel.Refl{Arguments: []kernel.Proof{def(use(equal.Closure))}}),
			one(" : co[some] = co[more]", &kernel.Refl{Arguments: []kernel.Proof{unfold()}})},

		"def needs the closure's left side":   {by(equal, " : some <= some'", def(use(equal.Closure))), by(equal, " : more = some'", def(use(equal.Closure)))},
		"and its right side":                  {by(equal, " : some <= more", linked(equal, kernel.Link{Right: unfold()})), by(equal, " : some = more", def(use(equal.Closure)))},
		"a subtyping is no equality":          {by(sub, " : some <= more", def(use(sub.Closure))), by(sub, " : some = more", def(use(sub.Closure)))},
		"only an equality turns round":        {by(equal, " : some' = some", linked(equal, kernel.Link{Swapped: true})), by(sub, " : more <= some", linked(sub, kernel.Link{Swapped: true}))},
		"dual reverses the order":             {by(sub, " : dual(more) <= dual(some)", linked(sub, kernel.Link{Dual: true})), by(sub, " : dual(some) <= dual(more)", linked(sub, kernel.Link{Dual: true}))},
		"both sides gain the same delay":      {by(equal, " : () some = () some'", def(use(equal.Closure))), by(equal, " : () some = some'", def(use(equal.Closure)))},
		"the reading of promises is the same": {by(silent, "silent : open = some", def(use(silent.Closure))), by(silent, " : open = some", def(use(silent.Closure)))},
		"def needs the left indices":          {by(large, " : positive{1} = zero{1}", def(at(large.Closure, 0, poly.Int(1)))), by(large, " : positive{0} = zero{1}", def(at(large.Closure, 0, poly.Int(1))))},
		"and the right ones":                  {by(natural, " : zero{1} = minus{1}", def(at(natural.Closure, 0, poly.Int(1)))), by(natural, " : zero{1} = minus{-1}", def(at(natural.Closure, 0, poly.Int(1))))},
		"and the constraint":                  {by(large, "{n} : positive{n+1} = zero{n+1}", def(at(large.Closure, 0, x0.Add(poly.Int(1))))), by(large, "{n} : positive{n} = zero{n}", def(at(large.Closure, 0, x0)))},
		"a natural is not negative": {
			by(integer, " : minus{-1} = minus{-1}", def(at(integer.Closure, poly.Numbered(0, true), poly.Int(-1)))),
			by(even, " : positive{0} = zero{0}", def(at(even.Closure, 0, poly.Int(-1))))},
		"nor is an unknown": {
			by(even, "{n | 2 | n /\\ n > 0} : positive{n} = zero{n}", def(at(even.Closure, 0, x1))), by(even, "{n | 2 | n} : positive{n} = zero{n}", def(at(even.Closure, 0, x1)))},
		"a variable without a value is itself": {
			by(large, "{n | n > 1} : positive{n} = zero{n}", def(use(large.Closure))), by(large, "{n} : positive{n} = zero{n}", def(use(large.Closure)))},
		"the uses must cover together": {
			append(list{small}, by(large, "{n} : positive{n} <= zero{n}", def(use(large.Closure), use(small.Closure)))...),
			append(list{small}, by(large, "{n} : positive{n} <= zero{n}", def(use(small.Closure)))...)},

		"a type variable without a value is itself": {
			by(monotone, "[a][b] : co[a] <= co'[b] if a <= b", def(kernel.Use{Closure: monotone.Closure, Premises: []kernel.Proof{kernel.Hyp{}}})),
			by(monotone, "[a][b] : co[a] <= co'[b]", def(use(monotone.Closure)))},
		"premises must be proved": {given("some", "more", unfold()), given("more", "some", unfold())},
		"and their indices too":   {given("pays{1}", "pays{1}", refl), given("pays{1}", "pays{2}", refl)},
		"hyp needs a premise":     {one("[a][b] : a = b if a = b", kernel.Hyp{}), one("[a][b] : a = b if a = b", kernel.Hyp{Premise: 1})},
		"and keeps to it": {
			one("[a][b][c] : a = c if a = b if c = b", kernel.Hyp{Link: kernel.Link{Right: kernel.Hyp{Premise: 1, Link: kernel.Link{Swapped: true}}}}),
			one("{n} : pays{n} = as if pays{1} = as", kernel.Hyp{Link: kernel.Link{Left: refl}})},

		"a fresh number is new on the left": {one("{n} : same{n} = same{0}", unfold(unfold())), rescoped("{n} : other{n} = same{0}", kernel.Scope{}, unfold(unfold()))},
		"and on the right":                  {one("{n} : same{0} = same{n}", unfold(unfold())), rescoped("{n} : same{0} = other{n}", kernel.Scope{}, unfold(unfold()))},
		"and to the constraint":             {one("{n | n = 0} : same{0} = same{1}", unfold(unfold())), rescoped("{n | n = 0} : same{0} = other{0}", kernel.Scope{}, unfold(unfold()))},
		"and to the premises":               {one("{n} : 1 = 1 if pays{n} = as", nil), rescoped("{n} : ?k. pays{k} = ?k. as if pays{n} = as", kernel.Scope{}, unfold(kernel.Hyp{}))},
		"its number does not wrap round": {
			rescoped("{z : int} : same{0} = same{1}", kernel.Scope{Vars: 1000}, unfold(unfold())),
			rescoped("{z : int} : ?k:int. ?{k = 0}. 1 = ?k:int. ?{z = 0}. 1", kernel.Scope{Vars: poly.MaxWidth}, unfold(unfold()))},
		"nor does that of a type": {numbered("[a] : fresh[a] = fresh[1]", 1000, unfold(unfold())), highest},
		"a fresh type is new":     {numbered("[a] : fresh[a] = fresh[1]", 1, unfold(unfold())), numbered("[a] : stale[a] = fresh[1]", 0, unfold(unfold()))},
	} {
		if theorem, err := kernel.Check(w.s, kernel.Derivation{Closures: tt.right}, nil); err != nil || !theorem.Proves(tt.right[len(tt.right)-1].Closure) {
			t.Errorf("%s: the right derivation is refused: %v", why, err)
		}
		theorem, err := kernel.Check(w.s, kernel.Derivation{Closures: tt.forged}, nil)
		if rejection := (*kernel.Rejection)(nil); !errors.As(err, &rejection) || theorem.Proves(rejection.Closure) {
			t.Errorf("%s: the forged derivation passes", why)
		}
	}
}

func TestALemmaNeedsItsTheorem(t *testing.T) {
	w := define(t, names)
	lemma, other, claim := w.closure(" : some = some'"), w.closure(" : as = as"), w.closure(" : some <= some'")
	for proved, valid := range map[*kernel.Closure]bool{lemma: true, other: false} {
		theorem, err := kernel.Check(w.s, kernel.Derivation{Closures: []kernel.Derived{{Closure: proved, Proof: unfold()}}}, nil)
		if err != nil || theorem.Proves(claim) {
			t.Fatal(err)
		}
		d := kernel.Derivation{Lemmas: []kernel.Theorem{{}, theorem}, Closures: []kernel.Derived{{Closure: claim, Proof: def(use(lemma))}}}
		if _, err := kernel.Check(w.s, d, nil); (err == nil) != valid {
			t.Errorf("valid is %v, but got %v", valid, err)
		}
	}
}

func TestEachQuestionIsReported(t *testing.T) {
	w := define(t, names)
	claim := w.closure("{n | n < 3} : ?{n > 1}. |{n}> 1 = ?{n > 1}. |{2}> 1")
	var facts []kernel.Fact
	_, err := kernel.Check(w.s, kernel.Derivation{Closures: []kernel.Derived{{Closure: claim, Proof: unfold(unfold())}}}, func(f kernel.Fact) { facts = append(facts, f) })
	if err != nil || len(facts) != 1 {
		t.Fatalf("got %v and %v", facts, err)
	}
	assumed := []*logic.Formula{claim.Constraint, logic.Gt(x0, poly.Int(1))}
	if f := facts[0]; f.Closure != claim || f.Rule != "▷" || !slices.EqualFunc(f.Assumptions, assumed, (*logic.Formula).Equal) || !f.Goal.Equal(logic.Eq(x0, poly.Int(2))) {
		t.Errorf("got %v", f)
	}
}

func TestEachCaseIsChargedInFull(t *testing.T) {
	const count = 300
	var values []*logic.Formula
	for i := range int64(count) {
		values = append(values, logic.Eq(x0, poly.Int(i)))
	}
	cases := kernel.Cases{Conditions: slices.Repeat([]*logic.Formula{logic.Or(values...)}, count)}
	w := define(t, names)
	d := kernel.Derivation{Closures: []kernel.Derived{{Closure: w.closure("{n | n = 0} : as = as"), Proof: cases}}}
	before := w.s.Used()
	if _, err := kernel.Check(w.s, d, nil); err != nil || w.s.Used()-before < count*count {
		t.Errorf("joining %d atoms took %d steps: %v", count*count, w.s.Used()-before, err)
	}
}
