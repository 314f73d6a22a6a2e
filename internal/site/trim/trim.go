// Package trim makes a WebAssembly module from Go's linker smaller to download, and quicker to start and to run.
// It joins the segments of data, drops the tables that only a printed stack needs, and makes forward jumps direct.
//
// The stack of a panic in a trimmed module names its functions, but not their files and lines, nor calls that were inlined.
// The command line runs the same code, and gives all of those.
package trim

import (
	"bytes"
	"encoding/binary"
	"errors"
	"go/version"
	"slices"
)

// knownRelease is the release of Go whose code and tables this package knows. Those of another are left as they are.
// To move on, compare tables.go and jumps.go with the parts of Go that they name, and run this package's tests.
const knownRelease = "go1.26"

// Module trims a module that a release of Go, such as "go1.26.8", has linked.
func Module(module []byte, release string) ([]byte, error) {
	const preamble, codeSection, dataSection = 8, 10, 11
	if len(module) < preamble {
		return nil, errMalformed
	}
	known := version.Lang(release) == knownRelease
	trimmed := slices.Clone(module[:preamble])
	for r := (&reader{rest: module[preamble:]}); len(r.rest) > 0; {
		id := r.number()
		section := r.take(r.number())
		if r.failed {
			return nil, errMalformed
		}
		var err error
		switch {
		case id == codeSection && known:
			section, err = straightened(section)
		case id == dataSection:
			section, err = trimmedData(section, known)
		}
		if err != nil {
			return nil, err
		}
		trimmed = appendSized(append(trimmed, byte(id)), section)
	}
	return trimmed, nil
}

func trimmedData(section []byte, known bool) ([]byte, error) {
	memory, err := memoryOf(section)
	if err == nil && known {
		err = dropPositions(memory)
	}
	return segmentsOf(memory), err
}

var errMalformed = errors.New("the module is not laid out as Go's linker lays it out")

// A segment of data starts with its memory, which is 0, and its address as the program "i32.const ADDRESS; end".
// See https://webassembly.github.io/spec/core/binary/modules.html#data-section
var beforeAddress, afterAddress = []byte{0x00, 0x41}, []byte{0x0b}

// memoryOf gives the memory that a data section starts the program with.
func memoryOf(section []byte) (memory []byte, err error) {
	r := &reader{rest: section}
	for range r.number() {
		r.expect(beforeAddress)
		address := r.number()
		r.expect(afterAddress)
		data := r.take(r.number())
		if r.failed {
			return nil, errMalformed
		}
		memory = append(memory, make([]byte, max(0, address+len(data)-len(memory)))...)
		copy(memory[address:], data)
	}
	return memory, nil
}

// segmentsOf writes a data section that leaves out only long runs of zeros. The linker leaves out every run of eight,
// in 100,000 segments, whose addresses compress far worse than the zeros do.
func segmentsOf(memory []byte) []byte {
	gap := make([]byte, 4096)
	var segments []byte
	count := 0
	for rest := bytes.TrimLeft(memory, "\x00"); len(rest) > 0; count++ {
		data, after, _ := bytes.Cut(rest, gap)
		segments = appendAddress(append(segments, beforeAddress...), len(memory)-len(rest))
		segments = appendSized(append(segments, afterAddress...), data)
		rest = bytes.TrimLeft(after, "\x00")
	}
	return append(binary.AppendUvarint(nil, uint64(count)), segments...)
}

func appendSized(to, data []byte) []byte {
	return append(binary.AppendUvarint(to, uint64(len(data))), data...)
}

// appendAddress writes signed LEB128, in which the last byte's bit 6 is the sign.
func appendAddress(to []byte, address int) []byte {
	for ; address >= 0x40; address >>= 7 {
		to = append(to, byte(address)|0x80)
	}
	return append(to, byte(address))
}

// reader notes a failure, and gives zeros after it.
type reader struct {
	rest   []byte
	failed bool
}

// number reads LEB128 that is not negative.
func (r *reader) number() int {
	value, size := binary.Uvarint(r.rest)
	if size <= 0 || value >= 1<<31 {
		r.failed = true
		return 0
	}
	r.rest = r.rest[size:]
	return int(value)
}

func (r *reader) take(n int) (taken []byte) {
	if n > len(r.rest) {
		r.failed = true
		return nil
	}
	taken, r.rest = r.rest[:n], r.rest[n:]
	return taken
}

func (r *reader) expect(want []byte) {
	if got := r.take(len(want)); !bytes.Equal(got, want) {
		r.failed = true
	}
}
