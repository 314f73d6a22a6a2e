package dataset

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
)

// Input reads binary fields. After the first failure, which stays in Err, every field is zero.
type Input struct {
	From  *bufio.Reader
	Order binary.ByteOrder
	Err   error
	field [8]byte
}

// Part reads the fields of a part that is already in memory.
func (in *Input) Part(part []byte) *Input {
	return &Input{From: bufio.NewReaderSize(bytes.NewReader(part), 16), Order: in.Order}
}

// Fail records a fault in the file, unless there is one already.
func (in *Input) Fail(format string, args ...any) {
	if in.Err == nil {
		in.Err = Fault(format, args...)
	}
}

func (in *Input) note(err error) {
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	in.Err = err
}

// More says whether any bytes are left.
func (in *Input) More() bool {
	if in.Err != nil {
		return false
	}
	_, err := in.From.Peek(1)
	if !errors.Is(err, io.EOF) {
		in.Err = err
	}
	return err == nil
}

// Fill reads exactly as many bytes as the field has.
func (in *Input) Fill(field []byte) {
	if in.Err == nil {
		_, err := io.ReadFull(in.From, field)
		in.note(err)
	}
	if in.Err != nil {
		clear(field)
	}
}

// Bytes reads n bytes, or gives nil. It makes room as they come, since a damaged file may give any n.
func (in *Input) Bytes(n int64) []byte {
	if n < 0 || n > MaxPartBytes {
		in.Fail("it gives one of its parts a size of %s bytes", Stored(n))
	}
	var all []byte
	for in.Err == nil && int64(len(all)) < n {
		have, more := len(all), int(min(n-int64(len(all)), 1<<16))
		all = slices.Grow(all, more)[:have+more]
		in.Fill(all[have:])
	}
	if in.Err != nil {
		return nil
	}
	return all
}

// Skip passes over n bytes.
func (in *Input) Skip(n int64) {
	if n < 0 {
		in.Fail("it gives one of its parts a size of %s bytes", Stored(n))
	}
	for ; in.Err == nil && n > 0; n -= 1 << 30 {
		_, err := in.From.Discard(int(min(n, 1<<30)))
		in.note(err)
	}
}

// Unsigned reads a whole number of up to 8 bytes.
func (in *Input) Unsigned(size int) int64 {
	in.Fill(in.field[:size])
	return int64(Whole(in.field[:size], in.Order))
}

// Int32 reads a signed number of 4 bytes.
func (in *Input) Int32() int64 { return int64(int32(in.Unsigned(4))) }

// Float64 reads a number of 8 bytes.
func (in *Input) Float64() float64 { return math.Float64frombits(uint64(in.Unsigned(8))) }

// Whole gives the unsigned number that up to 8 bytes hold.
func Whole(field []byte, order binary.ByteOrder) uint64 {
	var n uint64
	for i, b := range field {
		if order == binary.BigEndian {
			n = n<<8 | uint64(b)
		} else {
			n |= uint64(b) << (8 * i)
		}
	}
	return n
}
