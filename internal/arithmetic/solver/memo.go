package solver

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Memo remembers the first few facts that were put together, and goals that were proved
// from them. The kernel asks of a small proof just what the search has, and so gets its answers
// at once. The zero Memo is empty.
type Memo struct {
	sums   []question // with the facts that they add up to
	proved []question
}

type question struct {
	facts   *Facts
	formula *logic.Formula
	sum     *Facts
}

// remembered is how many of each kind a memo keeps. A search of more would cost what it saves.
const remembered = 12

func find(list []question, facts *Facts, f *logic.Formula) *question {
	for i := range list {
		if list[i].facts == facts && list[i].formula.Equal(f) {
			return &list[i]
		}
	}
	return nil
}

// And is [Facts.And].
func (memo *Memo) And(m *budget.Meter, facts *Facts, f *logic.Formula) *Facts {
	if known := find(memo.sums, facts, f); known != nil {
		m.Spend(f.Size())
		return known.sum
	}
	sum := facts.And(m, f)
	if len(memo.sums) < remembered {
		memo.sums = append(memo.sums, question{facts, f, sum})
	}
	return sum
}

// Refute is [Facts.Refute].
func (memo *Memo) Refute(m *budget.Meter, facts *Facts, goal *logic.Formula) (Status, poly.Model) {
	if find(memo.proved, facts, goal) != nil {
		m.Spend(goal.Size())
		return Unsat, poly.Model{}
	}
	status, model := facts.Refute(m, goal)
	if status == Unsat && len(memo.proved) < remembered {
		memo.proved = append(memo.proved, question{facts: facts, formula: goal})
	}
	return status, model
}

// Entails is [Facts.Entails].
func (memo *Memo) Entails(m *budget.Meter, facts *Facts, goal *logic.Formula) bool {
	status, _ := memo.Refute(m, facts, goal)
	return status == Unsat
}

// Clear forgets all.
func (memo *Memo) Clear() {
	memo.sums = memo.sums[:0]
	memo.proved = memo.proved[:0]
}
