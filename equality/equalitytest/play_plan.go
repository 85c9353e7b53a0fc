package equalitytest

import (
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/pilot"
	"github.com/sessioneq/sessioneq/internal/coverage"
	"github.com/sessioneq/sessioneq/internal/position"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A preparation is what is worked out once for all conversations of a type.
type preparation struct {
	sig      *signature.Signature // with the protocol, nil if the coverage is the caller's
	protocol types.Type

	coverage *monitor.Coverage // nil if the type has too many states
	plan     *pilot.Plan
	remarks  []string
}

// prepared has those that were last used, the latest first. [Play] is called
// anew for each conversation, so it has nowhere else to keep them.
var prepared struct {
	sync.Mutex
	list []*preparation
}

// keptPreparations is more than tests run in parallel on most machines.
const keptPreparations = 32

// recall returns the preparation that matches, which it makes if there is none.
func recall(matches func(*preparation) bool, prepare func() *preparation) *preparation {
	prepared.Lock()
	var p *preparation
	if i := slices.IndexFunc(prepared.list, matches); i >= 0 {
		p = prepared.list[i]
	}
	prepared.Unlock()
	if p == nil {
		p = prepare()
	}
	prepared.Lock()
	defer prepared.Unlock()
	others := slices.DeleteFunc(prepared.list, func(other *preparation) bool { return other == p })
	prepared.list = slices.Insert(others[:min(len(others), keptPreparations-1)], 0, p)
	return p
}

// prepareType is for a protocol that is valid.
func prepareType(sig *signature.Signature, protocol types.Type) *preparation {
	matches := func(p *preparation) bool { return p.sig == sig && reflect.DeepEqual(p.protocol, protocol) }
	return recall(matches, func() *preparation {
		c, err := monitor.NewCoverage(sig, protocol)
		p := &preparation{plan: pilot.NewPlan(nil), remarks: []string{fmt.Sprintf("the player does not aim: %v", err)}}
		if err == nil {
			p = newPreparation(c)
		}
		p.sig = sig
		p.protocol = (&validity.Decl{Parts: []types.Type{protocol}}).Copy(nil).Parts[0] // the caller may change the tree
		return p
	})
}

func prepareCoverage(c *monitor.Coverage) *preparation {
	return recall(func(p *preparation) bool { return p.coverage == c }, func() *preparation { return newPreparation(c) })
}

func newPreparation(c *monitor.Coverage) *preparation {
	const mostRemarks = 5
	chart, sig := coverage.HeldBy(c)
	p := &preparation{coverage: c, plan: pilot.NewPlan(chart)}
	var finder position.Finder
	for target, depth := range p.plan.TooDeep {
		at, where := finder.Find(sig, target.Place, target.Part)
		p.remarks = append(p.remarks, fmt.Sprintf("%s%v is too deep to reach: it takes %.3g messages", position.In(where, at), target, depth))
		if len(p.remarks) == mostRemarks {
			break
		}
	}
	return p
}
