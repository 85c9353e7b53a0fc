package validity

import (
	"context"
	"slices"
	"strconv"
	"sync"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/types"
)

// DefaultSteps is the budget for the arithmetic of validity. Each node adds
// stepsPerNode, so that easy questions never go without.
const (
	DefaultSteps = 20_000_000
	stepsPerNode = 200
)

type lenient struct{}

// WithoutArithmetic returns a context under which [Build] does not ask whether indices are
// naturals and meet their constraints. The types unfold all the same.
func WithoutArithmetic(ctx context.Context) context.Context {
	return context.WithValue(ctx, lenient{}, true)
}

// Build extends base, which may be nil, by those of decls that are valid and
// depend on no faulty one. It takes over decls and their lists of parts, but copies
// their trees. A nil Decl is a fault. The error is that of the context.
func Build(ctx context.Context, base *Table, decls []*Decl, steps int64) (*Table, []*Fault, error) {
	t := &Table{names: newNameIndex(len(decls)), decls: decls}
	if base != nil && base != &empty {
		t.base = base
		t.count = base.count
		t.size = base.size
		t.batch = base.batch
		t.group = base.group
	}
	b := spareBuilders.Get().(*builder)
	defer b.release()
	b.validator = validator{table: t, ctx: ctx, stepsLeft: steps, trialSteps: steps, lenient: ctx.Value(lenient{}) != nil}
	b.sizes = append(b.sizes, make([]int, len(decls))...)
	b.faulty = append(b.faulty, make([]bool, len(decls))...)
	// Headers come first, as a body may use the constraint of any name, and how any alias starts.
	for _, stage := range []func([]*Decl){b.headers, b.findStarts, b.bodies, b.findOrderCycles, b.dropDependents, b.keepValid, b.compact} {
		stage(decls)
		if b.ended() {
			return nil, nil, b.err
		}
	}
	slices.SortStableFunc(b.faults, func(f, g *Fault) int { return f.Decl - g.Decl })
	return t, b.faults, nil
}

type builder struct {
	validator
	sizes  []int
	total  int
	faulty []bool

	// uncontractive says, by place, why a definition is not contractive.
	uncontractive map[int]flaw
}

var spareBuilders = sync.Pool{New: func() any { return new(builder) }}

// release keeps the memory of a small job for the next, and nothing else.
func (b *builder) release() {
	if len(b.sizes) < manyDeclarations {
		*b = builder{sizes: b.sizes[:0], faulty: b.faulty[:0]}
		spareBuilders.Put(b)
	}
}

// check runs one phase on declaration i, and notes whether it found a fault.
func (b *builder) check(i int, phase func()) {
	b.begin(i)
	before := b.bad
	phase()
	b.finish()
	b.count(i, b.guard.Nodes())
	b.faulty[i] = b.faulty[i] || b.bad != before
}

// count adds the nodes that one phase met in declaration i.
func (b *builder) count(i, nodes int) {
	b.sizes[i] += nodes + 1
	b.total += nodes + 1
	b.stepsLeft += min(stepsPerNode*int64(nodes), 1<<62-b.stepsLeft)
}

func (b *builder) headers(decls []*Decl) {
	for i := 0; i < len(decls) && !b.ended(); i++ {
		d := decls[i]
		if d == nil || !hasPlainHeader(d) || b.table.Lookup(d.Name) != nil || b.total > budget.MaxSignatureNodes {
			b.check(i, func() { b.declare(i, d) })
			continue
		}
		d.Given = i
		d.plainHeader = true
		b.table.names.add(d)
		b.count(i, 0)
	}
}

func (b *builder) declare(i int, d *Decl) {
	if d == nil {
		b.fault(Malformed, "a declaration is nil, or is no Def, Base or Equation")
		return
	}
	d.Given = i
	if !d.Equation {
		b.name(d.Name)
		if b.table.Lookup(d.Name) != nil {
			b.fault(Duplicate, "type %s is defined twice", d.Name)
		} else {
			b.table.names.add(d)
		}
	}
	before, c := b.bad, Context{d.Vars, d.Sorts, d.Constraint}
	d.badHeader = b.total > budget.MaxSignatureNodes
	if !d.badHeader {
		b.header(d.TypeVars, &c)
		d.badHeader = b.bad != before || b.err != nil
	}
	if d.Constraint != nil && !d.badHeader {
		constrained := b.callee(d.Name, c, 0)
		d.callee = &constrained
	}
}

func (b *builder) bodies(decls []*Decl) {
	for i := 0; i < len(decls) && !b.ended(); i++ {
		d := decls[i]
		if d == nil {
			continue
		}
		if d.plainHeader && b.total <= budget.MaxSignatureNodes {
			if nodes, valid := b.table.plainlyDefined(d); valid {
				b.count(i, nodes)
				continue
			}
		}
		b.check(i, func() { b.body(d) })
	}
}

func (b *builder) body(d *Decl) {
	if b.total > budget.MaxSignatureNodes {
		b.fault(TooLarge, "the signature is larger than the limit of %s nodes", strconv.Itoa(budget.MaxSignatureNodes))
		return
	}
	if d.Base {
		b.supertypes(d)
		return
	}
	for i := 0; i < len(d.TypeVars) && !b.endedAt(i); i++ {
		b.typeVars.Push(string(d.TypeVars[i]))
	}
	b.enterScope(d.Vars, d.Sorts)
	if d.badHeader || d.Constraint != nil {
		b.addFact(d.Constraint, !d.badHeader)
	}
	for i, part := range d.Parts {
		b.child(partFirstType+i, part)
		if _, named := part.(*types.Named); d.Equation && i < 2 && !named {
			b.fault(NotAName, "each side of an eqtype must be a defined name").Path = []int{partFirstType + i}
		}
	}
	if !d.Equation && !b.stopped {
		b.contractive(d)
	}
}

// keepValid puts copies of the valid declarations in the table.
func (b *builder) keepValid(decls []*Decl) {
	t := b.table
	group := &t.own
	group.Earlier = t.group
	group.Table = t
	t.decls = decls[:0]
	c := newCopier(b.ctx)
	c.inBulk = true
	if len(decls) >= manyDeclarations {
		c.common = new(common)
	}
	for i, d := range decls {
		if b.faulty[i] || b.ended() {
			continue
		}
		c.forget()
		c.detach(d)
		if d.callee != nil {
			d.callee.Context = Context{d.Vars, d.Sorts, d.Constraint}
		}
		d.Serial = t.count
		d.Group = group
		t.decls = append(t.decls, d)
		t.count++
		t.size += b.sizes[i]
		if d.Equation {
			t.equations = append(t.equations, d)
		}
	}
	if len(t.decls) > 0 {
		group.Decls = t.decls
		t.group = group
	}
	if len(t.equations) > 0 {
		t.batch = &Batch{Earlier: t.batch, Equations: t.equations, Size: t.size}
	}
}

// compact merges layers of like size, which keeps the stack logarithmic.
func (b *builder) compact([]*Decl) {
	for t := b.table; t.base != nil && len(t.base.decls) <= 2*len(t.decls)+1; t.base = t.base.base {
		merged := newNameIndex(t.names.count + t.base.names.count)
		for i, d := range slices.Concat(t.names.slots, t.base.names.slots) {
			if b.endedAt(i) {
				return
			}
			if d != nil && merged.find(d.Name) == nil { // a name that was dropped may be declared again
				merged.add(d)
			}
		}
		t.names = merged
		t.decls, t.equations = slices.Concat(t.base.decls, t.decls), slices.Concat(t.base.equations, t.equations)
	}
}

// dropDependents marks as faulty what depends on a faulty definition, and
// removes the names of them all.
func (b *builder) dropDependents(decls []*Decl) {
	if len(b.faults) == 0 {
		return
	}
	t, faulty, users := b.table, b.faulty, map[string][]int{}
	var queue []int
	for i, d := range decls {
		if faulty[i] || b.ended() {
			queue = append(queue, i)
			continue
		}
		uses := func(name string) { users[name] = append(users[name], i) }
		c := newCopier(b.ctx)
		c.onUse = func(use *types.Named) { uses(use.Name) }
		for _, part := range d.Parts {
			c.typ(part)
		}
		for _, name := range d.Below {
			uses(name)
		}
	}
	for ; len(queue) > 0 && !b.ended(); queue = queue[1:] {
		d := decls[queue[0]]
		if d == nil || d.Equation {
			continue
		}
		// Of a name defined twice, neither definition can be trusted.
		first := t.names.find(d.Name)
		if first == nil || first.dropped {
			continue
		}
		first.dropped = true
		faulty[first.Given] = true
		for _, user := range users[d.Name] {
			if !faulty[user] {
				faulty[user] = true
				queue = append(queue, user)
			}
		}
	}
}
