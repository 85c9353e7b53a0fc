package parallel

import (
	"sync"
	"sync/atomic"
	"testing"
)

func TestResultsKeepTheirOrderAndTheirBound(t *testing.T) {
	const n, ahead = 500, 7
	var read, tooEarly atomic.Int64
	work := func(i int) int {
		if int64(i) >= read.Load()+ahead {
			tooEarly.Add(1)
		}
		return i
	}
	for result := range Map(NewPool(4), n, ahead, work, nil) {
		if want := read.Add(1) - 1; int64(result) != want {
			t.Errorf("got result %d, want %d", result, want)
		}
	}
	if read.Load() != n || tooEarly.Load() > 0 {
		t.Errorf("%d results were read, and %d started too early", read.Load(), tooEarly.Load())
	}
}

// Each piece of work waits for all the others, so this ends only if they run at once.
func TestWorkRunsAtOnce(*testing.T) {
	const cores = 3
	var all sync.WaitGroup
	all.Add(cores)
	work := func(int) bool {
		all.Done()
		all.Wait()
		return true
	}
	for range Map(NewPool(cores), cores, cores, work, nil) {
		continue
	}
}
