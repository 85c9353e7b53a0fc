// Package bound proposes the join or the meet of two types. Nothing here is trusted.
//
// It takes three passes. The first (product.go, rules.go) walks both types together, and
// makes a graph whose states are pairs of shapes. The second (exist.go) finds for which
// numbers each state has a bound at all. The third (write.go, loops.go, flat.go) writes the graph as one type.
package bound

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/scope"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/types"
)

// A Problem is two valid types in a scope.
type Problem struct {
	*suspend.Space
	Known       scope.Scope
	Left, Right types.Type
	Join        bool // or else meet
	Silent      bool

	// Bounds returns what the premises put above a type variable, or below it.
	Bounds func(a types.Var, above bool) []types.Type
	// InPremise reports whether a premise mentions a type variable, be it with a bound or not.
	InPremise func(a types.Var) bool
	// Contravariant reports whether a name is so in a type parameter.
	Contravariant func(name string, parameter int) bool
	// Below reports whether a <= b is proved in the scope.
	Below func(a, b types.Type) bool
	// Try is Below with a small budget.
	Try func(a, b types.Type) bool
}

// Find returns a bound for which Below holds of both sides, or nil. Exact says that it is
// the best one, or that there is none.
func Find(p Problem) (bound types.Type, exact bool) {
	// Constants first become indices, which keeps a counter one state.
	g, bound, exact := p.pass(general)
	if !exact && g.merged {
		var concrete types.Type
		_, concrete, exact = p.pass(byConstants)
		if exact || bound == nil {
			bound = concrete
		}
	}
	if !exact && g.hasArguments {
		if _, named, _ := p.pass(byArguments); named != nil {
			bound = named
		}
	}
	return bound, exact
}

// A method says how pairs become states.
type method uint8

const (
	general     method = iota
	byConstants        // pairs with different constants are different states
	byArguments        // two uses of one name are not unfolded, for their arguments may grow
)

// pass may take half of the remaining budget.
func (p Problem) pass(m method) (g *product, bound types.Type, exact bool) {
	g = &product{Problem: p, method: m, exact: true, states: map[string]*state{}, exposed: map[exposure]bool{}}
	settled := false
	p.Meter.Try(p.Meter.Left()/2, func() { bound, settled = g.solve() })
	return g, bound, settled && g.exact
}

// solve reports whether it has found a bound, or that the graph has none.
func (g *product) solve() (bound types.Type, settled bool) {
	root := g.explore()
	g.findConditions()
	if verdict := g.Entails(g.Known, g.exists(root)); verdict != presburger.Proved {
		return nil, verdict == presburger.Refuted
	}
	g.findCopies()
	for bound := range g.writings(root) {
		if !slices.ContainsFunc([]types.Type{g.Left, g.Right}, func(side types.Type) bool { return !g.within(side, bound, g.Join) }) {
			return bound, true
		}
	}
	return nil, false
}

// within reports whether bound is proved to be above t, or for a meet below it.
func (p *Problem) within(t, bound types.Type, join bool) bool {
	if join {
		return p.Below(t, bound)
	}
	return p.Below(bound, t)
}
