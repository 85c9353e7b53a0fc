package validity

import (
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// maxSuggestions bounds the searches of one call, as each reads every name.
const maxSuggestions = 30

// suggest returns a hint at the definition or type variable closest to name.
func (v *validator) suggest(name string) string {
	if strings.EqualFold(name, "end") {
		return "; the end of a session is written 1"
	}
	v.suggested++
	if v.suggested > maxSuggestions || v.ended() {
		return ""
	}
	var known []string
	for _, d := range v.table.Decls() {
		if d != nil { // a table that is being built has all that were given
			known = append(known, d.Name)
		}
	}
	return v.hint(name, append(known, v.typeVars.names...))
}

func (v *validator) hint(name string, known []string) string {
	if len(name) > 64 {
		return ""
	}
	best, least := "", min((len(name)+1)/3, 3)+1
	for i, other := range known {
		if v.endedAt(i) {
			return ""
		}
		if other == "" || other == name || max(len(other)-len(name), len(name)-len(other)) >= least {
			continue
		}
		if d := distance(strings.ToLower(name), strings.ToLower(other)); d < least {
			best = other
			least = d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + Show(best) + "?"
}

// distance counts the edits from a to b, a swap of neighbours as one.
func distance(a, b string) int {
	width := len(b) + 1
	cost := make([]int, (len(a)+1)*width)
	for i := range len(a) + 1 {
		for j := range width {
			c := max(i, j)
			if i > 0 && j > 0 {
				c = cost[(i-1)*width+j-1]
				if a[i-1] != b[j-1] {
					c = 1 + min(c, cost[(i-1)*width+j], cost[i*width+j-1])
				}
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				c = min(c, cost[(i-2)*width+j-2]+1)
			}
			cost[i*width+j] = c
		}
	}
	return cost[len(cost)-1]
}

// A pick is a branch of a choice.
type pick struct {
	choice *types.Choice
	branch int
}

func signOf(p types.Polarity) byte {
	if p == types.Send {
		return '?'
	}
	return '!'
}

// suggestGuard advises the promise that keeps e from being negative. It must be made
// by a party that can keep it: the one that sends the last of the numbers in e or,
// if none of them is sent, the one that chose to come here.
func (v *validator) suggestGuard(e arith.Expr) string {
	last := -1
	for _, x := range arith.FreeVars(e) {
		if place := v.vars.Find(string(x)); v.indices[place].sign != 0 {
			last = max(last, place)
		}
	}
	sign, where := "?", ""
	switch choice := v.picked.choice; {
	case last >= 0:
		sign = string(v.indices[last].sign)
		where = " after " + sign + Show(v.vars.Name(last))
	case choice != nil && choice.Polarity == types.Receive:
		sign = "!"
		where = " after the label " + Show(choice.Branches[v.picked.branch].Label)
	}
	return "; guard it with " + sign + "{" + Show(guardFor(e).String()) + "}" + where
}

func guardFor(e arith.Expr) arith.Prop {
	diff, ok := e.(*arith.Binary)
	switch {
	case !ok || diff.Op != arith.OpSub:
		return arith.Ge(e, arith.Int(0))
	case diff.Right == arith.Int(1):
		return arith.Gt(diff.Left, arith.Int(0))
	}
	return arith.Ge(diff.Left, diff.Right)
}
