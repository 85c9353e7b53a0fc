package graph

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/types"
)

// A message is one thing that happens between two states.
type message struct {
	sender string // empty for a delay and a condition
	text   string
}

// An exchange is the messages on one way from a state to the next.
type exchange []message

// then returns a longer exchange, and leaves e as it is.
func (e exchange) then(m message) exchange { return append(slices.Clip(e), m) }

// lineWidth is where a turn is wrapped. It lets three labels stand side by side on a screen.
const lineWidth = 56

// shortExchange is the width up to which a request and its reply share a line in a box.
// On an arrow they never do, as arrows stand side by side.
const shortExchange = 40

const indent = "    "

// lines writes an exchange with a line for each turn of a party, unless it is short and in
// a box. All lines but the first are indented.
func (e exchange) lines(inBox bool) (lines []string) {
	sender := ""
	for _, m := range e {
		last := len(lines) - 1
		newTurn := m.sender != "" && m.sender != sender
		if newTurn {
			sender = m.sender
			m.text = sender + ": " + m.text
		}
		separator := ", "
		if strings.HasPrefix(m.text, arrow) {
			separator = " "
		}
		switch {
		case last < 0:
			lines = append(lines, m.text)
		case newTurn:
			lines = append(lines, indent+m.text)
		case utf8.RuneCountInString(lines[last]+separator+m.text) > lineWidth:
			lines = append(lines, indent+indent+m.text)
		default:
			lines[last] += separator + m.text
		}
	}
	if inBox && len(lines) == 2 && e.turns() == 2 {
		if joined := lines[0] + "; " + strings.TrimPrefix(lines[1], indent); utf8.RuneCountInString(joined) <= shortExchange {
			return []string{joined}
		}
	}
	return lines
}

// arrow comes before the new arguments of the state that an exchange leads to.
const arrow = "→ "

// labels packs exchanges into as few labels as hold them. Where an exchange begins with
// the line of the one before, as two replies to a request do, that line is not repeated.
func labels(exchanges []exchange, inBox bool) (packed [][]string) {
	var previous []string
	for _, e := range exchanges {
		lines := e.lines(inBox)
		rest := lines
		if len(lines) == 2 && len(previous) == 2 && lines[0] == previous[0] && e.turns() == 2 {
			rest = lines[1:]
		}
		previous = lines
		last := len(packed) - 1
		if last < 0 || len(packed[last])+len(rest) > maxLines-headerLines {
			packed = append(packed, lines)
		} else {
			packed[last] = append(packed[last], rest...)
		}
	}
	return packed
}

// headerLines is the room that the box of a state needs for its name, its constraint and a gap.
const headerLines = 3

// turns counts the runs of messages by one party, and a condition before the first as one.
func (e exchange) turns() (count int) {
	sender := ""
	for i, m := range e {
		if i == 0 || m.sender != "" && m.sender != sender {
			count++
			sender = m.sender
		}
	}
	return count
}

// A way is one of those in which a type may go on.
type way struct {
	message
	next part
}

// ways lists how p goes on after one message or condition. It is empty if p is a name or an end.
func (p part) ways() (ways []way) {
	sender := p.side("provider", "client")
	switch t := p.Type.(type) {
	case *types.Choice:
		for _, branch := range t.Branches {
			ways = append(ways, way{message{sender, spelling.Name(branch.Label)}, p.then(branch.Next)})
		}
		return ways
	case *types.IfElse:
		return []way{
			{message{text: fmt.Sprint("if ", t.Cond)}, p.then(t.Then)},
			{message{text: fmt.Sprint("unless ", t.Cond)}, p.then(t.Else)},
		}
	}
	if text, next := prefix(p.Type); next != nil {
		return []way{{message{sender, text}, p.then(next)}}
	}
	return nil
}

// prefix describes a form with one continuation, and returns that. For any
// other form it returns nil.
func prefix(t types.Type) (string, types.Type) {
	switch t := t.(type) {
	case *types.Channel:
		return fmt.Sprint("channel ", t.Payload), t.Next
	case *types.Guard:
		return fmt.Sprint("assert ", t.Cond), t.Next
	case *types.IndexQuantifier:
		if t.Sort == arith.Integer {
			return fmt.Sprint("integer ", t.Var), t.Next
		}
		return fmt.Sprint("number ", t.Var), t.Next
	case *types.TypeQuantifier:
		return fmt.Sprint("type ", t.Var), t.Next
	case *types.Potential:
		return fmt.Sprint("pay ", t.Amount), t.Next
	case *types.Delay:
		return fmt.Sprint("delay ", t.Amount), t.Next
	case *types.Modal:
		return "now", t.Next
	}
	return "", nil
}
