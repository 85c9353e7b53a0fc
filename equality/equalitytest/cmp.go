package equalitytest

import (
	"context"
	"fmt"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/types"
)

// ByMeaning makes go-cmp compare each [types.Type] with the checker, for all
// values of its free variables. Two types are alike only if that is proved: an
// unknown shows as a difference.
//
// Types that are not valid on their own, such as queue{n-1} away from the guard
// n > 0, are compared as text.
func ByMeaning(checker *equality.Checker) cmp.Option {
	return cmp.Comparer(func(a, b types.Type) bool {
		result, err := checker.Check(context.Background(), universal(a, b, false))
		if err != nil {
			return fmt.Sprint(a) == fmt.Sprint(b)
		}
		return result.Verdict == equality.Success
	})
}
