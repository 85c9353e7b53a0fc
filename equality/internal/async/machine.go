package async

import (
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Party is the provider or the client.
type Party int

// The parties.
const (
	Provider Party = iota
	Client
)

// Other returns the party at the other end.
func (p Party) Other() Party { return Client - p }

// A Pair is a query A <= B as two machines: the provider's follows A, and the client's B.
type Pair struct {
	Machines   [2]*Machine
	Sorts      []arith.Sort // of the query's variables
	Constraint arith.Prop   // in terms of [Variable]; nil means true

	table *validity.Table
	bases map[string]*validity.Decl // the base types that the machines have, by their words
}

// A Machine is what one party can do. Its states and edges are numbered in the order
// in which the text leads to them.
type Machine struct {
	Start  []*Edge // from the variables of the query; the guard of exactly one holds
	States []*State
	Edges  []*Edge // those of the states
}

// A Role is what a party does in a state.
type Role int

// The roles.
const (
	Sends Role = iota
	Reads
	Ends
)

// A State is a type that is an output, an input or an end, with a variable for each index that it needs.
type State struct {
	ID    int
	Role  Role
	Sorts []arith.Sort
	Edges []*Edge
	End   End
	Type  Closure

	// Endless says that, guards aside, the party can send for ever from here.
	Endless bool
}

// An Edge is a message, with one way through the promises and conditionals that follow
// it. Its arithmetic speaks of [Variable] and [Number]. Whatever their values, at most
// one edge of a state has the same label, or no label, and a guard that holds.
type Edge struct {
	ID       int
	From, To *State
	Message
	Guard  arith.Prop   // nil means true
	Update []arith.Expr // the variables of To

	size int  // of its arithmetic, in nodes
	sure bool // nothing is promised of its message, so the guard of some edge with that message holds
}

// natural reports whether e carries a number that its binder keeps from being negative.
func (e *Edge) natural() bool {
	q, ok := e.From.Type.Tree.(*types.IndexQuantifier)
	return ok && q.Sort == arith.Natural
}

// Plain reports whether an edge has no arithmetic, and no variables at either end.
func (e *Edge) Plain() bool { return e.size == 0 && len(e.From.Sorts) == 0 }

// Number stands for the number that a message carries.
const Number = arith.Var("m")

// Variable returns the name of variable i of a state, a point or a query.
func Variable(i int) arith.Var { return arith.Var("x" + strconv.Itoa(i)) }

// A Kind of message is what it carries.
type Kind int

// The kinds of message.
const (
	KindLabel Kind = iota
	KindNumber
	KindPayload
)

// A Message is all that is sent, but for the value of a number.
type Message struct {
	Kind Kind
	Word string // the label, or the Word of the payload as an [End]
}

// An End is 1, a base type or a type variable, or the dual of one.
type End struct {
	Word string // 1, the base type as it is spelt, or the variable in brackets
	Dual bool
}

// endWord returns the word of a type that has no further form.
func endWord(t types.Type) string {
	switch t := t.(type) {
	case types.Var:
		return "[" + spelling.Name(string(t)) + "]"
	case *types.Named:
		return spelling.Name(t.Name)
	default:
		return "1"
	}
}

// below reports whether the end or payload with one word is a subtype of that with the other.
func (p *Pair) below(m *budget.Meter, lower, upper string) bool {
	if lower == upper {
		return true
	}
	if p.bases[lower] == nil {
		return false
	}
	seen := map[*validity.Decl]bool{}
	for open := []*validity.Decl{p.bases[lower]}; len(open) > 0; open = open[1:] {
		for _, name := range open[0].Below {
			m.Spend(2)
			above := p.table.Lookup(name)
			if !seen[above] {
				seen[above] = true
				open = append(open, above)
			}
		}
	}
	return seen[p.bases[upper]]
}

// Fits reports whether an edge that reads is for the message that was sent. Its guard must hold too.
func (p *Pair) Fits(m *budget.Meter, sent Message, read *Edge) bool {
	if sent.Kind == KindPayload && read.Kind == KindPayload {
		return p.below(m, sent.Word, read.Word)
	}
	return sent == read.Message
}

// A Fault is a way in which a run goes wrong.
type Fault int

// The faults of the definition, and none.
const (
	NoFault Fault = iota
	BadMessage
	Deadlock
	Orphan
	BadEnd
	Flood
)

// Halted returns the fault that shows at a party, given where both are and whose queues
// have messages. It does not look for bad messages and floods.
func (p *Pair) Halted(m *budget.Meter, party Party, at [2]*State, unread [2]bool) Fault {
	own, other := at[party], at[party.Other()]
	otherWaits := other.Role == Reads && !unread[party.Other()]
	switch {
	case own.Role == Reads && !unread[party] && (otherWaits || other.Role == Ends):
		return Deadlock
	case own.Role == Ends && (unread[party] || other.Role == Sends):
		return Orphan
	case own.Role == Ends && other.Role == Ends && !p.related(m, at[Provider].End, at[Client].End):
		return BadEnd
	}
	return NoFault
}

// related is synchronous subtyping on ends.
func (p *Pair) related(m *budget.Meter, a, b End) bool {
	if a.Dual {
		a, b = b, a
	}
	return a.Dual == b.Dual && p.below(m, a.Word, b.Word)
}
