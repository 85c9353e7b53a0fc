package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"slices"
	"strings"
)

// A mutant is one change to the source.
type mutant struct {
	position    token.Position
	description string // without a line number, so that the lists of harmless ones outlast edits
}

// An instrumenter rewrites source so that each mutant can be switched on. There are
// three kinds: a condition is forced to true or to false, a statement is deleted,
// and a part of a conjunction of formulas is left out.
type instrumenter struct {
	mutants []mutant

	fset       *token.FileSet
	source     string
	function   string
	insertions []insertion
}

type insertion struct {
	offset int
	text   string
}

func (in *instrumenter) instrument(name string) (string, error) {
	source, err := os.ReadFile(name)
	if err != nil {
		return "", err
	}
	in.fset = token.NewFileSet()
	in.source = string(source)
	in.insertions = nil
	file, err := parser.ParseFile(in.fset, name, source, 0)
	if err != nil {
		return "", err
	}
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok {
			in.function = f.Name.Name
			in.walk(f.Body, false, false)
		}
	}
	slices.SortStableFunc(in.insertions, func(a, b insertion) int { return cmp.Compare(a.offset, b.offset) })
	var out strings.Builder
	done := 0
	for _, i := range in.insertions {
		out.WriteString(in.source[done:i.offset] + i.text)
		done = i.offset
	}
	return out.String() + in.source[done:], nil
}

// walk instruments a node. Its parent says whether it is a truth value, or a
// formula that is needed together with others.
func (in *instrumenter) walk(n ast.Node, truth, conjunct bool) {
	if call, ok := n.(*ast.CallExpr); ok && strings.HasSuffix(in.text(call.Fun), ".Spend") {
		return // the budget has tests of its own
	}
	closing := ""
	switch {
	case isAtom(n, truth):
		forced, refused := in.add(n, "always"), in.add(n, "never")
		in.insert(n.Pos(), fmt.Sprintf("(activeMutant == %d || activeMutant != %d && (", forced, refused))
		closing = "))"
	case conjunct:
		in.insert(n.Pos(), fmt.Sprintf("unlessMutant(%d, ", in.add(n, "omit")))
		closing = ")"
	}
	ast.Inspect(n, func(child ast.Node) bool {
		if child == nil || child == n {
			return child == n
		}
		if in.deletable(n, child) {
			in.insert(child.Pos(), fmt.Sprintf("if activeMutant != %d { ", in.add(child, "delete")))
			defer in.insert(child.End(), " }")
		}
		in.walk(child, isTruth(n, child, truth), in.isConjunct(n, child))
		return false
	})
	in.insert(n.End(), closing)
}

// isAtom reports whether n is a truth value that is not made of others.
func isAtom(n ast.Node, truth bool) bool {
	switch n := n.(type) {
	case *ast.BinaryExpr:
		return n.Op.Precedence() == token.EQL.Precedence()
	case *ast.UnaryExpr, *ast.ParenExpr:
		return false
	default:
		return truth
	}
}

func isTruth(parent, child ast.Node, parentIsTruth bool) bool {
	switch parent := parent.(type) {
	case *ast.IfStmt:
		return child == parent.Cond
	case *ast.BinaryExpr:
		return parent.Op == token.LAND || parent.Op == token.LOR
	case *ast.UnaryExpr:
		return parent.Op == token.NOT
	case *ast.ParenExpr:
		return parentIsTruth
	case *ast.CaseClause:
		_, isCall := child.(*ast.CallExpr) // the other cases are forms, rules or comparisons
		return isCall
	default:
		return false
	}
}

func (in *instrumenter) isConjunct(parent, child ast.Node) bool {
	call, ok := parent.(*ast.CallExpr)
	if !ok || child == call.Fun || call.Ellipsis.IsValid() {
		return false
	}
	name := in.text(call.Fun)
	return name == "logic.And" || name == "append" && in.text(call.Args[0]) == "conditions" && child != call.Args[0]
}

func (in *instrumenter) deletable(parent, child ast.Node) bool {
	switch parent.(type) {
	case *ast.BlockStmt, *ast.CaseClause:
	default:
		return false
	}
	switch child := child.(type) {
	case *ast.AssignStmt:
		return child.Tok != token.DEFINE
	case *ast.ExprStmt:
		return !strings.Contains(in.text(child), ".Spend(")
	case *ast.IncDecStmt:
		return true
	default:
		return false
	}
}

func (in *instrumenter) add(n ast.Node, change string) int {
	firstLine, _, _ := strings.Cut(in.text(n), "\n")
	in.mutants = append(in.mutants, mutant{in.fset.Position(n.Pos()), in.function + ": " + change + " " + firstLine})
	return len(in.mutants) - 1
}

func (in *instrumenter) insert(at token.Pos, text string) {
	in.insertions = append(in.insertions, insertion{in.fset.Position(at).Offset, text})
}

func (in *instrumenter) text(n ast.Node) string {
	return in.source[in.fset.Position(n.Pos()).Offset:in.fset.Position(n.End()).Offset]
}
