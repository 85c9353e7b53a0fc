package term

import (
	"context"
	"reflect"
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/types"
)

func ample() *budget.Meter { return budget.New(context.Background(), 100_000_000) }

// unpooled returns a store that owes nothing to an earlier test.
func unpooled() *Store {
	s := spareStores.New().(*Store)
	s.Meter = ample()
	return s
}

// counter is counter{n} = if(n > 0, counter{n+1}, counter{n+2}).
var counter = func() *Node {
	n := arith.Var("n")
	node := &Node{
		Constructor: Constructor{Form: Conditional},
		Parameters:  &Parameters{Arity: 1, Indices: []Parameter{{Name: "n"}}},
		Written:     &types.IfElse{Cond: arith.Gt(n, arith.Int(0))},
	}
	for _, step := range []int64{1, 2} {
		node.Body = append(node.Body, Use{Node: node, With: &Arguments{Indices: []arith.Expr{arith.Add(n, arith.Int(step))}}})
	}
	return node
}()

func count(s *Store, n int) *Term { return s.Apply(counter, nil, []poly.Poly{poly.Int(int64(n))}) }

// checkCounter unfolds t, which is counter{n}.
func checkCounter(t *testing.T, s *Store, x *Term, n int) {
	for i := range 2 {
		if got := s.Child(x, nil, i).Indices[0]; !got.Equal(poly.Int(int64(n + 1 + i))) {
			t.Fatalf("part %d of counter{%d} is counter{%v}", i, n, got)
		}
	}
	if got := s.Cond(x, nil); got != logic.Bool(n > 0) {
		t.Fatalf("the condition of counter{%d} is %v", n, got)
	}
}

func TestStoreKeepsOneCopyAndItsParts(t *testing.T) {
	s := unpooled()
	var terms []*Term
	for n := range 3 * fewSlots {
		terms = append(terms, count(s, n))
		checkCounter(t, s, terms[n], n)
	}
	for n, x := range terms {
		before := s.Used()
		checkCounter(t, s, x, n)
		if steps := s.Used() - before; steps > 3 {
			t.Fatalf("to unfold counter{%d} again takes %d steps", n, steps)
		}
		if count(s, n) != x || s.Dual(s.Dual(x)) != x {
			t.Fatalf("there are two of counter{%d}", n)
		}
	}
}

func TestAnyStoreTakesAnyTerm(t *testing.T) {
	s, other := unpooled(), unpooled()
	for n := range 10 {
		checkCounter(t, s, count(s, n), n)
	}
	for n := 30; n >= 0; n-- {
		checkCounter(t, s, count(other, n), n)
	}
}

func TestTermsWithOneHashAreKeptApart(t *testing.T) {
	s := unpooled()
	node := &Node{Parameters: &Parameters{Variance: []Variance{Unused}, Arity: 1}}
	args, indices := [][]*Term{{one}, {Variable(0)}}, [][]poly.Poly{{poly.Int(1)}, {poly.Int(2)}}
	var terms []*Term
	for _, n := range []*Node{node, node.Mirror(s.Meter)} {
		for i := range 4 {
			terms = append(terms, &Term{Node: n, Args: args[i%2], Indices: indices[i/2]})
		}
	}
	// A table that grows must place them all again.
	for n := range 2 * fewSlots {
		count(s, n)
		for i, x := range terms {
			if s.entryOf(x).term != x || s.entryOf(&Term{Node: x.Node, Args: slices.Clone(x.Args), Indices: slices.Clone(x.Indices)}).term != x {
				t.Fatalf("term %d is lost, or taken for another", i)
			}
		}
	}
}

// checkNothingPastTheEnds holds that the tables keep no forgotten term from being collected.
func checkNothingPastTheEnds(t *testing.T, s *Store) {
	t.Helper()
	if slices.ContainsFunc(s.entries[len(s.entries):cap(s.entries)], func(e entry) bool { return e != entry{} }) ||
		slices.ContainsFunc(s.parts[len(s.parts):cap(s.parts)], func(part *Term) bool { return part != nil }) {
		t.Error("the store still points to a term that it has forgotten")
	}
}

// A full store forgets in the middle of an unfolding, at one of a few places.
func TestUnfoldingWhileTheStoreForgets(t *testing.T) {
	for room := range 4 {
		s := unpooled()
		first := count(s, 0)
		checkCounter(t, s, first, 0)
		for n := -1; len(s.entries) < usualCapacity-room; n-- {
			count(s, n)
		}
		for range 2 {
			for n := 10; n < 50; n += 10 {
				checkCounter(t, s, count(s, n), n)
			}
		}
		checkCounter(t, s, first, 0)
		if len(s.entries) > fewSlots || len(s.parts) > fewSlots || len(s.slots) > fewSlots {
			t.Fatalf("%d terms, %d parts and %d slots are left", len(s.entries), len(s.parts), len(s.slots))
		}
		checkNothingPastTheEnds(t, s)
	}
}

func TestCapacity(t *testing.T) {
	s := unpooled()
	s.Capacity = 2 * usualCapacity
	first := count(s, 0)
	checkCounter(t, s, first, 0)
	for n := range usualCapacity + 1 {
		count(s, n)
	}
	if count(s, 0) != first {
		t.Error("the store has forgotten before it was full")
	}
	s.Recycle()
	if cap(s.entries)+cap(s.parts) > 0 || cap(s.slots) > fewSlots {
		t.Error("the large tables are kept")
	}
}

// soil leaves something in every part of a store.
func soil(t *testing.T, s *Store) {
	s.Capacity = 1
	for n := range fewSlots {
		checkCounter(t, s, count(s, n), n)
	}
	s.Solver.And(s.Meter, nil, logic.Ge(poly.Of(0), poly.Int(1)))
	s.longArgs.with(s.Meter, nil, one, nil)
	s.longIndices.with(s.Meter, nil, poly.Poly{}, nil)
	s.Nodes.New()
	s.NodeLists.New()
	s.Uses.New()
	s.Arguments.New()
	s.Delays.New()
	s.Variables.New()
	s.Labels.New()
	s.Parameters.New()
	s.ParameterLists.New()
	s.TermLists.New()
	s.IndexLists.New()
	s.Roots.New()
}

func TestRecycleLeavesNothing(t *testing.T) {
	s := unpooled()
	soil(t, s)
	s.Recycle()
	for what, left := range map[string]bool{
		"the meter":     s.Meter != nil,
		"the capacity":  s.Capacity != 0,
		"a condition":   s.latest != entry{},
		"a term":        len(s.entries)+len(s.parts) > 0 || slices.Max(s.slots) > 0 || s.reader.of != nil,
		"a large table": len(s.slots) != fewSlots,
		"a long list":   len(s.longArgs)+len(s.longIndices) > 0,
		"a sum":         reflect.ValueOf(s.Solver).FieldByName("sums").Len() > 0,
	} {
		if left {
			t.Errorf("%s is left", what)
		}
	}
	room := reflect.ValueOf(s.Room)
	for i := range room.NumField() {
		if room.Field(i).FieldByName("used").Int() != 0 {
			t.Errorf("%s is not taken back", room.Type().Field(i).Name)
		}
	}
	s.Meter = ample()
	for n := fewSlots; n >= 0; n-- {
		checkCounter(t, s, count(s, n), n)
	}
}

func TestReleaseLetsGoOfTheTerms(t *testing.T) {
	for _, recycled := range []bool{false, true} {
		s := unpooled()
		soil(t, s)
		if recycled {
			s.Recycle()
			s.Meter = ample()
		}
		kept := count(s, 1000)
		s.Release()
		checkNothingPastTheEnds(t, s)
		if !reflect.ValueOf(s.Room).IsZero() || len(s.entries) > 0 || s.recycled {
			t.Error("the store is not as good as new")
		}

		// The next to get this store must not write over the terms that it has made.
		next := NewStore(ample())
		soil(t, next)
		checkCounter(t, next, kept, 1000)
	}
}
