// Package telling writes a trace for people, a step to a line.
package telling

import "fmt"

// A long trace is told by its start and its end.
const (
	ends      = 20 // steps at each
	maxLines  = 120
	maxIndent = 16
)

// Append adds the lines of some steps, with the body of each indented below it.
func Append[S fmt.Stringer](lines []string, steps []S, body func(S) []S) []string {
	var tell func(steps []S, indent string)
	tell = func(steps []S, indent string) {
		for i := 0; i < len(steps); i++ {
			if len(lines) > maxLines || len(indent) > maxIndent {
				lines = append(lines, indent+"…")
				return
			}
			if skipped := len(steps) - 2*ends; i == ends && skipped > 1 {
				lines = append(lines, fmt.Sprintf("%s… %d more steps", indent, skipped))
				i += skipped
			}
			lines = append(lines, indent+steps[i].String())
			tell(body(steps[i]), indent+"  ")
		}
	}
	tell(steps, "")
	return lines
}
