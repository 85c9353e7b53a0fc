package validity

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/types"
)

// A tree that was built in Go may share its parts. Forty choices in a row whose
// branches have one continuation make 2^40 paths, and each path may come with
// other binders and promises. So when the validator meets a part for the second
// time, it sums up what the part asks of its surroundings. From then on it checks
// only the summary. Where that is not met, it walks the part again, and so finds
// either a fault or another summary.

const (
	// fewNodes is the size up to which a declaration is walked as a tree.
	fewNodes = 512

	// smallPart is the size of a part that is as quickly walked again as it is remembered.
	smallPart = 12

	// maxSummaries bounds those of one part. Most parts need one.
	maxSummaries = 8

	// maxEffort bounds the names and duties that are handled for one declaration.
	// Past it, the rest is walked as a tree, within the limit on nodes.
	maxEffort = 2 * budget.MaxNodes
)

// A summary says that a part is valid wherever its names are bound and its duties are met.
type summary struct {
	names  []outerName
	duties []*duty
	height int // how far the part nests
}

// An outerName is a name that a part uses and does not bind.
type outerName struct {
	kind nameKind
	name string

	// lax says that the part is valid even if this is an integer variable, or a rec
	// that no message has followed yet.
	lax bool
}

type nameKind uint8

const (
	indexVariable nameKind = iota
	typeVariable
	recName
	nameKinds
)

// sharing is what is known of the shared parts of one declaration.
type sharing struct {
	met     map[types.Type][]*summary // the parts that are remembered, the latest summary first
	covered int                       // how many of the nodes so far lie within one of those

	repeating bool // the current node has been met before
	repeated  int  // how many nodes were counted while that was so

	duties  []*duty    // of the parts that are being summed up, the innermost last
	bare    *validator // for duties that are tried without any facts
	effort  int
	givenUp bool
}

// A part is one that is being summed up.
type part struct {
	outside [nameKinds]int // how many names of each kind were in scope at its start
	used    small.Set[scopePlace]
	deepest int
}

type scopePlace struct {
	kind  nameKind
	place int
}

// perhapsShared checks t, which the guard has entered.
func (v *validator) perhapsShared(t types.Type) {
	v.noteHeight(0)
	if v.inTrial || !isPointer(t) {
		v.node(t)
		return
	}
	if v.sharing == nil {
		v.sharing = &sharing{met: map[types.Type][]*summary{}}
	}
	s := v.sharing
	nodes, covered := v.guard.Nodes(), s.covered
	if _, met := s.met[t]; met {
		v.repeat(t)
	} else {
		v.node(t)
		own := v.guard.Nodes() - nodes - (s.covered - covered)
		if own <= smallPart {
			return
		}
		s.met[t] = nil
		v.trialSteps += min(stepsPerNode*int64(own), 1<<62-v.trialSteps)
	}
	s.covered = covered + v.guard.Nodes() - nodes
}

// repeat checks a part that has been met before. Its nodes do not count towards
// the limit on size again, until as many have been repeated as that limit allows.
func (v *validator) repeat(t types.Type) {
	s := v.sharing
	if s.repeating {
		v.again(t)
		return
	}
	before := v.guard.Nodes()
	s.repeating = true
	v.guard.Allow(budget.MaxNodes)
	v.again(t)
	s.repeating = false
	s.repeated = min(s.repeated+v.guard.Nodes()-before, budget.MaxNodes)
	v.guard.Allow(s.repeated)
}

func (v *validator) again(t types.Type) {
	if v.refused() {
		return // it would only add more faults, perhaps the same one for each path
	}
	if v.sharing.givenUp {
		v.node(t)
		return
	}
	known := v.sharing.met[t]
	for _, sum := range known {
		if v.meets(sum) {
			v.adopt(sum)
			return
		}
	}
	if sum := v.summarize(t); sum != nil {
		v.sharing.met[t] = append([]*summary{sum}, known[:min(len(known), maxSummaries-1)]...)
		v.adopt(sum)
	}
}

// refused reports whether the declaration is already known not to be accepted.
func (v *validator) refused() bool {
	return len(v.faults) > v.firstFault || v.blind > 0 || v.err != nil
}

// summarize checks t. It returns nil if there is a fault, or if sharing has been given up.
func (v *validator) summarize(t types.Type) *summary {
	s, outer := v.sharing, v.part
	p := &part{deepest: v.guard.Depth()}
	for kind := range nameKinds {
		p.outside[kind] = v.scope(kind).Len()
	}
	mark := len(s.duties)
	v.part = p
	v.node(t)
	v.part = outer
	duties := s.duties[mark:]
	s.duties = s.duties[:mark]
	if v.refused() || s.givenUp {
		return nil
	}
	sum := &summary{duties: distinct(duties), height: p.deepest - v.guard.Depth()}
	for _, used := range p.used.List {
		sum.names = append(sum.names, outerName{used.kind, v.scope(used.kind).Name(used.place), v.isLax(used.kind, used.place)})
	}
	return sum
}

// meets reports whether the current surroundings are all that a summary asks for.
func (v *validator) meets(sum *summary) bool {
	v.spend(1 + len(sum.names))
	if v.guard.Depth()+sum.height > budget.MaxDepth {
		return false
	}
	for _, n := range sum.names {
		if place := v.scope(n.kind).Find(n.name); place < 0 || v.isLax(n.kind, place) && !n.lax {
			return false
		}
	}
	return !slices.ContainsFunc(sum.duties, func(d *duty) bool { return !v.isMet(d) })
}

// adopt makes what a part asks for the concern of the part around it.
func (v *validator) adopt(sum *summary) {
	if v.part == nil {
		return
	}
	v.spend(len(sum.names) + len(sum.duties))
	v.noteHeight(sum.height)
	for _, n := range sum.names {
		v.noteName(n.kind, v.scope(n.kind).Find(n.name))
	}
	v.sharing.duties = append(v.sharing.duties, sum.duties...)
}

func (v *validator) scope(kind nameKind) *Scope {
	return [nameKinds]*Scope{indexVariable: &v.vars, typeVariable: &v.typeVars, recName: &v.recNames}[kind]
}

func (v *validator) isLax(kind nameKind, place int) bool {
	return kind == indexVariable && v.indices[place].integer || kind == recName && place >= v.guarded
}

// noteName records the use of the name at a place in its scope.
func (v *validator) noteName(kind nameKind, place int) {
	if p := v.part; p != nil && place < p.outside[kind] {
		p.used.Add(scopePlace{kind, place})
	}
}

// noteHeight records that the tree goes on that many levels below the current node.
func (v *validator) noteHeight(levels int) {
	if p := v.part; p != nil {
		p.deepest = max(p.deepest, v.guard.Depth()+levels)
	}
}

func (v *validator) spend(effort int) {
	s := v.sharing
	s.effort += effort
	s.givenUp = s.givenUp || s.effort > maxEffort || v.trialSteps < 0
}
