// Package run executes checked processes, one at a time and eagerly: a process
// runs until it closes, forwards, or waits for input on the channel it provides.
// Constraints, potential and time are ignored.
//
// All state is on the heap, so a deep program cannot overflow the stack.
package run

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
)

// DefaultSteps is the step limit of an exec: a few seconds' worth.
const DefaultSteps = 30_000_000

// maxAlive bounds the processes that have been spawned and have not ended. It
// stops an endless recursion before that has taken a gigabyte.
const maxAlive = 3_000_000

// A Runner runs the processes of one program.
type Runner struct {
	procs      map[string]*ast.Proc
	steps      int64 // the limit for one exec
	sendsTypes bool
}

// New returns a Runner for procs, which have been checked.
func New(procs map[string]*ast.Proc, steps int64) *Runner {
	r := &Runner{procs: procs, steps: steps}
	for _, p := range procs {
		r.sendsTypes = r.sendsTypes || sendsType(p.Body)
	}
	return r
}

// Exec runs the process that e names, which has no parameters, and returns the
// line that shows what it sent, with or without the numbers.
func (r *Runner) Exec(e ast.Exec, numbers bool) (string, error) {
	m := machine{Runner: r, numbers: numbers, values: numbers || r.sendsTypes, fuel: r.steps, alive: 1, model: arith.Model{}}
	proc := r.procs[e.Name]
	root := &channel{}
	m.running = []*process{{provides: root, proc: proc, rest: proc.Body}}
	for len(m.running) > 0 {
		p := m.running[len(m.running)-1]
		s := p.rest[0]
		if m.fuel--; m.fuel < 0 {
			return "", s.Pos.Errorf("exec %s has not ended after %d steps, and was stopped here; if it does end, raise --steps", e.Name, r.steps)
		}
		if err := m.step(p, s); err != nil {
			return "", s.Pos.Errorf("exec %s: %v", e.Name, err)
		}
	}
	text, err := show(root, numbers)
	if err != nil {
		return "", e.Pos.Errorf("exec %s: %v", e.Name, err)
	}
	return proc.Provides + " = " + text, nil
}

type machine struct {
	*Runner
	numbers bool       // whether the output shows the numbers sent
	values  bool       // whether it can show a number or a type; if not, none is computed
	running []*process // the last one runs, and each of the others waits for the next
	fuel    int64
	alive   int

	// Scratch space, for evaluating an index and for the arguments of a call.
	model    arith.Model
	frame    frame
	channels []used
}

type process struct {
	provides *channel
	uses     []used
	proc     *ast.Proc
	frame    frame
	rest     ast.Body
}

type used struct {
	name    string
	channel *channel
}

// A channel holds what its provider has sent and the client has yet to read,
// and then the provider itself, if that waits for input.
type channel struct {
	first, last *message
	provider    *process
}

type message struct {
	step    *ast.Step // the one that sent it
	channel *channel
	value   *value
	next    *message
}

// push appends a list of messages.
func (c *channel) push(first, last *message) {
	if c.first == nil {
		c.first = first
	} else {
		c.last.next = first
	}
	c.last = last
}

func (p *process) find(name string) int {
	return slices.IndexFunc(p.uses, func(u used) bool { return u.name == name })
}

func (p *process) take(name string) *channel {
	i := p.find(name)
	c := p.uses[i].channel
	p.uses = slices.Delete(p.uses, i, i+1)
	return c
}

// stop sets the running process aside, so that the one that waits for it goes on.
func (m *machine) stop() {
	m.running[len(m.running)-1] = nil
	m.running = m.running[:len(m.running)-1]
}

func (m *machine) step(p *process, s *ast.Step) error {
	switch {
	case s.Op.Message() && s.Op.Sends():
		return m.send(p, s)
	case s.Op.Message() && s.Chan == p.proc.Provides:
		p.provides.provider = p
		m.stop()
	case s.Op.Message():
		c := p.uses[p.find(s.Chan)].channel
		msg := c.first
		if msg == nil {
			return errAssumption
		}
		c.first = msg.next
		return p.receive(msg)
	case s.Call != nil:
		return m.call(p, s)
	case s.Op == ast.Forward:
		from := p.take(s.Name)
		if from.first != nil {
			p.provides.push(from.first, from.last)
		}
		if from.provider != nil {
			p.provides.provider, from.provider.provides = from.provider, p.provides
		}
		m.alive--
		m.stop()
	case s.Op == ast.Impossible:
		return errAssumption
	default:
		p.rest = p.rest[1:]
	}
	return nil
}

// errAssumption is the one way in which a well-typed program gets stuck: a
// provider does not wait for its client to assert what it assumes.
var errAssumption = errors.New("the run has reached a point that an assumption rules out; " +
	"exec ignores constraints, so a provider may run ahead on one that its client never asserts")

func (m *machine) send(p *process, s *ast.Step) (err error) {
	msg := message{step: s}
	switch s.Op {
	case ast.SendChannel:
		msg.channel = p.take(s.Name)
	case ast.SendNumber:
		if msg.value, err = m.number(s.Expr, p.frame); err != nil {
			return err
		}
	case ast.SendType:
		msg.value = m.typeValue(s.Type, p.frame)
	default: // it carries no channel or value
	}
	p.rest = p.rest[1:]
	if s.Chan == p.proc.Provides {
		queued := msg
		p.provides.push(&queued, &queued)
		if s.Op == ast.Close {
			m.alive--
			m.stop()
		}
		return nil
	}
	c := p.uses[p.find(s.Chan)].channel
	provider := c.provider
	if provider == nil || c.first != nil {
		return errAssumption
	}
	c.provider = nil
	m.running = append(m.running, provider)
	return provider.receive(&msg)
}

// receive takes the step at which p waits.
func (p *process) receive(msg *message) error {
	s, sent := p.rest[0], msg.step
	p.rest = p.rest[1:]
	switch {
	case s.Op == ast.Case && sent.Op == ast.SendLabel:
		i := slices.IndexFunc(s.Branches, func(b ast.Branch) bool { return b.Label == sent.Name })
		if i < 0 {
			return errAssumption
		}
		p.rest = s.Branches[i].Body
	case s.Op == ast.RecvChannel && sent.Op == ast.SendChannel:
		p.uses = append(p.uses, used{s.Name, msg.channel})
	case s.Op == ast.Wait && sent.Op == ast.Close:
		p.take(s.Chan)
	case s.Op == ast.RecvNumber && sent.Op == ast.SendNumber, s.Op == ast.RecvType && sent.Op == ast.SendType:
		p.frame.bind(s.Name, msg.value)
	default:
		return errAssumption
	}
	return nil
}

func (m *machine) call(p *process, s *ast.Step) error {
	proc := m.procs[s.Call.Proc]
	if proc == nil {
		return fmt.Errorf("%s has a decl but no proc, so it cannot be run", s.Call.Proc)
	}
	f, uses := m.frame[:0], m.channels[:0]
	for i, t := range s.Call.TypeArgs {
		f.bind(string(proc.TypeVars[i]), m.typeValue(t, p.frame))
	}
	for i, e := range s.Call.Indices {
		n, err := m.number(e, p.frame)
		if err != nil {
			return err
		}
		f.bind(string(proc.Vars[i]), n)
	}
	for i, arg := range s.Call.Args {
		uses = append(uses, used{proc.Uses[i], p.take(arg)})
	}
	m.frame, m.channels = f, uses

	callee := p
	if s.Op == ast.Spawn {
		if m.alive++; m.alive > maxAlive {
			return fmt.Errorf("more than %d processes are alive at once, which is the limit; the recursion may be endless", maxAlive)
		}
		callee = &process{provides: &channel{}}
		p.uses, p.rest = append(p.uses, used{s.Chan, callee.provides}), p.rest[1:]
		m.running = append(m.running, callee)
	}
	callee.proc, callee.rest = proc, proc.Body
	callee.frame, callee.uses = append(callee.frame[:0], f...), append(callee.uses[:0], uses...)
	return nil
}
