package site

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
)

// quickQuality is the brotli quality for someone who is waiting for their page.
const quickQuality = 5

// embedded is set in a binary from "make build".
var embedded fs.FS

var errNoPage = errors.New(`this binary was built without the page, and cannot find Go and its own source to build it. ` +
	`Run "make build" in a checkout and use bin/kinfrail, or use a release archive`)

// FindEngine gives the engine inside the binary. A binary without one builds
// it with Go, says so on log, and keeps it if its source is a fixed version.
func FindEngine(ctx context.Context, log io.Writer) (*Engine, error) {
	if embedded != nil {
		return readEngine(embedded)
	}
	var module debug.Module
	if info, ok := debug.ReadBuildInfo(); ok {
		module = info.Main
	}
	cache := ""
	if dir, err := os.UserCacheDir(); err == nil && module.Sum != "" {
		cache = filepath.Join(dir, "kinfrail", fmt.Sprintf("%.8x", sha256.Sum256([]byte(module.Sum+runtime.Version()))))
		if e, err := readEngine(os.DirFS(cache)); err == nil {
			return e, nil
		}
	}
	if _, err := exec.LookPath("go"); err != nil {
		return nil, errNoPage
	}
	source := sourceDir(ctx, module)
	if source == "" {
		return nil, errNoPage
	}
	_, _ = fmt.Fprintln(log, `This binary has no page inside, as one from "make build" has. Building it with Go, which may take a minute.`)
	e, err := Compile(ctx, Build{Source: source, Quality: quickQuality})
	if err == nil && cache != "" {
		// The rename keeps a half-written engine from being found. Without a cache the page still works.
		draft := fmt.Sprint(cache, ".", os.Getpid())
		if e.Save(draft) != nil || os.Rename(draft, cache) != nil {
			_ = os.RemoveAll(draft)
		}
	}
	return e, err
}

// sourceDir finds the source that this binary was compiled from, or gives "".
func sourceDir(ctx context.Context, module debug.Module) string {
	_, file, _, _ := runtime.Caller(0)
	dir := filepath.Join(filepath.Dir(file), "..", "..")
	if _, err := os.Stat(filepath.Join(dir, "wasm", "main.go")); err == nil && filepath.IsAbs(dir) {
		return dir
	}
	if module.Sum == "" {
		return ""
	}
	inCache := func(args ...string) string {
		cmd := exec.CommandContext(ctx, "go", append(args, module.Path+"@"+module.Version)...)
		cmd.Dir = os.TempDir()
		out, _ := cmd.Output() // a failure gives no folder
		return strings.TrimSpace(string(out))
	}
	inCache("mod", "download")
	return inCache("list", "-m", "-f", "{{.Dir}}")
}
