package equalitytest_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// A console stands in for the *testing.T of a real test.
type console struct{}

func (console) Helper()                           {}
func (console) Errorf(format string, args ...any) { fmt.Printf("FAIL: "+format+"\n", args...) }
func (console) FailNow()                          {}

func Example() {
	var t console
	sig := equalitytest.Parse(t, `
		type stock{n} = +{ item : ?{n > 0}. stock{n-1}, sold_out : ?{n = 0}. 1 }
		type sales{i}{n} = +{ item : ?{i < n}. sales{i+1}{n}, sold_out : ?{i = n}. 1 }`)

	equalitytest.Check(t, sig, "stock{n} = sales{0}{n}")
	equalitytest.Refute(t, sig, "{i}{n | i > n} : stock{0} = sales{i}{n}")
	equalitytest.Equal(t, sig, types.Name("stock", arith.Int(1)), types.Name("sales", arith.Int(0), arith.Int(2)))
	// Output:
	// FAIL: stock{1} = sales{0}{2} does not hold:
	// provider sends item
	// provider asserts n > 0
	// provider sends item
	// the left type asserts 0 > 0 (false) but the right asserts 1 < 2 (true)
	//   left:  ?{0 > 0}. stock{-1}
	//   right: ?{1 < 2}. sales{2}{2}
}

func ExampleCompatible() {
	var t console
	v1 := equalitytest.Parse(t, "type store = &{ get : +{ found : store, missing : store } }")
	v2 := equalitytest.Parse(t, "type store = &{ get : +{ found : store }, put : store }")

	equalitytest.Compatible(t, v1, v2)
	equalitytest.Compatible(t, v2, v1)
	// Output:
	// FAIL: the new store (left) cannot stand in for the old (right):
	// the right type has the label put and the left does not
	//   left:  &{ get : +{ found : store, missing : store } }
	//   right: &{ get : +{ found : store }, put : store }
	// FAIL: the new store (left) cannot stand in for the old (right):
	// client sends get
	// the left type has the label missing and the right does not
	//   left:  +{ found : store, missing : store }
	//   right: +{ found : store }
}

func ExampleByMeaning() {
	var t console
	checker, _ := equality.New(equalitytest.Parse(t, "type nat = +{ z : 1, s : nat }"))
	type Param struct {
		Name string
		Type types.Type
	}
	nat := types.Name("nat")
	want := []Param{{"x", nat}}
	got := []Param{{"x", types.Plus(types.On("s", nat), types.On("z", types.One))}}

	fmt.Println(cmp.Equal(want, got), cmp.Equal(want, got, equalitytest.ByMeaning(checker)))
	// Output:
	// false true
}

// checkerIsSound is the property that docs/testing.md shows.
func checkerIsSound(t *rapid.T) {
	p := equalitytest.MutatedPairs().Draw(t, "pair")
	truth, err := equalitytest.Bisimulate(p.Signature, p.Query, equalitytest.Bounds{Pairs: 500})
	if err != nil {
		t.Fatal(err)
	}
	if truth.Verdict == equality.Counterexample && myCheckerProves(p.Signature, p.Query) {
		t.Fatalf("a wrong proof:\n%v", truth.Witness)
	}
}

func myCheckerProves(sig *signature.Signature, q equality.Query) bool {
	checker, _ := equality.New(sig, equality.PaperRules())
	result, _ := checker.Check(context.Background(), q)
	return result.Verdict == equality.Success
}

func TestMyChecker(t *testing.T) { testenv.Check(t, 30, checkerIsSound) }

// Each block of Go, and each output, that the manual shows is part of these files.
func TestManualShowsTheseExamples(t *testing.T) {
	testenv.ShownIn(t, "../../docs/testing.md", "example_test.go", "play_example_test.go", "../../examples/mail/server_test.go")
}
