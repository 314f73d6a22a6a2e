//go:build unix

package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/kinfrail/kinfrail/internal/site"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeSpec(t *testing.T, path string) outcome {
	t.Helper()
	return runWith(t, "", "simulate", "--preset", "pedigree", "--list", "--spec-out", path)
}

func TestASpecReplacesOnlyASpec(t *testing.T) {
	for old, isReplaced := range map[string]bool{
		"time,dead\n1,1\n": false, `{"kinfrail":1,"model":"cox","converged":true}`: false, "{}": false,
		"": true, `{"kinfrail":1,"model":"twins"}`: true,
	} {
		path := scratchFile(t, "old.json", old)
		o := writeSpec(t, path)
		if (contentOf(t, path) != old) != isReplaced || strings.Contains(o.err, "is not a spec") == isReplaced {
			t.Errorf("over %q: %s", old, o.err)
		}
	}
}

func TestAReportReplacesNoInputUnderAnyName(t *testing.T) {
	rows := contentOf(t, kidneyFile)
	data := scratchFile(t, "data.html", rows)
	hard, soft := data+".hard.html", data+".soft.html"
	must(t, os.Link(data, hard))
	must(t, os.Symlink(data, soft))
	for _, report := range []string{data, hard, soft} {
		for _, args := range [][]string{
			fitKidney(data), fitKidney(kidneyFile, "--pedigree", data), {"show", data}, {"predict", "-", "--question", data},
			{"study", "--merge", data}, {"study", "--preset", "pedigree", "--records", data},
		} {
			if o := runWith(t, "", append(args, "--report", report)...); !strings.Contains(o.err, "a file that this command reads") {
				t.Errorf("%v: %s", args, o.err)
			}
		}
	}
	in, err := os.Open(data)
	must(t, err)
	status := run(&console{ctx: t.Context(), in: in, out: io.Discard, err: io.Discard}, fitKidney("-", "--report", data))
	must(t, in.Close())
	if status != exitRefused || contentOf(t, data) != rows {
		t.Errorf("with the data on standard input, the status is %d", status)
	}
}

func TestAWriteKeepsLinksAndPermissions(t *testing.T) {
	path := scratchFile(t, "spec.json", "")
	folder := filepath.Dir(path)
	must(t, os.Chmod(path, 0o660))
	for _, target := range []string{"spec.json", "absent.json"} {
		link := filepath.Join(folder, "to-"+target)
		must(t, os.Symlink(target, link))
		writeSpec(t, link).done(t)
		if _, err := os.Readlink(link); err != nil || !strings.Contains(contentOf(t, filepath.Join(folder, target)), `"model"`) {
			t.Errorf("the link to %s was not followed: %v", target, err)
		}
	}
	info, err := os.Stat(path)
	must(t, err)
	if left, _ := os.ReadDir(folder); info.Mode().Perm() != 0o660 || len(left) != 4 {
		t.Errorf("the mode is %v, and the folder holds %v", info.Mode(), left)
	}
}

// A limit on the size of files stands in for a full disk.
func TestAFailedReportLeavesTheOldOne(t *testing.T) {
	path := scratchFile(t, "fit.html", "the old report")
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1000, Max: limit.Max}))
	err := outputFile{path: path}.write(&console{ctx: t.Context()}, make([]byte, 2000))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	if left, _ := os.ReadDir(filepath.Dir(path)); err == nil || contentOf(t, path) != "the old report" || len(left) != 1 {
		t.Errorf("after the error %v, the folder holds %v", err, left)
	}
}

func TestASpecGoesDownAPipe(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(pipe, 0o600))
	reader, err := os.OpenFile(pipe, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	writeSpec(t, pipe).done(t)
	got, _ := io.ReadAll(reader)
	must(t, reader.Close())
	if !strings.Contains(string(got), `"model"`) {
		t.Errorf("the pipe gave %q", got)
	}
}

// silentInput is interrupted while it is read, and gives nothing until the test ends.
type silentInput struct {
	interrupt func()
	test      context.Context
}

func (s silentInput) Read([]byte) (int, error) {
	s.interrupt()
	<-s.test.Done()
	return 0, io.EOF
}

func TestAnInterruptEndsTheWaitForStandardInput(t *testing.T) {
	for _, args := range [][]string{
		fitKidney("-"), {"fit", kidneyFile, "--spec", "-"}, {"suggest", "-"}, {"show", "-"}, {"predict", "-"}, {"study", "--merge", "-"},
	} {
		ctx, interrupt := context.WithCancel(t.Context())
		var said strings.Builder
		status := run(&console{ctx: ctx, in: silentInput{interrupt, t.Context()}, out: &said, err: &said}, args)
		if status != exitFailed || said.String() != "kinfrail: interrupted\n" {
			t.Errorf("%v: status %d, %s", args, status, said.String())
		}
	}
}

func TestAnExportReplacesOnlyItsOwnPage(t *testing.T) {
	c, engine := &console{ctx: t.Context()}, &site.Engine{Glue: []byte("// glue")}
	index := scratchFile(t, site.Index, "my own page")
	for target, write := range map[string]func(*exportCommand, *console, *site.Engine, []site.Example) error{
		filepath.Dir(index): (*exportCommand).writeStatic, index: (*exportCommand).writeOffline,
	} {
		err := write(&exportCommand{Target: target}, c, engine, nil)
		if left, _ := os.ReadDir(filepath.Dir(index)); err == nil || len(left) != 1 || contentOf(t, index) != "my own page" {
			t.Errorf("after the error %v, the folder holds %v", err, left)
		}
		fresh := &exportCommand{Target: filepath.Join(t.TempDir(), "new", filepath.Base(target))}
		must(t, write(fresh, c, engine, nil))
		must(t, write(fresh, c, engine, nil))
	}
}
