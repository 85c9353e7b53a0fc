package async

import (
	"errors"
	"sort"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Step of a run is a message that is sent, or a repeat of several steps.
type Step struct {
	Sender Party // of a message; that of a repeat means nothing
	Message
	Value   num.Int
	Strides []num.Int // what a round adds to Value: none, or one for each enclosing repeat

	Times num.Int
	Body  []Step // not nil for a repeat
}

// A stream is the messages of one sender in a run, or in the body of a repeat.
type stream struct {
	parts    []*part
	length   num.Int // the messages of this sender
	duration num.Int // those of both
}

// A part of a stream is a message, or a repeat that has some.
type part struct {
	*Step
	index, time num.Int // of its first message, from the start of the enclosing stream
	body        *stream // nil for a message
	endless     bool    // a repeat that has every round, whatever its Times
	outer       *part
}

// project keeps the messages of one sender. The steps lie within depth repeats, of which outer is the innermost.
func project(m *budget.Meter, steps []Step, sender Party, outer *part, depth int) (*stream, error) {
	s := &stream{}
	for i := range steps {
		m.Spend(4 + s.duration.Cost())
		p := &part{Step: &steps[i], index: s.length, time: s.duration, outer: outer}
		length, duration := num.Int{}, num.Of(1)
		switch {
		case p.Body != nil:
			if p.Times.Sign() < 0 {
				return nil, errors.New("a repeat has a negative count")
			}
			body, err := project(m, p.Body, sender, p, depth+1)
			if err != nil {
				return nil, err
			}
			p.body = body
			length, duration = poly.Times(m, p.Times, body.length), poly.Times(m, p.Times, body.duration)
		case len(p.Strides) > 0 && len(p.Strides) != depth:
			return nil, errors.New("a number needs one stride for each enclosing repeat")
		case p.Sender == sender:
			length = num.Of(1)
		}
		if length.Sign() > 0 {
			s.parts = append(s.parts, p)
		}
		s.length = s.length.Add(length)
		s.duration = s.duration.Add(duration)
	}
	return s, nil
}

// projectLoop returns the one sender of a loop, and the endless stream of its messages.
func projectLoop(m *budget.Meter, loop []Step) (Party, *stream, error) {
	forever := []Step{{Times: num.Of(1), Body: loop}}
	for _, sender := range [...]Party{Provider, Client} {
		s, err := project(m, forever, sender, nil, 0)
		if err != nil {
			return sender, nil, err
		}
		if !s.length.IsZero() && s.length.Equal(s.duration) {
			s.parts[0].endless = true
			return sender, s, nil
		}
	}
	return Provider, nil, errors.New("a loop needs messages, all of one sender")
}

// An occurrence is one message of a stream.
type occurrence struct {
	*part
	rounds []num.Int // of the enclosing repeats, outermost first
}

// at returns the message with that index, counted from 0, if the stream has one.
func (s *stream) at(m *budget.Meter, index num.Int) (o occurrence, ok bool) {
	if index.Cmp(s.length) >= 0 && !s.endless() {
		return o, false
	}
	for {
		m.Spend(4 + index.Cost())
		o.part = s.parts[sort.Search(len(s.parts), func(i int) bool { return s.parts[i].index.Cmp(index) > 0 })-1]
		if o.body == nil {
			return o, true
		}
		s = o.body
		index = index.Sub(o.index)
		o.rounds = append(o.rounds, index.FloorDiv(s.length))
		index = index.Mod(s.length)
	}
}

func (s *stream) endless() bool { return len(s.parts) > 0 && s.parts[len(s.parts)-1].endless }

// A reading is what a message is in given rounds, which may depend on a variable.
type reading struct {
	index, time, number poly.Poly
	exists              *logic.Formula // the repeats have such rounds
}

func (p *part) in(m *budget.Meter, rounds []poly.Poly) reading {
	r := reading{poly.Constant(p.index), poly.Constant(p.time), poly.Constant(p.Value), logic.True}
	repeat := p.outer
	for i := len(rounds) - 1; i >= 0; i-- {
		m.Spend(8 + r.time.Cost())
		r.index = r.index.AddScaled(repeat.body.length, rounds[i]).AddConst(repeat.index)
		r.time = r.time.AddScaled(repeat.body.duration, rounds[i]).AddConst(repeat.time)
		if len(p.Strides) > 0 {
			r.number = r.number.AddScaled(p.Strides[i], rounds[i])
		}
		r.exists = logic.And(r.exists, logic.NonNegative(rounds[i]))
		if !repeat.endless {
			r.exists = logic.And(r.exists, logic.Lt(rounds[i], poly.Constant(repeat.Times)))
		}
		repeat = repeat.outer
	}
	return r
}

// read returns the time and the number of an occurrence.
func (o occurrence) read(m *budget.Meter) (time, number num.Int) {
	rounds := make([]poly.Poly, len(o.rounds))
	for i, round := range o.rounds {
		rounds[i] = poly.Constant(round)
	}
	r := o.in(m, rounds)
	return r.time.Const, r.number.Const
}

// SentBy returns the messages of one party by their index, each with its own number. The run must have been replayed.
func (run Run) SentBy(m *budget.Meter, sender Party) func(index num.Int) Step {
	s, _ := project(m, run.Steps, sender, nil, 0)
	return func(index num.Int) Step {
		o, _ := s.at(m, index)
		_, number := o.read(m)
		return Step{Sender: sender, Message: o.Message, Value: number}
	}
}
