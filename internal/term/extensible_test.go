package term

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestExtendingAListChangesNoOther(t *testing.T) {
	var x extensible[int]
	m, random := ample(), rand.New(rand.NewPCG(1, 1))
	foreign := []int{1, 2, 3}
	lists, want := [][]int{nil, foreign, foreign[:2]}, [][]int{nil, {1, 2, 3}, {1, 2}}
	for range 500 {
		i, item := len(lists)-1-random.IntN(min(len(lists), 4)), random.IntN(2)
		if random.IntN(10) == 0 {
			i = random.IntN(3)
		}
		lists = append(lists, x.with(m, lists[i], item, equalInts))
		want = append(want, append(slices.Clone(want[i]), item))
	}
	for i, list := range lists {
		if !slices.Equal(list, want[i]) {
			t.Fatalf("list %d is %v, want %v", i, list, want[i])
		}
	}
}

func TestAChainOfListsTakesLinearSteps(t *testing.T) {
	const length = 1000
	var x extensible[int]
	var list []int
	m := ample()
	for i := range length {
		x.with(m, list, i, equalInts)
		list = x.with(m, list, i, equalInts)
	}
	if m.Used() > 15*length {
		t.Errorf("it takes %d steps", m.Used())
	}
}

func equalInts(a, b int) bool { return a == b }
