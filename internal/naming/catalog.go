package naming

import (
	"context"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

// A Catalog writes nodes as definitions, and invents the internal names.
type Catalog struct {
	Meter   *budget.Meter
	Domains Domains

	table   *validity.Table
	names   map[*Node]string
	taken   map[string]bool
	counts  map[string]int
	owner   string // the stem of new names
	pending []*Node
}

// NewCatalog returns a catalog whose names are fresh for a table.
func NewCatalog(m *budget.Meter, table *validity.Table) *Catalog {
	return &Catalog{
		Meter: m, Domains: Domains{}, table: table,
		names: map[*Node]string{}, taken: map[string]bool{}, counts: map[string]int{}, owner: "part",
	}
}

// Defined reports whether name is in use for a type.
func (c *Catalog) Defined(name string) bool { return c.taken[name] || c.table.Lookup(name) != nil }

// Writer returns a writer that uses internal names. [Catalog.Pending] defines them.
func (c *Catalog) Writer(names *Names) *Writer {
	names.Avoid(c.Defined)
	return &Writer{Meter: c.Meter, Names: names, Internal: func(n *Node) (string, bool) { return c.name(n, names), c.padded(n) }}
}

// padded reports whether n has a constraint but no index to carry it, as a part
// behind a false guard may.
func (c *Catalog) padded(n *Node) bool {
	return n.Def == nil && len(n.Vars) == 0 && c.Domains.Of(c.Meter, n) != logic.True
}

func (c *Catalog) name(n *Node, inScope *Names) string {
	name, ok := c.names[n]
	if ok {
		return name
	}
	stem := c.owner
	if n.Def != nil {
		stem = n.Def.Name
	} else if n == unit.Node {
		stem = "one"
	}
	for name == "" || c.Defined(name) || inScope.types.taken[name] {
		c.counts[stem]++
		name = stem + "_" + strconv.Itoa(c.counts[stem])
	}
	c.names[n], c.taken[name], c.pending = name, true, append(c.pending, n)
	return name
}

// Definitions writes every definition of the table, each followed by its parts.
func (c *Catalog) Definitions(ctx context.Context) ([]signature.Decl, error) {
	var decls []signature.Decl
	for _, def := range c.table.Decls() {
		if def.Equation {
			continue
		}
		n, err := Program{c.table}.Node(ctx, def)
		if err != nil {
			return nil, err
		}
		c.owner = def.Name
		own := c.define(def.Name, n, true)
		decls = append(append(decls, own), c.Pending()...)
	}
	c.owner = "part"
	return decls, nil
}

// Pending defines the internal names that were used since the last call.
func (c *Catalog) Pending() []signature.Decl {
	var decls []signature.Decl
	for ; len(c.pending) > 0; c.pending = c.pending[1:] {
		decls = append(decls, c.define(c.names[c.pending[0]], c.pending[0], false))
	}
	return decls
}

func (c *Catalog) define(name string, n *Node, withLead bool) signature.Def {
	def := signature.Def{Name: name}
	w := c.Writer(&Names{})
	use := n.Generic()
	for i, a := range n.TypeVars {
		def.TypeVars = append(def.TypeVars, w.Names.Type(TypeVar(i), string(a)))
	}
	for i, x := range n.Vars {
		if x != validity.Anonymous {
			x = w.Names.Index(poly.Var(i), string(x))
		}
		def.Vars = append(def.Vars, x)
	}
	if c.padded(n) {
		def.Vars = append(def.Vars, validity.Anonymous)
	}
	if n.Def != nil {
		def.Constraint = n.Def.Copy(nil).Constraint
	} else {
		def.Constraint = w.Constraint(c.Domains.Of(c.Meter, n))
	}
	if withLead && n.lead != nil {
		use = use.After(*n.lead)
	}
	def.Body = w.Unfolded(use)
	return def
}

// Generic returns n applied to its own parameters.
func (n *Node) Generic() *Term {
	args, indices := make([]*Term, len(n.TypeVars)), make([]poly.Poly, len(n.Vars))
	for i := range args {
		args[i] = Variable(TypeVar(i))
	}
	for i := range indices {
		indices[i] = poly.Of(poly.Var(i))
	}
	return NewTerm(poly.Poly{}, n, args, indices)
}

// Constraint writes a formula, as nil if it is true.
func (w *Writer) Constraint(f *logic.Formula) arith.Prop {
	if f == logic.True {
		return nil
	}
	w.Meter.Spend(f.Size())
	return lower.RaiseProp(f, w.Names.Of)
}
