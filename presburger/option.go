package presburger

import "github.com/sessioneq/sessioneq/arith"

// An Option changes how one question is asked. The zero Option changes nothing.
type Option struct {
	steps    int64
	hasSteps bool
	integers *map[arith.Var]bool // a pointer keeps Option comparable
}

// defaultBudget ends a hopeless question within about a second.
const defaultBudget = 20_000_000

// Budget limits a question to that many steps, in place of 20 million. A step
// takes some tens of nanoseconds. A budget below 1 allows none.
func Budget(steps int64) Option { return Option{steps: steps, hasSteps: true} }

// Integers lets these free variables range over all integers. The others stay
// naturals. The option may be given several times.
func Integers(vars ...arith.Var) Option {
	integers := make(map[arith.Var]bool, len(vars))
	for _, v := range vars {
		integers[v] = true
	}
	return Option{integers: &integers}
}

// integerSets holds what the options [Integers] of one question list.
type integerSets []map[arith.Var]bool

func integersOf(opts []Option) (sets integerSets) {
	for _, o := range opts {
		if o.integers != nil {
			sets = append(sets, *o.integers)
		}
	}
	return sets
}

func (sets integerSets) has(v arith.Var) bool {
	for _, set := range sets {
		if set[v] {
			return true
		}
	}
	return false
}
