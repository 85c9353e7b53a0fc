package decide

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/product"
	"github.com/sessioneq/sessioneq/internal/domain"
)

// further looks for a mismatch at a site that is not known yet. Only a counter
// program can go past the known ones, so no other engine works on the claim itself.
func (d *decision) further() {
	d.domains = domain.Domains{}
	rows := slices.DeleteFunc(d.schedule(), func(r row) bool { return r.on&engine.Claim != 0 })
	d.search(append(rows, row{name: "listing the pairs of names", start: product.New, on: engine.Claim, rest: 1}))
}
