// Package console buffers a command's output, shows its progress on a terminal,
// and keeps control characters out of what it prints.
package console

import (
	"bufio"
	"fmt"
	"io"
	"sync"
	"time"
)

// Streams says where output goes, and what can be shown there.
type Streams struct {
	Out, Err io.Writer
	Colour   bool // on Out
	Progress bool // on Err
}

// A Console writes to the streams until it is closed. It flushes at every tick,
// so results appear while a slow query runs, yet a fast one costs no system call.
type Console struct {
	Out, Err *Writer

	mu       sync.Mutex
	out      *bufio.Writer
	streams  Streams
	activity func() string
	showing  bool
	stop     chan struct{}
	stopped  sync.WaitGroup
}

const (
	tick         = 100 * time.Millisecond
	quietAtFirst = 500 * time.Millisecond
	activityRoom = 64 // so that the line never wraps
)

// Open returns a Console, which must be closed.
func Open(streams Streams) *Console {
	c := &Console{out: bufio.NewWriterSize(streams.Out, 64<<10), streams: streams, stop: make(chan struct{})}
	c.Out = &Writer{write: c.writeOut, colour: streams.Colour}
	c.Err = &Writer{write: c.writeErr}
	c.stopped.Add(1)
	go c.run()
	return c
}

// Close flushes the output, and returns the first error in writing it.
func (c *Console) Close() error {
	close(c.stop)
	c.stopped.Wait()
	c.hideProgress()
	return c.out.Flush()
}

// Flush writes the output so far at once, and returns the first error in writing any.
func (c *Console) Flush() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.out.Flush()
}

// Doing sets what the progress line says. The function is called only if the
// line is shown, and from another goroutine.
func (c *Console) Doing(activity func() string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.activity = activity
}

func (c *Console) run() {
	defer c.stopped.Done()
	start, ticker := time.Now(), time.NewTicker(tick)
	defer ticker.Stop()
	for {
		select {
		case <-c.stop:
			return
		case <-ticker.C:
			c.refresh(time.Since(start))
		}
	}
}

func (c *Console) refresh(elapsed time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.hideProgress()
	_ = c.out.Flush() // an error sticks until Close
	if c.streams.Progress && c.activity != nil && elapsed >= quietAtFirst {
		activity := []rune(Escape(c.activity()))
		fmt.Fprintf(c.streams.Err, "%.0fs %s", elapsed.Seconds(), string(activity[:min(len(activity), activityRoom)]))
		c.showing = true
	}
}

func (c *Console) hideProgress() {
	if c.showing {
		fmt.Fprint(c.streams.Err, "\r\x1b[K")
		c.showing = false
	}
}

func (c *Console) writeOut(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.hideProgress()
	_, _ = c.out.WriteString(line)
	_ = c.out.WriteByte('\n')
}

func (c *Console) writeErr(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.hideProgress()
	_ = c.out.Flush() // keeps the order, where both streams go to one place
	fmt.Fprintln(c.streams.Err, line)
}
