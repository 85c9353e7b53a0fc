package prove

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/small"
)

// Recalls reports whether the proof uses a closure from a [Memory].
func (o Outline) Recalls() bool {
	return slices.ContainsFunc(o.batches, func(b *Batch) bool { return b.recollection != nil })
}

// recalled returns the batches from a memory on which a proof rests, directly or through others.
func (o Outline) recalled() (recalled []*Batch) {
	var reached small.Set[*Batch]
	reached.Add(o.batches...)
	for i := 0; i < len(reached.List); i++ { //nolint:intrange // the list grows
		if b := reached.List[i]; b.recollection != nil {
			recalled = append(recalled, b)
			reached.Add(b.recollection.outline.batches...)
		}
	}
	return recalled
}

// Recalled returns the derivations from a [Memory] on which a proof rests, oldest first.
func (o Outline) Recalled() (derivations []kernel.Derivation) {
	batches := o.recalled()
	slices.SortFunc(batches, func(a, b *Batch) int { return cmp.Compare(a.recollection.serial, b.recollection.serial) })
	for _, b := range batches {
		derivations = append(derivations, b.recollection.derivation)
	}
	return derivations
}

// Standalone returns an outline that states what o takes from a [Memory], and all
// that this rests on in turn. Its lemmas are declared ones.
func (o Outline) Standalone() Outline {
	if !o.Recalls() {
		return o
	}
	outlines := []Outline{o}
	remembered := map[*kernel.Closure]bool{}
	for _, b := range o.recalled() {
		outlines = append(outlines, b.recollection.outline)
		for _, derived := range b.recollection.derivation.Closures {
			remembered[derived.Closure] = true
		}
	}
	var whole Outline
	var closures, lemmas small.Set[*kernel.Closure]
	for _, part := range outlines {
		closures.Add(part.Closures...)
		for _, lemma := range part.Lemmas {
			if remembered[lemma] {
				closures.Add(lemma)
			} else {
				lemmas.Add(lemma)
			}
		}
		whole.Unions = append(whole.Unions, part.Unions...)
		whole.Transitive = whole.Transitive || part.Transitive
	}
	whole.Closures = closures.List
	whole.Lemmas = lemmas.List
	return whole
}
