package mail

import (
	"errors"
	"io"
	"net/smtp"
	"net/textproto"
	"strconv"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/monitor"
	"pgregory.net/rapid"
)

// In SMTP the client leads, so here the test picks the calls of net/smtp, and the player the replies.
var (
	sizes      = rapid.SampledFrom([]int64{1, maxSize, maxSize + 1, 2 * maxSize})
	recipients = rapid.SampledFrom([]int{1, maxRecipients + 1})
)

// A call has net/smtp send a command.
func call(c *smtp.Client, command string, size int64, greeted bool) error {
	switch {
	case command == "EHLO":
		return c.Hello("localhost")
	case command == "MAIL" && (size > 1 || !greeted):
		return raw(c, "MAIL FROM:<a@example.com> SIZE="+strconv.FormatInt(size, 10))
	case !greeted:
		return raw(c, command)
	case command == "MAIL":
		return c.Mail("a@example.com")
	case command == "RCPT":
		return c.Rcpt("b@example.com")
	case command == "RSET":
		return c.Reset()
	case command == "NOOP":
		return c.Noop()
	case command == "QUIT":
		return c.Quit()
	}
	w, err := c.Data()
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, body(size))
	return errors.Join(err, w.Close())
}

// raw sends what the methods of net/smtp cannot: a size, or a command before EHLO.
func raw(c *smtp.Client, line string) error {
	if err := c.Text.PrintfLine("%s", line); err != nil {
		return err
	}
	_, _, err := c.Text.ReadResponse(2)
	return err
}

// answer reads a command, and returns the last reply that the player has for it.
func answer(t *rapid.T, p *equalitytest.Player, conn *textproto.Conn) string {
	line, err := conn.ReadLine()
	must(t, err)
	verb, _, _ := strings.Cut(line, " ")
	p.ReceiveLabel(verb)
	if verb == "MAIL" {
		p.ReceiveNumber(declaredSize(line))
	}
	code := p.SendLabel()
	switch {
	case verb == "EHLO":
		must(t, conn.PrintfLine("%[1]s-hello\r\n%[1]s SIZE %d", code, p.SendNumber()))
		return code
	case code == "354":
		must(t, conn.PrintfLine("%s go ahead", code))
		length, err := io.Copy(io.Discard, conn.DotReader())
		must(t, err)
		p.ReceiveNumber(length)
		code = p.SendLabel()
	}
	must(t, conn.PrintfLine("%s text", code))
	return code
}

func TestStandardClient(t *testing.T) {
	coverage := newCoverage(t)
	testenv.Check(t, 100, func(t *rapid.T) {
		near, far := connect(t)
		conn := textproto.NewConn(far)
		var client *smtp.Client
		greeted := false
		done := make(chan error, 1)

		equalitytest.PlayWith(t, coverage, monitor.Provider, func(p *equalitytest.Player) {
			if client == nil {
				greeting := p.SendLabel()
				go func() { done <- conn.PrintfLine("%s ready", greeting) }()
				var err error
				client, err = smtp.NewClient(near, "localhost")
				must(t, errors.Join(err, <-done))
				return
			}
			commands := rapid.SampledFrom(p.Monitor().Next().Labels)
			command := commands.Draw(t, "command")
			if command == "QUIT" { // or most conversations would be over before a mail is sent
				command = commands.Draw(t, "command")
			}
			size := sizes.Draw(t, "size")
			times := 1
			if command == "RCPT" {
				times = recipients.Draw(t, "recipients")
			}
			for range times {
				go func() { done <- call(client, command, size, greeted) }()
				code := answer(t, p, conn)
				if err := <-done; (err == nil) != strings.HasPrefix(code, "2") {
					t.Fatalf("after %s to %s, net/smtp returns %v", code, command, err)
				}
			}
			greeted = greeted || command == "EHLO"
		})
	})
	equalitytest.Covered(t, coverage)
}
