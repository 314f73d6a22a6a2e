package rules

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"testing"
)

var (
	models = []string{"describe", "relative", "shared", "hierarchical", "twins", "multistate", "cox", "kinship", "excess-longevity"}
	// aModel matches what holds a model or its name.
	aModel = regexp.MustCompile(`(?i)(^|\.)model(\.Name)?$|^(m|d|declaration)\.Name$`)
)

func TestNothingTestsAModelsName(t *testing.T) {
	inspect(t, func(f file, node ast.Node, fault func(ast.Expr, string)) {
		compared := func(a, b ast.Expr) {
			value := f.Types[b].Value
			named := value != nil && value.Kind() == constant.String && slices.Contains(models, constant.StringVal(value))
			if (named && aModel.MatchString(types.ExprString(a))) || (f.is(a, "estimators/internal/fitting.Model") && !f.Types[b].IsNil()) {
				fault(b, "ask the model's declaration for a trait, a role or an option")
			}
		}
		switch n := node.(type) {
		case *ast.BinaryExpr:
			if n.Op == token.EQL || n.Op == token.NEQ {
				compared(n.X, n.Y)
			}
		case *ast.SwitchStmt:
			for _, clause := range n.Body.List {
				for _, value := range clause.(*ast.CaseClause).List {
					if n.Tag != nil {
						compared(n.Tag, value)
					}
				}
			}
		}
	})
}

var (
	takesApart = regexp.MustCompile(`^strings\.(Cut|Has|Trim[PS][ru]|Contains|Index|LastIndex|Split|Replace|Fields)|\.(Match|Find)String`)
	prose      = regexp.MustCompile(`\.([XY]?Label|Title|Note|Message|Summary|Method|Reason)\b($|[^(])`)
)

func TestNothingParsesALabelOrASentence(t *testing.T) {
	inspect(t, func(f file, node ast.Node, fault func(ast.Expr, string)) {
		// The results of earlier releases hold some facts only in their words.
		call, ok := node.(*ast.CallExpr)
		if !ok || f.in("internal/upgrade/", "estimators/internal/fittest/") || !takesApart.MatchString(types.ExprString(call.Fun)) {
			return
		}
		for _, argument := range call.Args {
			if types.Identical(f.TypeOf(argument), types.Typ[types.String]) && prose.MatchString(types.ExprString(argument)) {
				fault(argument, "keep this fact in a field of its own")
			}
		}
	})
}
