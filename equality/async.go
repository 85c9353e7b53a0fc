package equality

import (
	"context"
	"errors"
)

func (c *Checker) checkAsync(context.Context, Query, config) (Result, error) {
	return Result{}, errors.New("equality: asynchronous subtyping is not yet decided")
}
