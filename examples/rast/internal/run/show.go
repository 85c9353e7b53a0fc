package run

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
)

// maxOutput bounds the output of one exec, in bytes.
const maxOutput = 64 << 20

// show empties root, and returns what was sent on it and on the channels it carried.
func show(root *channel, numbers bool) (string, error) {
	var b strings.Builder
	for open := []*channel{root}; len(open) > 0; {
		if b.Len() > maxOutput {
			return "", fmt.Errorf("the output is longer than %d MB", maxOutput>>20)
		}
		c := open[len(open)-1]
		msg := c.first
		if msg == nil || msg.step.Op == ast.Close {
			if msg == nil {
				b.WriteString("-")
			} else {
				b.WriteString("close")
			}
			if open = open[:len(open)-1]; len(open) > 0 {
				b.WriteString(") ; ")
			}
			continue
		}
		c.first = msg.next
		switch msg.step.Op {
		case ast.SendLabel:
			b.WriteString(ast.Label(msg.step.Name) + " ; ")
		case ast.SendChannel:
			b.WriteString("(")
			open = append(open, msg.channel)
		case ast.SendNumber:
			if numbers {
				fmt.Fprintf(&b, "{%v} ; ", msg.value.number)
			}
		case ast.SendType:
			if err := msg.value.close(0); err != nil {
				return "", err
			}
			fmt.Fprintf(&b, "[%v] ; ", msg.value.typ)
		default: // no other step leaves a message
		}
	}
	return b.String(), nil
}
