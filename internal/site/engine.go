package site

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/andybalholm/brotli"

	"github.com/kinfrail/kinfrail/internal/site/trim"
	"github.com/kinfrail/kinfrail/web/manual"
)

// Engine is the WebAssembly module, compressed, with the glue of the Go release that compiled it.
type Engine struct {
	Gzip, Brotli, Glue []byte
}

func (e *Engine) files() map[string]*[]byte {
	return map[string]*[]byte{"kinfrail.wasm.gz": &e.Gzip, "kinfrail.wasm.br": &e.Brotli, "wasm_exec.js": &e.Glue}
}

// Build says how to compile the engine.
type Build struct {
	// Source is the module's folder.
	Source, LinkerFlags string
	// Quality is brotli's, from 0 to 11.
	Quality int
	// Earlier, if set, is a folder with an engine of the same quality, whose compression is reused if the module has not changed.
	Earlier string
}

// notInlined are the packages that are in no fit's inner loop. There, inlining only adds to the download.
var notInlined = []string{
	"maragu.dev/...", "./web/...", "./internal/...", "./estimators", "./estimators/spec", "./estimators/result",
	"./estimators/relative", "./estimators/shared", "./estimators/hierarchical", "./estimators/twins", "./estimators/multistate",
	"./estimators/cox", "./estimators/kinship", "./estimators/longevity",
	"./estimators/internal/declare", "./estimators/internal/report/...", "./estimators/internal/infer/inference",
	"./estimators/internal/engine/genetic", "./estimators/internal/engine/nested",
	"./estimators/internal/infer/maximise", "./estimators/internal/infer/constraint",
	"./estimators/describe", "./estimators/internal/rates", "./estimators/internal/fitting",
	"./estimators/internal/read/lifetable", "./estimators/internal/read/relationship", "./estimators/internal/read/codepage",
	"./estimators/internal/frame/derive/expression", "./estimators/internal/engine/pairs", "./estimators/internal/engine/excess",
	"net/url", "reflect", "text/...", "html/...", "golang.org/x/text/...",
	"gonum.org/v1/gonum/mat", "gonum.org/v1/gonum/lapack/...", "archive/zip", "encoding/json", "fmt",
}

// Compile builds the engine with the go on the PATH.
func Compile(ctx context.Context, b Build) (*Engine, error) {
	run := func(args ...string) (string, error) {
		cmd := exec.CommandContext(ctx, "go", args...)
		cmd.Dir, cmd.Env = b.Source, append(os.Environ(), "GOOS=js", "GOARCH=wasm", "GOWORK=off")
		var complaints bytes.Buffer
		cmd.Stderr = &complaints
		out, err := cmd.Output()
		if err != nil {
			return "", fmt.Errorf("go %s: %w\n%s", args[0], err, &complaints)
		}
		return strings.TrimSpace(string(out)), nil
	}
	scratch, err := os.MkdirTemp("", "kinfrail")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	target := filepath.Join(scratch, "kinfrail.wasm")
	args := []string{"build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w " + b.LinkerFlags, "-o", target}
	for _, pattern := range notInlined {
		args = append(args, "-gcflags="+pattern+"=-l")
	}
	if _, err := run(append(args, "./wasm")...); err != nil {
		return nil, err
	}
	environment, err := run("env", "GOVERSION", "GOROOT")
	if err != nil {
		return nil, err
	}
	release, root, _ := strings.Cut(environment, "\n")
	linked, err := os.ReadFile(target)
	if err != nil {
		return nil, err
	}
	module, err := trim.Module(linked, release)
	if err != nil {
		return nil, err
	}
	pages, err := manual.Sections(os.DirFS(b.Source))
	if err != nil {
		return nil, err
	}
	module = append(module, pages...)
	e := &Engine{Gzip: gzipped(module)}
	if earlier, err := readEngine(os.DirFS(b.Earlier)); err == nil && unpacksTo(earlier.Brotli, module) {
		e.Brotli = earlier.Brotli
	} else {
		e.Brotli = brotlied(module, b.Quality)
	}
	e.Glue, err = os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js"))
	return e, err
}

// Save writes the engine into a folder.
func (e *Engine) Save(dir string) error {
	err := os.MkdirAll(dir, 0o755)
	for name, data := range e.files() {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), *data, 0o644))
	}
	return err
}

func readEngine(dir fs.FS) (e *Engine, err error) {
	e = &Engine{}
	for name, data := range e.files() {
		if *data, err = fs.ReadFile(dir, name); err != nil {
			return nil, err
		}
	}
	return e, nil
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, 7) // the level is valid; higher ones take far longer for little
	finish(w, data)
	return out.Bytes()
}

func brotlied(data []byte, quality int) []byte {
	var out bytes.Buffer
	finish(brotli.NewWriterOptions(&out, brotli.WriterOptions{Quality: quality, LGWin: 24}), data)
	return out.Bytes()
}

func unpacksTo(packed, data []byte) bool {
	unpacked, err := io.ReadAll(brotli.NewReader(bytes.NewReader(packed)))
	return err == nil && bytes.Equal(unpacked, data)
}

// finish writes to memory, which cannot fail.
func finish(w io.WriteCloser, data []byte) {
	_, _ = w.Write(data)
	_ = w.Close()
}
