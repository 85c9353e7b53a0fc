package main

import "context"

func (in *invocation) lint(ctx context.Context) error {
	results := in.results()
	doc, err := in.load(ctx, in.args[0], results)
	if err != nil || !in.usable(doc, results) {
		return err
	}
	in.Doing(func() string { return "looking for faults in " + doc.Name() })
	findings, err := doc.Lint(ctx, in.args[1:], in.lintBudget...)
	if err != nil {
		return err
	}
	results.Findings(findings)
	for _, f := range findings {
		in.status = in.status.And(f.Status())
	}
	return nil
}
