package cells

import (
	"maps"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Storage is how a file keeps a column's numbers, which decides how many of their digits are safe.
type Storage int

// The kinds of storage.
const (
	AsText Storage = iota
	// InSheet is a spreadsheet's number, of 15 digits.
	InSheet
	// Single and Double hold every whole number up to 2²⁴ and 2⁵³.
	Single
	Double
)

// Storage says how a column's typed cells were kept.
func (f *File) Storage(column int) Storage {
	if f.sheet != nil {
		return InSheet
	}
	if f.data == nil {
		return AsText
	}
	for _, at := range f.stored(column) {
		if f.data.variables[at].Single {
			return Single
		}
	}
	return Double
}

// stored gives the file's own columns behind one of the header: two where each twin has their own.
func (f *File) stored(column int) []int {
	switch {
	case f.pairs == nil:
		return []int{column}
	case column < len(f.pairs.from):
		return f.pairs.from[column][:]
	}
	return nil
}

// Keep says, before the first row, that only these columns will be looked at. The others may then be empty.
func (f *File) Keep(columns []int) {
	if f.data == nil || f.pairs != nil { // any cell of a twin's own says that the twin is there
		return
	}
	kept := make([]bool, len(f.Header))
	for _, at := range columns {
		kept[at] = true
	}
	f.data.keep(kept, f.data.lastLine)
}

// Glance says, before the first row, that at most so many rows will be read, and that [File.Finish] will not be called.
func (f *File) Glance(rows int) {
	f.stream.close()
	f.stream.hash = nil
	if f.data != nil {
		f.data.glance = true
		f.data.keep(f.data.kept, rows)
	}
}

// Labels gives a column's value labels by their codes, or nil. Stata's follow the data, so no row can be read after it.
func (f *File) Labels(column int) (map[string]string, error) {
	if f.data == nil {
		return nil, nil
	}
	if err := f.data.reader.End(); err != nil {
		return nil, f.data.unreadable(err)
	}
	var all map[string]string
	for _, at := range f.stored(column) {
		labels := f.data.labels(at)
		for code, text := range labels {
			if other, ok := all[code]; ok && other != text {
				return nil, refuse.Column("labels-differ", f.source.Key("pairs"), f.Header[column],
					"in the columns %q, the code %s is %.60q for one twin and %.60q for the other. Give both the same value labels.",
					say.Name(f.Header[column]), say.Cell(code), say.Group(other), say.Group(text))
			}
		}
		if all == nil {
			all = labels
		}
		maps.Copy(all, labels)
	}
	return all, nil
}
