package equality

import (
	"context"
	"fmt"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A type that was only renamed is proved equal in one pass over the signature, or within a
// few milliseconds. The tries that fail may spend a few times that in all, and each
// counts for at least its validation.
const (
	successorSteps        = 100_000
	successorStepsPerNode = 50
	failedSuccessors      = 8
	stepsPerTry           = 200
)

// successors are the definitions that only the new version has.
type successors struct {
	byOutline map[string]*candidates
	wasted    int64 // the steps of the tries that failed
}

type candidates struct {
	decls []*validity.Decl
	next  int // where a search begins: types that are renamed mostly keep their order
}

// successor looks for a type that only the new version has, and that equals one
// that was removed. It returns the words that say so, or nothing.
func (v *versions) successor(ctx context.Context, removed *validity.Decl) string {
	if len(v.added) == 0 {
		return ""
	}
	if v.successors == nil {
		v.successors = &successors{byOutline: map[string]*candidates{}}
		for _, d := range v.added {
			v.successors.like(v.outline(ctx, d)).add(d)
		}
	}
	s := v.successors
	like := s.like(v.outline(ctx, removed))
	effort := min(successorSteps+successorStepsPerNode*int64(v.checker.table.Size()), v.share(1))
	for i := 0; i < len(like.decls) && s.wasted < failedSuccessors*effort && ctx.Err() == nil; i++ {
		position := (like.next + i) % len(like.decls)
		candidate := like.decls[position]
		q, _ := v.query(removed, candidate)
		r, err := v.checker.Check(ctx, q, Budget(effort), Observe(nil))
		if err == nil && r.Verdict == Success {
			like.next = position + 1
			return ", but lives on as " + showName(candidate.Name)
		}
		s.wasted += stepsPerTry + r.Steps
	}
	return ""
}

func (s *successors) like(outline string) *candidates {
	if s.byOutline[outline] == nil {
		s.byOutline[outline] = &candidates{}
	}
	return s.byOutline[outline]
}

func (c *candidates) add(d *validity.Decl) { c.decls = append(c.decls, d) }

// outline returns what a type that was renamed is taken to keep: its number of parameters
// and, if there are too many candidates to try them all, its first form.
func (v *versions) outline(ctx context.Context, d *validity.Decl) string {
	outline := fmt.Sprint(len(d.TypeVars), len(d.Vars))
	if len(v.added) > manyTypes {
		m := budget.New(ctx, successorSteps)
		_ = m.Run(func() { outline += fmt.Sprint(desugar.Node(m, v.checker.table.Lookup(d.Name)).Constructor) })
	}
	return outline
}
