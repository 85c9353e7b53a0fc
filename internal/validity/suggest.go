package validity

import "strings"

// maxSuggestions bounds the searches of one call, as each reads every name.
const maxSuggestions = 30

// suggest returns a hint at the definition or type variable closest to name.
func (v *validator) suggest(name string) string {
	if strings.EqualFold(name, "end") {
		return "; the end of a session is written 1"
	}
	if v.suggested++; v.suggested > maxSuggestions || v.ended() {
		return ""
	}
	var known []string
	for _, d := range v.table.Decls() {
		known = append(known, d.Name)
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
			best, least = other, d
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
