package async_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/equality/internal/async"
)

var update = flag.Bool("update", false, "write testdata/translations.txt anew")

// A stored proof names the definitions and labels of a translation, so a line of this
// file may be added, but must not change once it is released.
func TestPinnedTranslations(t *testing.T) {
	const file = "testdata/translations.txt"
	var claims []string
	for _, tt := range rules {
		claims = append(claims, tt.claim)
	}
	for _, tt := range queues {
		claims = append(claims, tt.holds)
	}
	var got strings.Builder
	for _, text := range claims {
		p := claim(t, text)
		pair, digest := p.pair(t), sha256.New()
		for _, s := range append(styles(p.streams), style{async.Recipe{}, "each"}, style{async.Recipe{}, "two"}) {
			out := must(pair.Translate(meter(), s.recipe(pair)))(t)
			digest.Write(fmt.Appendln(nil, out.Decls, out.Left, out.Right, out.Actions))
		}
		fmt.Fprintf(&got, "%.6x %s\n", digest.Sum(nil), text)
	}
	if *update {
		if err := os.WriteFile(file, []byte(got.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	want := strings.ReplaceAll(string(must(os.ReadFile(file))(t)), "\r\n", "\n")
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Fatal(diff)
	}
}
