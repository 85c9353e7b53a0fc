// Command classical shows a compiler that is not Rast. It translates classical
// session types, and checks that clients fit a server. docs/embedding.md explains it.
package main

import (
	"fmt"
	"io"
	"log"
	"os"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

func newChecker() (*equality.Checker, error) {
	sig, err := signature.New(signature.Base{Name: "text"}, signature.Base{Name: "digits", Below: []string{"text"}})
	if err != nil {
		return nil, err
	}
	return equality.New(sig, equality.SilentGuards())
}

// fits asks whether client can talk to server. The server closes the channel, and the client waits for that.
func fits(checker *equality.Checker, client, server Session) (equality.Result, error) {
	return checker.Subtype(nil, nil, client.translate(types.Dual(types.One)), types.Dual(server.translate(types.One)))
}

const out, in = types.Send, types.Receive

func between(low, high int64) arith.Prop {
	d := arith.Var("d")
	return arith.And(arith.Le(arith.Int(low), d), arith.Le(d, arith.Int(high)))
}

func main() {
	if err := run(os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer) error {
	server := Rec{"X", Choice{in, []Case{
		{"nudge", Int{in, "d", between(-10, 10), Var("X")}},
		{"rename", Data{in, "text", Var("X")}},
		{"quit", End{}},
	}}}
	careful := Choice{out, []Case{{"rename", Data{out, "digits", Dual{server}}}}}
	hasty := Rec{"Y", Choice{out, []Case{{"nudge", Int{out, "d", between(-11, 0), Var("Y")}}}}}

	checker, err := newChecker()
	if err != nil {
		return err
	}
	for _, client := range []Session{careful, hasty} {
		result, err := fits(checker, client, server)
		if err != nil {
			return err
		}
		if fmt.Fprintln(w, result.Verdict); result.Witness != nil {
			fmt.Fprintln(w, result.Witness)
		}
	}
	return nil
}
