package lint

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/position"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/telling"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// A Kind says what is wrong at a place.
type Kind int

// The kinds. Later releases may add more.
const (
	Unknown Kind = iota // the place was not decided
	Stuck               // a conversation leads to where a party is to send, and it has no move
	Broken              // a promise that is no part of a move of its maker is false
	Dead                // no conversation takes a branch, though one reaches its choice
)

// String returns the name of the kind in lower case, such as "stuck".
func (k Kind) String() string {
	names := [...]string{"unknown", "stuck", "broken", "dead"}
	if k < 0 || int(k) >= len(names) {
		return fmt.Sprintf("Kind(%d)", int(k))
	}
	return names[k]
}

// A Finding is one fault at one place in the text.
type Finding struct {
	Kind Kind

	// Location is the choice or the first message of the missing move, the promise, or the
	// branch. Its Definition is empty for a part of a start. Position is the same place, and for
	// a branch its label. It has no line unless the signature came from [syntax.File.Signature].
	Location equality.Location
	Position syntax.Position

	Label  string // of the branch, for Dead, and for an Unknown about a branch
	Reason string // for Unknown: what was asked, and why it is open

	// The rest is for Stuck and Broken. With the Values put in, the Trace leads from Start to
	// just before the missing move or the promise. On a channel that was sent, the
	// Party is that of the channel, whose provider is its sender.
	Party  equality.Party
	Start  types.Type
	Values arith.Model
	Trace  []equality.Step

	promise string // as it is written, for Broken
}

// String gives the place and the fault on one line, and below that the conversation.
func (f Finding) String() string {
	lines := []string{position.In(f.Position, f.Location) + f.Kind.String() + ": " + f.summary()}
	if f.Start != nil {
		from := "from " + show(f.Start)
		if len(f.Values) > 0 {
			from += " with " + show(f.Values)
		}
		lines = telling.Append(append(lines, from), f.Trace, func(s equality.Step) []equality.Step { return s.Trace })
	}
	return strings.Join(lines, "\n    ")
}

func (f Finding) summary() string {
	switch f.Kind {
	case Stuck:
		return "the " + f.Party.String() + " is to send, and has no move"
	case Broken:
		return strings.TrimSpace("the " + f.Party.String() + " cannot keep its promise " + f.promise)
	case Dead:
		return "no conversation takes the branch " + showName(f.Label)
	default:
		return f.Reason
	}
}

func show(s fmt.Stringer) string { return validity.Show(fmt.Sprint(s)) }

func showName(name string) string { return validity.Show(spelling.Name(name)) }
