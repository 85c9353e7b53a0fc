package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A link holds one conjunct. The newest comes first.
type link struct {
	f      *logic.Formula
	next   *link
	jump   *link // further on, by distances that let a search take logarithmic time
	length int32
	width  int32 // of this link and all after it
}

func (l *link) push(f *logic.Formula) *link {
	jump := l
	if l != nil && l.jump != nil && l.len()-l.jump.len() == l.jump.len()-l.jump.jump.len() {
		jump = l.jump.jump
	}
	return &link{f: f, next: l, jump: jump, length: int32(l.len() + 1), width: int32(max(l.span(), f.Width()))}
}

func (l *link) len() int {
	if l == nil {
		return 0
	}
	return int(l.length)
}

// span returns the width of the conjunction from l on.
func (l *link) span() int {
	if l == nil {
		return 0
	}
	return int(l.width)
}

// take appends the newest n conjuncts to fs, oldest first, and returns the rest too.
func (l *link) take(fs []*logic.Formula, n int) ([]*logic.Formula, *link) {
	for ; l != nil && len(fs) < n; l = l.next {
		fs = append(fs, l.f)
	}
	slices.Reverse(fs)
	return fs, l
}

// oldest returns the oldest link from l on that passes a test. The test holds of l, and
// of no link after one that fails it.
func (l *link) oldest(m *budget.Meter, passes func(*link) bool) *link {
	for l.next != nil && passes(l.next) {
		m.Spend(1)
		if passes(l.jump) {
			l = l.jump
		} else {
			l = l.next
		}
	}
	return l
}

// definitionLength is enough conjuncts for the definition of a min or a remainder, and a guard on it.
const definitionLength = 5

// definition returns the first few conjuncts from l on whose last variable has that number.
// If the variable stands for a min, a remainder or the like, these define it.
func (l *link) definition(m *budget.Meter, index int) (fs []*logic.Formula) {
	first := l.oldest(m, func(k *link) bool { return k.span() > index })
	end := min(first.len()+definitionLength-1, l.len())
	fs, _ = l.oldest(m, func(k *link) bool { return k.len() >= end }).take(nil, end-first.len()+1)
	return slices.DeleteFunc(fs, func(f *logic.Formula) bool { return f.Width() != index+1 })
}
