// Command dist builds what a release ships into the folder dist: an archive
// for each target (such as linux/amd64), the site, the offline file and their
// checksums. It runs from the root of a git checkout.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/kinfrail/kinfrail/internal/version"
)

const (
	module      = "github.com/kinfrail/kinfrail"
	noticesName = "THIRD-PARTY-LICENCES.txt"
)

// pinned overrides the settings by which one builder's bytes could differ from another's.
var pinned = []string{
	"CGO_ENABLED=0", "GOFLAGS=-mod=readonly", "GOWORK=off", "GOAMD64=v1", "GOARM64=v8.0", "GOWASM=", "GOEXPERIMENT=", "GOFIPS140=off",
}

type release struct {
	version string
	// date is the commit's, and is given to every file in an archive.
	date    time.Time
	scratch string
	// common is in every archive of the program.
	common files
	out    files
}

func main() {
	name := flag.String("version", "", "the release's version; the default names the commit")
	quality := flag.Int("quality", 11, "brotli's quality for the engine")
	flag.Parse()
	log.SetFlags(0)
	if err := build(*name, *quality, flag.Args()); err != nil {
		log.Fatal("dist: ", err)
	}
}

func build(name string, quality int, targets []string) (err error) {
	r := &release{version: name, out: files{}}
	if err := r.readCommit(); err != nil {
		return err
	}
	if r.scratch, err = os.MkdirTemp("", "kinfrail-dist"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(r.scratch) }()
	if err := r.gather(quality); err != nil {
		return err
	}
	log.Print("the engine and the site")
	if _, err := command(nil, "go", "run", "./internal/site/pack", "-quality", strconv.Itoa(quality), "-ldflags", r.naming()); err != nil {
		return err
	}
	if err := r.site(); err != nil {
		return err
	}
	for _, target := range targets {
		log.Print(target)
		if err := r.program(target); err != nil {
			return err
		}
	}
	return r.write()
}

func (r *release) readCommit() error {
	head, err := command(nil, "git", "log", "-1", "--no-show-signature", "--format=%H %ct")
	changes, statusErr := command(nil, "git", "status", "--porcelain")
	if err := errors.Join(err, statusErr); err != nil {
		return err
	}
	var commit string
	var seconds int64
	if _, err := fmt.Sscan(head, &commit, &seconds); err != nil {
		return err
	}
	r.date = time.Unix(seconds, 0).UTC()
	if r.version == "" {
		r.version = version.String() + "+" + commit[:12]
	}
	if changes != "" {
		r.version += ".modified"
		log.Print("The checkout differs from its commit, so no one else can repeat this build.")
	}
	r.common = files{"BUILD.txt": fmt.Appendf(nil, "kinfrail %s\ncommit %s\n%s\n", r.version, commit, runtime.Version())}
	return nil
}

// gather reads the documents and the licences.
func (r *release) gather(quality int) error {
	r.common["BUILD.txt"] = fmt.Appendf(r.common["BUILD.txt"], "make dist VERSION=%s DIST_QUALITY=%d\n", r.version, quality)
	names, err := command(nil, "git", "ls-files", "-z", "README.md", "LICENSE", "CITATION.cff", "THIRD-PARTY.md", "docs")
	if err != nil {
		return err
	}
	for name := range strings.SplitSeq(strings.TrimSuffix(names, "\x00"), "\x00") {
		if r.common[name], err = os.ReadFile(name); err != nil {
			return err
		}
	}
	r.common[noticesName], err = notices(".")
	r.out[noticesName], r.out["BUILD.txt"] = r.common[noticesName], r.common["BUILD.txt"]
	return err
}

func (r *release) naming() string { return "-X " + module + "/internal/version.release=" + r.version }

// compile builds the program for a target, with the site inside it, and gives its path.
func (r *release) compile(target string) (string, error) {
	path := filepath.Join(r.scratch, target, "kinfrail")
	if strings.HasPrefix(target, "windows/") {
		path += ".exe"
	}
	_, err := command(platform(target), "go", "build", "-tags", "site", "-trimpath",
		"-buildvcs=false", "-ldflags", "-s -w "+r.naming(), "-o", path, "./cmd/kinfrail")
	return path, err
}

func (r *release) program(target string) error {
	path, err := r.compile(target)
	if err != nil {
		return err
	}
	content := maps.Clone(r.common)
	if content[filepath.Base(path)], err = os.ReadFile(path); err != nil {
		return err
	}
	name := "kinfrail-" + r.version + "-" + strings.NewReplacer("darwin", "macos", "/", "-").Replace(target)
	if strings.HasPrefix(target, "windows/") {
		r.out[name+".zip"], err = content.zip(name, r.date)
	} else {
		r.out[name+".tar.gz"], err = content.tarGzip(name, r.date)
	}
	return err
}

// site has the program itself export the site and the offline file.
func (r *release) site() error {
	program, err := r.compile(runtime.GOOS + "/" + runtime.GOARCH)
	if err != nil {
		return err
	}
	name := "kinfrail-" + r.version
	for _, target := range []string{"site", "offline.html"} {
		if _, err := command(nil, program, "export", filepath.Join(r.scratch, target)); err != nil {
			return err
		}
	}
	if r.out[name+"-offline.html"], err = os.ReadFile(filepath.Join(r.scratch, "offline.html")); err != nil {
		return err
	}
	content, err := readFiles(os.DirFS(filepath.Join(r.scratch, "site")))
	if err != nil {
		return err
	}
	content["LICENSE"], content[noticesName] = r.common["LICENSE"], r.common[noticesName]
	r.out[name+"-site.zip"], err = content.zip(name+"-site", r.date)
	return err
}

// write replaces the folder dist. The checksums are in the form that sha256sum -c reads.
func (r *release) write() error {
	var sums []byte
	for _, name := range r.out.names() {
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(r.out[name]), name)
	}
	r.out["SHA256SUMS"] = sums
	err := errors.Join(os.RemoveAll("dist"), os.Mkdir("dist", 0o755))
	for name, data := range r.out {
		err = errors.Join(err, os.WriteFile(filepath.Join("dist", name), data, 0o644))
	}
	if err == nil {
		fmt.Printf("%s", sums)
	}
	return err
}

func platform(target string) []string {
	system, processor, _ := strings.Cut(target, "/")
	return []string{"GOOS=" + system, "GOARCH=" + processor}
}

func command(env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	var complaints bytes.Buffer
	cmd.Env, cmd.Stderr = slices.Concat(os.Environ(), pinned, env), &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w\n%s", program, args[0], err, &complaints)
	}
	return strings.TrimSpace(string(out)), nil
}
