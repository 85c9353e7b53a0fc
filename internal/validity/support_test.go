package validity_test

import (
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

const m, n = arith.Var("m"), arith.Var("n")

func table(t *testing.T, text string) *validity.Table {
	t.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		t.Fatal(err)
	}
	return validity.TableOf(sig)
}

// query reads the parameters and the left side of "params : type".
func query(t *testing.T, text string) (validity.Context, types.Type) {
	t.Helper()
	file, err := syntax.Parse("", []byte("check q"+text+" = 1"))
	if err != nil {
		t.Fatal(err)
	}
	q := file.Queries[0]
	return validity.Context{Vars: q.Vars, Sorts: q.Sorts, Constraint: q.Constraints}, q.Left
}

// define returns the faults of a definition with the parameters [a]{m}{n} and this body.
func define(t *testing.T, base *validity.Table, body types.Type) []*validity.Fault {
	t.Helper()
	d := &validity.Decl{Name: "defined", TypeVars: []types.Var{"a"}, Vars: []arith.Var{m, n}, Parts: []types.Type{body}}
	_, faults, err := validity.Build(t.Context(), base, []*validity.Decl{d}, validity.DefaultSteps)
	if err != nil {
		t.Fatal(err)
	}
	return faults
}
