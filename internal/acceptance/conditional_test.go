package acceptance

import (
	"regexp"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
)

// In this text, <p; a; A; b; B> sends a and goes on as A if p holds, and otherwise b and B.
const eitherWay = `
	type every{n}{k | k > 0} = <n mod k = 0; beat; every{n+1}{k}; rest; every{n+1}{k}>
	type timer{i}{k | k > 0} = <i = 0; beat; timer{k-1}{k}; rest; timer{i-1}{k}>
	check beats{k | k > 0} : every{0}{k} = timer{0}{k}
	type adds{i}{s}{n} = <i = n; sum; ?x. ?{x = s}. 1; step; adds{i+1}{s+i+1}{n}>
	type knows{i}{n}   = <i = n; sum; ?x. ?{2*x = n*n+n}. 1; step; knows{i+1}{n}>
	check sums{n} : adds{0}{0}{n} = knows{0}{n}
	type down{n}  = <n = 0; done; 1; tick; down{n-1}>
	type up{i}{n} = <i = n; done; 1; tick; up{i+1}{n}>
	refute counts : down{1000000} = up{0}{1000001}`

func TestConditionalsCostAboutWhatGuardsDo(t *testing.T) {
	choice := regexp.MustCompile(`<(.*); (.*); (.*); (.*); (.*)>`)
	guards := load(t, "guards", []byte(choice.ReplaceAllString(eitherWay, `+{ $2 : ?{$1}. $3, $4 : ?{~($1)}. $5 }`)))
	conditionals := load(t, "conditionals", []byte(choice.ReplaceAllString(eitherWay, `if($1, +{ $2 : $3 }, +{ $4 : $5 })`)))
	answerAsStated(t, conditionals)
	steps := func(doc document, i int) int64 {
		return must(must(equality.New(doc.sig))(t).Check(background, query(doc.Queries[i])))(t).Steps
	}
	for i, q := range guards.Queries {
		if got, want := steps(conditionals, i), steps(guards, i); got > 2*want {
			t.Errorf("%s takes %d steps with conditionals, and %d with guards", q.Name, got, want)
		}
	}
}
