package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"time"
)

// files maps a path with slashes to its content. Its archives hold nothing of
// the machine: the order, the modes, the owner and the date are fixed.
type files map[string][]byte

func readFiles(dir fs.FS) (files, error) {
	all := files{}
	return all, fs.WalkDir(dir, ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			all[path], err = fs.ReadFile(dir, path)
		}
		return err
	})
}

func (f files) names() []string { return slices.Sorted(maps.Keys(f)) }

func mode(name string) fs.FileMode {
	if name == "kinfrail" || name == "kinfrail.exe" {
		return 0o755
	}
	return 0o644
}

func (f files) tarGzip(folder string, date time.Time) ([]byte, error) {
	var out bytes.Buffer
	packed := gzip.NewWriter(&out)
	w := tar.NewWriter(packed)
	for _, name := range f.names() {
		if err := w.WriteHeader(&tar.Header{
			Name: folder + "/" + name, Size: int64(len(f[name])), Mode: int64(mode(name)), ModTime: date,
		}); err != nil {
			return nil, err
		}
		if _, err := w.Write(f[name]); err != nil {
			return nil, err
		}
	}
	err := errors.Join(w.Close(), packed.Close())
	return out.Bytes(), err
}

func (f files) zip(folder string, date time.Time) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range f.names() {
		header := &zip.FileHeader{Name: folder + "/" + name, Method: zip.Deflate, Modified: date}
		header.SetMode(mode(name))
		entry, err := w.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if _, err := entry.Write(f[name]); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return out.Bytes(), err
}
