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
	"sync"

	"github.com/andybalholm/brotli"
)

// Engine is the WebAssembly module, compressed, with the glue of the Go release that compiled it.
type Engine struct {
	Gzip, Brotli, Glue []byte
}

func (e *Engine) files() map[string]*[]byte {
	return map[string]*[]byte{"kinfrail.wasm.gz": &e.Gzip, "kinfrail.wasm.br": &e.Brotli, "wasm_exec.js": &e.Glue}
}

// Compile builds the engine from the module's source in dir. quality is brotli's, from 0 to 11.
func Compile(ctx context.Context, goTool, dir string, quality int, ldflags string) (*Engine, error) {
	run := func(args ...string) (string, error) {
		cmd := exec.CommandContext(ctx, goTool, args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOOS=js", "GOARCH=wasm", "GOWORK=off")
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
	// Inlined, each element of a view is a closure of its own, which adds much to the download and nothing to its speed.
	if _, err := run("build", "-gcflags=maragu.dev/...=-l", "-gcflags=./web/...=-l",
		"-trimpath", "-buildvcs=false", "-ldflags=-s -w "+ldflags, "-o", target, "./wasm"); err != nil {
		return nil, err
	}
	root, err := run("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	module, err := os.ReadFile(target)
	if err != nil {
		return nil, err
	}
	e := &Engine{}
	var both sync.WaitGroup
	both.Go(func() { e.Gzip = gzipped(module) })
	both.Go(func() { e.Brotli = brotlied(module, quality) })
	both.Wait()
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

// finish writes to memory, which cannot fail.
func finish(w io.WriteCloser, data []byte) {
	_, _ = w.Write(data)
	_ = w.Close()
}
