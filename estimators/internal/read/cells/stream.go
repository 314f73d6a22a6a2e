package cells

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"runtime"

	"github.com/kinfrail/kinfrail/estimators/internal/read/spss"
	"github.com/kinfrail/kinfrail/estimators/internal/read/stata"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// kind is what a file's first bytes show it to be.
type kind int

const (
	textFile kind = iota
	zipFile
	stataFile
	spssFile
)

// stream counts and hashes a file's own bytes as they are read.
type stream struct {
	ctx    context.Context
	source Source
	read   int64
	packed bool
	kind   kind
	// hash is nil where no sum will be asked for.
	hash hash.Hash
	// Blocks go round between the reader and a goroutine that hashes them.
	full, spare chan []byte
	hashed      chan struct{}
}

func newStream(ctx context.Context, src Source) *stream {
	s := &stream{ctx: ctx, source: src}
	if src.SHA256 != "" {
		return s
	}
	s.hash = sha256.New()
	if runtime.GOMAXPROCS(0) == 1 {
		return s
	}
	const blocks = 4
	full := make(chan []byte, blocks)
	s.full, s.spare, s.hashed = full, make(chan []byte, blocks), make(chan struct{})
	for range blocks {
		s.spare <- nil
	}
	go func() {
		defer close(s.hashed)
		for block := range full {
			s.hash.Write(block)
			s.spare <- block
		}
	}()
	return s
}

func (s *stream) Read(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := s.source.Reader.Read(p[:min(len(p), blockBytes)])
	if s.full != nil {
		s.full <- append((<-s.spare)[:0], p[:n]...)
	} else if s.hash != nil {
		s.hash.Write(p[:n])
	}
	s.read += int64(n)
	if s.source.Progress != nil {
		s.source.Progress(int(s.read), int(s.source.Size))
	}
	if s.read > MaxBytes {
		return n, tooLarge(s.source)
	}
	return n, err
}

func (s *stream) close() {
	if s.full != nil {
		close(s.full)
		<-s.hashed
		s.full = nil
	}
}

func (s *stream) sum() (string, error) {
	_, err := io.Copy(io.Discard, s)
	s.close()
	if s.source.SHA256 != "" {
		return s.source.SHA256, unreadable(s.source, err)
	}
	return hex.EncodeToString(s.hash.Sum(nil)), unreadable(s.source, err)
}

func tooLarge(src Source) error {
	return refuse.Field("too-large", src.Role, "the file is larger than the limit of %d GB, once unpacked. "+
		"Export only the columns that the fit needs.", MaxBytes>>30)
}

// isFailure says that an error is one of reading: neither a refusal already, nor the end of the context.
func isFailure(err error) bool {
	return err != nil && refuse.Of(err) == nil && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded)
}

// unreadable turns a failure to read or unpack into a refusal.
func unreadable(src Source, err error) error {
	if !isFailure(err) {
		return err
	}
	return refuse.Field("unreadable-file", src.Role, "the file cannot be read to its end: "+
		"%v. It may be damaged or cut short, so export or copy it again.", say.Error(err))
}

// unpack opens gzip, and refuses the formats that it knows and cannot read.
func (s *stream) unpack() (content *bufio.Reader, err error) {
	if s.source.Size > MaxBytes {
		return nil, tooLarge(s.source)
	}
	content = bufio.NewReaderSize(s, 1<<16)
	start, err := content.Peek(512)
	s.packed = bytes.HasPrefix(start, []byte("\x1f\x8b"))
	if s.packed {
		unpacked, failure := gzip.NewReader(content)
		if failure != nil {
			return nil, unreadable(s.source, failure)
		}
		content = bufio.NewReader(unpacked)
		start, err = content.Peek(512)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, unreadable(s.source, err)
	}
	if what, advice := foreignFormat(start); !say.Empty(what) {
		return nil, refuse.Field("unknown-format", s.source.Role, "the file is %s, which kinfrail does not read. %s", what, advice)
	}
	switch {
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		s.kind = zipFile
	case stata.Recognise(start):
		s.kind = stataFile
	case spss.Recognise(start):
		s.kind = spssFile
	}
	return content, nil
}
