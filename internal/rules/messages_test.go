package rules

import (
	"go/ast"
	"go/types"
	"regexp"
	"strings"
	"testing"
)

// formatAt gives the place of the format among the arguments of a function of ours that makes a message, or −1.
func (f file) formatAt(call *ast.CallExpr) int {
	signature, ok := f.TypeOf(call.Fun).(*types.Signature)
	if !ok || !signature.Variadic() || signature.Params().Len() < 2 {
		return -1
	}
	at := signature.Params().Len() - 2
	if format := signature.Params().At(at); format.Name() != "format" || !strings.HasPrefix(format.Pkg().Path(), module) {
		return -1
	}
	return at
}

func TestEveryMessageIsATemplateWithTypedArguments(t *testing.T) {
	inspect(t, func(f file, node ast.Node, fault func(ast.Expr, string)) {
		call, ok := node.(*ast.CallExpr)
		if !ok || f.formatAt(call) < 0 {
			return
		}
		format, arguments := call.Args[f.formatAt(call)], call.Args[f.formatAt(call)+1:]
		if !f.isConstant(format) && types.ExprString(format) != "format" {
			fault(format, "the words of a message must be constant")
		}
		for _, argument := range arguments {
			passedOn := call.Ellipsis.IsValid() && types.ExprString(argument) == "args"
			if !passedOn && !f.isConstant(argument) && !f.is(argument, "estimators/result.Message") {
				fault(argument, "give this argument its kind, from package say")
			}
		}
	})
}

var (
	wrapsText = regexp.MustCompile(`^say\.(Name|Key|Setting|Group|ID|Cell)$`)
	makesText = regexp.MustCompile(`fmt\.Sprint|words\.[A-Z]|strings\.Join\(`)
)

func TestNoSentenceIsPassedOffAsOneArgument(t *testing.T) {
	inspect(t, func(f file, node ast.Node, fault func(ast.Expr, string)) {
		call, ok := node.(*ast.CallExpr)
		if !ok {
			return
		}
		name := types.ExprString(call.Fun)
		if wrapsText.MatchString(name) && makesText.MatchString(types.ExprString(call.Args[0])) {
			fault(call, "make this with say.Text, say.List or say.Join")
		}
		for _, cell := range call.Args {
			if name == "report.AddRow" && !f.isConstant(cell) && types.Identical(f.TypeOf(cell), types.Typ[types.String]) {
				fault(cell, "give this cell its kind, from package say")
			}
		}
	})
}

func TestTextIsWrittenOnlyFromItsParts(t *testing.T) {
	written := func(f file, owner ast.Expr, field string) bool {
		switch field {
		case "Message":
			return f.is(owner, "estimators/result.Warning") || f.is(owner, "estimators/result.Refusal")
		case "Note": // an explorer has no data
			isShown := f.is(owner, "estimators/result.Curve") || f.is(owner, "estimators/result.Table")
			return isShown && f.in("estimators/") && !strings.HasSuffix(f.path, "/explore.go")
		}
		return false
	}
	inspect(t, func(f file, node ast.Node, fault func(ast.Expr, string)) {
		if f.in("internal/say/", "internal/refuse/", "estimators/internal/report/findings.go") {
			return
		}
		switch n := node.(type) {
		case *ast.CompositeLit:
			for _, element := range n.Elts {
				if pair, ok := element.(*ast.KeyValueExpr); ok && written(f, n, types.ExprString(pair.Key)) {
					fault(pair.Key, "set its parts instead")
				}
			}
		case *ast.AssignStmt:
			for _, left := range n.Lhs {
				if field, ok := left.(*ast.SelectorExpr); ok && written(f, field.X, field.Sel.Name) {
					fault(left, "set its parts instead")
				}
			}
		}
	})
}
