package budget

// Aside calls f with a meter of its own, for work that is bounded in another
// way. Whatever else stops f stops m too: the context of m, or a size limit.
func (m *Meter) Aside(f func(*Meter)) {
	other := New(m.ctx, maxSteps)
	if err := other.Run(func() { f(other) }); err != nil {
		m.Poll()
		panic(stop{meter: m, err: err})
	}
}

// Poll unwinds if the context has ended. It is for work that was charged in advance.
func (m *Meter) Poll() {
	if m.ctx != nil && m.ctx.Err() != nil {
		panic(stop{meter: m, err: m.ctx.Err(), cancelled: true})
	}
}
