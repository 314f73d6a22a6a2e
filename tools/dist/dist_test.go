package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

var (
	content = files{"kinfrail": []byte("program"), "LICENSE": []byte("MIT"), "docs/spec.md": []byte("keys")}
	date    = time.Date(2026, 1, 2, 3, 4, 6, 0, time.UTC)
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAZipHoldsItsFilesAndIsAlwaysTheSame(t *testing.T) {
	data := must(content.zip("k", date))
	got := must(readFiles(must(zip.NewReader(bytes.NewReader(data), int64(len(data))))))
	if diff := cmp.Diff(files{
		"k/kinfrail": content["kinfrail"], "k/LICENSE": content["LICENSE"], "k/docs/spec.md": content["docs/spec.md"],
	}, got); diff != "" {
		t.Error(diff)
	}
	for range 10 {
		if !bytes.Equal(data, must(content.zip("k", date))) {
			t.Fatal("the bytes differ")
		}
	}
}

func TestATarHasAFixedOrderDateAndOwner(t *testing.T) {
	r := tar.NewReader(must(gzip.NewReader(bytes.NewReader(must(content.tarGzip("k", date))))))
	for _, want := range []tar.Header{
		{Name: "k/LICENSE", Mode: 0o644}, {Name: "k/docs/spec.md", Mode: 0o644}, {Name: "k/kinfrail", Mode: 0o755},
	} {
		if h := must(r.Next()); h.Name != want.Name || h.Mode != want.Mode || !h.ModTime.Equal(date) || h.Uid != 0 || h.Uname != "" {
			t.Errorf("got %+v, want %s", h, want.Name)
		}
	}
}

func TestEveryShippedModuleIsCredited(t *testing.T) {
	texts, table := string(must(notices("../.."))), string(must(os.ReadFile("../../THIRD-PARTY.md")))
	modules := must(shipped())
	if len(modules) == 0 || !strings.Contains(texts, "idiomorph") {
		t.Errorf("%d modules in %.200s", len(modules), texts)
	}
	for name := range modules {
		if path, _, _ := strings.Cut(name, " "); !strings.Contains(table, "`"+path+"`") || !strings.Contains(texts, name+": ") {
			t.Errorf("add %s to THIRD-PARTY.md", path)
		}
	}
}
