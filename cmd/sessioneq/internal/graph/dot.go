// Package graph draws types, proofs and counterexamples in Graphviz's DOT.
package graph

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// Attributes of nodes and edges.
const (
	providerInk  = `color="#1f5fa8", fontcolor="#1f5fa8"`
	clientInk    = `color="#a8500f", fontcolor="#a8500f"`
	providerFill = `fillcolor="#dcebfb"`
	clientFill   = `fillcolor="#fde9d4"`
	provedFill   = `fillcolor="#dff3df"`
	mismatchFill = `fillcolor="#fbdcdc"`
	dashed       = `style="rounded,dashed"`
	small        = `shape=circle, width=0.22, fixedsize=true`
)

// Graphviz refuses a string of more than 16,384 bytes.
const (
	maxLine  = 100
	maxLines = 24
)

// A drawing is a graph in the making. Its nodes are numbered, so that users'
// text appears in labels alone.
type drawing struct {
	text  strings.Builder
	nodes int
}

type node int

func newDrawing(caption ...string) *drawing {
	d := &drawing{}
	fmt.Fprintf(&d.text, "digraph {\n  graph [fontname=Helvetica, fontsize=11, pad=0.2, nodesep=0.5, label=%s]\n", label(caption))
	d.text.WriteString("  node [fontname=Helvetica, fontsize=12, shape=box, style=\"rounded,filled\", fillcolor=\"#f2f2f2\"]\n")
	d.text.WriteString("  edge [fontname=Helvetica, fontsize=11, arrowsize=0.8]\n")
	return d
}

func (d *drawing) node(lines []string, attributes ...string) node {
	n := d.reserve()
	d.define(n, lines, attributes...)
	return n
}

// reserve returns a node that arrows may mention before it is defined.
func (d *drawing) reserve() node {
	d.nodes++
	return node(d.nodes)
}

func (d *drawing) define(n node, lines []string, attributes ...string) {
	fmt.Fprintf(&d.text, "  n%d %s\n", n, attributeList(lines, attributes))
}

func (d *drawing) edge(from, to node, lines []string, attributes ...string) {
	padded := make([]string, len(lines))
	for i, line := range lines {
		padded[i] = " " + line + " " // or the text touches the arrow
	}
	fmt.Fprintf(&d.text, "  n%d -> n%d %s\n", from, to, attributeList(padded, attributes))
}

func (d *drawing) String() string { return d.text.String() + "}\n" }

func attributeList(lines, attributes []string) string {
	list := "[label=" + label(lines)
	for _, attribute := range attributes {
		if attribute != "" {
			list += ", " + attribute
		}
	}
	return list + "]"
}

// label quotes lines of text. Several are set flush left.
func label(lines []string) string {
	if len(lines) > maxLines {
		lines = append(lines[:maxLines-2:maxLines-2], "…", lines[len(lines)-1])
	}
	var b strings.Builder
	for _, line := range lines {
		for _, r := range console.Escape(traversal.Clip(line, maxLine)) {
			switch r {
			case '"', '\\':
				b.WriteString(`\` + string(r))
			case '&': // or Graphviz would read an entity
				b.WriteString("&amp;")
			default:
				b.WriteRune(r)
			}
		}
		if len(lines) > 1 {
			b.WriteString(`\l`)
		}
	}
	return `"` + b.String() + `"`
}
