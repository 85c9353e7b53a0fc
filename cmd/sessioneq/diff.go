package main

import (
	"context"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/report"
)

func (in *invocation) diff(ctx context.Context) error {
	results := in.results()
	var docs [2]*document.Document
	for i := range docs {
		doc, err := in.loadChecker(ctx, in.args[i], results)
		if err != nil {
			return err
		}
		if in.usable(doc, results) {
			docs[i] = doc
		}
	}
	if docs[0] == nil || docs[1] == nil {
		return nil
	}
	versions := document.Versions{Old: docs[0], New: docs[1], Options: in.options()}
	in.Doing(func() string { return "comparing " + versions.New.Name() + " with " + versions.Old.Name() })
	diff, err := versions.Compare(ctx, in.args[2:])
	in.report(results, diff.Faults...)
	results.Diff(diff)
	for _, c := range diff.Changes {
		in.status = in.status.And(report.ChangeStatus(c.Change))
	}
	return err
}
