package equality_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A machine is a state of a type without indices. Its next states are by label, or its payload and what follows.
type machine struct {
	form     string // choice, channel, or the name of a base type
	polarity types.Polarity
	next     map[string]int
}

var (
	choiceLabels = []string{"p", "q", "r"}
	channelParts = []string{"payload", "next"}
	// baseSets has for each base type a set, such that the order is inclusion. Bytes stands apart.
	baseSets  = map[string]int{"digits": 0, "word": 1, "number": 2, "text": 3}
	baseDecls = []signature.Decl{
		signature.Base{Name: "text"}, signature.Base{Name: "word", Below: []string{"text"}}, signature.Base{Name: "number", Below: []string{"text"}},
		signature.Base{Name: "digits", Below: []string{"word", "number"}}, signature.Base{Name: "bytes"},
	}
)

// drawMachines draws two states of each of a few kinds. Those of a kind mostly lead to the same kinds, so that many have bounds.
func drawMachines(t *rapid.T) (ms []machine) {
	const kinds = 5
	pick := func(n int) int { return rapid.IntRange(0, n-1).Draw(t, "pick") }
	for kind := range kinds {
		form := []string{"choice", "choice", "channel", "base"}[min(kind, 2+pick(2), pick(8))]
		polarity, usual := types.Polarity(pick(2)), []int{pick(kinds), pick(kinds), pick(kinds)}
		for range 2 {
			m, parts := machine{form, polarity, map[string]int{}}, channelParts
			switch form {
			case "choice":
				parts = rapid.SliceOfNDistinct(rapid.SampledFrom(choiceLabels), 1+pick(2), 3, rapid.ID).Draw(t, "labels")
			case "base":
				m.form, parts = []string{"word", "number", "text", "digits", "bytes"}[pick(5)], nil
			}
			for _, part := range parts {
				m.next[part] = 2*usual[max(slices.Index(choiceLabels, part), slices.Index(channelParts, part))] + pick(2)
				if pick(12) == 11 {
					m.next[part] = pick(2 * kinds)
				}
			}
			ms = append(ms, m)
		}
	}
	return ms
}

func stateName(i int) types.Type { return types.Name(fmt.Sprint("t", i)) }

// tree writes a state, given the type for each of its parts or nil.
func (m machine) tree(part func(string) types.Type) types.Type {
	switch m.form {
	case "channel":
		if part("payload") == nil || part("next") == nil {
			return nil
		}
		return &types.Channel{Polarity: m.polarity, Payload: part("payload"), Next: part("next")}
	case "choice":
		choice := &types.Choice{Polarity: m.polarity}
		for _, label := range choiceLabels {
			if next := part(label); next != nil {
				choice.Branches = append(choice.Branches, types.On(label, next))
			}
		}
		if choice.Branches == nil {
			return nil
		}
		return choice
	}
	return types.Name(m.form)
}

// A reference works out bounds by the textbook product of two automata.
type reference struct {
	machines []machine
	silent   bool
	none     map[boundKey]bool
}

type boundKey struct {
	a, b int
	join bool
}

// extreme is, with silent promises, the type above all others or below.
func extreme(above bool) types.Type {
	if above {
		return types.Assume(arith.False, types.One)
	}
	return types.Assert(arith.False, types.One)
}

func (r *reference) name(k boundKey) types.Type {
	switch {
	case !r.none[k]:
		return types.Name(fmt.Sprint(k))
	case r.silent:
		return extreme(k.join)
	}
	return nil
}

// body returns nil if there is no bound, as far as is known of the other pairs.
func (r *reference) body(k boundKey) types.Type {
	a, b := r.machines[k.a], r.machines[k.b]
	setA, orderedA := baseSets[a.form]
	setB, orderedB := baseSets[b.form]
	for name, set := range baseSets {
		if orderedA && orderedB && (k.join && set == setA|setB || !k.join && set == setA&setB) {
			return types.Name(name)
		}
	}
	if a.form != b.form || a.polarity != b.polarity && a.form != "bytes" {
		return nil
	}
	union, complete := (a.polarity == types.Send) == k.join, true
	tree := a.tree(func(part string) types.Type {
		nextA, inA := a.next[part]
		nextB, inB := b.next[part]
		switch {
		case inA && inB:
			next := r.name(boundKey{nextA, nextB, k.join != (part == "payload" && a.polarity == types.Receive)})
			complete = complete && next != nil
			return next
		case union && (inA || inB):
			return stateName(nextA + nextB)
		}
		return nil
	})
	switch {
	case union && !complete:
		return nil
	case tree == nil && r.silent: // a choice whose only label cannot be sent
		return &types.Choice{Polarity: a.polarity, Branches: []types.Branch{types.On("p", extreme(k.join))}}
	}
	return tree
}

// decls defines the states, and all bounds that exist.
func (r *reference) decls() []signature.Decl {
	for {
		decls, known := slices.Clone(baseDecls), len(r.none)
		for i, m := range r.machines {
			decls = append(decls, signature.Def{Name: fmt.Sprint("t", i), Alias: true, Body: m.tree(func(part string) types.Type {
				if next, has := m.next[part]; has {
					return stateName(next)
				}
				return nil
			})})
			for j := range 2 * len(r.machines) {
				k := boundKey{i, j / 2, j%2 == 0}
				if body := r.body(k); body != nil {
					decls = append(decls, signature.Def{Name: fmt.Sprint(k), Alias: true, Body: body})
				} else {
					r.none[k] = true
				}
			}
		}
		if len(r.none) == known {
			return decls
		}
	}
}

func TestBoundsOfPlainTypesAreThoseOfTheProduct(t *testing.T) {
	tally := map[string]int{}
	testenv.Check(t, 80, func(t *rapid.T) {
		r := reference{drawMachines(t), rapid.Bool().Draw(t, "silent"), map[boundKey]bool{}}
		sig, err := signature.New(r.decls()...)
		if err != nil {
			t.Fatal(err)
		}
		language := equalitytest.Language{Silent: r.silent}
		s := checkerFor(equalitytest.Pair{Signature: sig}, language).Scope()
		for _, k := range []boundKey{{0, 1, true}, {0, 1, false}, {2, 3, true}, {4, 5, false}} {
			got, err := boundOf(s, stateName(k.a), stateName(k.b), k.join)
			if err != nil || !got.Exact || (got.Type == nil) != r.none[k] {
				t.Fatalf("%v\n%v: got %v, %v", sig, k, got, err)
			}
			tally[fmt.Sprintf("%T", got.Type)]++
			if got.Type == nil {
				continue
			}
			same, err := language.Bisimulate(sig, equality.Query{Left: got.Type, Right: r.name(k)}, equalitytest.Bounds{})
			if same.Verdict != equality.Success {
				t.Fatalf("%v\n%v: got %v: %v, %v", sig, k, got.Type, same, err)
			}
		}
	})
	if tally["<nil>"] < 10 || tally["*types.Recursive"] < 10 {
		t.Errorf("the bounds are lopsided: %v", tally)
	}
}
