// Package parallel does work on all cores, and hands out its results in order.
package parallel

import (
	"iter"
	"sync/atomic"
)

// A Pool bounds how much work runs at once, over all lists that share it.
type Pool chan struct{}

// NewPool returns a pool for so many cores.
func NewPool(cores int) Pool { return make(Pool, max(cores, 1)) }

// Map starts on work(0) to work(n-1), and returns their results in that order. No more
// than ahead of them are under way or waiting to be read, which bounds their memory.
//
// The results must be read once, and to their end. If waiting is not nil, it is told
// which one is next. Work may call Map, but must not read those results itself.
func Map[T any](pool Pool, n, ahead int, work func(i int) T, waiting func(i int)) iter.Seq[T] {
	ahead = min(max(ahead, 1), n)
	// Result i goes through slot i mod ahead, which is free once a place in line is.
	slots, line := make([]chan T, ahead), make(chan struct{}, ahead)
	for i := range slots {
		slots[i] = make(chan T, 1)
	}
	var started atomic.Int64
	for range min(cap(pool), ahead) {
		go func() {
			for {
				line <- struct{}{}
				i := int(started.Add(1) - 1)
				if i >= n {
					<-line
					return
				}
				pool <- struct{}{}
				result := work(i)
				<-pool
				slots[i%ahead] <- result
			}
		}()
	}
	return func(yield func(T) bool) {
		wanted := true
		for i := range n {
			if waiting != nil {
				waiting(i)
			}
			result := <-slots[i%ahead]
			wanted = wanted && yield(result)
			<-line
		}
	}
}
