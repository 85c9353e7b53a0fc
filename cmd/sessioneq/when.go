package main

import (
	"context"
	"errors"
	"fmt"
)

func (in *invocation) when(ctx context.Context) error {
	results := in.results()
	doc, err := in.loadChecker(ctx, in.args[0], results)
	if doc == nil {
		return err
	}
	queries, errs := doc.File.Queries, []error{err}
	if names := in.args[1:]; len(names) > 0 {
		queries = nil
		for _, name := range names {
			q, err := doc.Query(name)
			errs = append(errs, err)
			if err == nil {
				queries = append(queries, q)
			}
		}
	}
	starting := func(i int) {
		in.Doing(func() string { return fmt.Sprintf("%d/%d %s in %s", i+1, len(queries), queries[i].Name, doc.Name()) })
	}
	for e := range doc.Conditions(ctx, queries, starting) {
		in.report(results, e)
	}
	return errors.Join(errs...)
}
