package types

import (
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// Parts yields the types directly below t, each with the step that leads to it in a
// path. Steps count the parts of a node in the order of the text form, its arithmetic too.
func Parts(t Type) iter.Seq2[int, Type] {
	return func(yield func(int, Type) bool) {
		step, more := 0, true
		eachStep(t, func(arith.Term) { step++ }, func(part Type) {
			more = more && yield(step, part)
			step++
		})
	}
}

// eachStep is [parts] for any t, and leaves out the constraint of a rec that has none.
func eachStep(t Type, term func(arith.Term), child func(Type)) {
	if !composite(t) {
		return
	}
	if r, ok := t.(*Recursive); ok && r.Constraint == nil {
		for _, first := range r.First {
			term(first)
		}
		child(r.Body)
		return
	}
	parts(t, term, child)
}

// Walk yields t and all types below it, in the order of the text form. A node that is
// shared comes only once; [One] and a [Var] are values, and come each time.
func Walk(t Type) iter.Seq[Type] {
	return func(yield func(Type) bool) {
		var seen small.Set[Type]
		for pending := []Type{t}; len(pending) > 0; {
			node := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if composite(node) {
				if seen.Has(node) {
					continue
				}
				seen.Add(node)
			}
			if !yield(node) {
				return
			}
			first := len(pending)
			for _, part := range Parts(node) {
				pending = append(pending, part)
			}
			slices.Reverse(pending[first:])
		}
	}
}

// Follow walks down t along a path, whose steps are those of [Parts]. It returns the types
// that it passes, t first. If the path goes on into arithmetic, it also returns the innermost
// expression or proposition. It stops early if the path leaves the tree.
//
// The first element of the Path of an error or a location picks t out of its declaration,
// so leave that element out.
func Follow(t Type, path []int) (way []Type, term arith.Term) {
	way = []Type{t}
	for i, wanted := range path {
		var next Type
		step := 0
		eachStep(way[len(way)-1], func(part arith.Term) {
			if step == wanted {
				term = part
			}
			step++
		}, func(part Type) {
			if step == wanted {
				next = part
			}
			step++
		})
		if next == nil {
			return way, followTerm(term, path[i+1:])
		}
		way = append(way, next)
	}
	return way, nil
}

func followTerm(t arith.Term, path []int) arith.Term {
	for _, step := range path {
		first, second := operands(t)
		below := []arith.Term{first, second}
		if conditional, _ := t.(*arith.Conditional); conditional != nil {
			below = []arith.Term{conditional.Cond, first, second}
		}
		if step < 0 || step >= len(below) || below[step] == nil {
			break
		}
		t = below[step]
	}
	return t
}

// Map returns t with f of each type directly below it, in the order of [Parts]. If that
// changes none, it returns t itself. It renames no binder.
func Map(t Type, f func(Type) Type) Type {
	if !composite(t) || f == nil {
		return t
	}
	changed := false
	mapped := func(part Type) Type {
		result := f(part)
		changed = changed || !same(part, result)
		return result
	}
	if result := rebuilt(t, mapped); changed {
		return result
	}
	return t
}

// same is ==, which could panic on a foreign type that embeds one of ours.
func same(a, b Type) bool {
	_, isVar := a.(Var)
	return (isVar || a == nil || a == One || composite(a)) && a == b
}

// rebuilt returns a copy of a composite node, with f of each type below it.
func rebuilt(t Type, f func(Type) Type) Type {
	switch t := t.(type) {
	case *Choice:
		branches := slices.Clone(t.Branches)
		for i := range branches {
			branches[i].Next = f(branches[i].Next)
		}
		return &Choice{t.Polarity, branches}
	case *Channel:
		return &Channel{t.Polarity, f(t.Payload), f(t.Next)}
	case *Guard:
		return &Guard{t.Polarity, t.Cond, f(t.Next)}
	case *IndexQuantifier:
		return &IndexQuantifier{t.Polarity, t.Var, f(t.Next), t.Sort}
	case *TypeQuantifier:
		return &TypeQuantifier{t.Polarity, t.Var, f(t.Next)}
	case *Potential:
		return &Potential{t.Polarity, t.Amount, f(t.Next)}
	case *Delay:
		return &Delay{t.Amount, f(t.Next)}
	case *Modal:
		return &Modal{t.Polarity, f(t.Next)}
	case *Named:
		args := slices.Clone(t.TypeArgs)
		for i := range args {
			args[i] = f(args[i])
		}
		return &Named{t.Name, args, t.Indices}
	case *Mirror:
		return &Mirror{f(t.Of)}
	case *IfElse:
		return &IfElse{t.Cond, f(t.Then), f(t.Else)}
	case *Recursive:
		r := *t
		r.Body = f(t.Body)
		return &r
	}
	return t
}

// Rewrite returns what f makes of t. To go on into the types below a node, f calls rewrite,
// most often as Map(node, rewrite). Rewrite calls f only once for a node that is shared, so
// the result shares its parts as t does. The result is nil if t is cyclic or past the limits.
func Rewrite(t Type, f func(node Type, rewrite func(Type) Type) Type) Type {
	if f == nil {
		return t
	}
	var guard traversal.Guard
	var done small.Memo[Type, Type]
	var rewrite func(Type) Type
	rewrite = func(node Type) Type {
		if composite(node) {
			if result, ok := done.Get(node); ok {
				return result
			}
		}
		if !guard.Enter() {
			return node
		}
		result := f(node, rewrite)
		guard.Leave()
		if composite(node) {
			done.Put(node, result)
		}
		return result
	}
	if result := rewrite(t); !guard.Tripped() {
		return result
	}
	return nil
}
