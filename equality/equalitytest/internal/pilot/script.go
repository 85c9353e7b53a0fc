package pilot

import (
	"math/rand/v2"
	"slices"
)

// A Script is all the chance in one conversation. Its bits are to be uniform, and
// a script with lower numbers or fewer intents makes for a simpler conversation.
type Script struct {
	Mode    Bits   // whether there is a tour, which, and how many messages aims may take
	Intents []Bits // each is one thing to do

	// The ceilings are for shrinking a failure, and are otherwise meant to be out of reach.
	Messages   uint64 // no exchange begins after that many
	Stops      uint64 // a tour has only that many of its last
	LastNumber uint64 // numbers in the last exchange that Messages allows keep as near to this as they can
	Numbers    uint64 // and all others to this
}

// Bits are [Width] choices between two.
type Bits uint32

// Width is the number of Bits.
const Width = 24

// take removes the next n bits, and returns them as a fraction of 1.
func (b *Bits) take(n int) float64 {
	taken := *b & (1<<n - 1)
	*b >>= n
	return float64(taken) / float64(int(1)<<n)
}

func (b *Bits) flag() bool { return b.take(1) > 0 }

func pick[T any](from []T, fraction float64) T { return from[int(fraction*float64(len(from)))] }

func (b Bits) random() *rand.Rand { return rand.New(rand.NewPCG(uint64(b), 1)) }

// An errand is one thing that a pilot does for some messages.
type errand struct {
	kind errandKind
	seed Bits // for what it leaves to chance

	exchanges int // to wander or to repeat for

	aim     int
	large   bool    // prefer large numbers on the way
	near    bool    // only if the aim is a few messages away
	mayEnd  bool    // even if that ends a session which could go on
	explore bool    // after a long way there, look around
	partway float64 // if positive, go only that many messages towards it

	untried []int // the aims still to consider when looking around the aim
	visits  int   // how many more of those to go to
}

type errandKind uint8

const (
	wander     errandKind = iota // send anything
	persist                      // send at each choice what was last sent there
	pursue                       // go to an aim
	revisit                      // go to the last aim that was far off, or else to the last
	lookAround                   // go to aims near by, and back each time
)

// means say how many messages the aims of a conversation may still take.
type means struct {
	allowance float64

	// reserve lets one aim take up to [MaxDepth], if it turns out much further off than planned.
	// That is so where the other party could raise a counter in great strides, and does it by ones.
	reserve bool
}

const (
	// An ordinary conversation has at least this allowance. One in two has twice
	// as much, one in three thrice, and so on up to mostAllowances.
	leastAllowance = 1500
	mostAllowances = 6
	reserveShare   = 0.125

	// The share of conversations for each tour, and the least and the most for all shallow and all deep
	// ones. At this share, a test of rapid's default length misses a tour once in 12,000 times.
	tourShare         = 0.09
	leastShallowShare = 0.25
	mostShallowShare  = 0.6
	leastDeepShare    = 0.11
	mostDeepShare     = 0.3

	// A few conversations go some way towards an aim that is too deep, as the code may give out much earlier.
	partwayShare    = 0.06
	partwayMessages = 1 << 14

	// deepReturns is how many times a deep conversation can go back to its limit after a reset.
	deepReturns = 1.5
	// closingAims is how many aims that end the session are tried at the close of a script.
	closingAims = 3
)

// errandsOf returns what a script asks for.
func (p *Plan) errandsOf(s Script) (errands []errand, m means) {
	bits := s.Mode
	kind := 1 - bits.take(8) // low for the conversations that are rare and costly
	which := bits.take(7)
	wealth := 1 - bits.take(4)
	m = means{allowance: leastAllowance / max(wealth, 1.0/mostAllowances), reserve: wealth <= reserveShare}
	closes := bits.take(2) > 0
	explores := bits.take(2)
	large := bits.flag()

	var route tour
	deep := false
	if kind <= mostShallowShare+mostDeepShare+partwayShare {
		all := p.tours()
		deepShare := share(len(all.deep), leastDeepShare, mostDeepShare)
		shallowShare := deepShare + share(len(all.shallow), leastShallowShare, mostShallowShare)
		switch {
		case kind <= deepShare:
			deep = true
			route = pick(all.deep, which)
			m.allowance += deepReturns * p.deepest
		case kind <= shallowShare:
			route = pick(all.shallow, which)
		case kind <= shallowShare+partwayShare && len(p.tooDeep) > 0:
			errands = append(errands, errand{kind: pursue, aim: pick(p.tooDeep, which), partway: partwayMessages, large: large})
			m.allowance += partwayMessages
		}
	}
	m.allowance += route.messages
	random := s.Mode.random()
	for i, stop := range route.stops {
		e := errand{kind: pursue, seed: Bits(random.Uint32()), aim: stop, mayEnd: true, large: large, explore: explores >= 0.5 || deep && explores > 0}
		if uint64(len(route.stops)-i) <= s.Stops {
			errands = append(errands, e)
		}
	}
	for _, intent := range s.Intents {
		errands = append(errands, p.errandsFor(intent)...)
	}
	if closes && len(p.endings) > 0 {
		for range closingAims {
			errands = append(errands, errand{kind: pursue, seed: Bits(random.Uint32()), aim: pick(p.endings, random.Float64()), mayEnd: true})
		}
	}
	return errands, m
}

func share(tours int, least, most float64) float64 {
	if tours == 0 {
		return 0
	}
	return min(max(float64(tours)*tourShare, least), most)
}

// errandsFor returns what one intent asks for. Where the type has nothing of that kind, it wanders.
func (p *Plan) errandsFor(intent Bits) []errand {
	e := errand{seed: intent, exchanges: 1}
	kind := intent.take(4) * 16
	which := intent.take(12)
	e.large = intent.flag()
	e.explore = intent.flag()
	e.mayEnd = intent.take(3) > 0.8
	goesOn := intent.take(2) > 0.7
	among := func(lists ...[]int) {
		if i := slices.IndexFunc(lists, func(aims []int) bool { return len(aims) > 0 }); i >= 0 {
			e.kind = pursue
			e.aim = pick(lists[i], which)
		}
	}
	switch {
	case kind < 4:
		return []errand{e}
	case kind < 5:
		// Two limits at once.
		among(p.far)
		first := e
		first.explore = false
		which = e.seed.random().Float64()
		among(p.far)
		e.explore = true
		return []errand{first, e}
	case kind < 6:
		// The code may have a limit of its own, which the type does not mention.
		const longest = 40
		return []errand{e, {kind: persist, seed: e.seed + 1, exchanges: 1 + int(which*which*longest)}}
	case kind < 10:
		among(p.targets)
	case kind < 11:
		among(p.corners, p.targets)
	case kind < 13:
		among(p.far, p.targets)
	default:
		e.kind = revisit
	}
	if goesOn {
		return []errand{e, {kind: persist, seed: e.seed + 1, exchanges: 2}}
	}
	return []errand{e}
}
