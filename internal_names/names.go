// Package internal_names is the paper's naming pass. It gives every part of a
// definition a name of its own, so that names and constructors alternate and a
// loop shows as a repeated pair of names. Package equality runs on this form;
// [Apply] lets you see it.
package internal_names

import (
	"context"
	"fmt"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

// Apply returns a signature in which every name of sig means what it did, and
// every body is one constructor, after any leading delay. Each part of it is a
// summed delay and then a name or a type variable, or the dual of one, and so is
// each type argument. No rec is left. A body that begins with a name, a dual or a
// rec becomes an alias, whose body is like such a part. Base types stay as they are.
//
// An internal name is a fresh name, such as queue_1. Its parameters are the free
// variables of its body, and its constraint is the weakest that makes the body
// valid. But a part that uses more than 32 variables takes all that are in scope,
// and so do the parts around it. Equations follow the definitions, unchanged.
func Apply(sig *signature.Signature) (*signature.Signature, error) {
	if sig == nil {
		return signature.New()
	}
	ctx, table := context.Background(), validity.TableOf(sig)
	m := budget.New(ctx, validity.DefaultSteps+200*int64(table.Size()))
	var decls []signature.Decl
	if err := m.Run(func() { decls = resugar.NewCatalog(m, table).Definitions() }); err != nil {
		return nil, fmt.Errorf("naming the parts of the signature: %w", err)
	}
	for _, e := range sig.Equations() {
		decls = append(decls, e)
	}
	return signature.New(decls...)
}
