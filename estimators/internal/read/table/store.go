package table

import (
	"bytes"
	"hash/maphash"
	"slices"
)

// series grows in blocks and never copies as it grows, because WebAssembly
// does not give memory back. With a good estimate it is one block.
type series[T any] struct {
	full [][]T
	last []T
}

func newSeries[T any](estimate int) series[T] {
	return series[T]{last: make([]T, 0, max(estimate, 1024))}
}

func (s *series[T]) add(x T) {
	if len(s.last) == cap(s.last) {
		s.full, s.last = append(s.full, s.last), make([]T, 0, min(2*cap(s.last), 1<<16))
	}
	s.last = append(s.last, x)
}

// take gives the values, and empties the series.
func (s *series[T]) take() []T {
	all := s.last
	if s.full != nil {
		all = s.copied()
	}
	*s = series[T]{}
	return all
}

func (s *series[T]) copied() []T { return slices.Concat(append(s.full, s.last)...) }

// dictionary numbers texts as they are first met. It is an open hash table
// over one block of text, with no allocation for an entry.
type dictionary struct {
	seed maphash.Seed
	// A slot holds 32 bits of the hash, and then the code plus 1.
	slots []uint64
	text  []byte
	// Text i is text[ends[i]:ends[i+1]].
	ends   []uint32
	latest int32
	// single gives the code plus 1 of a text of one byte, as most events are.
	single [256]int32
}

func newDictionary() *dictionary {
	return &dictionary{seed: maphash.MakeSeed(), slots: make([]uint64, 64), ends: []uint32{0}}
}

func (d *dictionary) len() int { return len(d.ends) - 1 }

func (d *dictionary) at(code int32) []byte { return d.text[d.ends[code]:d.ends[code+1]] }

func (d *dictionary) code(text []byte) int32 {
	if len(text) != 1 {
		return d.lookUp(text)
	}
	if d.single[text[0]] == 0 {
		d.single[text[0]] = d.lookUp(text) + 1
	}
	return d.single[text[0]] - 1
}

func (d *dictionary) lookUp(text []byte) int32 {
	if d.len() > 0 && bytes.Equal(d.at(d.latest), text) { // relatives' rows often follow each other
		return d.latest
	}
	hash, mask := maphash.Bytes(d.seed, text)>>32, uint64(len(d.slots)-1)
	i := hash & mask
	for ; d.slots[i] != 0; i = (i + 1) & mask {
		if code := int32(uint32(d.slots[i])) - 1; d.slots[i]>>32 == hash && bytes.Equal(d.at(code), text) {
			d.latest = code
			return code
		}
	}
	d.latest = int32(d.len())
	d.text = append(doubled(d.text, len(text)), text...)
	d.ends = append(doubled(d.ends, 1), uint32(len(d.text)))
	d.slots[i] = hash<<32 | uint64(d.len())
	if 2*d.len() > len(d.slots) {
		d.grow()
	}
	return d.latest
}

// doubled makes room by doubling, where append would copy far more often.
func doubled[T any](s []T, room int) []T {
	if len(s)+room > cap(s) {
		return slices.Grow(s, len(s)+room)
	}
	return s
}

func (d *dictionary) grow() {
	slots := make([]uint64, 2*len(d.slots))
	mask := uint64(len(slots) - 1)
	for _, slot := range d.slots {
		if slot != 0 {
			i := slot >> 32 & mask
			for slots[i] != 0 {
				i = (i + 1) & mask
			}
			slots[i] = slot
		}
	}
	d.slots = slots
}

// texts gives the texts by code, as parts of one string.
func (d *dictionary) texts() []string {
	all, texts := string(d.text), make([]string, d.len())
	for i := range texts {
		texts[i] = all[d.ends[i]:d.ends[i+1]]
	}
	return texts
}

// Texts numbers texts as they are first met.
type Texts struct{ *dictionary }

// NewTexts makes an empty list.
func NewTexts() Texts { return Texts{newDictionary()} }

// Code gives a text's number, and adds the text if it is new.
func (t Texts) Code(text []byte) int32 { return t.code(text) }

// At gives the text of a number.
func (t Texts) At(code int32) []byte { return t.at(code) }

// Bytes gives the length of all the texts together.
func (t Texts) Bytes() int { return len(t.text) }

// All gives the texts by their numbers.
func (t Texts) All() []string { return t.texts() }
