package naming

import (
	"sync/atomic"

	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A definition holds what the pass has found out about a defined name. That
// depends only on the declarations that the name reaches, and so serves every
// extension of the table too.
type definition struct {
	decl  *validity.Decl
	table *validity.Table // any table that has decl

	surveyed budget.Shared[survey]
	outlined atomic.Pointer[outline]
	named    budget.Shared[namedDefinition]

	nameReceipt budget.Receipt

	settling settling
}

// A namedDefinition is a definition whose constructors have become nodes.
type namedDefinition struct {
	node  *term.Node
	plain *term.Term // if node has no parameters, its one use
	own   declaration
}

// lookup returns the definition of a name that is used in a valid tree.
func lookup(m *budget.Meter, table *validity.Table, name string) *definition {
	m.Spend(1)
	decl := table.Lookup(name)
	if decl == nil {
		m.Exceed("a name without a definition")
	}
	if known, ok := decl.Named.Load().(*definition); ok {
		return known
	}
	decl.Named.CompareAndSwap(nil, &definition{decl: decl, table: table})
	return decl.Named.Load().(*definition)
}

func (d *definition) survey(m *budget.Meter) *survey {
	return d.surveyed.Get(m, func(s *survey) { s.ofDefinition(m, d) })
}

// name makes the nodes of d, or pays for them, unless m has done so before.
func (d *definition) name(m *budget.Meter) *namedDefinition {
	if m.Holds(&d.nameReceipt) {
		return d.named.Peek()
	}
	s := d.survey(m)
	outlineAll(m, s.needs)
	var same *term.Node
	if s.synonym {
		o := d.outlined.Load()
		if same = o.same.name(m).node; o.sameMirrored {
			same = same.Mirror(m)
		}
	}
	named := d.named.Get(m, func(n *namedDefinition) {
		if n.node = same; same == nil {
			n.own = declaration{table: d.table, decl: d.decl}
			n.node = &n.own.buildDefinition(m, d, s).node
		}
		if m.Spend(8); n.node.Plain() {
			n.plain = term.NewTerm(poly.Poly{}, n.node, nil, nil)
		}
	})
	m.Give(&d.nameReceipt)
	return named
}

// delayed reports whether a delay comes before the first constructor of d, which
// has been named or outlined. It is no part of the node, but of each use.
func (d *definition) delayed() bool {
	if head := &d.surveyed.Peek().head; head.target == nil {
		return head.delayed
	}
	return d.outlined.Load().delayed
}

// Name returns the name of a base type.
func (d *definition) Name() string { return d.decl.Name }

// Above returns the base types that a base type is declared to be below.
func (d *definition) Above(m *budget.Meter) []term.BaseType {
	above := make([]term.BaseType, len(d.decl.Below))
	for i, name := range d.decl.Below {
		above[i] = lookup(m, d.table, name)
	}
	return above
}
