package serve

import (
	"context"
	"encoding/json"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// A Server holds what has been declared. It answers one request at a time.
type Server struct {
	options []equality.Option
	async   bool

	signature   *signature.Signature
	checker     *equality.Checker
	constants   map[string]*big.Int
	definitions map[string]definition
}

// A definition says where a type of the signature was declared.
type definition struct {
	source *syntax.Source
	span   syntax.Span
}

// New returns a server with an empty signature. Async says that the options make subtyping asynchronous.
func New(async bool, options ...equality.Option) *Server {
	s := &Server{
		options: append(slices.Clip(options), equality.Remember()), async: async,
		constants: map[string]*big.Int{}, definitions: map[string]definition{},
	}
	s.checker, _ = equality.New(nil, s.options...) // only an eqtype can fail
	return s
}

type method struct {
	name        string
	params      []string
	synchronous bool // it has no meaning for asynchronous subtyping
	answer      func(*call) (result, error)
}

var methods = []method{
	{"declare", []string{"text", "file"}, false, (*call).declare},
	{"check", []string{"scope", "claim"}, false, (*call).check},
	{"when", []string{"scope", "claim"}, true, (*call).when},
	{"entails", []string{"scope", "goal"}, false, (*call).entails},
	{"unfold", []string{"scope", "type"}, false, (*call).unfold},
	{"match", []string{"scope", "unknowns", "claims"}, true, (*call).match},
	{"join", []string{"scope", "left", "right"}, true, (*call).join},
	{"meet", []string{"scope", "left", "right"}, true, (*call).meet},
}

// A call is the work on one request.
type call struct {
	*Server
	ctx    context.Context
	params object

	scope   *equality.Scope
	scopeAt text
	bound   syntax.Params // by the scope
	// visible has the variables that the request's strings may mention: those of the scope, and any unknowns.
	visible syntax.Params
}

func (s *Server) call(ctx context.Context, req request) (result, error) {
	m, err := s.method(req.method)
	if err != nil {
		return nil, err
	}
	c := &call{Server: s, ctx: ctx}
	if req.params != nil && json.Unmarshal(req.params, &c.params) != nil {
		return nil, refuse(invalidParams, "the params of %s are an object, with %s", m.name, strings.Join(m.params, ", "))
	}
	// To pass over a misspelt param would answer another question than was meant.
	for _, name := range slices.Sorted(maps.Keys(c.params)) {
		if !slices.Contains(m.params, name) {
			return nil, refuse(invalidParams, "%s has no param %s; it has %s", m.name, validity.Show(name), strings.Join(m.params, ", "))
		}
	}
	if err := c.enterScope(); err != nil {
		return nil, err
	}
	return m.answer(c)
}

func (s *Server) method(name string) (method, error) {
	var names []string
	for _, m := range methods {
		switch {
		case m.name != name:
			names = append(names, m.name)
		case m.synchronous && s.async:
			return method{}, refuse(methodNotFound, "%s is not defined for asynchronous subtyping", name)
		default:
			return m, nil
		}
	}
	return method{}, refuse(methodNotFound, "%s is no method; there are %s", validity.Show(name), strings.Join(names, ", "))
}
