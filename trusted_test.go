package sessioneq_test

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func linesOf(t *testing.T, root string) (lines int) {
	err := filepath.WalkDir(root, func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		text, err := os.ReadFile(name)
		lines += strings.Count(string(text), "\n")
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return lines
}

func TestTheManualSaysHowMuchIsTrusted(t *testing.T) {
	page, err := os.ReadFile("docs/algorithm.md")
	if err != nil {
		t.Fatal(err)
	}
	compare := func(what, stated string, lines int) {
		const tolerance = 0.1
		number, _ := strconv.ParseFloat(strings.ReplaceAll(stated, ",", ""), 64)
		if math.Abs(number-float64(lines)) > tolerance*number {
			t.Errorf("%s has %d lines, and the manual says %s", what, lines, stated)
		}
	}
	total := 0
	for _, row := range regexp.MustCompile("(?m)^\\| (`.*`) \\| ([0-9,]+) \\|").FindAllStringSubmatch(string(page), -1) {
		lines := 0
		for name := range strings.SplitSeq(row[1], ", ") {
			lines += linesOf(t, strings.Trim(name, "`"))
		}
		compare(row[1], row[2], lines)
		total += lines
	}
	stated := regexp.MustCompile(`rests on about ([0-9,]+) lines`).FindSubmatch(page)
	if stated == nil {
		t.Fatal("the manual does not say")
	}
	compare("the trusted code", string(stated[1]), total)
}
