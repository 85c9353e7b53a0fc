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
}

func (g goal) with(left, right suspend.Type) goal { return goal{g.path, left, right, g.subtype} }

func (g goal) next(left, right types.Type) goal {
	return g.with(g.left.Next(left), g.right.Next(right))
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
		w.queue = append(w.queue, goal{start, suspend.Of(c.Left), suspend.Of(c.Right), c.Subtype})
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
	if !w.open.occurIn(w.Space, g.left) && !w.open.occurIn(w.Space, g.right) {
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
	w.sameNames(g, lefts, rights)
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
			w.push(goal{g.path, left.Apart(a.TypeArgs[i]), right.Apart(b.TypeArgs[i]), false})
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

func (w *walk) constructors(g goal) {
	switch left := g.left.Tree.(type) {
	case *types.Choice:
		others := suspend.Branches(g.right.Tree.(*types.Choice))
		w.Meter.Spend(2 * (len(others) + len(left.Branches)))
		for _, b := range left.Branches {
			if other, shared := others[b.Label]; shared {
				w.push(g.next(b.Next, other))
			}
		}
	case *types.Channel:
		right := g.right.Tree.(*types.Channel)
		payloads := g.with(g.left.Apart(left.Payload), g.right.Apart(right.Payload))
		if g.left.Sender() == types.Receive {
			payloads = g.with(payloads.right, payloads.left)
		}
		w.push(payloads)
		w.push(g.next(left.Next, right.Next))
	case *types.Guard:
		right := g.right.Tree.(*types.Guard)
		a, b := w.Prop(g.left, left.Cond), w.Prop(g.right, right.Cond)
		w.alignProps(g.path, a, b)
		w.push(w.assume(w.assume(g.next(left.Next, right.Next), a), b))
	case *types.IndexQuantifier:
		w.numbers(g, left, g.right.Tree.(*types.IndexQuantifier))
	case *types.TypeQuantifier:
		right, sent := g.right.Tree.(*types.TypeQuantifier), suspend.Of(sentType)
		w.push(g.with(g.left.WithType(left.Var, sent), g.right.WithType(right.Var, sent)).next(left.Next, right.Next))
	case *types.Potential:
		right := g.right.Tree.(*types.Potential)
		w.equate(g.path, w.Expr(g.left, left.Amount), w.Expr(g.right, right.Amount))
		w.push(g.next(left.Next, right.Next))
	case *types.Modal:
		w.push(g.next(left.Next, g.right.Tree.(*types.Modal).Next))
	}
}

// sentType stands for any type that was sent. No solution may mention one.
const sentType = types.Var("#sent")

func (w *walk) numbers(g goal, left, right *types.IndexQuantifier) {
	w.binders++
	x := local{arith.Var(fmt.Sprint("#", w.binders)), min(left.Sort, right.Sort)}
	g.known = g.known.Bind(x.name, x.sort)
	g.locals = g.locals.Push(x)
	w.push(g.with(g.left.WithIndex(left.Var, x.sort, x.name), g.right.WithIndex(right.Var, x.sort, x.name)).next(left.Next, right.Next))
}
