package transcript_test

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"pgregory.net/rapid"
)

// A twin is a query that holds with one text in place of the @, and fails with another. The two
// have the same parts, so a derivation of the one comes as near as can be to one of the other.
type twin struct {
	text, holds, fails string
	silent             bool
}

var twins = []twin{
	{text: `type a{n} = +{ up : a{n+1}, down : ?{n > 0}. a{n-1} }
		type b{n} = +{ up : b{n+1}, down : ?{n > @}. b{n-1} }
		check q{n} : a{n} = b{n}`, holds: "0", fails: "1"},
	{text: `type a{n} = &{ step : a{n+2}, read : ?k. ?{k = n mod 2}. 1 }
		type b{n} = &{ step : b{n+@}, read : ?k. ?{k = n mod 2}. 1 }
		check q{n} : a{2*n} = b{0}`, holds: "4", fails: "3"},
	{text: `type low  type high  type middle <= high
		type list[x] = +{ nil : 1, cons : x * list[x] }
		type bag[x] = +{ nil : 1, cons : x * bag[x], more : 1 }
		eqtype [x][y] : list[x] <= bag[y] if x <= y
		check q : dual(bag[list[high]]) <= dual(list[list[@]])`, holds: "middle", fails: "low"},
	{text: `type wait[k]{n} := ({n}) k
		type a[k]{n : int} = ![x]. x -o if(n > 0, wait[a[k]{n-1}]{2}, k)
		check q[k]{n : int} : a[k]{n} = rec r{m : int = n}. ![y]. y -o if(m > 0, ({@}) r{m-1}, k)`, holds: "2", fails: "1"},
	{text: `type a{n} = !k. !{k < n+2}. +{ ok : a{n}, never : ?{false}. 1 }
		type b{n} = !k : int. !{0 <= k /\ k < n+@}. +{ ok : b{n} }
		check q{n} : a{n} <= b{n}`, holds: "1", fails: "3", silent: true},
}

// A claim is a query with its checker.
type claim struct {
	checker *equality.Checker
	query   equality.Query
}

// with returns the claim for one text in place of the @, and its result.
func (tw twin) with(t *testing.T, text string, want equality.Verdict) (claim, equality.Result) {
	t.Helper()
	file, err := syntax.Parse("", []byte(strings.Replace(tw.text, "@", text, 1)))
	if err != nil {
		t.Fatal(err)
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		t.Fatal(err)
	}
	var options []equality.Option
	if tw.silent {
		options = append(options, equality.SilentGuards())
	}
	checker, err := equality.New(sig, options...)
	if err != nil {
		t.Fatal(err)
	}
	q := file.Queries[0]
	c := claim{checker, equality.Query{Vars: q.Vars, Sorts: q.Sorts, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype}}
	r, err := checker.Check(context.Background(), c.query)
	if err != nil || r.Verdict != want {
		t.Fatalf("%s with %s: %v, %v", tw.text, text, r, err)
	}
	return c, r
}

// verify offers a derivation without the declarations from which Verify could search.
func (c claim) verify(derivation []byte) error {
	proof := new(equality.Proof)
	if err := json.Unmarshal([]byte(`{"Version":2,"Derivation":`+string(derivation)+`}`), proof); err != nil {
		return err
	}
	return c.checker.Verify(context.Background(), c.query, equality.Result{Verdict: equality.Success, Proof: proof})
}

func derivationOf(t *testing.T, r equality.Result) []byte {
	t.Helper()
	var fields struct{ Derivation json.RawMessage }
	text, err := json.Marshal(r.Proof)
	if err == nil {
		err = json.Unmarshal(text, &fields)
	}
	if err != nil || fields.Derivation == nil {
		t.Fatalf("no derivation in %s: %v", text, err)
	}
	return fields.Derivation
}

// A place is a value in some JSON, or a field that it lacks, and the way to set that.
type place struct {
	value any
	set   func(any)
}

// omitted has a value for each field that the writer leaves out if it is zero.
var omitted = map[string]any{
	"Dual": true, "Swapped": true, "Subtype": true, "Builtin": "?{natural}", "Part": 1.0, "Equation": 1.0, "Var": -1.0, "TypeVars": 1.0,
	"Constraint": 1.0, "Left": 2.0, "Right": 2.0, "Proof": 1.0, "Premise": 1.0, "Divisor": 0.0, "Delay": []any{map[string]any{"Times": -1.0}},
}

func placesIn(value any) (places []place) {
	switch value := value.(type) {
	case []any:
		for i, item := range value {
			places = append(places, place{item, func(v any) { value[i] = v }})
			places = append(places, placesIn(item)...)
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			places = append(places, place{value[key], func(v any) { value[key] = v }})
			places = append(places, placesIn(value[key])...)
		}
	}
	return places
}

var (
	numbers = []float64{0, 1, 2, 3, -1, -2, 1<<27 - 1, 1 - 1<<27, 1 << 28, 1<<31 - 1, -1 << 31}
	words   = []string{
		"", "unfold", "absurd", "cases", "refl", "def", "hyp", "true", "false", "nonnegative", "zero", "nonzero", "divisible",
		"indivisible", "and", "or", "exists", "forall", "1", "!{false}", "a", "b", "wait", "low", "n", "type c = 1", "eqtype low = high",
	}
)

func mutated(t *rapid.T, value any) any {
	switch value := value.(type) {
	case bool:
		return !value
	case float64:
		return rapid.SampledFrom(append([]float64{value + 1, value - 1}, numbers...)).Draw(t, "number")
	case string:
		return rapid.SampledFrom(words).Draw(t, "word")
	case []any:
		if len(value) == 0 {
			return nil
		}
		i := rapid.IntRange(0, len(value)-1).Draw(t, "item")
		without := slices.Concat(value[:i], value[i+1:])
		return rapid.SampledFrom([][]any{without, append(slices.Clip(without), value[i]), append(slices.Clip(value), value[i]), nil}).Draw(t, "list")
	case map[string]any:
		key := rapid.SampledFrom(slices.Sorted(maps.Keys(omitted))).Draw(t, "field")
		grown := maps.Clone(value)
		grown[key] = omitted[key]
		return grown
	}
	return nil
}

func TestMutatedDerivationsProveNothingFalse(t *testing.T) {
	for _, tw := range twins {
		sound, r := tw.with(t, tw.holds, equality.Success)
		unsound, _ := tw.with(t, tw.fails, equality.Counterexample)
		derivation := derivationOf(t, r)
		if err := sound.verify(derivation); err != nil {
			t.Fatalf("%s: %v", tw.text, err)
		}
		if unsound.verify(derivation) == nil {
			t.Fatalf("%s: the derivation proves the false twin too", tw.text)
		}
		refused := 0
		testenv.Check(t, 200, func(t *rapid.T) {
			text := derivation
			for range rapid.IntRange(1, 4).Draw(t, "mutations") {
				var tree any
				err := json.Unmarshal(text, &tree)
				if places := placesIn(tree); err == nil {
					// Rapid favours the first of a list, and every place is to have its turn.
					at := places[rapid.Uint32().Draw(t, "place")*2654435761%uint32(len(places))]
					at.set(mutated(t, at.value))
					text, err = json.Marshal(tree)
				}
				if err != nil {
					t.Fatal(err)
				}
			}
			if unsound.verify(text) == nil {
				t.Fatalf("%s\nwith %s is false, and proved by %s", tw.text, tw.fails, text)
			}
			if sound.verify(text) != nil {
				refused++
			}
		})
		if refused < 50 {
			t.Errorf("%s: only %d mutations broke the derivation", tw.text, refused)
		}
	}
}

func TestForgedDerivationsAreRefusedForTheirFault(t *testing.T) {
	unsound, _ := twins[0].with(t, twins[0].fails, equality.Counterexample)
	const (
		n     = `[[{"Times":1,"Vars":[0]}]]`
		terms = `"Vars":["n"],"Nodes":[{"Definition":"a"},{"Definition":"b"}],"Terms":[{"Node":1,"Indices":` + n + `},{"Node":2,"Indices":` + n + `}],`
		claim = `"Claim":1,"Closures":[{"Left":1,"Right":2,"Vars":1,"Proof":1}]`
		vain  = `"Claim":1,"Closures":[{"Left":1,"Right":2,"Vars":1,"Proof":1,"Constraint":1}]`
	)
	for _, c := range []struct{ derivation, want string }{
		{``, "cannot be read: a reference to nothing"},
		{`"Nodes":[{"Definition":"c"}]`, "a name without a definition"},
		{`"Nodes":[{"Definition":"a","Part":9}]`, "a part that is not there"},
		{`"Nodes":[{"Builtin":"2"}]`, "a reference to nothing"},
		{`"Nodes":[{}]`, "a name that is no type"},
		{`"Nodes":[{"Definition":"a"}],"Terms":[{"Node":1}]`, "a name with other parameters"},
		{`"Terms":[{"Var":2147483647}]`, "out of range"},
		{`"Terms":[{"Delay":[{}]}]`, "a number that is missing"},
		{`"Formulas":[{"Op":"and","Args":[1]}]`, "a reference to nothing"},
		{`"Formulas":[{"Op":"divisible"}]`, "a number that is missing"},
		{`"Formulas":[{"Op":"xor"}]`, "an unknown form of formula"},
		{`"Equations":["type c = 1"]`, "a definition among its eqtypes"},
		{`"Equations":["eqtype a{n} = b{n}","eqtype a{n} = b{n}"],` + terms + claim + `,"Proofs":[{"Rule":"hyp"}]`, "no such premise"},
		{terms + claim + `,"Proofs":[{"Rule":"trust"}]`, "an unknown rule"},
		{terms + claim + `,"Proofs":[{"Rule":"cases","Conditions":[0],"Proofs":[1]}]`, "before its conclusion"},
		{terms + claim + `,"Proofs":[{"Rule":"cases","Conditions":[0,0],"Proofs":[2,2]},{"Rule":"refl"}]`, "serves twice"},
		{terms + claim + `,"Proofs":[{"Rule":"def","Uses":[{"Closure":1}]}]`, "before a constructor"},
		{terms + claim + `,"Proofs":[{"Rule":"absurd"}]`, "the facts do not imply"},
		{terms + vain + `,"Formulas":[{"Op":"false"}],"Proofs":[{"Rule":"absurd"}]`, "the facts do not imply"},
		// Variable 0 as an integer is another than variable 0 as a natural.
		{terms + vain + `,"Formulas":[{"Op":"zero","Poly":[{"Times":1},{"Times":1,"Vars":[-1]}]}],"Proofs":[{"Rule":"absurd"}]`, "the facts do not imply"},
	} {
		if err := unsound.verify([]byte("{" + c.derivation + "}")); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.derivation, err, c.want)
		}
	}
}
