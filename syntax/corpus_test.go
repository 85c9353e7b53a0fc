package syntax_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/syntax"
)

func read(tb testing.TB, path string) []byte {
	tb.Helper()
	src, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return src
}

// Every file that Rast can parse is read, and none of its declarations is lost.
func TestRastPrograms(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(string(read(t, testenv.Corpus(t, "rast", "outcomes.tsv")))), "\n")
	for _, row := range rows[1:] {
		fields := strings.Split(row, "\t")
		if fields[2] == "syntax" {
			continue
		}
		file, err := syntax.Parse(fields[0], read(t, testenv.Corpus(t, "rast", fields[0])))
		if err != nil {
			t.Fatal(err)
		}
		keywords := 0
		for p := (syntax.Config{}).Parser(file.Source, file.Source.Span()); p.Peek().Kind != syntax.End; {
			if p.Next().Kind == syntax.Keyword {
				keywords++
			}
		}
		if found := len(file.Decls) + len(file.Processes); found != keywords {
			t.Errorf("%s: %d declarations for %d keywords", fields[0], found, keywords)
		}
		checkPrintsBack(t, file)
	}
}

func TestQueryFiles(t *testing.T) {
	count := func(t *testing.T, folder string, want int) {
		paths, _ := filepath.Glob(filepath.Join(folder, "*.rast"))
		got := 0
		for _, path := range paths {
			file := mustParse(t, string(read(t, path)))
			checkPrintsBack(t, file)
			got += len(file.Queries)
		}
		if got < want {
			t.Errorf("read %d queries, want at least %d", got, want)
		}
	}
	t.Run("challenge", func(t *testing.T) { count(t, "../testdata/challenge", 193) })
	t.Run("corpus", func(t *testing.T) { count(t, testenv.Corpus(t, "queries"), 1805) })
}

func BenchmarkRastExamples(b *testing.B) {
	paths, _ := filepath.Glob(testenv.Corpus(b, "rast", "examples") + "/*.rast")
	var text []byte
	for _, path := range paths {
		text = append(append(text, read(b, path)...), '\n')
	}
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := syntax.Parse("", text); err != nil {
			b.Fatal(err)
		}
	}
}
