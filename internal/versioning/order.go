// Package versioning relates the base types of two versions of a protocol, and
// classifies breaks between them.
//
// Each party goes by the order of base types in its own version: where a type says u,
// it may send, or must accept, a value of any base type below u. So a base type stands
// for the set of names at or below it, and one is below another, of either version, if
// its set is contained in the other's.
package versioning

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/internal/validity"
)

// maxBases bounds the base types of a version whose order has changed. Relating two
// orders takes a bit for each pair of them, which then comes to about 100 MB.
const maxBases = 20_000

// An order is the base types of one version, numbered so that each comes after all below it.
type order struct {
	names  []string
	number map[string]int
	lower  [][]int    // those declared to be directly below each
	upper  []*big.Int // the set of those at or above each
}

func basesOf(table *validity.Table) []*validity.Decl {
	return slices.DeleteFunc(table.Decls(), func(d *validity.Decl) bool { return !d.Base })
}

func newOrder(table *validity.Table) *order {
	bases := basesOf(table)
	waiting := map[string]int{} // how many directly below each have no number yet
	for _, d := range bases {
		for _, name := range d.Below {
			waiting[name]++
		}
	}
	o := &order{number: map[string]int{}, lower: make([][]int, len(bases)), upper: make([]*big.Int, len(bases))}
	for _, d := range bases {
		if waiting[d.Name] == 0 {
			o.names = append(o.names, d.Name)
		}
	}
	for i := 0; i < len(o.names); i++ {
		o.number[o.names[i]] = i
		for _, name := range table.Lookup(o.names[i]).Below {
			waiting[name]--
			if waiting[name] == 0 {
				o.names = append(o.names, name)
			}
		}
	}
	for i, name := range slices.Backward(o.names) {
		o.upper[i] = new(big.Int).SetBit(new(big.Int), i, 1)
		for _, above := range table.Lookup(name).Below {
			j := o.number[above]
			o.upper[i].Or(o.upper[i], o.upper[j])
			o.lower[j] = append(o.lower[j], i)
		}
	}
	return o
}

// within returns, for each base type of o, the least ones of the other order that contain it.
func (o *order) within(ctx context.Context, other *order) map[string][]string {
	least := map[string][]string{}
	containing := make([]*big.Int, len(o.names))
	for i, name := range o.names {
		if ctx.Err() != nil {
			return nil
		}
		// What contains a base type is above its namesake, and contains all that is below it.
		containing[i] = new(big.Int)
		if namesake, ok := other.number[name]; ok {
			containing[i].Set(other.upper[namesake])
		}
		for _, below := range o.lower[i] {
			containing[i].And(containing[i], containing[below])
		}
		for rest := new(big.Int).Set(containing[i]); rest.Sign() != 0; {
			lowest := rest.TrailingZeroBits()
			least[name] = append(least[name], other.names[lowest])
			rest.AndNot(rest, other.upper[lowest])
		}
	}
	return least
}

// Orders relates the base types of two versions. Nil says that both have the same order.
type Orders struct {
	old, new           *order
	oldInNew, newInOld map[string][]string
}

// Relate returns nil if no base type has gained or lost a declared supertype.
func Relate(ctx context.Context, oldTable, newTable *validity.Table) (*Orders, error) {
	if hasEdgesOf(oldTable, newTable) && hasEdgesOf(newTable, oldTable) {
		return nil, nil
	}
	if max(len(basesOf(oldTable)), len(basesOf(newTable))) > maxBases {
		return nil, fmt.Errorf("the order of base types has changed, and there are more than the limit of %d", maxBases)
	}
	o := &Orders{old: newOrder(oldTable), new: newOrder(newTable)}
	o.oldInNew = o.old.within(ctx, o.new)
	o.newInOld = o.new.within(ctx, o.old)
	return o, ctx.Err()
}

// hasEdgesOf reports whether each base type of other that is below some is declared alike in table.
func hasEdgesOf(table, other *validity.Table) bool {
	return !slices.ContainsFunc(basesOf(other), func(d *validity.Decl) bool {
		namesake := table.Lookup(d.Name)
		return len(d.Below) > 0 && (namesake == nil || !slices.Equal(d.Below, namesake.Below))
	})
}

// NewAbove returns the least base types of the new version that contain an old one.
func (o *Orders) NewAbove(oldName string) []string { return o.oldInNew[oldName] }

// OldAbove returns the least base types of the old version that contain a new one.
func (o *Orders) OldAbove(newName string) []string { return o.newInOld[newName] }

// OldTwin returns the old base type that stands for the same set as a new one, or "".
// It has another name only if the two have changed places in the order.
func (o *Orders) OldTwin(newName string) string {
	for _, oldName := range o.newInOld[newName] {
		if slices.Contains(o.oldInNew[oldName], newName) {
			return oldName
		}
	}
	return ""
}

// OnlyBelow returns a base type that is below the old type of one name and not below the
// new type of another, or if inNew is set, the other way round. It returns "" if there is none.
func (o *Orders) OnlyBelow(oldName, newName string, inNew bool) string {
	if inNew {
		return o.new.onlyBelow(newName, o.old, oldName)
	}
	return o.old.onlyBelow(oldName, o.new, newName)
}

func (o *order) onlyBelow(name string, other *order, otherName string) string {
	top, found := o.number[name]
	otherTop, otherFound := other.number[otherName]
	if !found || !otherFound {
		return ""
	}
	for i, candidate := range slices.Backward(o.names[:top+1]) {
		j, declared := other.number[candidate]
		if o.upper[i].Bit(top) == 1 && (!declared || other.upper[j].Bit(otherTop) == 0) {
			return candidate
		}
	}
	return ""
}
