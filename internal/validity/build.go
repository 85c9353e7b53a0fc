package validity

import (
	"context"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/types"
)

// DefaultSteps is the budget for the arithmetic of validity. Each node adds
// stepsPerNode, so that easy questions never go without.
const (
	DefaultSteps = 20_000_000
	stepsPerNode = 200
)

// Build extends base, which may be nil, by those of decls that are valid and
// depend on no faulty one. It keeps decls, but copies their trees. A nil Decl
// is a fault. The error is that of the context.
func Build(ctx context.Context, base *Table, decls []*Decl, steps int64) (*Table, []*Fault, error) {
	t := &Table{base: base, byName: make(map[string]*Decl, len(decls))}
	if base != nil {
		t.count, t.size, t.equations, t.Naming = base.count, base.size, slices.Clip(base.equations), base.Naming
	}
	if t.Naming == nil {
		t.Naming = &sync.Mutex{}
	}
	b := builder{validator: validator{table: t, ctx: ctx, stepsLeft: steps}, sizes: make([]int, len(decls))}
	faulty := make([]bool, len(decls))

	// Headers come first, as a body may use the constraint of any name.
	for i, d := range decls {
		faulty[i] = !b.check(i, func() { b.declare(i, d) })
	}
	for i, d := range decls {
		if d != nil && !b.check(i, func() { b.bodies(d) }) {
			faulty[i] = true
		}
		if b.err == nil && i%64 == 0 {
			b.err = ctx.Err()
		}
		if b.err != nil {
			return nil, nil, b.err
		}
	}
	if len(b.faults) > 0 {
		t.dropDependents(decls, faulty)
	}

	t.decls = t.decls[:0]
	named := make([]atomic.Value, len(decls))
	for i, d := range decls {
		if faulty[i] {
			continue
		}
		*d = *d.Copy(nil)
		d.Serial, d.Named = t.count, &named[i]
		t.decls, t.count, t.size = append(t.decls, d), t.count+1, t.size+b.sizes[i]
		if d.Equation {
			t.equations = append(t.equations, d)
		}
	}
	t.compact()
	slices.SortStableFunc(b.faults, func(f, g *Fault) int { return f.Decl - g.Decl })
	return t, b.faults, nil
}

type builder struct {
	validator
	sizes []int
	total int
}

// check runs one phase on declaration i, and reports whether it found no fault.
func (b *builder) check(i int, phase func()) bool {
	b.begin(i)
	before := b.bad
	phase()
	b.finish()
	b.sizes[i] += b.guard.Nodes() + 1
	b.total += b.guard.Nodes() + 1
	b.stepsLeft += min(stepsPerNode*int64(b.guard.Nodes()), 1<<62-b.stepsLeft)
	return b.bad == before
}

func (b *builder) declare(i int, d *Decl) {
	if d == nil {
		b.fault(Malformed, "a declaration is nil, or is neither a Def nor an Equation")
		return
	}
	d.Given = i
	if d.Base || d.Alias || slices.Contains(d.Sorts, arith.Integer) {
		b.fault(Malformed, "base types, aliases and integers are not supported yet")
	}
	if !d.Equation {
		if b.table.Lookup(d.Name) != nil {
			b.fault(Duplicate, "type %s is defined twice", d.Name)
		} else {
			b.table.byName[d.Name] = d
			b.table.decls = append(b.table.decls, d)
		}
	}
	before := b.bad
	if b.total > budget.MaxSignatureNodes {
		d.badHeader = true
		return
	}
	b.header(d.TypeVars, d.Vars, d.Constraint)
	d.badHeader = b.bad != before
}

func (b *builder) bodies(d *Decl) {
	if b.total > budget.MaxSignatureNodes {
		b.fault(TooLarge, "the signature, written out, is larger than the limit of %s nodes", strconv.Itoa(budget.MaxSignatureNodes))
		return
	}
	for _, a := range d.TypeVars {
		b.typeVars.Push(string(a))
	}
	for _, x := range d.Vars {
		b.vars.Push(string(x))
	}
	if d.badHeader {
		b.blind++
	} else if d.Constraint != nil {
		b.facts = append(b.facts, fact{prop: d.Constraint, vars: len(d.Vars)})
	}
	for i, part := range d.Parts {
		b.child(partFirstType+i, part)
		if _, named := part.(*types.Named); d.Equation && i < 2 && !named {
			b.fault(NotAName, "each side of an eqtype must be a defined name").Path = []int{partFirstType + i}
		}
	}
	if !d.Equation && !b.reported {
		b.contractive(d)
	}
}

func (b *builder) contractive(d *Decl) {
	_, head := SplitDelays(d.Body())
	what := "a name"
	switch head.(type) {
	case *types.Named:
	case types.Var:
		what = "a type variable"
	default:
		return
	}
	if _, delayed := d.Body().(*types.Delay); delayed {
		what += " behind delays"
	}
	b.fault(NotContractive, "type %s is not contractive: its body is %s", d.Name, what).Path = []int{partFirstType}
}

// SplitDelays returns the leading delays of a finite tree, and what follows them.
func SplitDelays(t types.Type) (delays []arith.Expr, head types.Type) {
	for {
		d, ok := t.(*types.Delay)
		if !ok || d == nil {
			return delays, t
		}
		delays, t = append(delays, d.Amount), d.Next
	}
}

// dropDependents marks as faulty what depends on a faulty definition, and
// removes the names of them all.
func (t *Table) dropDependents(decls []*Decl, faulty []bool) {
	users := map[string][]int{}
	var queue []int
	for i, d := range decls {
		if faulty[i] {
			queue = append(queue, i)
			continue
		}
		d.Copy(func(name string) string {
			users[name] = append(users[name], i)
			return name
		})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		d := decls[queue[0]]
		if d == nil || d.Equation || t.byName[d.Name] == nil {
			continue
		}
		// Of a name defined twice, neither definition can be trusted.
		faulty[t.byName[d.Name].Given], t.byName[d.Name] = true, nil
		for _, user := range users[d.Name] {
			if !faulty[user] {
				faulty[user], queue = true, append(queue, user)
			}
		}
	}
}

// begin readies the validator for a declaration or a query.
func (v *validator) begin(decl int) {
	v.decl, v.firstFault = decl, len(v.faults)
	v.guard, v.reported, v.blind = traversal.Guard{}, false, 0
	v.vars.Clear()
	v.typeVars.Clear()
	clear(v.facts)
	v.facts = v.facts[:0]
}

// finish puts the new paths the right way round.
func (v *validator) finish() {
	for _, f := range v.faults[v.firstFault:] {
		slices.Reverse(f.Path)
		if f.Code == TooLarge && len(f.Path) > 1000 {
			f.Path = f.Path[:1:1]
		}
	}
}

// header checks parameters and their constraint, and puts them in force.
func (v *validator) header(typeVars []types.Var, vars []arith.Var, constraint arith.Prop) {
	for i, a := range typeVars {
		if v.typeVars.Find(string(a)) >= 0 {
			v.fault(Duplicate, "type parameter %s occurs twice", string(a)).Path = []int{i, partParams}
		}
		v.typeVars.Push(string(a))
	}
	for i, x := range vars {
		if x != Anonymous && v.vars.Find(string(x)) >= 0 {
			v.fault(Duplicate, "index parameter %s occurs twice", string(x)).Path = []int{len(typeVars) + i, partParams}
		}
		v.vars.Push(string(x))
	}
	if constraint != nil {
		v.assume(partConstraint, constraint)
	}
}
