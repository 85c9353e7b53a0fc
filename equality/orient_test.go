package equality

import (
	"testing"

	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

func TestOfTwoDifferentTypesJustOneIsAfterTheOther(t *testing.T) {
	texts := []string{
		"1", "a", "b", "t", "u", "t[1]", "t[a]", "t{n}", "t{n+1}", "+{ l : 1 }", "&{ l : 1 }", "+{ m : 1 }", "+{ l : a }", "+{ l : 1, m : 1 }",
		"1 * 1", "1 -o 1", "a * 1", "1 * a", "?{true}. 1", "!{true}. 1", "?{false}. 1", "?{true}. a", "?n. 1", "!n. 1", "?m. 1", "?n:int. 1",
		"?n. a", "?[a]. 1", "![a]. 1", "?[b]. 1", "?[a]. a", "|> 1", "<| 1", "|{2}> 1", "|> a", "() 1", "({2}) 1", "() a", "<> 1", "[] 1",
		"<> a", "dual(1)", "dual(a)", "if(true, 1, 1)", "if(false, 1, 1)", "if(true, a, 1)", "if(true, 1, a)", "rec x. 1", "rec y. 1",
		"rec x{i = 0}. 1", "rec x{j = 0}. 1", "rec x{i = 1}. 1", "rec x{i : int = 0}. 1", "rec x{i = 0 | i < 1}. 1",
		"rec x. rec y. <> x", "rec x. rec y. <> y", "rec x{i = 0}. <> x{0}", "rec x{i = 0}. <> x{1}",
	}
	read := func(text string) types.Type {
		file, err := syntax.Parse("", []byte("check q[a][b] : "+text+" = 1"))
		if err != nil {
			t.Fatal(err)
		}
		return file.Queries[0].Left
	}
	for i, first := range texts {
		a := read(first)
		for _, second := range texts[:i+1] {
			if b := read(second); (after(a, b) != after(b, a)) != (first != second) || after(a, b) && after(b, a) {
				t.Errorf("%s and %s are not in order", first, second)
			}
		}
	}
}

func TestSharedPartsAreOrderedOnce(t *testing.T) {
	doubled := func() types.Type {
		var typ types.Type = types.One
		for range 100 {
			typ = types.Tensor(typ, typ)
		}
		return typ
	}
	a, b := types.Tensor(doubled(), types.Var("a")), types.Tensor(doubled(), types.Var("b"))
	if after(a, b) || !after(b, a) {
		t.Error("the last part does not decide")
	}
}
