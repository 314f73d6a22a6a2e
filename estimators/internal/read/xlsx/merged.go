package xlsx

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
)

// mostMerged bounds the merged ranges of a sheet.
const mostMerged = 4 << 20

// merged is a cell that is drawn over several rows. The file gives its value only in the first.
type merged struct {
	column, top, bottom int
	text                []byte
	isNumber            bool
}

// survey holds what must be known of a sheet before its rows are read, though the file says it only after them.
type survey struct {
	// merged is in order of top rows. A range over several columns counts for its first, so that a title stays one cell.
	merged []merged
	// calculated marks the columns in which some formula has another value than 0. It is nil until it is needed.
	calculated map[int]bool
}

func (w *Workbook) surveyOf(ctx context.Context, part string) (*survey, error) {
	if known := w.surveys[part]; known != nil {
		return known, nil
	}
	s, err := w.open(ctx, part, maxSheetBytes)
	if err != nil {
		return nil, err
	}
	found := &survey{}
	s.skipTo("mergeCells")
	for s.next() {
		if !s.starts("mergeCell") {
			continue
		}
		first, last, _ := bytes.Cut(s.attribute("ref"), []byte(":"))
		m := merged{column: columnOf(first, -1), top: rowOf(first), bottom: rowOf(last)}
		if m.column >= 0 && m.column < maxColumns && m.bottom > m.top {
			found.merged = append(found.merged, m)
		}
		if len(found.merged) > mostMerged {
			return nil, dataset.Fault("it has too many merged cells")
		}
	}
	slices.SortFunc(found.merged, func(a, b merged) int { return cmp.Compare(a.top, b.top) })
	w.surveys[part] = found
	return found, s.failure()
}

// skipTo passes over the bytes before a word without reading them as XML, which is many times as quick.
func (s *scanner) skipTo(word string) {
	for {
		block, err := s.r.Peek(s.r.Size())
		if at := bytes.Index(block, []byte(word)); at >= 0 {
			_, s.err = s.r.Discard(at)
			return
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			s.err = err
			return
		}
		_, _ = s.r.Discard(len(block) - len(word)) // they are in the buffer
	}
}

// rowOf reads the digits of a reference such as AB12, or gives −1.
func rowOf(reference []byte) int {
	return whole(bytes.TrimLeft(reference, "$ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
}

// fillMerged gives each merged cell of the row just read the value that the sheet shows there.
func (r *Rows) fillMerged() {
	r.open = slices.DeleteFunc(r.open, func(m merged) bool { return m.bottom < r.line })
	for _, m := range r.open {
		if len(r.texts) > maxRowBytes { // which refuses the row
			return
		}
		at, stored := r.find(m.column)
		if !stored {
			r.cells = slices.Insert(r.cells, at, cell{column: m.column})
		}
		r.cells[at] = cell{m.column, len(r.texts), len(r.texts) + len(m.text), m.isNumber}
		r.texts = append(r.texts, m.text...)
	}
	for ; len(r.waiting) > 0 && r.waiting[0].top <= r.line; r.waiting = r.waiting[1:] {
		m := r.waiting[0]
		at, stored := r.find(m.column)
		overlaps := slices.ContainsFunc(r.open, func(o merged) bool { return o.column == m.column })
		if stored && m.top == r.line && !overlaps {
			m.text, m.isNumber = bytes.Clone(r.texts[r.cells[at].from:r.cells[at].to]), r.cells[at].isNumber
			r.open = append(r.open, m)
		}
	}
}

func (r *Rows) find(column int) (at int, stored bool) {
	return slices.BinarySearchFunc(r.cells, column, func(c cell, column int) int { return cmp.Compare(c.column, column) })
}
