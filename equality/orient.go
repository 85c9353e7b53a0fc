package equality

import (
	"github.com/sessioneq/sessioneq/types"
)

// after is an order on valid types.
func after(a, b types.Type) bool {
	x, ok := a.(*types.Named)
	y, alsoName := b.(*types.Named)
	switch {
	case ok != alsoName:
		return alsoName
	case ok && x.Name != y.Name:
		return x.Name > y.Name
	}
	return a.String() > b.String()
}
