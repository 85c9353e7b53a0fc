package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/serve"
)

func (in *invocation) serve(ctx context.Context) error {
	server, requests := serve.New(in.buffered(), in.options()...), bufio.NewReader(in.stdin)
	for {
		line, err := serve.ReadLine(ctx, requests)
		if err != nil && !errors.Is(err, io.EOF) {
			return fmt.Errorf("cannot read standard input: %w", err)
		}
		if response := server.Answer(ctx, line); response != "" && ctx.Err() == nil {
			in.Out.Line(response)
		}
		// A failure to write is reported when the console is closed.
		if in.Flush() != nil || err != nil {
			return nil
		}
	}
}
