package equality

// An Option adjusts a [Checker], when given to [New], or one [Checker.Check].
type Option struct{ apply func(config) config }

type config struct {
	steps   int64
	limited bool
	paper   bool
	silent  bool
	async   bool // implies silent
	streams bool // implies async
	observe func(Event)

	remember bool

	keepSides bool // the result is read, and so must have the sides as they were written
}

func (c config) with(opts []Option) config {
	for _, opt := range opts {
		if opt.apply != nil {
			c = opt.apply(c)
		}
	}
	return c
}

// budget returns the steps for a problem of that many nodes.
func (c config) budget(size int) int64 {
	const base, perNode = 20_000_000, 200
	if c.limited {
		return c.steps
	}
	return base + perNode*int64(size)
}

// Budget bounds the steps spent on one query or one eqtype. A step takes some
// tens of nanoseconds. The default is 20 million, and 200 more for each node of
// the signature and the query. Validation has a budget of its own.
func Budget(steps int64) Option {
	return Option{func(c config) config {
		c.steps = min(max(steps, 0), 1<<60)
		c.limited = true
		return c
	}}
}

// PaperRules selects the paper's Figure 1: Γ is kept per path, def uses one
// closure, and nothing is guessed.
func PaperRules() Option {
	return Option{func(c config) config {
		c.paper = true
		return c
	}}
}

// SilentGuards selects the reading in which a promise is no step of the
// conversation, as on a wire: asking less of the client, or promising more, then
// breaks nobody. The default is the paper's reading, in which ?{true}. 1 differs from 1.
//
// Given to one [Checker.Check], it also has the eqtype declarations proved under
// that reading, once, and does without those that fail.
func SilentGuards() Option {
	return Option{func(c config) config {
		c.silent = true
		return c
	}}
}

// Asynchronous reads A <= B over buffered channels, so that A may send earlier than
// B says, and A = B as each being below the other. It implies [SilentGuards]. An
// eqtype keeps its synchronous meaning.
//
// A query is then an error if it leads to time, potential, a type quantifier, type
// arguments that keep growing, a payload that is a session, or a promise that does
// not directly follow a message of its own party.
func Asynchronous() Option {
	return Option{func(c config) config {
		c.silent = true
		c.async = true
		return c
	}}
}

// Streams is [Asynchronous], but a party that has an unread message may go on sending
// for ever. That admits a request sent ahead of a reply of any length.
func Streams() Option {
	return Option{func(c config) config {
		c.silent = true
		c.async = true
		c.streams = true
		return c
	}}
}

// Observe calls f for each stage of the work and each rule that is tried. The
// calls come from the goroutine that asked.
func Observe(f func(Event)) Option {
	return Option{func(c config) config {
		c.observe = f
		return c
	}}
}
