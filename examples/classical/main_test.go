package main

import (
	"os"
	"strings"
	"testing"
)

func TestTheManualShowsWhatIsPrinted(t *testing.T) {
	page, err := os.ReadFile("../../docs/embedding.md")
	if err != nil {
		t.Fatal(err)
	}
	var output strings.Builder
	if err := run(&output); err != nil {
		t.Fatal(err)
	}
	shown := strings.Contains(strings.ReplaceAll(string(page), "\r\n", "\n"), "```text\n"+output.String()+"```")
	if !shown || !strings.HasPrefix(output.String(), "success\ncounterexample\n") {
		t.Errorf("the program prints:\n%s", output.String())
	}
}
