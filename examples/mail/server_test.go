package mail

import (
	"net"
	"net/textproto"
	"strconv"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

func newCoverage(t *testing.T) *monitor.Coverage {
	sig := equalitytest.Load(t, "mail.rast")
	coverage, err := monitor.NewCoverage(sig, types.Name("smtp"))
	if err != nil {
		t.Fatal(err)
	}
	return coverage
}

// connect returns the two ends of a connection in memory, which lasts for one conversation.
func connect(t *rapid.T) (client, server net.Conn) {
	client, server = net.Pipe()
	t.Cleanup(func() {
		_ = client.Close()
		_ = server.Close()
	})
	return client, server
}

func must(t *rapid.T, err error) {
	if err != nil {
		t.Helper()
		t.Fatal(err)
	}
}

// body returns a message that is so long with its line ends as \n.
func body(length int64) string {
	if length == 0 {
		return ""
	}
	return strings.Repeat("x", int(length-1)) + "\r\n"
}

// playClient returns the property that a server which starts as s follows the protocol.
func playClient(coverage *monitor.Coverage, s session) func(*rapid.T) {
	return func(t *rapid.T) {
		near, far := connect(t)
		server := s
		go func() { _ = server.serve(textproto.NewConn(far)) }()
		conn := textproto.NewConn(near)

		equalitytest.PlayWith(t, coverage, monitor.Client, func(p *equalitytest.Player) {
			var command string
			switch {
			case p.Monitor().Turn() == monitor.Provider: // the greeting
			case p.Monitor().Next().Kind == monitor.KindNumber:
				must(t, conn.PrintfLine("%s.", body(p.SendNumber())))
			default:
				command = p.SendLabel()
				if command == "MAIL" {
					command += " FROM:<a@example.com> SIZE=" + strconv.FormatInt(p.SendNumber(), 10)
				}
				must(t, conn.PrintfLine("%s", command))
			}
			code, text, err := conn.ReadResponse(0)
			must(t, err)
			p.ReceiveLabel(strconv.Itoa(code))
			if command == "EHLO" {
				p.ReceiveNumber(declaredSize(text))
			}
		})
	}
}

func TestServer(t *testing.T) {
	coverage := newCoverage(t)
	testenv.Check(t, 100, playClient(coverage, session{})) // rapid.Check, from a fixed seed
	equalitytest.Covered(t, coverage)
}

func TestPlantedBugsAreFoundFromEachSeed(t *testing.T) {
	coverage := newCoverage(t)
	for _, faulty := range []session{{offByOne: true}, {keepsCountOnReset: true}} {
		for seed := 1; seed <= 10; seed++ {
			log := testenv.Failure(t, seed, false, playClient(coverage, faulty))
			if len(log) == 0 || !strings.HasPrefix(log[len(log)-1], "the provider is at fault") || !strings.Contains(log[len(log)-1], "; see mail.rast:") {
				t.Errorf("%+v, from seed %d: got %q", faulty, seed, log)
			}
		}
	}
}

func TestProtocolHasNoFault(t *testing.T) {
	equalitytest.Lint(t, equalitytest.Load(t, "mail.rast"), nil)
}
