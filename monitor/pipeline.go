package monitor

// Pipeline lets up to depth messages of a party come before their turn, as from a client
// that sends its requests ahead of the replies. A label, a number or a value of the party
// that is not to send then waits, and its call returns nil. One that finds depth waiting
// is refused. Other kinds of message cannot wait.
//
// Once the type comes to that party's turn, or to its end, the messages that wait are
// judged in order. The call that thereby reveals a fault returns the error, whose Message
// is the one that waited. That one is dropped, with those behind it, and the call's own
// message stands. So [Monitor.Channel] may return a monitor together with such an error.
//
// The depth is 0 at first, also for the monitor of a channel that is sent. It may be
// changed at any time, and what already waits goes on waiting.
func (m *Monitor) Pipeline(depth int) {
	if m != nil {
		if m.early == nil {
			m.early = new(pipeline)
		}
		m.early.depth = depth
	}
}

// A pipeline holds the messages that came before their turn. They all have one sender,
// since those of the party that is to send are judged at once.
type pipeline struct {
	depth   int
	waiting []record
}

// mayWait reports whether r is early, and of a kind that a pipeline holds.
func (m *Monitor) mayWait(r record) bool {
	waits := r.kind == KindLabel || r.kind == KindNumber || r.kind == KindValue
	return m.early != nil && m.early.depth > 0 && waits && !m.Ended() && m.Turn() != r.from
}

// wait queues an early message, or refuses it if there is no room.
func (m *Monitor) wait(r record) error {
	if len(m.early.waiting) < m.early.depth {
		m.early.waiting = append(m.early.waiting, r)
		return nil
	}
	refusal := m.broken(r, r.from, nil, nil)
	refusal.Waiting = len(m.early.waiting)
	return refusal
}

// catchUp follows each message that is accepted. It is small, so that it is inlined.
func (m *Monitor) catchUp() error {
	if m.early == nil || len(m.early.waiting) == 0 {
		return nil
	}
	return m.judgeWaiting()
}

func (m *Monitor) judgeWaiting() error {
	// While they are judged the pipeline is empty, so accepting one does not come back here.
	waiting := m.early.waiting
	m.early.waiting = nil
	for ; len(waiting) > 0 && (m.Ended() || m.Turn() == waiting[0].from); waiting = waiting[1:] {
		if err := m.judge(waiting[0]); err != nil {
			return err
		}
	}
	m.early.waiting = waiting
	return nil
}

func (m *Monitor) judge(r record) error {
	switch r.kind {
	case KindLabel:
		return m.Label(r.from, r.word)
	case KindNumber:
		return m.number(r.from, r.number)
	default:
		return m.Value(r.from, r.word)
	}
}
