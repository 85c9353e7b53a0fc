package coverage

import "github.com/sessioneq/sessioneq/signature"

// A Holder keeps a chart and its signature inside a public type, which embeds it under a private
// name. It has no exported method, so users see nothing of it, while a player gets at both.
type Holder struct {
	chart *Chart
	sig   *signature.Signature
}

// Hold returns a holder.
func Hold(c *Chart, sig *signature.Signature) Holder { return Holder{c, sig} }

func (h *Holder) held() *Holder { return h }

// HeldBy returns what a holder has.
func HeldBy(holder interface{ held() *Holder }) (*Chart, *signature.Signature) {
	return holder.held().chart, holder.held().sig
}
