// Package rules holds the source to the rules of its design that the compiler cannot check.
package rules

import (
	"bytes"
	"encoding/json"
	"flag"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

const module = "github.com/kinfrail/kinfrail/"

var (
	root     = flag.String("root", "../..", "the module's folder")
	packages = flag.String("packages", "./...", "the packages to check")
)

// file is a source file with its types. Its path is from the module's folder.
type file struct {
	*ast.File
	*types.Info
	path string
	set  *token.FileSet
}

type listed struct {
	ImportPath, Dir, Export string
	GoFiles                 []string
	DepOnly                 bool
}

var source = sync.OnceValues(func() (files []file, err error) {
	arguments := append([]string{"list", "-export", "-deps", "-json=ImportPath,Dir,Export,GoFiles,DepOnly"}, strings.Fields(*packages)...)
	command := exec.Command("go", arguments...)
	command.Dir, command.Stderr = *root, os.Stderr
	text, err := command.Output()
	if err != nil {
		return nil, err
	}
	set, exports := token.NewFileSet(), map[string]string{}
	config := types.Config{Importer: importer.ForCompiler(set, "gc",
		func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })}
	for decoder := json.NewDecoder(bytes.NewReader(text)); decoder.More(); {
		var p listed
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		if exports[p.ImportPath] = p.Export; p.DepOnly {
			continue
		}
		info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}
		var trees []*ast.File
		for _, name := range p.GoFiles {
			tree, err := parser.ParseFile(set, filepath.Join(p.Dir, name), nil, 0)
			if err != nil {
				return nil, err
			}
			trees = append(trees, tree)
			files = append(files, file{tree, info, strings.TrimPrefix(p.ImportPath, module) + "/" + name, set})
		}
		if _, err := config.Check(p.ImportPath, set, trees, info); err != nil {
			return nil, err
		}
	}
	return files, nil
})

// inspect shows a rule each node of the source outside tests. It fails on each fault that the rule names.
func inspect(t *testing.T, rule func(f file, node ast.Node, fault func(at ast.Expr, why string))) {
	files, err := source()
	if err != nil || len(files) == 0 {
		t.Fatal("no source", err)
	}
	for _, f := range files {
		ast.Inspect(f.File, func(node ast.Node) bool {
			rule(f, node, func(at ast.Expr, why string) {
				t.Errorf("%s:%d: %s: %.70s", f.path, f.set.Position(at.Pos()).Line, why, types.ExprString(at))
			})
			return true
		})
	}
}

func (f file) isConstant(e ast.Expr) bool { return f.Types[e].Value != nil }

// is says whether an expression has a type of the module, such as "estimators/result.Message", or points to one.
func (f file) is(e ast.Expr, name string) bool {
	t := f.TypeOf(e)
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	return t != nil && types.Unalias(t).String() == module+name
}

func (f file) in(folders ...string) bool {
	for _, folder := range folders {
		if strings.HasPrefix(f.path, folder) {
			return true
		}
	}
	return false
}
