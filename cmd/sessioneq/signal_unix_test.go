//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"testing"
)

// asCommand makes the test binary act as the command, with the arguments in this variable.
const asCommand = "SESSIONEQ_TEST_ARGUMENTS"

func TestSignals(t *testing.T) {
	if arguments := os.Getenv(asCommand); arguments != "" {
		os.Args = append(os.Args[:1], strings.Fields(arguments)...)
		main()
	}
	// A child inherits an ignored signal, but not a caught one, whatever this process inherited.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, os.Interrupt)
	defer signal.Stop(caught)

	// The warning on this file shows that the command is past setting up its signals.
	warned := writeFile(t, "warned.rast", "type t{n} = |{n % 2\n}> 1")
	for trap, want := range map[string]int{":": 130, "trap '' INT": 0} {
		child := exec.Command("sh", "-c", trap+`; exec "$0" -test.run '^TestSignals$'`, os.Args[0])
		child.Env = append(os.Environ(), asCommand+"=check "+warned+" -")
		stdin, _ := child.StdinPipe()
		stderr, _ := child.StderrPipe()
		if err := child.Start(); err != nil {
			t.Fatal(err)
		}
		messages := bufio.NewReader(stderr)
		_, _ = messages.ReadString('\n')
		_ = child.Process.Signal(os.Interrupt)
		if want == 0 {
			// More than a pipe holds, so that a signal which was not ignored has had its effect.
			_, _ = stdin.Write([]byte(strings.Repeat(" ", 1<<22)))
			_ = stdin.Close()
		}
		_, _ = io.Copy(io.Discard, messages)
		_ = child.Wait() // the status is looked at below
		if got := child.ProcessState.ExitCode(); got != want {
			t.Errorf("after %q the status is %d, want %d", trap, got, want)
		}
	}
}
