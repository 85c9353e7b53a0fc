package equalitytest

import (
	"math"

	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/pilot"
	"pgregory.net/rapid"
)

// drawScript draws all the chance of a conversation before it begins. So a long way to a limit
// takes no more draws than a short one, and what the test draws cannot shift the player's choices.
// rapid shrinks in the order of the draws.
func drawScript(t *rapid.T) (s pilot.Script) {
	t.Helper()
	s.Messages = ceilings.Draw(t, "ceiling on messages")
	s.Mode = uniformBits.Draw(t, "mode")
	t.Repeat(map[string]func(*rapid.T){"plan": func(t *rapid.T) {
		s.Intents = append(s.Intents, uniformBits.Draw(t, "intent"))
	}})
	s.Stops = ceilings.Draw(t, "ceiling on stops")
	// Shrinking the above leaves room below the first ceiling, which smaller numbers would fill with more messages.
	s.Messages = min(s.Messages, ceilings.Draw(t, "ceiling on messages"))
	s.LastNumber = ceilings.Draw(t, "ceiling on the last numbers")
	s.Numbers = ceilings.Draw(t, "ceiling on numbers")
	return s
}

var (
	coins = rapid.Bool()
	sizes = rapid.Uint64()
)

// uniformBits is made of coins, since rapid's integers are small more often than not.
var uniformBits = rapid.Custom(func(t *rapid.T) (bits pilot.Bits) {
	for i := range pilot.Width {
		if coins.Draw(t, "") {
			bits |= 1 << i
		}
	}
	return bits
})

// ceilings draws a number that is nearly always out of reach, and that rapid can shrink to exactly
// the least with which a test still fails. It is the greatest of several of rapid's integers, of
// which shrinking leaves one. It is below a million about once in 50 times.
var ceilings = rapid.Custom(func(t *rapid.T) (ceiling uint64) {
	const draws, outOfReach = 12, 1 << 40
	for range draws {
		// rapid has a shortcut to the greatest integer, from which it cannot always shrink.
		if size := sizes.Draw(t, ""); size < math.MaxUint64 {
			ceiling = max(ceiling, size)
		}
	}
	if ceiling >= outOfReach {
		return math.MaxUint64
	}
	return ceiling
})
