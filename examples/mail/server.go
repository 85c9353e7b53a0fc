// Package mail is a small SMTP server that follows mail.rast, and throws all mail away.
// Its tests show how to test both a server and a client with equalitytest.Play.
package mail

import (
	"io"
	"net/textproto"
	"strconv"
	"strings"
)

// The limits of mail.rast.
const (
	maxSize       = 65536
	maxRecipients = 100
)

// A phase is named after its type in mail.rast.
type phase int

const (
	greeted phase = iota
	ready
	envelope
)

// A session serves one connection.
type session struct {
	phase      phase
	recipients int

	// The tests plant these bugs.
	offByOne, keepsCountOnReset bool
}

// serve answers commands until QUIT, or until the connection fails.
func (s *session) serve(conn *textproto.Conn) error {
	reply := "220 ready"
	for {
		if err := conn.PrintfLine("%s", reply); err != nil || strings.HasPrefix(reply, "221") {
			return err
		}
		if strings.HasPrefix(reply, "354") {
			length, err := io.Copy(io.Discard, conn.DotReader())
			if err != nil {
				return err
			}
			reply = s.deliver(length)
			continue
		}
		line, err := conn.ReadLine()
		if err != nil {
			return err
		}
		reply = s.answer(line)
	}
}

func (s *session) answer(line string) string {
	switch verb, _, _ := strings.Cut(line, " "); {
	case verb == "QUIT":
		return "221 bye"
	case verb == "NOOP":
		return "250 ok"
	case verb == "EHLO" && s.phase == greeted:
		s.phase = ready
		return "250-hello\r\n250 SIZE " + strconv.Itoa(maxSize)
	case verb == "MAIL" && s.phase == ready:
		if declaredSize(line) > maxSize {
			return "552 too large"
		}
		s.phase = envelope
		return "250 ok"
	case verb == "RCPT" && s.phase == envelope:
		if s.recipients >= maxRecipients || s.offByOne && s.recipients+1 >= maxRecipients {
			return "452 too many recipients"
		}
		s.recipients++
		return "250 ok"
	case verb == "DATA" && s.recipients > 0:
		return "354 go ahead"
	case verb == "RSET" && s.phase != greeted:
		s.phase = ready
		if !s.keepsCountOnReset {
			s.recipients = 0
		}
		return "250 ok"
	default:
		return "503 bad sequence of commands"
	}
}

func (s *session) deliver(length int64) string {
	s.phase = ready
	s.recipients = 0
	if length > maxSize {
		return "552 too large"
	}
	return "250 ok"
}

// declaredSize returns the number after SIZE in a line, or 0.
func declaredSize(line string) int64 {
	_, digits, _ := strings.Cut(line, "SIZE")
	size, _ := strconv.ParseInt(strings.TrimLeft(digits, "= "), 10, 64)
	return size
}
