package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/strictjson"
)

// openFiles opens a command's inputs, and keeps the first error.
type openFiles struct {
	console *console
	opened  []*os.File
	err     error
}

// open gives no file for an empty path, and standard input for "-".
func (o *openFiles) open(path, field string) estimators.File {
	if path == "" || o.err != nil {
		return estimators.File{}
	}
	if path == "-" {
		return estimators.File{Name: "standard input", Reader: interruptible(o.console.ctx, o.console.in)}
	}
	file, err := await(o.console.ctx, func() (*os.File, error) { return os.Open(path) }) // a named pipe waits for its writer
	if err != nil {
		var cause *fs.PathError
		if errors.As(err, &cause) {
			err = cause.Err
		}
		o.err = refuse.Field("unreadable-file", field, "cannot open %q: %s.", say.Name(path), say.Error(err))
		return estimators.File{}
	}
	o.opened = append(o.opened, file)
	info, err := file.Stat()
	if err != nil || info.IsDir() {
		o.err = refuse.Field("unreadable-file", field, "%q is not a file.", say.Name(path))
		return estimators.File{}
	}
	return estimators.File{Name: filepath.Base(path), Reader: interruptible(o.console.ctx, file), Size: info.Size()}
}

func (o *openFiles) close() {
	for _, file := range o.opened {
		_ = file.Close() // it was only read
	}
}

// readDocument reads a small JSON file, and enough of a large one for its reader to refuse it.
func readDocument(c *console, path, field string) ([]byte, error) {
	return readUpTo(c, path, field, strictjson.MaxBytes)
}

func readUpTo(c *console, path, field string, limit int64) ([]byte, error) {
	if path == "" {
		return nil, refuse.Field("unreadable-file", field, "the name of the %s's file is empty.", say.Key(field))
	}
	files := &openFiles{console: c}
	defer files.close()
	file := files.open(path, field)
	if files.err != nil {
		return nil, files.err
	}
	return io.ReadAll(io.LimitReader(file.Reader, limit+1))
}

// oneStandardInput refuses to read standard input twice, as the second reader would find it empty.
func oneStandardInput(paths ...string) error {
	if first := slices.Index(paths, "-"); first >= 0 && slices.Contains(paths[first+1:], "-") {
		return refuse.Field("bad-flags", "", `only one file can be "-", standard input. Name the other.`)
	}
	return nil
}
