package naming

import (
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// The variances of a definition's type parameters are the least solution of some
// inclusions between vertices. A vertex is a type parameter (these come first),
// a type argument or the body of a rec, and its value is the set of polarities
// at which it is observed.

// A flow says that vertex to is observed at the polarities of vertex from, times
// factor, times the variance of a parameter of the definition through, if any.
type flow struct {
	from, to int32
	factor   term.Variance
	param    int32
	through  *definition
}

// wholeBody is the vertex whose value is Covariant.
const wholeBody = -1

// An inclusion is a flow between the vertices of a whole group, where vertex 0
// is Covariant: value[to] ⊇ value[from] × factor × value[gate].
type inclusion struct {
	from, gate, to int32
	factor         term.Variance
}

func (g *group) findVariances(m *budget.Meter) {
	first := make([]int32, len(g.defs)) // the number of each definition's first vertex
	vertices, flows := int32(1), 0
	for i, d := range g.defs {
		s := d.surveyed.Peek()
		first[i], vertices, flows = vertices, vertices+s.vertices, flows+len(s.flows)
	}
	inclusions := make([]inclusion, 0, flows)
	for i, d := range g.defs {
		m.Poll()
		for _, f := range d.surveyed.Peek().flows {
			in := inclusion{to: first[i] + f.to, factor: f.factor}
			if f.from != wholeBody {
				in.from = first[i] + f.from
			}
			if j, open := g.number.Get(f.through); open {
				in.gate = first[j] + f.param
			} else if f.through != nil {
				in.factor = in.factor.Times(f.through.outlined.Load().variance[f.param])
			}
			inclusions = append(inclusions, in)
		}
	}
	values := leastSolution(m, vertices, inclusions)
	for i, d := range g.defs {
		count := len(d.decl.TypeVars)
		g.outlines[i].variance = values[first[i]:][:count:count]
	}
}

// leastSolution takes linear time, since a value can grow only twice.
func leastSolution(m *budget.Meter, vertices int32, inclusions []inclusion) []term.Variance {
	// Each vertex has a linked list of the inclusions that read it. Entries 2i+1
	// and 2i+2 stand for inclusion i, and 0 ends a list.
	readers, next := make([]int32, vertices), make([]int32, 2*len(inclusions)+1)
	for i, in := range inclusions {
		entry := int32(2*i + 1)
		next[entry], readers[in.from] = readers[in.from], entry
		next[entry+1], readers[in.gate] = readers[in.gate], entry+1
	}
	values := make([]term.Variance, vertices)
	values[0] = term.Covariant
	for grown := append(make([]int32, 0, 16), 0); len(grown) > 0; {
		vertex := grown[len(grown)-1]
		grown = grown[:len(grown)-1]
		m.Poll()
		for entry := readers[vertex]; entry != 0; entry = next[entry] {
			in := inclusions[(entry-1)/2]
			if seen := values[in.from].Times(in.factor).Times(values[in.gate]); seen&^values[in.to] != 0 {
				values[in.to] |= seen
				grown = append(grown, in.to)
			}
		}
	}
	return values
}
