package testenv

import (
	"runtime/debug"
	"testing"
)

// gcPercent trades memory for about a quarter of the time of a property test,
// whose heap is so small that the collector would otherwise run all the time.
const gcPercent = 500

// Main is a TestMain for tests that make much garbage and keep little.
func Main(m *testing.M) {
	debug.SetGCPercent(gcPercent)
	m.Run()
}
