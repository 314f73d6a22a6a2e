//go:build site && unix

package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// These tests install the program as a user does, from a copy of the checkout that is gone before the program runs.
// They use no network. Both build with -trimpath, so Go's build cache spares them most of the compiling.

func run(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, out)
	}
	return string(out)
}

// copyOfCheckout commits the files of the checkout, as they are now, to a new repository with the tag v0.0.1.
func copyOfCheckout(t *testing.T) string {
	t.Helper()
	if _, err := os.Stat("../../.git"); err != nil || testing.Short() {
		t.Skip("this needs a git checkout, and some time")
	}
	repository := filepath.Join(t.TempDir(), "kinfrail")
	names := run(t, "../..", nil, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
	for name := range strings.SplitSeq(strings.TrimSuffix(names, "\x00"), "\x00") {
		data, err := os.ReadFile(filepath.Join("../..", name))
		if os.IsNotExist(err) { // deleted, and not yet committed
			continue
		}
		path := filepath.Join(repository, name)
		check(t, err, os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, data, 0o644))
	}
	plainGit := []string{"GIT_CONFIG_GLOBAL=" + os.DevNull}
	for _, args := range []string{"init", "add .", "-c user.name=test -c user.email=test@example.org commit -m copy", "tag v0.0.1"} {
		run(t, repository, plainGit, "git", strings.Fields(args)...)
	}
	return repository
}

func check(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// tryOut fits a model and exports the page, in an empty folder.
func tryOut(t *testing.T, program string, env []string) {
	t.Helper()
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "kidney.csv"), must(os.ReadFile("../../testdata/kidney.csv")), 0o644))
	fit := run(t, dir, env, program, strings.Fields("fit kidney.csv --model cox --time time --event status --covariates age")...)
	if !strings.Contains(fit, "58 events") {
		t.Errorf("the fit gave %s", fit)
	}
	run(t, dir, env, program, "export", "page.html")
	const smallestEngine = 2 << 20
	if page := must(os.ReadFile(filepath.Join(dir, "page.html"))); len(page) < smallestEngine {
		t.Errorf("the page has %d bytes, too few to hold the engine", len(page))
	}
}

func TestGoInstallFromAGitURLNeedsNoClone(t *testing.T) {
	repository, home := copyOfCheckout(t), t.TempDir()
	goEnv := func(key string) string { return strings.TrimSpace(run(t, ".", nil, "go", "env", key)) }
	env := []string{
		// The module comes from the copy, and its dependencies from those that Go has already downloaded.
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + repository + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
		"GIT_ALLOW_PROTOCOL=file", "GONOPROXY=" + module, "GOSUMDB=off", "GOPROXY=file://" + goEnv("GOMODCACHE") + "/cache/download",
		"GOMODCACHE=" + home + "/modules", "GOBIN=" + home, "XDG_CACHE_HOME=" + home + "/cache", "GOCACHE=" + goEnv("GOCACHE"),
		"GOFLAGS=-modcacherw -trimpath", "CGO_ENABLED=0", "GOWORK=off",
	}
	run(t, home, env, "go", "install", module+"/cmd/kinfrail@v0.0.1")
	check(t, os.RemoveAll(repository))
	program := filepath.Join(home, "kinfrail")
	tryOut(t, program, env)
	tryOut(t, program, append(env, "PATH=")) // the page is kept, so Go is needed only once
}

func TestAnArchiveNeedsNeitherGoNorAClone(t *testing.T) {
	repository, home := copyOfCheckout(t), t.TempDir()
	run(t, repository, nil, "make", "dist", "VERSION=0.0.1", "DIST_QUALITY=1", "DIST_TARGETS="+runtime.GOOS+"/"+runtime.GOARCH)
	archives := must(filepath.Glob(filepath.Join(repository, "dist", "*.tar.gz")))
	if len(archives) != 1 {
		t.Fatalf("the archives are %v", archives)
	}
	name := filepath.Base(archives[0])
	sum := fmt.Sprintf("%x  %s\n", sha256.Sum256(must(os.ReadFile(archives[0]))), name)
	if sums := must(os.ReadFile(filepath.Join(repository, "dist", "SHA256SUMS"))); !strings.Contains(string(sums), sum) {
		t.Errorf("%s is not among the checksums:\n%s", sum, sums)
	}
	run(t, home, nil, "tar", "-xzf", archives[0])
	check(t, os.RemoveAll(repository))
	program := filepath.Join(home, strings.TrimSuffix(name, ".tar.gz"), "kinfrail")
	if version := run(t, home, nil, program, "--version"); !strings.Contains(version, "0.0.1") {
		t.Errorf("the version is %s", version)
	}
	tryOut(t, program, []string{"PATH="})
}
