package spss

import (
	"bufio"
	"compress/zlib"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
)

// maxUnpacked bounds the rows of a .zsav file, once its blocks are unpacked.
const maxUnpacked = 4 << 30

// Reader is an open file. It is a [dataset.Reader].
type Reader struct {
	in         *dataset.Input
	dictionary dataset.Dictionary
	variables  []*variable
	// width is the bytes of a row.
	width         int
	systemMissing float64

	// In a compressed file each slot has a code of one byte. codes holds eight of them, of which unused are left.
	compressed bool
	bias       float64
	codes      [8]byte
	unused     int

	read      int64
	row, text []byte
}

// The codes that do not stand for a small whole number.
const (
	codeNothing = 0
	codeEnd     = 252
	codeStored  = 253
	codeSpaces  = 254
	codeMissing = 255
)

func (r *Reader) startRows(compression int64) {
	r.compressed = compression != 0
	switch compression {
	case 0, 1:
	case 2:
		start, end := r.in.Unsigned(8), r.in.Unsigned(8)
		r.in.Skip(8) // the size of the index that follows the blocks
		r.in.From = bufio.NewReader(&blocks{packed: bufio.NewReader(io.LimitReader(r.in.From, end-start-3*8))})
	default:
		r.in.Fail("it has the unknown compression %s", dataset.Stored(compression))
	}
}

// blocks unpacks the zlib streams of a .zsav file, one after another.
type blocks struct {
	packed   *bufio.Reader
	block    io.Reader
	unpacked int64
}

func (b *blocks) Read(p []byte) (int, error) {
	if b.block == nil {
		if _, err := b.packed.Peek(1); err != nil {
			return 0, err
		}
		block, err := zlib.NewReader(b.packed)
		if err != nil {
			return 0, err
		}
		b.block = block
	}
	n, err := b.block.Read(p)
	b.unpacked += int64(n)
	switch {
	case b.unpacked > maxUnpacked:
		return 0, dataset.Fault("it unpacks to more than the limit of %d GB", maxUnpacked>>30)
	case errors.Is(err, io.EOF):
		b.block = nil
		return n, nil
	}
	return n, err
}

// Dictionary describes the file.
func (r *Reader) Dictionary() *dataset.Dictionary { return &r.dictionary }

// Keep has nothing to do, since a row is whole where it stands.
func (r *Reader) Keep([]bool, int64) {}

// End reads on after the last row, since only the end of a block of a .zsav file shows whether it was damaged.
func (r *Reader) End() error {
	for r.read == r.dictionary.Rows && r.in.More() {
		r.in.Skip(int64(r.in.From.Buffered()))
	}
	return r.in.Err
}

// Next moves to the next row, or gives io.EOF.
func (r *Reader) Next() error {
	if r.read == r.dictionary.Rows || r.width == 0 {
		return io.EOF
	}
	found := r.readRow()
	if !found && r.dictionary.Rows >= 0 {
		r.in.Fail("it ends after %s of its %s rows", dataset.Rows(r.read), dataset.Rows(r.dictionary.Rows))
	}
	if !found && r.in.Err == nil {
		return io.EOF
	}
	r.read++
	return r.in.Err
}

// readRow says whether there was a row.
func (r *Reader) readRow() bool {
	if !r.compressed {
		found := r.in.More()
		if found {
			r.in.Fill(r.row)
		}
		return found
	}
	for at := 0; at < r.width; at += slot {
		cell := r.row[at : at+slot]
		switch code := r.nextCode(); code {
		case codeEnd:
			if at > 0 {
				r.in.Fail("it ends within a row")
			}
			return false
		case codeStored:
			r.in.Fill(cell)
		case codeSpaces:
			copy(cell, "        ")
		case codeMissing:
			r.in.Order.PutUint64(cell, math.Float64bits(r.systemMissing))
		default:
			r.in.Order.PutUint64(cell, math.Float64bits(float64(code)-r.bias))
		}
	}
	return true
}

func (r *Reader) nextCode() byte {
	for {
		if r.unused == 0 {
			if !r.in.More() {
				return codeEnd
			}
			r.in.Fill(r.codes[:])
			r.unused = len(r.codes)
		}
		code := r.codes[len(r.codes)-r.unused]
		r.unused--
		if code != codeNothing {
			return code
		}
	}
}

// Number is NaN for the system's missing value and for the user's.
func (r *Reader) Number(variable int) float64 {
	v := r.variables[variable]
	x := math.Float64frombits(r.in.Order.Uint64(r.row[v.from:]))
	if x == r.systemMissing || (x >= v.low && x <= v.high) || slices.Contains(v.missingNumbers, x) {
		return math.NaN()
	}
	return x
}

// Text is empty for a user-missing value.
func (r *Reader) Text(variable int) []byte {
	v := r.variables[variable]
	r.text = r.text[:0]
	for at := v.from; len(r.text) < v.width; at += segmentPlace {
		r.text = append(r.text, r.row[at:at+min(segmentText, v.width-len(r.text))]...)
	}
	text := trimmed(r.text)
	if slices.ContainsFunc(v.missingTexts, func(missing string) bool { return string(text) == missing }) {
		return nil
	}
	return text
}
