package match

import (
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/scope"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A standing says how much a clue counts. Better ones are less.
type standing uint8

const (
	required standing = iota // the claims fail unless it is met
	likely                   // it comes from two uses of one name, or from two promises
	remote                   // it lies behind a promise that is false, as far as the walk has seen
)

// A path is what has been passed on the way to a goal.
type path struct {
	standing
	known  scope.Scope
	locals *small.List[local]
	facts  *small.List[arith.Prop]
}

// A local is a number that was sent.
type local struct {
	name arith.Var
	sort arith.Sort
}

// A goal is a pair of types that a claim leads to.
type goal struct {
	path
	left, right suspend.Type
	subtype     bool
	// The names that each side has passed since the last message. One side may come to a name
	// only later, past a conditional or a silent promise.
	leftNames, rightNames []suspend.Type
}

// with returns the goal for two types that take the place of those of g.
func (g goal) with(left, right suspend.Type) goal {
	g.left = left
	g.right = right
	return g
}

// past returns the goal for two types that come after a message.
func (g goal) past(left, right suspend.Type) goal {
	return goal{path: g.path, left: left, right: right, subtype: g.subtype}
}

func (g goal) next(left, right types.Type) goal {
	return g.past(g.left.Next(left), g.right.Next(right))
}

func (g goal) atMost(s standing) goal {
	g.standing = max(g.standing, s)
	return g
}

// A walk follows the two sides of some claims together, breadth first, and notes what they say of the unknowns.
type walk struct {
	*search
	clues
	open    unknowns
	queue   []goal
	visits  map[visit][]string // the numbers with which a pair of shapes has been met
	binders int
}

type visit struct {
	left, right string
	subtype     bool
	standing
}

func (s *search) walk(claims []signature.Premise, open unknowns) clues {
	w := walk{search: s, open: open, visits: map[visit][]string{}}
	start := path{known: s.Known}
	for _, x := range open.indices {
		start.known = start.known.Bind(x, s.Sorts[x])
	}
	for _, c := range claims {
		w.queue = append(w.queue, goal{path: start, left: suspend.Of(c.Left), right: suspend.Of(c.Right), subtype: c.Subtype})
	}
	// What has been found when the steps run out is still of use.
	s.Meter.Try(s.Meter.Left()/walkPart, func() {
		for taken := 0; len(w.queue) > 0; taken++ {
			if taken/len(claims) == s.pairs {
				s.outOfPairs = true
				return
			}
			w.step(w.queue[0])
			w.queue = w.queue[1:]
		}
	})
	return w.clues
}

// walkPart is the part of the remaining budget that one walk may take.
const walkPart = 8

func (w *walk) push(g goal) { w.queue = append(w.queue, g) }

func (w *walk) step(g goal) {
	hasUnknown := func(t suspend.Type) bool { return w.open.occurIn(w.Space, t) }
	if !slices.ContainsFunc(slices.Concat([]suspend.Type{g.left, g.right}, g.leftNames, g.rightNames), hasUnknown) {
		return
	}
	var lefts, rights []suspend.Type
	left := w.HeadVia(g.left, func(use suspend.Type) { lefts = append(lefts, use) })
	right := w.HeadVia(g.right, func(use suspend.Type) { rights = append(rights, use) })
	onLeft, onRight := w.unknown(g, left, g.right, true), w.unknown(g, right, g.left, false)
	g = g.with(left, right)
	if onLeft || onRight {
		return
	}
	w.sameNames(g, g.leftNames, rights)
	g.leftNames = slices.Concat(g.leftNames, lefts)
	g.rightNames = slices.Concat(g.rightNames, rights)
	w.sameNames(g, lefts, g.rightNames)
	if !w.first(g) || w.conditionals(g) || w.settle(g) || w.premises(g) {
		return
	}
	w.equate(g.path, left.Delay, right.Delay)
	if suspend.Alike(left, right) {
		w.constructors(g)
	}
}

// first reports whether a pair is new, and its shapes have not been met too often.
func (w *walk) first(g goal) bool {
	left, right := w.Shape(g.left), w.Shape(g.right)
	key, numbers := visit{left.Key, right.Key, g.subtype, g.standing}, fmt.Sprint(left.Slots, right.Slots, g.facts.Slice())
	w.Meter.Spend(len(numbers) + len(w.visits[key]))
	if left.Grown || right.Grown || slices.Contains(w.visits[key], numbers) {
		return false
	}
	if len(w.visits[key]) == w.rounds {
		w.outOfRounds = true
		return false
	}
	w.visits[key] = append(w.visits[key], numbers)
	return true
}

// sameNames pairs the arguments of a name that both sides have passed.
func (w *walk) sameNames(g goal, lefts, rights []suspend.Type) {
	g = g.atMost(likely)
	for _, left := range lefts {
		a := left.Tree.(*types.Named)
		w.Meter.Spend(len(rights))
		i := slices.IndexFunc(rights, func(t suspend.Type) bool { return t.Tree.(*types.Named).Name == a.Name })
		if i < 0 {
			continue
		}
		right, b := rights[i], rights[i].Tree.(*types.Named)
		for i := range a.Indices {
			w.equate(g.path, w.Expr(left, a.Indices[i]), w.Expr(right, b.Indices[i]))
		}
		for i := range a.TypeArgs {
			w.push(goal{path: g.path, left: left.Apart(a.TypeArgs[i]), right: right.Apart(b.TypeArgs[i])})
		}
	}
}

// assume returns g under one more fact.
func (w *walk) assume(g goal, p arith.Prop) goal {
	if p == arith.True {
		return g
	}
	if g.standing == remote || w.Holds(g.known, suspend.Not(p)) {
		return g.atMost(remote)
	}
	g.known = g.known.Assume(p)
	g.facts = g.facts.Push(p)
	return g
}

func (w *walk) conditionals(g goal) bool {
	left, _ := g.left.Tree.(*types.IfElse)
	right, _ := g.right.Tree.(*types.IfElse)
	if left != nil && right != nil {
		w.alignProps(g.path, w.Prop(g.left, left.Cond), w.Prop(g.right, right.Cond))
	}
	switch {
	case left != nil:
		cond := w.Prop(g.left, left.Cond)
		w.push(w.assume(g.with(g.left.Instead(left.Then), g.right), cond))
		w.push(w.assume(g.with(g.left.Instead(left.Else), g.right), suspend.Not(cond)))
	case right != nil:
		cond := w.Prop(g.right, right.Cond)
		w.push(w.assume(g.with(g.left, g.right.Instead(right.Then)), cond))
		w.push(w.assume(g.with(g.left, g.right.Instead(right.Else)), suspend.Not(cond)))
	}
	return left != nil || right != nil
}

// settle passes a silent promise. It takes one of the side with unknowns first, since an
// unknown may stand for the promises of the other.
func (w *walk) settle(g goal) bool {
	left, _ := g.left.Tree.(*types.Guard)
	right, _ := g.right.Tree.(*types.Guard)
	if !w.Silent || left == nil && right == nil {
		return false
	}
	if left != nil && right != nil {
		w.alignProps(g.path, w.Prop(g.left, left.Cond), w.Prop(g.right, right.Cond))
	}
	if left != nil && (right == nil || w.open.occurIn(w.Space, g.left)) {
		w.push(w.assume(g.with(g.left.Instead(left.Next), g.right), w.Prop(g.left, left.Cond)))
	} else {
		w.push(w.assume(g.with(g.left, g.right.Instead(right.Next)), w.Prop(g.right, right.Cond)))
	}
	return true
}

// premises puts the bounds of a type variable in its place.
func (w *walk) premises(g goal) bool {
	var exposed []goal
	bounds := func(t suspend.Type, above bool) (bounds []suspend.Type) {
		if a, ok := t.Tree.(types.Var); ok {
			for _, bound := range w.Bounds(a, above != t.Mirrored) {
				bounds = append(bounds, suspend.Type{Tree: bound, Delay: t.Delay, Mirrored: t.Mirrored})
			}
		}
		return bounds
	}
	for _, bound := range bounds(g.left, true) {
		exposed = append(exposed, g.with(bound, g.right))
	}
	for _, bound := range bounds(g.right, false) {
		exposed = append(exposed, g.with(g.left, bound))
	}
	w.queue = append(w.queue, exposed...)
	return len(exposed) > 0
}
