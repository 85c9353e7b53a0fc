// Package oracle runs closed types by the definition of bisimulation and
// simulation, or on two queues, to judge a checker from outside.
//
// It shares only the trees with the checker. Types are run in environments and
// never substituted, and guards are evaluated without a solver. Where that does
// not settle a question, the answer is [ErrUndecided] and never a guess.
package oracle

import (
	"errors"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// ErrUndecided is wrapped by the errors that mean "cannot tell".
var ErrUndecided = errors.New("beyond the bounded bisimulation")

// A Question asks whether two well-formed types are related.
type Question struct {
	Lookup      func(name string) (signature.Def, bool)
	Bases       map[string][]string // each base type, with those directly above it
	Vars        []arith.Var
	Sorts       []arith.Sort
	Constraints arith.Prop
	Left, Right types.Type
	Subtype     bool
	Silent      bool // promises are no steps
	Async       bool // subtyping is asynchronous
	Streams     bool // and a flood is no fault
}
