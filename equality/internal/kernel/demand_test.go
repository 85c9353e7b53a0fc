package kernel_test

import (
	"errors"
	"testing"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

const forms = `
	type text  type number  type digits <= text
	type co[a] = +{ x : a }  type contra[a] = a -o 1  type both[a] = a * a -o 1  type unused[a] = +{ x : 1 }
	type pays{n} = |{n}> 1`

// A mismatch that no pair has, for the rows that are related.
const related = kernel.Mismatch(99)

// TestDefinition has a row on each side of each clause of the definition.
func TestDefinition(t *testing.T) {
	w := define(t, forms)
	for _, tt := range []struct {
		claim string
		want  kernel.Mismatch
	}{
		{" : +{a : 1} = &{a : 1}", kernel.FormsDiffer},
		{" : <> 1 = 1", kernel.FormsDiffer},
		{" : dual(1) = 1", kernel.FormsDiffer},
		{" : <> 1 = <> 1", related},
		{" : <> 1 = <> <> 1", kernel.FormsDiffer},
		{"[a] : a = 1", kernel.FormsDiffer},
		{"[a] : 1 = a", kernel.FormsDiffer},
		{"[a] : a = dual(a)", kernel.FormsDiffer},
		{"[a][b] : a = b", kernel.VariablesDiffer},
		{" : text = number", kernel.BasesDiffer},
		{" : digits = text", kernel.BasesDiffer},
		{" : text = digits", kernel.BasesDiffer},
		{" : digits <= text", related},
		{" : text <= digits", kernel.BasesDiffer},
		{" : dual(text) <= dual(digits)", related},
		{" : dual(digits) <= dual(text)", kernel.BasesDiffer},

		{" : +{a : 1} <= +{a : 1, b : 1}", related},
		{" : +{a : 1} = +{a : 1, b : 1}", kernel.LabelsDiffer},
		{" : +{a : 1, b : 1} <= +{a : 1}", kernel.LabelsDiffer},
		{" : &{a : 1, b : 1} <= &{a : 1}", related},
		{" : &{a : 1} <= &{a : 1, b : 1}", kernel.LabelsDiffer},
		{" : +{b : <> 1} <= +{a : 1, b : <> 1}", related},
		{" : +{b : <> 1} <= +{a : <> 1, b : 1}", kernel.FormsDiffer},
		{" : +{a : 1, b : 1} = +{a : 1, b : <> 1}", kernel.FormsDiffer},

		{" : digits * 1 <= text * 1", related},
		{" : text * 1 <= digits * 1", kernel.BasesDiffer},
		{" : text -o 1 <= digits -o 1", related},
		{" : digits -o 1 <= text -o 1", kernel.BasesDiffer},
		{" : 1 * text <= 1 * digits", kernel.BasesDiffer},

		{"{n} : ?{n > 1}. 1 <= ?{n > 0}. 1", related},
		{"{n} : ?{n > 0}. 1 <= ?{n > 1}. 1", kernel.GuardsDiffer},
		{"{n} : !{n > 0}. 1 <= !{n > 1}. 1", related},
		{"{n} : !{n > 1}. 1 <= !{n > 0}. 1", kernel.GuardsDiffer},
		{"{n} : ?{n > 1}. 1 = ?{n > 0}. 1", kernel.GuardsDiffer},
		{"{n} : ?{n > 0}. 1 = ?{n > 1}. 1", kernel.GuardsDiffer},
		{"{n} : ?{n = 2}. |{n}> 1 = ?{n = 2}. |{2}> 1", related},
		{"{n} : ?{n > 0}. |{n}> 1 = ?{n > 0}. |{2}> 1", kernel.PotentialsDiffer},
		{"{n} : |{n}> 1 = |{n}> <> 1", kernel.FormsDiffer},
		{"{n} : |{n mod 2}> 1 = |{(n + 2) mod 2}> 1", related},
		{"{n} : +{a : pays{n mod 2}} = +{a : pays{(n + 2) mod 2}}", related},
		{"{n} : |{min(n, 1)}> ?k. |{k}> 1 = |{min(n, 1)}> ?k. |{min(n, 1)}> 1", kernel.PotentialsDiffer},

		{"{n} : ({n}) 1 = 1", kernel.DelaysDiffer},
		{"{n} : 1 = ({n}) 1", kernel.DelaysDiffer},
		{"{n} : ({n}) 1 = ({n}) <> 1", kernel.FormsDiffer},
		{"[a]{n | n = 1} : ({n}) a = () a", related},

		{"{n} : ?k. |{k}> 1 = ?k. |{n}> 1", kernel.PotentialsDiffer},
		{" : ?j. ?k. |{j}> 1 = ?j. ?k. |{k}> 1", kernel.PotentialsDiffer},
		{" : ?k. ?{true}. 1 <= ?k:int. ?{k >= 0}. 1", related},
		{" : ?k. 1 = ?k:int. 1", kernel.SortsDiffer},
		{" : ?k:int. 1 <= ?k. 1", kernel.SortsDiffer},
		{" : !k:int. 1 <= !k. 1", related},
		{" : !k. 1 <= !k:int. 1", kernel.SortsDiffer},
		{" : ?k:int. ?{true}. 1 = ?k:int. ?{k >= 0}. 1", kernel.GuardsDiffer},
		{" : ?[a]. a * 1 = ?[b]. b * 1", related},
		{" : ?[a]. ?[b]. a = ?[a]. ?[b]. b", kernel.VariablesDiffer},

		{" : co[digits] <= co[text]", related},
		{" : co[text] <= co[digits]", kernel.BasesDiffer},
		{" : contra[text] <= contra[digits]", related},
		{" : contra[digits] <= contra[text]", kernel.BasesDiffer},
		{" : both[digits] <= both[text]", kernel.BasesDiffer},
		{" : co[digits] = co[text]", kernel.BasesDiffer},

		{" : ?{true}. 1 = 1", kernel.FormsDiffer},
		{"silent : ?{true}. 1 = 1", related},
		{"silent : 1 = !{true}. 1", related},
		{"silent[a] : a = ?{true}. a", related},
		{"silent : ?{true}. 1 = <> 1", kernel.FormsDiffer},
		{"silent : ?{false}. <> 1 <= 1", related},
		{"silent : 1 <= !{false}. <> 1", related},
		{"silent : 1 <= ?{false}. 1", kernel.GuardsDiffer},
		{"silent : !{false}. 1 <= 1", kernel.GuardsDiffer},
		{"silent : ?{false}. 1 = 1", kernel.GuardsDiffer},
		{"silent : ?{false}. !{false}. 1 <= 1", related},
		{"silent : 1 <= !{false}. ?{false}. 1", related},
		{"silent : 1 <= !{true}. ?{false}. 1", kernel.GuardsDiffer},
		{"silent : ?{true}. !{false}. 1 <= 1", kernel.GuardsDiffer},
		{"silent : 1 <= ?{true}. !{true}. ?{false}. 1", kernel.GuardsDiffer},
		{"silent : !{true}. ?{true}. !{false}. 1 <= 1", kernel.GuardsDiffer},
		{"silent : () ?{true}. () 1 = ({2}) 1", related},
		{"silent : () ?{true}. 1 = 1", kernel.DelaysDiffer},
		{"silent : +{a : 1, b : ?{false}. 1} = +{a : 1}", related},
		{"{n} : if(n > 0, |{n}> 1, |{0}> 1) = |{n}> 1", related},
		{"{n} : |{n}> 1 = if(n > 0, |{n}> 1, |{0}> 1)", related},
		{"{n} : if(n > 0, |{n}> 1, |{1}> 1) = |{n}> 1", kernel.PotentialsDiffer},
		{"{n} : |{n}> 1 = if(n > 1, |{n}> 1, |{0}> 1)", kernel.PotentialsDiffer},
		{"{n} : if(n > 0, +{a : 1}, +{b : 1}) <= +{a : 1, b : 1}", related},
		{"{n} : +{a : 1} <= if(n > 0, +{a : 1, b : 1}, +{a : 1, c : 1})", related},
		{"{n} : +{a : 1, b : 1} <= if(n > 0, +{a : 1, b : 1}, +{a : 1})", kernel.LabelsDiffer},
		{"{n} : () if(n > 0, 1, 1) = () 1", related},
		{"{n} : () if(n > 0, 1, 1) = 1", kernel.DelaysDiffer},
		{"{n} : if(n mod 2 = 0, |{n mod 2}> 1, |{1}> 1) = |{n mod 2}> 1", related},
		{"silent{n} : ?{n > 0}. if(n > 1, 1, ?{false}. 1) = ?{n > 1}. 1", related},
		{"silent{n} : ?{n > 0}. if(n > 1, ?{false}. 1, 1) = ?{n = 1}. 1", related},
		{"silent{n} : ?{n > 0}. if(n > 1, 1, ?{false}. 1) = ?{n > 0}. 1", kernel.GuardsDiffer},
		{"silent{n} : !{n > 0}. if(n > 1, 1, !{false}. 1) = !{n > 1}. 1", related},
		{"silent{n} : if(n > 1, 1, ?{false}. 1) = ?{n > 1}. 1", related},
		{"silent : +{a : 1} <= +{a : 1, b : 1}", related},
		{"silent : &{a : 1, b : 1} <= &{a : 1}", related},
		{"silent : &{a : 1} <= &{a : 1, b : 1}", kernel.GuardsDiffer},
		{"silent : +{a : 1, b : 1} <= +{a : 1}", kernel.GuardsDiffer},
		{" : +{a : 1, c : 1} <= +{b : 1, c : 1}", kernel.LabelsDiffer},
		{" : +{a : 1, b : 1} = +{a : 1}", kernel.LabelsDiffer},
		{" : &{a : 1, b : <> 1} <= &{b : <> 1}", related},
		{" : &{a : 1, b : <> 1} <= &{b : 1}", kernel.FormsDiffer},
		{"{n | n < 5} : +{l : pays{min(n, 5)}} = +{l : pays{n}}", related},
		{"silent : &{a : 1} = &{a : 1, b : !{false}. 1}", related},
		{"silent : &{a : 1} <= &{a : 1, b : ?{false}. 1}", kernel.GuardsDiffer},
		{"silent : +{a : 1} = +{a : 1, b : 1}", kernel.GuardsDiffer},
		{"silent : ?k. 1 = ?k:int. ?{k >= 0}. 1", related},
		{"silent : ?k. 1 = ?k:int. 1", kernel.GuardsDiffer},
		{"silent : ?k:int. 1 <= ?k. 1", kernel.GuardsDiffer},
		{"silent : !k:int. 1 <= !k. 1", related},
	} {
		claim, got := w.closure(tt.claim), related
		var err error
		if found, failure := (&prove.Search{Store: w.s}).Prove(claim, false, nil); failure == nil {
			_, err = kernel.Check(w.s, found.Derivation(), nil)
		} else if trace, ok := failure.Trace(w.m); ok {
			var r *kernel.Refutation
			r, err = kernel.Replay(w.s, claim, trace)
			if err == nil {
				got = r.Ending().Mismatch
			}
		}
		if err != nil || got != tt.want {
			t.Errorf("%s: got %v and %v, want %v", tt.claim, got, err, tt.want)
		}
	}
}

func TestDemandDescribesItself(t *testing.T) {
	w := define(t, forms+" type again = ?{true}. ?{true}. +{a : again}  type choose{n} = if(n > 0, 1, <> 1)")
	unfold := func(claim string) (d kernel.Demand) {
		c := w.closure(claim)
		d.Unfold(w.s, c.Pair, c.Scope, nil)
		return d
	}
	for form, rule := range map[string]string{
		"1": "1", "text": "base", "+{a : 1}": "⊕", "&{a : 1}": "&", "1 * 1": "⊗", "1 -o 1": "⊸", "?{true}. 1": "?", "!{true}. 1": "!",
		"?n. 1": "∃", "!n. 1": "∀", "?[b]. 1": "∃[]", "![b]. 1": "∀[]", "|> 1": "▷", "<| 1": "◁", "<> 1": "◇", "[] 1": "□", "() 1": "○", "a": "var",
		"if(true, 1, 1)": "if",
	} {
		if d := unfold("[a] : " + form + " = " + form); d.Rule != rule || len(d.Parts) > 0 && d.Parts[0].Turned {
			t.Errorf("%s has the rule %s, want %s and its sides in place", form, d.Rule, rule)
		}
	}
	if d := unfold(" : +{a : 1, b : 1} <= +{a : 1}"); d.Label != "b" || len(d.Parts) > 0 {
		t.Errorf("the label is %q, with %d parts", d.Label, len(d.Parts))
	}
	if d := unfold(" : +{a : 1, c : 1} <= +{c : 1}"); len(d.Parts) > 0 {
		t.Errorf("a label that differs is followed by %d parts", len(d.Parts))
	}
	for claim, rule := range map[string]string{" : 1 = <> 1": "mismatch", "silent : ?{true}. 1 = 1": "settle"} {
		if d := unfold(claim); d.Rule != rule || d.Implied != logic.True {
			t.Errorf("%s has the rule %s, and implies %v", claim, d.Rule, d.Implied)
		}
	}
	if d := unfold(" : ?k. 1 = ?k. 1"); d.Given != logic.True {
		t.Errorf("a fresh natural needs %v", d.Given)
	}
	if c := w.closure("silent{n} : ?{n > 0}. 1 = if(n > 0, 1, 1)"); c.Settles() || !c.Unspoken() {
		t.Error("a conditional does not come before a promise")
	}
	for claim, joined := range map[string]bool{"choose{n} = 1": true, "if(n > 0, 1, 1) = 1": false} {
		if d := unfold("{n} : " + claim); d.Parts[0].Joined != joined {
			t.Errorf("%s: Joined is not %v", claim, joined)
		}
	}
	if d := unfold(" : choose{0} = 1"); len(d.Parts) != 1 {
		t.Errorf("a conditional that is decided has %d parts", len(d.Parts))
	}
	for claim, joins := range map[string]bool{"again = <> 1": true, "<> 1 = again": true, "<> 1 = <> 1": false, "a = again": false, "again = a": false} {
		if w.closure("[a] : "+claim).Joins() != joins {
			t.Errorf("%s: Joins is not %v", claim, joins)
		}
	}
	for claim, joined := range map[string]bool{"?{true}. again = 1": true, "1 = again": true, "?{true}. 1 = 1": false} {
		if d := unfold("silent : " + claim); d.Parts[0].Joined != joined {
			t.Errorf("%s: Joined is not %v", claim, joined)
		}
	}
}

func TestTooManyConditionalsInARowHitALimit(t *testing.T) {
	w := define(t, "type down{n} = ?{true}. if(n > 0, down{n-1}, 1)")
	c := w.closure("silent : down{1000000} = 1")
	var limit *budget.LimitError
	err := w.m.Run(func() { new(kernel.Demand).Unfold(w.s, c.Pair, c.Scope, nil) })
	if !errors.As(err, &limit) {
		t.Errorf("got %v", err)
	}
}
