package equalitytest

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// ByMeaning makes go-cmp compare each [types.Type] with the checker, for all
// values of its free variables. Two types are alike only if that is proved: an
// unknown shows as a difference.
//
// Types that are not valid on their own, such as queue{n-1} away from the guard
// n > 0, are alike if they are written alike.
func ByMeaning(checker *equality.Checker) cmp.Option {
	// Where the two Go types differ at the top level, go-cmp sees values of type any.
	bothTypes := func(a, b any) bool {
		_, left := a.(types.Type)
		_, right := b.(types.Type)
		return left && right
	}
	return cmp.FilterValues(bothTypes, cmp.Comparer(func(a, b any) bool {
		return alike(checker, a.(types.Type), b.(types.Type))
	}))
}

func alike(checker *equality.Checker, a, b types.Type) bool {
	result, err := checker.Check(context.Background(), universal(a, b, false))
	if err == nil {
		return result.Verdict == equality.Success
	}
	var fault *signature.Error
	if errors.As(err, &fault) && fault.Code == signature.TooLarge {
		return reflect.DeepEqual(a, b) // the text of such a tree is cut short
	}
	return fmt.Sprint(a) == fmt.Sprint(b) && fmt.Sprint(primed(a)) == fmt.Sprint(primed(b))
}

// primed renames the free type variables of t, so that they no longer print as names do.
func primed(t types.Type) types.Type {
	with := map[types.Var]types.Type{}
	for _, v := range types.FreeTypeVars(t) {
		with[v] = v + "'"
	}
	return types.Subst(t, types.Substitution{Types: with})
}
