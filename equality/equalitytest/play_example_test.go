package equalitytest_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

const protocol = `
	type upload{total} = &{
		chunk  : !size. !{1 <= size /\ size <= 1500}.
		         +{ stored : ?{total + size <= 4096}. upload{total+size},
		            full   : ?{total + size > 4096}. upload{total} },
		commit : ?length. ?{length = total}. 1 }`

// An uploadServer takes one file in chunks.
type uploadServer struct {
	fits  func(length int) bool
	mutex sync.Mutex
	file  []byte
}

func (s *uploadServer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	chunk, err := io.ReadAll(r.Body)
	switch {
	case err != nil:
		http.Error(w, err.Error(), http.StatusBadRequest)
	case r.URL.Path == "/commit":
		fmt.Fprint(w, len(s.file))
	case !s.fits(len(s.file) + len(chunk)):
		w.WriteHeader(http.StatusInsufficientStorage)
	default:
		s.file = append(s.file, chunk...)
		w.WriteHeader(http.StatusNoContent)
	}
}

func correct(length int) bool  { return length <= 4096 }
func offByOne(length int) bool { return length < 4096 }

// post returns the status and the body of the response.
func post(t *rapid.T, server *httptest.Server, path string, body []byte) (int, string) {
	response, err := server.Client().Post(server.URL+path, "application/octet-stream", bytes.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(text)
}

// followsTheProtocol returns the property that docs/testing.md shows.
func followsTheProtocol(t *testing.T, fits func(int) bool) func(*rapid.T) {
	newHandler := func() http.Handler { return &uploadServer{fits: fits} }

	sig := equalitytest.Parse(t, protocol)
	replies := map[int]string{http.StatusNoContent: "stored", http.StatusInsufficientStorage: "full"}

	property := func(t *rapid.T) {
		server := httptest.NewServer(newHandler())
		defer server.Close()

		equalitytest.Play(t, sig, types.Name("upload", arith.Int(0)), monitor.Client, func(p *equalitytest.Player) {
			switch p.SendLabel() {
			case "chunk":
				status, _ := post(t, server, "/chunk", make([]byte, p.SendNumber()))
				p.ReceiveLabel(replies[status])
			case "commit":
				_, body := post(t, server, "/commit", nil)
				length, err := strconv.ParseInt(body, 10, 64)
				if err != nil {
					t.Fatal(err)
				}
				p.ReceiveNumber(length)
			}
		})
	}
	return property
}

func TestUploadServerThatIsRight(t *testing.T) { testenv.Check(t, 20, followsTheProtocol(t, correct)) }

func TestUploadServerThatIsOffByOne(t *testing.T) {
	log := testenv.Failure(t, 1, false, followsTheProtocol(t, offByOne))
	if log == nil || !strings.Contains(log[len(log)-1], "the provider is at fault: provider sends full") {
		t.Errorf("got %q", log)
	}
}

// inMemory is that property without HTTP. It makes the same draws, and is quick enough to run thousands of times.
func inMemory(t *testing.T, fits func(int) bool) func(*rapid.T) {
	sig := equalitytest.Parse(t, protocol)
	return func(t *rapid.T) {
		total := 0
		equalitytest.Play(t, sig, types.Name("upload", arith.Int(0)), monitor.Client, func(p *equalitytest.Player) {
			if p.SendLabel() == "commit" {
				p.ReceiveNumber(int64(total))
			} else if length := total + int(p.SendNumber()); fits(length) {
				total = length
				p.ReceiveLabel("stored")
			} else {
				p.ReceiveLabel("full")
			}
		})
	}
}

func TestUploadFailureShrinks(t *testing.T) {
	const want = `
		client sends chunk
		client sends size = 1024
		provider sends stored
		client sends chunk
		client sends size = 1024
		provider sends stored
		client sends chunk
		client sends size = 1024
		provider sends stored
		client sends chunk
		client sends size = 1024
		provider sends full
		the provider is at fault: provider sends full, and that leads to the promise
		total+size > 4096 (size = 1024, total = 3072), which is false; before that:`
	log := testenv.Failure(t, 1, true, inMemory(t, offByOne))
	if got := strings.Join(log, " "); !strings.HasPrefix(got, strings.Join(strings.Fields(want), " ")) {
		t.Errorf("got\n%s", strings.Join(log, "\n"))
	}
}
