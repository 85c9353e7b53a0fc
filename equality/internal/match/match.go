// Package match proposes values for the unknowns of some claims. Nothing here is trusted.
//
// It walks the two sides of the claims together (walk.go), and notes equations between numbers
// and limits on types (clues.go). From these it picks values (indices.go, types.go), puts them
// in, and walks again for the unknowns that are left. If the claims then fail, it goes back.
package match

import (
	"maps"
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/scope"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A Problem is well-formed claims with unknowns, in a scope. Its functions charge the meter.
type Problem struct {
	*suspend.Space
	Known  scope.Scope
	Silent bool

	Claims   []signature.Premise
	TypeVars []types.Var
	Vars     []arith.Var
	Sorts    map[arith.Var]arith.Sort

	// Bounds returns what the premises put above a type variable, or below it.
	Bounds func(a types.Var, above bool) []types.Type
	// Proves reports whether a claim without unknowns is valid and proved.
	Proves func(signature.Premise) bool
	// Bound returns the join or the meet of two types, or nil.
	Bound func(a, b types.Type, join bool) types.Type
	// Opposite returns the type that the counterexample to a claim has against a, if it ends at a.
	Opposite func(claim signature.Premise, a types.Var) types.Type
	// Accept is given each attempt, best first, and reports whether it is a solution.
	Accept func(types.Substitution) bool
	// Supersede says that the attempts so far were made from too few clues, and the next is better.
	Supersede func()
}

// A reach says how far the walks of one search go.
type reach struct {
	rounds int // of each loop
	pairs  int // for each claim
}

// The clues to most unknowns lie in the first few pairs, however large the protocol, and
// nearly all within two rounds of each loop. The last reach is for one behind a counter.
var (
	near   = reach{rounds: 2, pairs: 10}
	middle = reach{rounds: 2, pairs: math.MaxInt32}
	far    = reach{rounds: 40, pairs: math.MaxInt32}
)

// maxAttempts bounds the attempts for each reach.
const maxAttempts = 64

// Solve makes attempts until one is accepted, or there are no more.
func Solve(p Problem) {
	start := attempt{claims: p.Claims, open: unknowns{p.TypeVars, p.Vars}}
	s := search{Problem: p, reach: near}
	for !s.complete(start) {
		switch {
		case s.outOfPairs:
			p.Supersede()
			s = search{Problem: p, reach: middle}
		case s.outOfRounds && s.reach != far:
			s = search{Problem: p, reach: far}
		default:
			return
		}
	}
}

type search struct {
	Problem
	reach
	outOfRounds, outOfPairs bool // a walk would have gone further
	attempts                int
}

type unknowns struct {
	types   []types.Var
	indices []arith.Var
}

func (u unknowns) occurIn(s *suspend.Space, t suspend.Type) bool {
	indices, typeVars := s.Variables(t)
	s.Meter.Spend((len(indices) + len(typeVars)) * (len(u.indices) + len(u.types)) / 4)
	return shareOne(indices, u.indices) || shareOne(typeVars, u.types)
}

func (u unknowns) occurInTerm(t arith.Term) bool { return shareOne(arith.FreeVars(t), u.indices) }

func shareOne[V comparable](a, b []V) bool {
	return slices.ContainsFunc(a, func(v V) bool { return slices.Contains(b, v) })
}

// An attempt has values for some unknowns, and the claims with those put in.
type attempt struct {
	values types.Substitution
	claims []signature.Premise
	open   unknowns
}

// with returns the attempt with more values. The earlier ones may mention their unknowns.
func (at attempt) with(more types.Substitution) attempt {
	next := attempt{values: types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}}
	for a, t := range at.values.Types {
		next.values.Types[a] = types.Subst(t, more)
	}
	maps.Copy(next.values.Types, more.Types)
	maps.Copy(next.values.Indices, at.values.Indices)
	maps.Copy(next.values.Indices, more.Indices)
	next.claims = Instances(at.claims, more)
	next.open.types = slices.DeleteFunc(slices.Clone(at.open.types), func(a types.Var) bool { return more.Types[a] != nil })
	next.open.indices = slices.DeleteFunc(slices.Clone(at.open.indices), func(x arith.Var) bool { return more.Indices[x] != nil })
	return next
}

// Instances returns some claims with values put in.
func Instances(claims []signature.Premise, values types.Substitution) (instances []signature.Premise) {
	for _, c := range claims {
		instances = append(instances, signature.Premise{Left: types.Subst(c.Left, values), Right: types.Subst(c.Right, values), Subtype: c.Subtype})
	}
	return instances
}

// complete reports whether an attempt leads to a solution.
func (s *search) complete(at attempt) bool {
	if s.attempts >= maxAttempts || slices.ContainsFunc(at.claims, func(c signature.Premise) bool { return c.Left == nil || c.Right == nil }) {
		return false
	}
	if len(at.open.types)+len(at.open.indices) == 0 {
		s.attempts++
		return s.Accept(at.values)
	}
	found := s.walk(at.claims, at.open)
	var indices choices[arith.Var, arith.Expr]
	values := s.indexValues(found.equations, at.open)
	for _, x := range at.open.indices {
		indices.add(x, values[x])
	}
	if len(indices) > 0 {
		return s.tryIndices(at, indices)
	}
	for _, tangled := range [...]bool{false, true} {
		var typeVars choices[types.Var, types.Type]
		for _, a := range at.open.types {
			if !tangled || len(typeVars) == 0 {
				values, _ := s.typeValues(a, found.limits, at.open, tangled)
				typeVars.add(a, values)
			}
		}
		if len(typeVars) > 0 {
			return s.tryTypes(at, typeVars) || s.tryOpposite(at, typeVars[0].unknown)
		}
	}
	return s.guess(at, found)
}

// guess gives a value to an unknown of which nothing is required.
func (s *search) guess(at attempt, found clues) bool {
	if s.outOfPairs {
		return false // a longer walk may find what is
	}
	if len(at.open.indices) > 0 {
		// Of an equation in several unknowns, the others follow.
		return slices.ContainsFunc(at.open.indices[max(0, len(at.open.indices)-2):], func(x arith.Var) bool {
			return s.tryIndices(at, choices[arith.Var, arith.Expr]{{x, []arith.Expr{arith.Int(0), arith.Int(1)}}})
		})
	}
	a := at.open.types[0]
	_, unlikely := s.typeValues(a, found.limits, at.open, false)
	return s.tryTypes(at, choices[types.Var, types.Type]{{a, slices.Concat([]types.Type{types.One}, unlikely)}}) || s.tryOpposite(at, a)
}

// tryOpposite takes a value from a counterexample to the claims as they stand. That finds
// what lies too many rounds away for a walk.
func (s *search) tryOpposite(at attempt, a types.Var) bool {
	if len(at.open.indices) > 0 || !s.outOfRounds || s.reach != far || s.attempts >= maxAttempts {
		return false
	}
	return slices.ContainsFunc(at.claims, func(c signature.Premise) bool {
		t := s.Opposite(c, a)
		return t != nil && !at.open.occurIn(s.Space, suspend.Of(t)) && s.tryTypes(at, choices[types.Var, types.Type]{{a, []types.Type{t}}})
	})
}

func (s *search) tryIndices(at attempt, options choices[arith.Var, arith.Expr]) bool {
	return options.try(func(values map[arith.Var]arith.Expr) bool {
		for _, c := range options {
			if value, chosen := values[c.unknown]; chosen {
				values[c.unknown] = s.ofSort(c.unknown, value)
			}
		}
		return s.complete(at.with(types.Substitution{Indices: values}))
	})
}

func (s *search) tryTypes(at attempt, options choices[types.Var, types.Type]) bool {
	return options.try(func(values map[types.Var]types.Type) bool {
		return s.complete(at.with(types.Substitution{Types: values}))
	})
}

// choices lists unknowns that have values to try.
type choices[U comparable, V any] []choice[U, V]

type choice[U comparable, V any] struct {
	unknown U
	values  []V
}

func (cs *choices[U, V]) add(unknown U, values []V) {
	if len(values) > 0 {
		*cs = append(*cs, choice[U, V]{unknown, values})
	}
}

// try settles at once the unknowns that have one value. If there is none such, it tries each value of the first.
func (cs choices[U, V]) try(succeeds func(map[U]V) bool) bool {
	settled := map[U]V{}
	for _, c := range cs {
		if len(c.values) == 1 {
			settled[c.unknown] = c.values[0]
		}
	}
	if len(settled) > 0 {
		return succeeds(settled)
	}
	return slices.ContainsFunc(cs[0].values, func(value V) bool { return succeeds(map[U]V{cs[0].unknown: value}) })
}
