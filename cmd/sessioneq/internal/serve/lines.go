package serve

import (
	"bufio"
	"context"
	"errors"

	"github.com/sessioneq/sessioneq/internal/budget"
)

// MaxLineBytes has room for the largest file, with its escapes.
const MaxLineBytes = 2 * budget.MaxFileBytes

// ReadLine returns the next line, which may come with [io.EOF]. Of one past the limit it keeps
// just enough to show that. It gives up when the context ends, since a pipe or a terminal may never.
func ReadLine(ctx context.Context, in *bufio.Reader) ([]byte, error) {
	var line []byte
	done := make(chan error, 1)
	go func() {
		err := bufio.ErrBufferFull
		for errors.Is(err, bufio.ErrBufferFull) {
			var part []byte
			part, err = in.ReadSlice('\n')
			if len(line) <= MaxLineBytes {
				line = append(line, part...)
			}
		}
		done <- err
	}()
	select {
	case err := <-done:
		return line, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
