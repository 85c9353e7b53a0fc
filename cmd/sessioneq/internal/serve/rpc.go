// Package serve answers a type checker's questions over JSON-RPC 2.0, for compilers that
// are not written in Go. docs/serve.md describes the methods.
package serve

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// The error codes of JSON-RPC.
const (
	parseError     = -32700
	invalidRequest = -32600
	methodNotFound = -32601
	invalidParams  = -32602
	internalError  = -32603
)

// A refusal is the error object of a response.
type refusal struct {
	Code    int        `json:"code"`
	Message string     `json:"message"`
	Data    *faultList `json:"data,omitempty"`
}

func (r *refusal) Error() string { return r.Message }

func refuse(code int, format string, args ...any) *refusal {
	return &refusal{Code: code, Message: fmt.Sprintf(format, args...)}
}

type response struct {
	Version string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id"`
	Result  result          `json:"result,omitempty"`
	Error   *refusal        `json:"error,omitempty"`
}

// A result is a struct that encoding/json can write.
type result any

// An object has the members of a JSON object. Unlike a struct, it tells id from ID, and null from nothing.
type object map[string]json.RawMessage

type request struct {
	id     json.RawMessage // nil for a notification
	method string
	params json.RawMessage
}

// Answer returns the response to one line. It is empty for a blank line and for a notification.
func (s *Server) Answer(ctx context.Context, line []byte) string {
	line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\uFEFF")))
	if len(line) == 0 {
		return ""
	}
	req, refused := decode(line)
	if refused != nil {
		return response{ID: req.id, Error: refused}.String()
	}
	outcome, err := s.call(ctx, req)
	switch {
	case req.id == nil:
		return ""
	case err == nil:
		return response{ID: req.id, Result: outcome}.String()
	case !errors.As(err, &refused):
		refused = refuse(internalError, "%v", err)
	}
	return response{ID: req.id, Error: refused}.String()
}

// decode returns as much of a request as it could read.
func decode(line []byte) (req request, refused *refusal) {
	if len(line) > MaxLineBytes {
		return req, refuse(invalidRequest, "the line is longer than the limit of %d MiB", MaxLineBytes>>20)
	}
	var members object
	err := json.Unmarshal(line, &members)
	switch {
	case errors.As(err, new(*json.SyntaxError)):
		return req, refuse(parseError, "the line is not JSON: %v", err)
	case line[0] == '[':
		return req, refuse(invalidRequest, "batches are not taken; send one request a line")
	case members == nil:
		return req, refuse(invalidRequest, "a request is an object")
	}
	if id := members["id"]; id != nil && !strings.ContainsRune(`"-0123456789n`, rune(id[0])) {
		return req, refuse(invalidRequest, "the id must be a string, a number or null")
	}
	req.id = members["id"]
	req.params = members["params"]
	if version, _ := stringOf(members["jsonrpc"]); version != "2.0" {
		return req, refuse(invalidRequest, `a request needs "jsonrpc": "2.0"`)
	}
	var isString bool
	req.method, isString = stringOf(members["method"])
	if !isString {
		return req, refuse(invalidRequest, "a request needs a method, which is a string")
	}
	return req, nil
}

func stringOf(value json.RawMessage) (text string, isString bool) {
	isString = bytes.HasPrefix(value, []byte(`"`)) && json.Unmarshal(value, &text) == nil
	return text, isString
}

func (r response) String() string {
	r.Version = "2.0"
	var line strings.Builder
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false) // types are full of < > &
	_ = encoder.Encode(r)        // strings, integers and an id that was read as JSON always encode
	return strings.TrimSuffix(line.String(), "\n")
}
