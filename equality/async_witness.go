package equality

import (
	"cmp"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/equality/internal/async/source"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// The functions here put a run into its public form, and into words.

func partyOf(p async.Party) Party        { return Party(p) + Provider }
func locationOf(p *async.Place) Location { return Location{p.Definition, source.Path(p)} }

// A narrator words one run.
type narrator struct {
	m       *budget.Meter
	swapped bool
	renamed map[string]string
	sent    [2]func(index num.Int) async.Step
	first   map[*async.Step]async.Visit // of each step
	located int                         // elements of paths so far
}

func (n *narrator) witness(vars []arith.Var, run async.Run, end async.Ending, party async.Party) *Witness {
	n.sent = [2]func(num.Int) async.Step{run.SentBy(n.m, async.Provider), run.SentBy(n.m, async.Client)}
	w := &Witness{Values: arith.Model{}, Mismatch: mismatchOf(end.Faults[party]), Swapped: n.swapped}
	for i, x := range vars {
		if x != validity.Anonymous || w.Values[x] == nil {
			w.Values[x] = run.Values[i].Big()
		}
	}
	w.Trace = n.steps(run.Steps, "its queue holds ")
	if len(run.Loop) > 0 {
		w.Loop = n.steps(run.Loop, "")
	}
	left, right := end.At[async.Provider], end.At[async.Client]
	if n.swapped {
		left, right = right, left
	}
	w.Left, w.Right = source.Type(left), source.Type(right)
	w.LeftAt, w.RightAt = locationOf(left.State.Type.Place), locationOf(right.State.Type.Place)
	w.Notes = []string{n.fault(end, party)}
	for p, at := range end.At {
		other := async.Party(p).Other()
		if waiting := n.waiting(other, at.Read, end.At[other].Sent); waiting != "" {
			w.Notes = append(w.Notes, "the "+partyOf(async.Party(p)).String()+"'s queue holds "+waiting)
		}
	}
	return w
}

// maxLocated bounds the elements of paths in the steps of one witness, some megabytes.
const maxLocated = 1 << 20

// steps words some steps. What a sender has left unread follows the lead, unless that is empty.
func (n *narrator) steps(sent []async.Step, lead string) []Step {
	steps := make([]Step, len(sent))
	for i := range sent {
		s := &sent[i]
		if s.Body != nil {
			steps[i] = Step{Kind: StepRepeat, Times: s.Times.Big(), Trace: n.steps(s.Body, "the first time, its queue holds ")}
			continue
		}
		steps[i] = n.step(*s)
		if v, visited := n.first[s]; visited {
			n.describe(&steps[i], v, lead)
		}
	}
	return steps
}

func (n *narrator) step(s async.Step) Step {
	step := Step{Sender: partyOf(s.Sender)}
	switch s.Kind {
	case async.KindLabel:
		step.Kind = StepLabel
		step.Label = s.Word
	case async.KindNumber:
		step.Kind = StepNumber
		step.Value = s.Value.Big()
		for _, stride := range s.Strides {
			step.Strides = append(step.Strides, stride.Big())
		}
	case async.KindPayload:
		step.Kind = StepContinue
		step.Note = "sends " + n.message(s)
	}
	return step
}

// describe says where the sender is when it first takes a step, and what it has left unread.
func (n *narrator) describe(step *Step, v async.Visit, lead string) {
	place := v.State.Type.Place
	if q, ok := place.Tree.(*types.IndexQuantifier); ok && q.Var != validity.Anonymous {
		step.Name = string(q.Var)
	}
	if n.located < maxLocated {
		at := &step.LeftAt
		if (v.Step.Sender == async.Client) != n.swapped {
			at = &step.RightAt
		}
		*at = locationOf(place)
		n.located += len(at.Path)
	}
	if lead == "" {
		return
	}
	if waiting := n.waiting(v.Step.Sender.Other(), v.Read, v.Time.Sub(v.Sent)); waiting != "" {
		step.Note = strings.TrimSpace(step.Note + " (" + lead + waiting + ")")
	}
}

// waiting lists the first few of a sender's messages from one index up to another.
func (n *narrator) waiting(sender async.Party, from, to num.Int) string {
	const listed = 4
	var words []string
	for ; from.Cmp(to) < 0 && len(words) < listed; from = from.Add(num.Of(1)) {
		words = append(words, n.message(n.sent[sender](from)))
	}
	text := strings.Join(words, ", ")
	if from.Cmp(to) < 0 {
		text += " and " + show(to.Sub(from)) + " more"
	}
	return text
}

func (n *narrator) message(s async.Step) string {
	switch s.Kind {
	case async.KindNumber:
		return show(s.Value)
	case async.KindPayload:
		return "a payload of type " + validity.Show(cmp.Or(n.renamed[s.Word], s.Word))
	default:
		return showName(s.Word)
	}
}

// fault says in one sentence what goes wrong at a party.
func (n *narrator) fault(end async.Ending, party async.Party) string {
	own, other := "the "+partyOf(party).String(), "the "+partyOf(party.Other()).String()
	at, otherAt := end.At[party], end.At[party.Other()]
	unread := at.Read.Cmp(otherAt.Sent) < 0
	first := ""
	if unread {
		first = n.message(n.sent[party.Other()](at.Read))
	}
	switch fault := end.Faults[party]; {
	case fault == async.BadMessage:
		return own + " reads " + first + ", which its type does not allow"
	case fault == async.Deadlock && otherAt.State.Role == async.Ends:
		return own + " waits for a message, but " + other + " has ended"
	case fault == async.Deadlock:
		return "each party waits for a message from the other"
	case fault == async.Orphan && unread:
		return own + " has ended, and never reads " + first
	case fault == async.Orphan:
		return own + " has ended, but " + other + " is still to send"
	case fault == async.Flood:
		return own + " can go on sending for ever, and never read " + first
	}
	return "both parties have ended, and the provider's type is not below the client's"
}
