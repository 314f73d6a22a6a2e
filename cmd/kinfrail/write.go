package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// outputFile is a file that a command writes.
type outputFile struct {
	// field is the flag that names it.
	path, field string
	// inputs are the paths that the command reads.
	inputs []string
	// isOfKind, if set, says whether an existing file may be replaced. kind names such a file.
	isOfKind func(old io.Reader) bool
	kind     say.Message
}

// check refuses to replace one of the command's inputs under any name, or a file of another kind.
func (o outputFile) check(c *console) error {
	old, err := os.Stat(o.path)
	if err != nil || !old.Mode().IsRegular() {
		return nil // nothing can be lost, and a write says what else is wrong
	}
	name := say.Name(o.path)
	for _, path := range o.inputs {
		if input, err := os.Stat(path); (path == "-" && isFile(c.in, old)) || (err == nil && os.SameFile(input, old)) {
			return refuse.Field("would-overwrite", o.field, "%q is a file that this command reads. Write to another.", name)
		}
	}
	if c.streamTo(old) != nil {
		if named, err := os.Lstat(o.path); err == nil && named.Mode().IsRegular() { // and not a link such as /dev/stdout
			return refuse.Field("would-overwrite", o.field, "%q also takes what this command prints. Write to another file.", name)
		}
		return nil
	}
	if o.isOfKind == nil || old.Size() == 0 {
		return nil
	}
	file, err := os.Open(o.path)
	if err != nil {
		return o.unwritable(err)
	}
	defer func() { _ = file.Close() }() // it was only read
	if !o.isOfKind(file) {
		return refuse.Field("would-overwrite", o.field, "%q exists and is not %s. Remove it, or write to another place.", name, o.kind)
	}
	return nil
}

// write gives the file its whole new contents, or leaves it as it was.
func (o outputFile) write(c *console, data []byte) error {
	if err := o.check(c); err != nil {
		return err
	}
	old, err := os.Stat(o.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = replace(o.path, data, nil)
	case err != nil:
	case c.streamTo(old) != nil:
		_, err = c.streamTo(old).Write(data)
	case old.Mode().IsRegular():
		err = replace(o.path, data, old)
	default: // a device or a pipe
		_, err = await(c.ctx, func() (any, error) { return nil, os.WriteFile(o.path, data, 0o666) })
	}
	if err != nil {
		return o.unwritable(err)
	}
	return nil
}

func (o outputFile) unwritable(err error) error {
	return fmt.Errorf("cannot write %q: %w", o.path, cmp.Or(errors.Unwrap(err), err)) // the inner error names no draft
}

// streamTo gives standard output or standard error if it goes to a file, or nil.
func (c *console) streamTo(file fs.FileInfo) io.Writer {
	for _, stream := range []io.Writer{c.out, c.err} {
		if isFile(stream, file) {
			return stream
		}
	}
	return nil
}

func isFile(stream any, file fs.FileInfo) bool {
	opened, ok := stream.(*os.File)
	if !ok {
		return false
	}
	info, err := opened.Stat()
	return err == nil && os.SameFile(info, file)
}

// replace writes beside a file and then renames. It keeps the permissions of the old file, which may be nil.
func replace(path string, data []byte, old fs.FileInfo) error {
	path = behindLinks(path)
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
		probe, err := os.OpenFile(path, os.O_WRONLY, 0) // a rename alone would replace a read-only file
		if err != nil {
			return err
		}
		_ = probe.Close() // nothing was written
	}
	folder, _ := filepath.Split(path)
	draft, err := os.OpenFile(folder+".kinfrail-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	if old != nil {
		_ = draft.Chmod(mode) // it undoes the umask, on a disk that has permissions
	}
	_, err = draft.Write(data)
	if err = cmp.Or(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return err
}

// behindLinks follows symbolic links to their file, which need not exist. It cleans no path, since ".." may follow a link.
func behindLinks(path string) string {
	const mostLinks = 255
	for range mostLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if folder, _ := filepath.Split(path); !filepath.IsAbs(target) {
			target = folder + target
		}
		path = target
	}
	return path
}
