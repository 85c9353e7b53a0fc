package kernel_test

import (
	"testing"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// changes lists every way to make a closure another.
func changes(w world) map[string]func(*kernel.Closure) {
	other := w.closure(" : <> 1 = [] 1")
	return map[string]func(*kernel.Closure){
		"left side":  func(c *kernel.Closure) { c.Left = other.Left },
		"right side": func(c *kernel.Closure) { c.Right = other.Right },
		"relation":   func(c *kernel.Closure) { c.Subtype = !c.Subtype },
		"reading":    func(c *kernel.Closure) { c.Silent = !c.Silent },
		"constraint": func(c *kernel.Closure) { c.Constraint = logic.True },
		"scope":      func(c *kernel.Closure) { c.Vars++ },
		"premises":   func(c *kernel.Closure) { c.Premises = append(c.Premises, other.Pair) },
	}
}

func TestATheoremDoesNotChangeWithItsClosure(t *testing.T) {
	w := define(t, names)
	all := changes(w)
	all["first premise"] = func(c *kernel.Closure) { c.Premises[0] = c.Premises[0].Swap() }
	for _, others := range []int{0, 40} {
		for what, change := range all {
			c := w.closure("[a][b]{n | n > 0} : a <= b if a <= b")
			before := c.Copy()
			d := kernel.Derivation{Closures: []kernel.Derived{{Closure: c, Proof: kernel.Hyp{}}}}
			for range others {
				d.Closures = append(d.Closures, kernel.Derived{Closure: w.closure(" : some = some")})
			}
			theorem, err := kernel.Check(w.s, d, nil)
			change(c)
			if err != nil || !theorem.Proves(&before) || theorem.Proves(c) {
				t.Errorf("the theorem changes with the %s: %v", what, err)
			}
			again := kernel.Derivation{Lemmas: []kernel.Theorem{theorem}, Closures: []kernel.Derived{{Closure: c, Proof: def(kernel.Use{Closure: c, Premises: []kernel.Proof{kernel.Hyp{}}})}}}
			if _, err := kernel.Check(w.s, again, nil); err == nil {
				t.Errorf("a lemma serves with another %s", what)
			}
		}
	}
}

func TestARefutationDoesNotChangeWithItsClaimOrTrace(t *testing.T) {
	w := define(t, loops)
	for what, change := range changes(w) {
		c := w.closure("{n | n > 0} : ?[a]. ?k. <> 1 = ?[a]. ?k. 1")
		before := c.Copy()
		trace := with(1, next, repeat(poly.Int(1), 0, number(2, poly.Int(3))))
		r, err := kernel.Replay(w.s, c, trace)
		if err != nil {
			t.Fatal(err)
		}
		change(c)
		for _, trace := range []kernel.Trace{trace, r.Trace()} {
			trace.Values[0] = num.Of(7)
			trace.Steps[1].Body[0].Strides[0] = poly.Int(7)
			trace.Steps[1].Body[0].Value = poly.Int(7)
		}
		r.Ending().Binders[0] = nil
		kept := r.Trace()
		step := kept.Steps[1].Body[0]
		if !kept.Values[0].Is(1) || !step.Value.Const.Is(2) || !step.Strides[0].Const.Is(3) || r.Ending().Binders[0] == nil || r.AtOnce() {
			t.Errorf("the trace has changed: %+v", kept)
		}
		if !r.Refutes(&before) || r.Refutes(c) {
			t.Errorf("the refutation changes with the %s", what)
		}
	}
}
