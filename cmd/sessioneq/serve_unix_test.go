//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// The client waits for each answer before it asks again, so this also shows that the server does not hold any back.
func TestThePythonClientOfTheManual(t *testing.T) {
	python, err := exec.LookPath("python3")
	if err != nil {
		t.Skip("python3 is not installed")
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	command := writeFile(t, "sessioneq", "#!/bin/sh\n"+asCommand+`="$*" exec "$SELF" -test.run '^TestSignals$'`)
	if err := os.Chmod(command, 0o700); err != nil {
		t.Fatal(err)
	}
	page := readPage(t, root+"docs/serve.md")
	client := exec.CommandContext(t.Context(), python, "-c", blocks(page, "python")[0])
	client.Env = append(os.Environ(), "SELF="+self, "PATH="+filepath.Dir(command)+":"+os.Getenv("PATH"))
	if printed, err := client.CombinedOutput(); err != nil || string(printed) != blocks(page, "text")[0] {
		t.Errorf("the client ends with %v, and prints:\n%s", err, printed)
	}
}
