package derive

import (
	"math"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/words"
)

// kind is the type of a term's values.
type kind int

const (
	// empty is the kind of NA, and of a column with no value. It goes with any other.
	empty kind = iota
	number
	date
	text
)

func (k kind) String() string { return [...]string{"a missing value", "a number", "a date", "text"}[k] }

// vector holds a term's values for one block of rows.
type vector struct {
	kind kind
	// cells are numbers, days since 1 January 1970, or the codes of texts. They are NaN where missing.
	cells []float64
	// column is the file's column, if the vector is one. Its levels are the texts, and otherwise made has them.
	column *table.Column
	made   table.Texts
	// cased says that letter case tells the texts apart, and logical that the numbers can only be 0 and 1.
	cased, logical bool
}

var missing = math.NaN()

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// appendText adds the text of a cell that is not missing.
func (v *vector) appendText(to []byte, cell float64) []byte {
	switch {
	case v.kind == text && v.column != nil:
		return append(to, v.column.Levels[int(cell)]...)
	case v.kind == text:
		return append(to, v.made.At(int32(cell))...)
	case v.kind == date:
		return append(to, (&table.Column{Values: []float64{cell}, Dates: true}).Text(0)...)
	case cell == math.Trunc(cell) && math.Abs(cell) < exactWhole:
		return strconv.AppendInt(to, int64(cell), 10)
	}
	return append(to, words.Exact(cell)...)
}

// exactWhole is the size from which a float64 no longer holds every whole number.
const exactWhole = 1 << 53

func (v *vector) text(cell float64) string { return string(v.appendText(nil, cell)) }

// byText gives a function of a vector's cells that depends only on their text. It keeps what it finds for each
// level and for each small whole number, so that a column of few values is spelt only a few times.
func (v *vector) byText(f func(text []byte) float64) func(cell float64) float64 {
	const smallNumbers = 1 << 12
	var known []float64
	var spelt []byte
	return func(cell float64) float64 {
		if math.IsNaN(cell) {
			return missing
		}
		if v.kind != text && (cell < 0 || cell >= smallNumbers || cell != math.Trunc(cell)) {
			spelt = v.appendText(spelt[:0], cell)
			return f(spelt)
		}
		code := int(cell)
		for len(known) <= code {
			known = append(known, missing)
		}
		if math.IsNaN(known[code]) {
			spelt = v.appendText(spelt[:0], cell)
			known[code] = f(spelt)
		}
		return known[code]
	}
}

// codesIn gives a function that finds each cell's text in a list, and adds it if it is new.
func (v *vector) codesIn(list table.Texts) func(cell float64) float64 {
	return v.byText(func(text []byte) float64 { return float64(list.Code(text)) })
}
