package serve

import (
	"encoding/json"
	"errors"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// optional returns a param that is a string, or "" if it is missing or null.
func (c *call) optional(param string) (string, error) {
	if value := c.params[param]; value == nil || string(value) == "null" {
		return "", nil
	}
	return c.required(param)
}

func (c *call) required(param string) (string, error) {
	content, isString := stringOf(c.params[param])
	if !isString {
		return "", refuse(invalidParams, "the param %s must be given as a string", param)
	}
	return content, nil
}

// constant returns the value of a constant that no variable hides, or nil.
func (c *call) constant(name string) *big.Int {
	value := c.constants[name]
	if value != nil && slices.Contains(c.visible.Vars, arith.Var(name)) {
		return nil
	}
	return value
}

// parse has read take the whole of a string. It returns t with its source.
func (c *call) parse(t text, content string, read func(*syntax.Parser)) (text, error) {
	var err error
	if t.source, err = syntax.NewSource(t.param, []byte(content)); err != nil {
		return t, t.refuse(err)
	}
	p := syntax.Config{Constant: c.constant}.Parser(t.source, t.source.Span())
	read(p)
	if p.Peek().Kind != syntax.End {
		p.Expected("the end of the text")
	}
	return t, t.refuse(p.Err())
}

// read is [call.parse] for a param that must be given.
func (c *call) read(param string, f frame, read func(*syntax.Parser)) (text, error) {
	content, err := c.required(param)
	if err != nil {
		return text{}, err
	}
	return c.parse(text{param: param, frame: f}, content, read)
}

// readType also checks that the type is valid.
func (c *call) readType(param string) (t types.Type, at text, err error) {
	at, err = c.read(param, typeFrame, func(p *syntax.Parser) { t = p.Type(c.visible.TypeVars...) })
	if err == nil {
		err = at.refuse(c.scope.Validate(c.ctx, t))
	}
	return t, at, err
}

// relation ::= A = A | A <= A
func (c *call) relation(p *syntax.Parser) (r signature.Premise) {
	r.Left = p.Type(c.visible.TypeVars...)
	r.Subtype = p.Accept("<=")
	if !r.Subtype && !p.Accept("=") {
		p.Expected(`"=" or "<="`)
	}
	r.Right = p.Type(c.visible.TypeVars...)
	return r
}

// readRelations reads a param that is a list of claims without premises.
func (c *call) readRelations(param string) ([]signature.Premise, []text, error) {
	var list []json.RawMessage
	notAList := refuse(invalidParams, "the param %s must be given as a list of strings", param)
	if json.Unmarshal(c.params[param], &list) != nil || list == nil {
		return nil, nil, notAList
	}
	claims, texts := make([]signature.Premise, len(list)), make([]text, len(list))
	for i, value := range list {
		content, isString := stringOf(value)
		if !isString {
			return nil, nil, notAList
		}
		var err error
		texts[i], err = c.parse(text{param: param, index: &i, frame: claimFrame}, content, func(p *syntax.Parser) { claims[i] = c.relation(p) })
		if err != nil {
			return nil, nil, err
		}
	}
	return claims, texts, nil
}

// readParams reads a list of variables, which may be missing, and makes them visible.
func (c *call) readParams(param string) (params syntax.Params, at text, err error) {
	content, err := c.optional(param)
	if err == nil {
		at, err = c.parse(text{param: param, frame: paramsFrame}, content, func(p *syntax.Parser) { params = p.Params() })
	}
	if err != nil {
		return params, at, err
	}
	if i := firstRepeated(c.visible.TypeVars, params.TypeVars); i >= 0 {
		return params, at, at.boundTwice(i, "type", string(params.TypeVars[i]))
	}
	if i := firstRepeated(c.visible.Vars, params.Vars); i >= 0 {
		return params, at, at.boundTwice(len(params.TypeVars)+i, "index", string(params.Vars[i]))
	}
	c.visible.TypeVars = slices.Concat(c.visible.TypeVars, params.TypeVars)
	c.visible.Vars = slices.Concat(c.visible.Vars, params.Vars)
	return params, at, nil
}

// firstRepeated returns the place of a variable of added that is among those before it, or -1.
func firstRepeated[V ~string](earlier, added []V) int {
	seen := map[V]bool{}
	for i, v := range slices.Concat(earlier, added) {
		if seen[v] && v != validity.Anonymous {
			return i - len(earlier)
		}
		seen[v] = true
	}
	return -1
}

func (t text) boundTwice(place int, kind, name string) error {
	message := kind + " variable " + validity.Show(spelling.Name(name)) + " is bound twice"
	return t.refuse(&signature.Error{Path: []int{0, place}, Code: signature.Duplicate, Message: message})
}

// enterScope reads the param scope.
func (c *call) enterScope() error {
	params, at, err := c.readParams("scope")
	if err != nil {
		return err
	}
	c.bound = params
	c.scopeAt = at
	c.scope = c.checker.Scope()
	for i, x := range params.Vars {
		if x != validity.Anonymous {
			c.scope = c.scope.Bind(x, validity.SortAt(params.Sorts, i))
		}
	}
	c.scope = c.scope.Assume(params.Constraint)
	return at.refuse(c.scopeFault())
}

// writable refuses a result that mentions a name which a variable of the scope hides. Its text would mean another type.
func (c *call) writable(t types.Type) error {
	for node := range types.Walk(t) {
		use, _ := node.(*types.Named)
		if use == nil || len(use.TypeArgs)+len(use.Indices) > 0 {
			continue
		}
		if i := slices.Index(c.bound.TypeVars, types.Var(use.Name)); i >= 0 {
			message := "the answer mentions the type " + validity.Show(spelling.Name(use.Name)) + ", which this variable hides; rename the variable"
			return c.scopeAt.refuse(&signature.Error{Path: []int{0, i}, Code: signature.Duplicate, Message: message})
		}
	}
	return nil
}

// scopeFault returns the fault in what was added to the scope, if there is one.
func (c *call) scopeFault() error { return c.scope.Validate(c.ctx, types.One) }

// A claim is a relation, perhaps under premises.
type claim struct {
	signature.Premise
	premises []signature.Premise
	keyword  syntax.Span // the if before them
	text
}

// claim ::= relation (if relation, ...)?
func (c *call) readClaim() (cl claim, err error) {
	cl.text, err = c.read("claim", claimFrame, func(p *syntax.Parser) {
		cl.Premise = c.relation(p)
		cl.keyword = p.Peek().Span
		for more := p.Accept("if"); more; more = p.Accept(",") {
			cl.premises = append(cl.premises, c.relation(p))
		}
	})
	return cl, err
}

// suppose adds the premises of a claim to the scope.
func (c *call) suppose(cl claim) error {
	if c.async && len(cl.premises) > 0 {
		return cl.refuseAt(cl.keyword, signature.Unsupported, "asynchronous subtyping takes no premises")
	}
	for i, p := range cl.premises {
		c.scope = c.scope.Suppose(p)
		var faults, inClaim signature.Errors
		if err := c.scopeFault(); !errors.As(err, &faults) && err != nil {
			return err
		}
		for _, f := range faults {
			inClaim = append(inClaim, moved(f, 2*(i+1)))
		}
		if inClaim != nil {
			return cl.refuse(inClaim)
		}
	}
	return nil
}
