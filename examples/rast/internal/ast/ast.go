// Package ast holds the trees of Rast processes. Their types, expressions and
// propositions are the library's own.
package ast

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
	"github.com/sessioneq/sessioneq/types"
)

// Blank is the index that nobody mentions. A header may have several.
const Blank arith.Var = "_"

// The amounts that the syntax lets go unsaid.
var (
	Zero = arith.Int(0)
	One  = arith.Int(1)
)

// A Decl is decl Name params : Uses |{Potential}- Provides.
type Decl struct {
	Pos        diag.Pos
	Name       string
	TypeVars   []types.Var
	Vars       []arith.Var
	Constraint arith.Prop
	Uses       []Channel
	Potential  arith.Expr
	Provides   Channel
}

// A Channel is (Name : Type).
type Channel struct {
	Pos  diag.Pos
	Name string
	Type types.Type
}

// A Proc is proc Provides <- Name params Uses = Body.
type Proc struct {
	Pos      diag.Pos
	Name     string
	TypeVars []types.Var
	Vars     []arith.Var
	Uses     []string
	Provides string
	Body     Body
}

// An Exec is exec Name.
type Exec struct {
	Pos  diag.Pos
	Name string
}

// A Body is a run of steps, of which the last and no other is [Op.Final]. Only
// a case nests, so a long process needs no deep recursion.
type Body []*Step

// Len counts the steps of b, those in branches included.
func (b Body) Len() int {
	n := len(b)
	for _, branch := range b[len(b)-1].Branches {
		n += branch.Body.Len()
	}
	return n
}

// A Step is one action. Its Op says which fields it uses.
type Step struct {
	Op       Op
	Origin   Origin
	Pos      diag.Pos // of an added step, that of the step it was added for
	Chan     string
	Name     string
	Expr     arith.Expr
	Prop     arith.Prop
	Type     types.Type
	Call     *Call
	Branches []Branch
}

// Steps allocates steps many at a time. The zero value is ready for use.
type Steps []Step

// New returns a pointer to a copy of s.
func (ss *Steps) New(s Step) *Step {
	const atATime = 64
	if len(*ss) == cap(*ss) {
		*ss = make(Steps, 0, atATime)
	}
	*ss = append(*ss, s)
	return &(*ss)[len(*ss)-1]
}

// A Branch is Label => Body.
type Branch struct {
	Pos   diag.Pos
	Label string
	Body  Body
}

// A Call is Proc [TypeArgs]... {Indices}... Args...
type Call struct {
	Proc     string
	TypeArgs []types.Type
	Indices  []arith.Expr
	Args     []string
}

// An Op is a kind of step.
type Op uint8

// The steps.
const (
	SendLabel   Op = iota // Chan.Name
	Case                  // case Chan ( Branches )
	SendChannel           // send Chan Name
	RecvChannel           // Name <- recv Chan
	Close                 // close Chan
	Wait                  // wait Chan
	SendNumber            // send Chan {Expr}
	RecvNumber            // {Name} <- recv Chan
	SendType              // send Chan [Type]
	RecvType              // [Name] <- recv Chan
	Assert                // assert Chan {Prop}
	Assume                // assume Chan {Prop}
	Pay                   // pay Chan {Expr}
	Get                   // get Chan {Expr}
	Now                   // now Chan
	When                  // when Chan

	Spawn      // Chan <- Call ;
	TailCall   // Chan <- Call
	Forward    // Chan <-> Name
	Work       // work {Expr}
	Delay      // delay {Expr}
	Impossible // impossible; if Omitted, Name is the label of its branch
)

// Interacts reports whether op moves the type of its channel on.
func (op Op) Interacts() bool { return op <= When }

// Message reports whether op carries a label, channel, number, type or end.
func (op Op) Message() bool { return op <= RecvType }

// Sends reports whether op is the sending half of an interaction.
func (op Op) Sends() bool {
	switch op {
	case SendLabel, SendChannel, Close, SendNumber, SendType, Assert, Pay, Now:
		return true
	default:
		return false
	}
}

// Final reports whether op ends a body.
func (op Op) Final() bool {
	return op == Case || op == Close || op == TailCall || op == Forward || op == Impossible
}

// An Origin says where a step comes from.
type Origin uint8

// The origins.
const (
	Written Origin = iota // in the source
	Charged               // by a cost model
	Copied                // from a prefix of its channel's type
	Surplus               // to spend the potential that is left
	Omitted               // to end a branch that the source leaves out
)
