package async_test

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// A node is a state of a random protocol, which has one index n.
type node struct {
	kind     int
	end      string
	branches []branch // for a conditional, then and else
	cond     string
}

const (
	output = iota
	input
	reply // an input after which all goes on in one way, so that a subtype can put it off
	conditional
	end
)

// A branch has a label, or is the only one and has a number k or a payload.
type branch struct {
	message, promise, index string
	to                      int
}

// An author draws a protocol, and a type that mostly follows it but puts off its replies.
type author struct {
	t       *rapid.T
	indexed bool
	nodes   []node
	slips   int // how many more mistakes the second type may make
	defined map[string]bool
	text    strings.Builder
}

func pick[T any](a *author, options ...T) T { return rapid.SampledFrom(options).Draw(a.t, "") }

// drawPair returns a text with one query.
func drawPair(t *rapid.T) string {
	a := &author{t: t, defined: map[string]bool{}}
	a.indexed = pick(a, true, true, false)
	a.slips = pick(a, 0, 1, 2)
	a.nodes = make([]node, pick(a, 2, 3, 4, 5))
	for i := range a.nodes {
		a.nodes[i] = a.node(i)
	}
	a.text.WriteString("type text type word <= text\n")
	for i, n := range a.nodes {
		fmt.Fprintf(&a.text, "type b%d%s = %s\n", i, a.indices("n"), n.write(func(b branch) string { return fmt.Sprint("b", b.to, a.indices(b.index)) }))
	}
	first := pick(a, "0", "n")
	early, plain := a.early(0, first, nil, nil), "b0"+a.indices(first)
	claim := pick(a, "%s <= %s", "%s <= %s", "%s <= %s", "dual(%[2]s) <= dual(%[1]s)", "%[2]s <= %[1]s", "%s = %s")
	return a.text.String() + "check q" + a.indices("n") + " : " + fmt.Sprintf(claim, early, plain) + "\n"
}

func (a *author) indices(all ...string) string {
	if !a.indexed {
		return ""
	}
	return "{" + strings.Join(all, "}{") + "}"
}

func (a *author) node(i int) node {
	n := node{kind: [...]int{reply, output}[i%2]}
	if i >= 2 {
		n.kind = pick(a, output, reply, input, conditional, end)
	}
	switch {
	case n.kind == conditional && a.indexed:
		n.cond = pick(a, "n > 0", "n < 2", "n mod 2 = 0")
		for range 2 {
			n.branches = append(n.branches, branch{index: "n", to: pick(a, 0, 1)})
		}
	case n.kind == conditional || n.kind == end:
		n.kind = end
		n.end = pick(a, "1", "text", "dual(word)")
	default:
		n.branches = a.branches(i, n.kind)
	}
	return n
}

func (a *author) branches(i, kind int) (branches []branch) {
	messages := pick(a, "a", "a b", "a b", "word", "k", "k:int")
	if !a.indexed && messages[0] == 'k' {
		messages = "b"
	}
	for _, message := range strings.Fields(messages) {
		b := branch{message: message, to: pick(a, i+1, i+1, 0, 1, 2, 3) % len(a.nodes)}
		a.arithmetic(&b, kind)
		if kind == reply && len(branches) > 0 {
			b.to, b.index = branches[0].to, branches[0].index
		}
		branches = append(branches, b)
	}
	return branches
}

func (a *author) arithmetic(b *branch, kind int) {
	if !a.indexed {
		return
	}
	b.promise = pick(a, "", "", "", "n > 0", "n < 3")
	b.index = pick(a, "n", "n+1", "max(n-1, 0)")
	if b.message[0] == 'k' {
		b.promise = pick(a, "k = n", "k <= n", "k > n", "")
	}
	if b.message == "k" && kind != reply {
		b.index = pick(a, b.index, "k", "n+k")
	}
}

func (n node) write(next func(branch) string) string {
	switch n.kind {
	case end:
		return "+{ bye : " + n.end + " }"
	case conditional:
		return "if(" + n.cond + ", " + next(n.branches[0]) + ", " + next(n.branches[1]) + ")"
	}
	mark, choice, arrow := "!", "&", " -o "
	if n.kind == output {
		mark, choice, arrow = "?", "+", " * "
	}
	var parts []string
	for _, b := range n.branches {
		rest := next(b)
		if b.promise != "" {
			rest = mark + "{" + b.promise + "}. " + rest
		}
		switch b.message {
		case "k", "k:int":
			return mark + b.message + ". " + rest
		case "text", "word":
			return b.message + arrow + rest
		}
		parts = append(parts, b.message+" : "+rest)
	}
	return choice + "{ " + strings.Join(parts, ", ") + " }"
}

// early returns a use of the second type at a node, with some replies that it has yet to
// read, and the value that n had at each. It writes the definition if that is new.
func (a *author) early(at int, index string, pending []int, values []string) string {
	name := strings.NewReplacer(" ", "_", "[", "_", "]", "").Replace(fmt.Sprint("a", at, pending))
	if !a.defined[name] {
		a.defined[name] = true
		params := []string{"p", "q"}[:len(pending)]
		body := a.earlyBody(at, pending, params)
		fmt.Fprintf(&a.text, "type %s%s = %s\n", name, a.indices(append([]string{"n"}, params...)...), body)
	}
	return name + a.indices(append([]string{index}, values...)...)
}

func (a *author) earlyBody(at int, pending []int, params []string) string {
	n := a.nodes[at]
	following := func(pending []int, params []string) string {
		return a.slipped(n).write(func(b branch) string { return a.early(b.to, b.index, pending, params) })
	}
	switch {
	case n.kind == reply && a.nodes[n.branches[0].to].kind == output && len(pending) < 2 && pick(a, true, true, true, false):
		// The output is written here, so that no definition is only a name.
		next := a.nodes[n.branches[0].to]
		index := "(" + n.branches[0].index + ")"
		next.branches = slices.Clone(next.branches)
		for i := range next.branches {
			b := &next.branches[i]
			b.promise, b.index = strings.ReplaceAll(b.promise, "n", index), strings.ReplaceAll(b.index, "n", index)
		}
		if len(pending) == 0 || pick(a, true, true, false) { // or else it falls behind for good, and the queue grows
			pending, params = append(slices.Clip(pending), at), append(slices.Clip(params), "n")
		}
		n = next
		return following(pending, params)
	case len(pending) == 0 || n.kind == conditional || n.kind != input && n.kind != reply && pick(a, true, false) && n.kind != end:
		return following(pending, params)
	}
	first := a.nodes[pending[0]]
	first.branches = slices.Clone(first.branches)
	for i := range first.branches {
		first.branches[i].promise = strings.ReplaceAll(first.branches[i].promise, "n", "p")
		first.branches[i].index = "n"
	}
	return a.slipped(first).write(func(branch) string { return a.early(at, "n", pending[1:], params[1:]) })
}

// slipped returns n, now and then with a change.
func (a *author) slipped(n node) node {
	if a.slips == 0 || n.kind == conditional || !pick(a, false, false, true) {
		return n
	}
	a.slips--
	if n.kind == end {
		n.end = pick(a, "1", "word", "dual(text)")
		return n
	}
	n.branches = slices.Clone(n.branches)
	switch b := &n.branches[0]; pick(a, "drop", "message", "target", "arithmetic") {
	case "drop":
		n.branches = n.branches[len(n.branches)-1:]
	case "message":
		b.message = map[string]string{"a": "c", "b": "a", "word": "text", "k": "k", "k:int": "k"}[b.message]
	case "target":
		b.to = pick(a, 0, 1)
	default:
		a.arithmetic(b, n.kind)
	}
	return n
}
