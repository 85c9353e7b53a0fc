package sessioneq_test

import (
	"context"
	"fmt"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal_names"
	"github.com/sessioneq/sessioneq/lint"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// Reflection finds the methods of a type, but not what a package declares. The test
// fails if these lists lack something that api/api.txt has.
var (
	functions = []any{
		arith.Add, arith.And, arith.Big, arith.Check, arith.Div, arith.Divides, arith.Eq, arith.Eval, arith.EvalProp, arith.Exists,
		arith.ExistsInt, arith.Forall, arith.ForallInt, arith.FreeVars, arith.Ge, arith.Gt, arith.If, arith.Iff, arith.Implies,
		arith.Int, arith.Le, arith.Lt, arith.Max, arith.Min, arith.Mod, arith.Mul, arith.Ne, arith.Neg, arith.Not, arith.Or,
		arith.Sub, arith.Subst, arith.SubstProp,
		equality.Budget, equality.Build, equality.Diff, equality.New, equality.NewProof, equality.Observe, equality.PaperRules,
		equality.Remember,
		equality.Asynchronous, equality.SilentGuards, equality.Streams,
		equalitytest.Bisimulate, equalitytest.ByMeaning, equalitytest.Check, equalitytest.Compatible, equalitytest.CompatibleWith,
		equalitytest.Equal, equalitytest.EqualPairs, equalitytest.MutatedPairs, equalitytest.NotEqual, equalitytest.NotSubtype,
		equalitytest.Covered, equalitytest.Lint, equalitytest.Load, equalitytest.Parse, equalitytest.Play, equalitytest.PlayWith, equalitytest.Refute, equalitytest.Replay, equalitytest.Signatures,
		equalitytest.Subtype, equalitytest.SubtypePairs, equalitytest.Types,
		internal_names.Apply,
		lint.Budget, lint.Check,
		monitor.New, monitor.NewCoverage,
		presburger.Budget, presburger.Eliminate, presburger.Entails, presburger.Integers, presburger.SMTLIB, presburger.SMTLIBWith,
		presburger.Satisfiable, presburger.Simplify,
		signature.Budget, signature.Build, signature.Extending, signature.New, signature.Rename,
		syntax.NewSource, syntax.Parse,
		types.After, types.Again, types.Always, types.Assert, types.Assume, types.Dual, types.Eventually, types.Exists,
		types.ExistsInt, types.ExistsType, types.Forall, types.ForallInt, types.ForallType, types.FreeTypeVars, types.FreeVars,
		types.Get, types.If, types.Instance, types.Lolli, types.Name, types.On, types.Pay, types.Plus, types.Rec, types.RecOver, types.Subst,
		types.Follow, types.Map, types.Parts, types.Rewrite, types.Walk,
		types.Tensor, types.With,
	}
	receivers = []any{
		new(arith.Binary), new(arith.Bool), new(arith.Comparison), new(arith.Complement), new(arith.Compound),
		new(arith.Conditional), new(arith.Connective), new(arith.Const), new(arith.Divisibility), new(arith.Model),
		new(arith.Negation), new(arith.Op), new(arith.Quantified), new(arith.Quantifier), new(arith.Relation), new(arith.Sort),
		new(arith.Var),
		new(equality.Cause), new(equality.Change), new(equality.ChangeKind), new(equality.Checker), new(equality.Condition),
		new(equality.EquationError), new(equality.Mismatch), new(equality.Party), new(equality.Proof), new(equality.Reason),
		new(equality.Result), new(equality.Step), new(equality.StepKind), new(equality.Variance), new(equality.Verdict),
		new(equality.Witness), new(equality.Scope), new(equality.Positions[int]),
		new(equalitytest.Language), new(equalitytest.Pair), new(equalitytest.Player),
		new(lint.Finding), new(lint.Kind),
		new(monitor.Expectation), new(monitor.Kind), new(monitor.Message), new(monitor.Monitor), new(monitor.Refusal),
		new(monitor.Coverage), new(monitor.Target), new(monitor.UndecidedError),
		new(presburger.Cause), new(presburger.Verdict),
		new(signature.Base), new(signature.Code), new(signature.Def), new(signature.Equation), new(signature.Error),
		new(signature.Errors), new(signature.Premise), new(signature.Signature),
		new(syntax.Config), new(syntax.Error), new(syntax.Errors), new(syntax.File), new(syntax.Parser), new(syntax.Position),
		new(syntax.Query), new(syntax.Source),
		new(types.Channel), new(types.Choice), new(types.Delay), new(types.Guard), new(types.IndexQuantifier), new(types.Mirror),
		new(types.Modal), new(types.Named), new(types.Polarity), new(types.Potential), new(types.Recur), new(types.Recursive),
		new(types.IfElse), new(types.TypeQuantifier), new(types.Unit), new(types.Var),
	}
)

// quietTB lets an assertion fail.
type quietTB struct{}

func (quietTB) Helper()               {}
func (quietTB) Errorf(string, ...any) {}
func (quietTB) FailNow()              {}

// needsRunningTest has what reports to a *rapid.T, which has no useful zero value.
var needsRunningTest = regexp.MustCompile(`^equality/equalitytest\.Play`)

// emptyValues returns the values of a type that a careless caller may pass: its zero,
// and nil or zero values within it.
func emptyValues(t reflect.Type) []reflect.Value {
	if t == reflect.TypeFor[equalitytest.TB]() {
		return []reflect.Value{reflect.ValueOf(quietTB{})}
	}
	values := []reflect.Value{reflect.Zero(t)}
	switch t.Kind() {
	case reflect.Pointer:
		values = append(values, reflect.New(t.Elem()))
	case reflect.Slice:
		for _, element := range emptyValues(t.Elem()) {
			values = append(values, reflect.Append(reflect.Zero(t), element))
		}
	case reflect.Interface:
		for _, candidate := range append([]any{context.Background()}, receivers...) {
			if v := reflect.ValueOf(candidate); v.Type().Implements(t) {
				values = append(values, v)
				// Package errors calls any method of an error, and so a nil pointer to a list of them.
				if t != reflect.TypeFor[error]() || v.Elem().Kind() != reflect.Slice {
					values = append(values, reflect.Zero(v.Type()))
				}
			}
		}
	default:
	}
	return values
}

// callWithEmptyValues varies each argument in turn, with the others all at their first
// value, and then all at their second. It also prints the results, as a caller would.
func callWithEmptyValues(t *testing.T, name string, f reflect.Value) {
	choices := make([][]reflect.Value, f.Type().NumIn())
	for i := range choices {
		choices[i] = emptyValues(f.Type().In(i))
	}
	call := func(args []reflect.Value) {
		defer func() {
			if r := recover(); r != nil {
				t.Errorf("%s panics on %v: %v", name, args, r)
			}
		}()
		invoke := f.Call
		if f.Type().IsVariadic() {
			invoke = f.CallSlice
		}
		for _, result := range invoke(args) {
			if text := fmt.Sprint(result); strings.Contains(text, "(PANIC=") {
				t.Errorf("%s on %v gives %s", name, args, text)
			}
		}
	}
	for others := range 2 {
		args := make([]reflect.Value, len(choices))
		for i, values := range choices {
			args[i] = values[min(others, len(values)-1)]
		}
		call(args)
		for i, values := range choices {
			for _, value := range values {
				call(slices.Replace(slices.Clone(args), i, i+1, value))
			}
		}
	}
}

func TestNothingPanicsOnNilOrZero(t *testing.T) {
	called := map[string]bool{}
	try := func(name string, f reflect.Value) {
		name = strings.TrimPrefix(name, module)
		if called[name] = true; !needsRunningTest.MatchString(name) {
			callWithEmptyValues(t, name, f)
		}
	}
	for _, f := range functions {
		try(runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name(), reflect.ValueOf(f))
	}
	working, _ := equality.New(nil)
	following, _ := monitor.New(nil, types.One)
	for _, receiver := range append([]any{working, working.Scope(), following}, receivers...) {
		pointer := reflect.ValueOf(receiver)
		named := pointer.Type().Elem()
		for i := range pointer.NumMethod() {
			method := pointer.Type().Method(i).Name
			generic, _, _ := strings.Cut(named.Name(), "[")
			name := named.PkgPath() + "." + generic + "." + method
			// Go itself panics if a method of the value is called through a nil pointer.
			if _, ofValue := named.MethodByName(method); !ofValue {
				try(name, reflect.Zero(pointer.Type()).Method(i))
			}
			try(name, pointer.Method(i))
		}
	}
	declared := regexp.MustCompile(`(?m)^(\S+): func (?:\((?:\w+ )?\*?(\w+)(?:\[\w+\])?\) )?(\w+)`)
	for _, match := range declared.FindAllStringSubmatch(read(t, "api/api.txt"), -1) {
		if name := strings.ReplaceAll(strings.Join(match[1:], "."), "..", "."); !called[name] {
			t.Errorf("%s is not tested; add it, or its type, to the lists above", name)
		}
	}
}
