package prove_test

import (
	"context"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/signature"
)

// Each query needs an invariant about a node that has no name of the user's.
func TestCertificatesReachEveryKindOfNode(t *testing.T) {
	const defs = `
		type up{x} = +{ l : up{x+1} }
		type down{x} = &{ l : down{x+2} }
		type late{x} := () up{x+1}
		type pair[a][b]{x} = +{ l : a * b * pair[a][b]{x+1} }
		type list[a] = +{ nil : 1, cons : a * list[a] }
		type start := up{7}
		type blind{_}{x} = +{ l : blind{x}{x+1} }
		type fork{x} = +{ l : fork{x+1}, r : <> fork{x} }
		type text
	`
	for _, query := range []string{
		": up{2} = rec s{x = 3}. +{ l : s{x+1} }",
		": rec r{y = 0}. +{ l : r{y+2} } = rec s{x : int = 3}. +{ l : s{x+1} }",
		": dual(up{0}) = down{0}",
		": dual(rec s{x = 0}. +{ l : s{x+1} }) = down{0}",
		": rec s{x = 0}. dual(&{ l : dual(s{x+1}) }) = start",
		": dual(blind{0}{0}) = down{0}",
		": rec s{x = 0}. ?k. ?[a]. ?{k > x}. a * text * 1 * s{x+1} = rec s{x = 1}. ?k. ?[a]. ?{k >= x}. a * text * 1 * s{x+1}",
		"{n | n > 0} : " + termtest.Each(33, "?w#. ") + "rec s{x = 0}. |{n-1}> ?{" + termtest.Each(33, "w#+") + "0 > 0}. s{x+1} = " +
			termtest.Each(33, "?w#. ") + "rec s. |{n-1}> ?{" + termtest.Each(33, "w#+") + "0 > 0}. s",
		": +{ " + termtest.Each(3, "l# : rec s{x = #}. +{ l : s{x+1} }, ") + "z : 1 } = +{ " + termtest.Each(3, "l# : rec s{x = 0}. +{ l : s{x+1} }, ") + "z : 1 }",
		"{n} : fork{n+1} <= +{ l : rec s{x = n+2}. +{ l : s{x+1}, r : <> s{x} }, r : <> fork{n+1} }",
		": () start = late{0}",
		": list[+{ l : rec s{x = 0}. +{ l : s{x+1} } }] <= list[up{5}]",
		"[c][a] : rec s{x = 0}. +{ l : c * a * s{x+2} } = pair[c][a]{0}",
		"{n | n > 0} : rec s{x = 0}. +{ l : |{n-1}> s{x+1} } = rec s{x = 1}. +{ l : |{n-1}> s{x+3} }",
	} {
		ctx, file := context.Background(), termtest.Load(t, defs+"check q"+query).File
		must := func(err error) {
			if t.Helper(); err != nil {
				t.Fatalf("%s: %v", query, err)
			}
		}
		prove := func(decls []signature.Decl, opts ...equality.Option) (*equality.Checker, *equality.Proof) {
			sig, err := signature.New(decls...)
			must(err)
			checker, err := equality.New(sig, opts...)
			must(err)
			q := file.Queries[0]
			asked := equality.Query{Vars: q.Vars, Sorts: q.Sorts, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype}
			result, err := checker.Check(ctx, asked)
			if must(err); result.Verdict != equality.Success {
				t.Fatalf("%s: got %v in\n%v", query, result, sig)
			}
			must(checker.Verify(ctx, asked, result))
			return checker, result.Proof
		}
		checker, proof := prove(file.Decls)
		certificate, err := checker.Certify(ctx, proof)
		must(err)
		prove(certificate, equality.PaperRules())
	}
}
