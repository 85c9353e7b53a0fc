package term_test

import (
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
)

func TestAChainOfBindersTakesLinearSteps(t *testing.T) {
	const count = 400
	for name, text := range map[string]string{
		"numbers": termtest.Each(count, "?x#. ") + "|{" + termtest.Each(count, "x#+") + "0}> 1",
		"types":   termtest.Each(count, "?[a#]. ") + termtest.Each(count, "a# * ") + "1",
	} {
		s, named := define(t, "type t = "+text)
		start := named("t")
		follow := func() *term.Term {
			at := start
			for range count {
				if at.Node.Form == term.TypeQuantifier {
					at = s.UnderType(at, nil, term.One())
				} else {
					at = s.UnderIndex(at, nil, poly.Int(1))
				}
			}
			return at
		}
		if !s.Try(40*count, func() {
			if first, second := follow(), follow(); first != second {
				t.Errorf("%s: one path leads to two terms", name)
			}
		}) {
			t.Errorf("%s: it takes too many steps", name)
		}
	}
}

func TestAChainOfAliasesIsFollowedOnce(t *testing.T) {
	s, named := define(t, termtest.Each(200, "type a#{i} := () a@{i+1}\n")+"type a200{i} = |{i}> 1")
	first := named("a0")
	if !s.Try(50, func() {
		if lead, end := s.Lead(first, nil), s.Resolve(first, nil); !lead.Equal(poly.Int(200)) || show(end) != "a200{x0 + 200}" {
			t.Errorf("the chain leads to %s after %v", show(end), lead)
		}
	}) {
		t.Error("it takes too many steps")
	}
}

// Only a tree that was built in Go has one Large use in many places, so the nodes here are made by hand.
func TestLargeArguments(t *testing.T) {
	s, named := define(t, "type pair[a][b] = a * b")
	pair, variable := named("pair").Node, term.Use{With: term.NoArguments}
	double := func(u term.Use) term.Use {
		return term.Use{Node: pair, With: &term.Arguments{Types: []term.Use{u, u}, Large: true}}
	}
	node := func() *term.Node {
		return &term.Node{Parameters: &term.Parameters{Variance: []term.Variance{term.Covariant}}}
	}

	u := variable
	for range 60 {
		u = double(u)
	}
	if !s.Try(5000, func() {
		if !term.Identical(s.Meter, s.Instantiate(node().Generic(), nil, u), tower(pair, term.Variable(0))) {
			t.Error("the use does not stand for the tower")
		}
	}) {
		t.Error("shared arguments are instantiated again")
	}

	// Each alias passes on pair[a][a], by one and the same use, which means another type in each.
	chain, argument := []*term.Node{node()}, double(variable)
	for i := range 2 {
		alias := node()
		alias.Alias = true
		alias.Opening = &term.Opening{Use: term.Use{Node: chain[i], With: &term.Arguments{Types: []term.Use{argument}}}}
		chain = append(chain, alias)
	}
	for _, when := range []string{"before", "after"} {
		if got := show(s.Resolve(chain[2].Generic(), nil)); got != "#0[pair[pair[T0][T0]][pair[T0][T0]]]" {
			t.Errorf("%s abridging, the aliases lead to %s", when, got)
		}
		s.Abridge(chain[2])
	}
}
