package resugar

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/domain"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A Catalog writes nodes as definitions, and invents the internal names.
//
// When what it writes is named again, each part is the node of a definition, or
// the mirror of one. A mirror's own internal name is a synonym, and so has that
// very node: an eqtype about it applies wherever the dual is reached.
type Catalog struct {
	Meter   *budget.Meter
	Domains domain.Domains

	table   *validity.Table
	names   map[*term.Node]string
	taken   map[string]bool
	counts  map[string]int
	owner   string // the stem of new names
	pending []*term.Node
	pinned  *small.Set[*term.Node] // see [Catalog.InlineAllBut]
}

// NewCatalog returns a catalog whose names are fresh for a table.
func NewCatalog(m *budget.Meter, table *validity.Table) *Catalog {
	return &Catalog{
		Meter: m, Domains: domain.Domains{}, table: table,
		names: map[*term.Node]string{}, taken: map[string]bool{}, counts: map[string]int{}, owner: "part",
	}
}

// Defined reports whether name is in use for a type.
func (c *Catalog) Defined(name string) bool { return c.taken[name] || c.table.Lookup(name) != nil }

// Writer returns a writer for the sides of eqtypes, which uses internal names.
// [Catalog.Pending] defines them.
func (c *Catalog) Writer(names *Names) *Writer {
	names.Avoid(c.Defined)
	return &Writer{Meter: c.Meter, Names: names, sides: true, inline: c.inlines, Internal: func(n *term.Node) (string, bool) { return c.name(n, names), c.padded(n) }}
}

// InlineAllBut makes c leave a part where it was written if its constraint would be hard
// to check, unless it is one of those given. There it is valid for the same reasons as before.
func (c *Catalog) InlineAllBut(pinned *small.Set[*term.Node]) { c.pinned = pinned }

// isHard reports whether n should have no name.
func (c *Catalog) isHard(n *term.Node) bool {
	if c.pinned == nil || c.pinned.Has(n) || n.Parent == nil {
		return false
	}
	return domain.IsHard(c.Domains.Of(c.Meter, n))
}

func (c *Catalog) inlines(n *term.Node) bool { return n.Rec == nil && c.isHard(n) }

// staysWhole reports whether a definition has a rec that should have no name, and no part that needs one.
func (c *Catalog) staysWhole(n *term.Node) bool {
	if c.pinned == nil {
		return false
	}
	parts := desugar.Parts(c.Meter, n)[1:]
	return !slices.ContainsFunc(parts, func(part *term.Node) bool { return c.pinned.Has(part) }) &&
		slices.ContainsFunc(parts, func(part *term.Node) bool { return part.Rec != nil && c.isHard(part) })
}

// definitionOf returns the declaration of which n or its mirror is the whole, or nil.
func definitionOf(n *term.Node) *validity.Decl {
	if n.IsDefinition() {
		return n.Decl
	}
	return nil
}

// padded reports whether n has a constraint but no index to carry it, as a part
// behind a false guard may.
func (c *Catalog) padded(n *term.Node) bool {
	return definitionOf(n) == nil && n.Params() == 0 && c.Domains.Of(c.Meter, n) != logic.True
}

func (c *Catalog) name(n *term.Node, inScope *Names) string {
	name, ok := c.names[n]
	if ok {
		return name
	}
	stem := c.owner
	if def := definitionOf(n); def != nil {
		stem = def.Name
	} else if n.Form == term.Unit {
		stem = "one"
	}
	for name == "" || c.Defined(name) || inScope.types.taken[name] {
		c.Meter.Spend(4)
		c.counts[stem]++
		name = stem + "_" + strconv.Itoa(c.counts[stem])
	}
	c.names[n] = name
	c.taken[name] = true
	c.pending = append(c.pending, n)
	return name
}

// Definitions writes every definition and base type of the table, each followed by its parts.
func (c *Catalog) Definitions() []signature.Decl {
	var decls []signature.Decl
	for _, decl := range c.table.Decls() {
		if decl.Equation {
			continue
		}
		c.owner = decl.Name
		own := c.own(decl)
		decls = append(append(decls, own), c.Pending()...)
	}
	c.owner = "part"
	return decls
}

// own writes a declaration under the user's name.
func (c *Catalog) own(decl *validity.Decl) signature.Decl {
	n := desugar.Node(c.Meter, decl)
	switch {
	case decl.Base:
		return signature.Base{Name: decl.Name, Below: slices.Clone(decl.Below)}
	case definitionOf(n) != decl || c.staysWhole(n): // a synonym has no parts
		d := decl.Copy(nil)
		return signature.Def{Name: d.Name, Alias: d.Alias, TypeVars: d.TypeVars, Vars: d.Vars, Sorts: d.Sorts, Constraint: d.Constraint, Body: d.Body()}
	}
	def := c.define(decl.Name, n, true)
	def.Alias = def.Alias || decl.Alias
	return def
}

// Pending defines the internal names that were used since the last call.
func (c *Catalog) Pending() []signature.Decl {
	var decls []signature.Decl
	for ; len(c.pending) > 0; c.pending = c.pending[1:] {
		decls = append(decls, c.define(c.names[c.pending[0]], c.pending[0], false))
	}
	return decls
}

func (c *Catalog) define(name string, n *term.Node, withLead bool) signature.Def {
	w := c.Writer(&Names{})
	w.sides = false
	_, mirrored := n.Original()
	def := c.header(w, n, mirrored)
	def.Name = name
	// A branch of a conditional may be a type parameter, which only an alias may start with.
	def.Alias = n.Alias || mirrored || n.Form == term.Conditional && len(def.TypeVars) > 0 && !n.IsDefinition()

	use := n.Generic()
	def.Body = w.withLocals(func(locals *piecewise.Locals) types.Type {
		var body types.Type
		switch {
		case mirrored:
			original := w.Tree(use.Dual(c.Meter)).(*types.Named)
			if c.padded(n) {
				original.Indices[0] = def.Vars[0]
			}
			body = types.Dual(original)
		case n.Alias:
			body = w.Tree(w.store().Target(use, locals))
		default:
			body = w.constructor(use)
		}
		if withLead {
			return w.delayed(w.store().Lead(use, locals), body)
		}
		return body
	})
	return def
}

// header writes the parameters and the constraint of n. If passed is set, the
// body hands on every parameter, and so each needs a name.
func (c *Catalog) header(w *Writer, n *term.Node, passed bool) signature.Def {
	var def signature.Def
	typeVars, vars := ParamNames(n)
	c.Meter.Spend(8 + 8*(len(typeVars)+len(vars)))
	for i, a := range typeVars {
		def.TypeVars = append(def.TypeVars, w.Names.Type(term.TypeVar(i), a))
	}
	if c.padded(n) {
		vars = append(vars, validity.Anonymous)
	}
	// The user's names come first, so that those of a definition stay as its constraint has them.
	for i, x := range vars {
		def.Vars = append(def.Vars, validity.Anonymous)
		if x != validity.Anonymous {
			def.Vars[i] = w.Names.Index(n.Param(i), x)
		}
	}
	decl := definitionOf(n)
	for i, x := range vars {
		if x == validity.Anonymous && (passed || decl == nil && i < n.Params()) {
			def.Vars[i] = w.Names.Index(n.Param(i), x)
		}
	}
	for _, integer := range n.Integers {
		sort := arith.Natural
		if integer {
			sort = arith.Integer
		}
		def.Sorts = append(def.Sorts, sort)
	}
	if decl == nil {
		def.Constraint = w.Constraint(c.Domains.Of(c.Meter, n))
	} else if decl.Constraint != nil {
		def.Constraint = validity.Instantiate(types.Assert(decl.Constraint, types.One), nil, nil, nil, nil).(*types.Guard).Cond
	}
	return def
}
