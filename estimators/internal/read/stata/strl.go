package stata

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
)

// reference names a strL's text by the cell in which it first stands.
type reference struct{ variable, row uint64 }

// held keeps the wanted cells of the rows, until the texts that they refer to have been read.
type held struct {
	fields []field
	// blocks hold whole rows. They never grow, since WebAssembly does not give memory back.
	blocks [][]byte
	texts  map[reference][]byte
}

func (r *Reader) reference(cell []byte) reference {
	split := r.sizes.strLVariable
	return reference{dataset.Whole(cell[:split], r.in.Order), dataset.Whole(cell[split:], r.in.Order)}
}

// settleSplit allows for R's haven, which divides a reference in format 119 as in format 118.
// A file's first reference shows that, since it is to its own cell. It says whether this row had one.
func (r *Reader) settleSplit() bool {
	for i, f := range r.fields {
		if cell := r.cell(i); f.storage == typeStrL && r.reference(cell) != (reference{}) {
			if r.reference(cell) != (reference{uint64(i + 1), uint64(r.read)}) {
				r.sizes.strLVariable = 2
			}
			return true
		}
	}
	return false
}

// hold reads the whole file if a strL is kept.
func (r *Reader) hold() {
	h, width := &held{texts: map[reference][]byte{}}, 0
	for i, f := range r.fields {
		if r.kept[i] {
			h.fields, width = append(h.fields, f), width+f.size
		}
	}
	if !slices.ContainsFunc(h.fields, func(f field) bool { return f.storage == typeStrL }) {
		return
	}
	var block []byte
	settled := r.sizes.strLVariable != 3
	for r.read < r.rows && r.in.Err == nil {
		r.readRow()
		settled = settled || r.settleSplit()
		if len(block) == cap(block) {
			block = make([]byte, 0, width*(1+(1<<16)/width))
			h.blocks = append(h.blocks, block[:cap(block)])
		}
		for _, f := range h.fields {
			cell := r.row[f.from : f.from+f.size]
			block = append(block, cell...)
			if f.storage == typeStrL {
				h.texts[r.reference(cell)] = nil
			}
		}
	}
	r.held = h
	r.readEnd()
	for to, text := range h.texts {
		if text == nil && to != (reference{}) { // two zeros stand for the empty text
			r.in.Fail("a long text (strL) that a cell refers to is not in it")
		}
	}
}

// restore puts the next held row's cells back in their places.
func (h *held) restore(row []byte) {
	if len(h.blocks[0]) == 0 {
		h.blocks = h.blocks[1:]
	}
	for _, f := range h.fields {
		n := copy(row[f.from:f.from+f.size], h.blocks[0])
		h.blocks[0] = h.blocks[0][n:]
	}
}

// readStrL reads one text, and keeps it if a held cell refers to it.
func (r *Reader) readStrL() {
	r.tag("GSO")
	at := reference{uint64(r.in.Unsigned(4)), uint64(r.in.Unsigned(r.sizes.rows))}
	r.in.Skip(1) // whether it is text or binary
	size := r.in.Unsigned(4)
	if r.held != nil {
		if _, wanted := r.held.texts[at]; wanted {
			text := r.in.Bytes(min(size, dataset.MaxTextBytes))
			r.held.texts[at] = append([]byte{}, beforeZero(text)...)
			size -= int64(len(text))
		}
	}
	r.in.Skip(size)
}
