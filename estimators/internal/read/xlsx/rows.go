package xlsx

import (
	"context"
	"errors"
	"io"
	"math"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
)

// maxColumns is Excel's own limit.
const maxColumns = 16384

// maxRowBytes bounds the texts of one row.
const maxRowBytes = 16 << 20

// NotCalculated stands for a formula that no spreadsheet has worked out.
const NotCalculated = "#NOT-CALCULATED!"

var (
	errBadCell = dataset.Fault("a cell is out of its place, or points to a text that is not there")
	errLongRow = dataset.Fault("it has a row of more than 16 MB")
)

// Rows reads one sheet.
type Rows struct {
	book *Workbook
	s    *scanner
	// isPlaceholder says whether a formula's 0 in a column only stands in for a value. It is nil where values are trusted.
	isPlaceholder func(column int) bool
	// calculated marks the columns in which a formula has had another value than 0.
	calculated map[int]bool
	// waiting are the merged cells below the row, and open those that reach into it from above.
	waiting, open []merged

	line   int
	hidden bool
	// The row's cells are parts of texts.
	cells            []cell
	texts, raw, text []byte
}

type cell struct {
	column, from, to int
	isNumber         bool
}

// Top reads a sheet as it is stored, with no regard to merged cells, which is enough to see what it holds.
func (w *Workbook) Top(ctx context.Context, sheet Sheet) (*Rows, error) {
	s, err := w.open(ctx, sheet.part, maxSheetBytes)
	if err != nil {
		return nil, err
	}
	return &Rows{book: w, s: s, calculated: map[int]bool{}}, nil
}

// Rows starts at the top of a sheet.
func (w *Workbook) Rows(ctx context.Context, sheet Sheet) (*Rows, error) {
	known, err := w.surveyOf(ctx, sheet.part)
	if err != nil {
		return nil, err
	}
	r, err := w.Top(ctx, sheet)
	if err != nil {
		return nil, err
	}
	r.waiting = known.merged
	if w.recalculate {
		r.isPlaceholder = func(column int) bool {
			if known.calculated == nil {
				known.calculated = w.calculatedColumns(ctx, sheet)
			}
			return !known.calculated[column]
		}
	}
	return r, nil
}

// calculatedColumns finds where formulas have values. A program that cannot work them out, such as XlsxWriter,
// gives each the value 0 unless it is told another, and asks the spreadsheet to calculate them all on opening.
func (w *Workbook) calculatedColumns(ctx context.Context, sheet Sheet) map[int]bool {
	r, err := w.Top(ctx, sheet)
	if err != nil {
		return map[int]bool{}
	}
	for err == nil { // the reading proper meets any fault in its turn
		err = r.read()
	}
	return r.calculated
}

// Hidden says that the latest row is hidden, by hand or by a filter.
func (r *Rows) Hidden() bool { return r.hidden }

// Next gives the next row's number, after passing each of its cells that holds
// anything to add, from the left. Columns count from 0, and a date is in ISO form. At the end it gives io.EOF.
func (r *Rows) Next(add func(column int, text []byte, isNumber bool)) (line int, err error) {
	if err := r.read(); err != nil {
		return 0, err
	}
	if len(r.cells) > 0 { // a row with nothing of its own is only the lower part of the row above
		r.fillMerged()
	}
	if len(r.texts) > maxRowBytes {
		return 0, errLongRow
	}
	for _, c := range r.cells {
		add(c.column, r.texts[c.from:c.to], c.isNumber)
	}
	return r.line, nil
}

func (r *Rows) read() error {
	s := r.s
	for found := false; !found; found = s.starts("row") {
		if !s.next() {
			return s.err
		}
	}
	r.line = max(r.line+1, whole(s.attribute("r")))
	r.hidden = isTrue(s.attribute("hidden")) || string(s.attribute("ht")) == "0"
	r.cells, r.texts = r.cells[:0], r.texts[:0]
	for column := -1; !s.ends("row") && s.next(); {
		if !s.starts("c") {
			continue
		}
		at := columnOf(s.attribute("r"), column+1)
		if at <= column || at >= maxColumns {
			return errBadCell
		}
		column = at
		if text, isNumber := r.cell(column); len(text) > 0 {
			r.cells = append(r.cells, cell{column, len(r.texts), len(r.texts) + len(text), isNumber})
			r.texts = append(r.texts, text...)
		}
		if len(r.texts) > maxRowBytes {
			return errLongRow
		}
	}
	if errors.Is(s.err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return s.err
}

func isTrue(value []byte) bool { return string(value) == "1" || string(value) == "true" }

// columnOf reads the letters of a reference such as AB12.
func columnOf(reference []byte, otherwise int) int {
	n := 0
	for i := 0; i < min(len(reference), 4) && reference[i]-'A' < 26; i++ {
		n = 26*n + int(reference[i]-'A') + 1
	}
	if n == 0 {
		return otherwise
	}
	return n - 1
}

// cell reads to the end of a cell. A formula gives the value that was saved with it.
func (r *Rows) cell(column int) (text []byte, isNumber bool) {
	s := r.s
	var room [16]byte
	kind, style := append(room[:0], s.attribute("t")...), whole(s.attribute("s"))
	formula, saved := false, false
	for r.raw = r.raw[:0]; !s.ends("c") && s.next(); {
		switch {
		case s.starts("f"):
			formula = true
		case s.starts("is"):
			r.raw, saved = s.richText(r.raw[:0], "is"), true
		case s.ends("v") && s.opens:
			saved = true
		case s.ends("v"):
			r.raw, saved = unescape(r.raw[:0], s.text), true
		}
	}
	switch {
	case formula && !r.hasValue(column, saved && string(kind) == "str"):
		return []byte(NotCalculated), false
	case len(r.raw) == 0:
		return nil, false
	case string(kind) == "s":
		if i, w := whole(r.raw), r.book; i >= 0 && i+1 < len(w.ends) {
			return w.texts[w.ends[i]:w.ends[i+1]], false
		}
		s.err = errBadCell
	case string(kind) == "b":
		return strconv.AppendBool(r.text[:0], r.raw[0] == '1' || r.raw[0] == 't'), false
	case len(kind) == 0 || string(kind) == "n":
		return r.number(max(style, 0))
	}
	return r.raw, false
}

// hasValue says whether the formula just read has been worked out. Its value may be the empty text.
func (r *Rows) hasValue(column int, savedAsText bool) bool {
	if len(r.raw) == 0 && !savedAsText {
		return false
	}
	if len(r.raw) == 0 || string(r.raw) == "0" {
		return r.isPlaceholder == nil || !r.isPlaceholder(column)
	}
	r.calculated[column] = true
	return true
}

// number spells a number in one way, so that 12.0 and 1.2E1 are the id 12, and 46.229999999999997 is 46.23.
func (r *Rows) number(style int) (text []byte, isNumber bool) {
	isDate := style < len(r.book.isDate) && r.book.isDate[style]
	if !isDate && isShortest(r.raw) {
		return r.raw, true
	}
	x, err := strconv.ParseFloat(string(r.raw), 64)
	switch {
	case err != nil:
		return r.raw, false
	case isDate && math.Abs(x) < 3e6:
		r.text = r.book.appendDate(r.text[:0], x)
		return r.text, false
	}
	r.text = dataset.AppendNumber(r.text[:0], x)
	return r.text, true
}

// isShortest says that a number needs no respelling. A long whole one keeps digits that a float64 would lose.
func isShortest(number []byte) bool {
	point := false
	for _, b := range number {
		if b == '.' {
			point = true
		} else if b-'0' > 9 && b != '-' {
			return false
		}
	}
	return !point || (len(number) <= 15 && number[len(number)-1] > '0')
}

// appendDate counts days from the end of 1899, or from 1904. Excel counts a 29 February 1900, which never was.
func (w *Workbook) appendDate(to []byte, serial float64) []byte {
	const day, days1900To1970, days1900To1904 = 86400, 25569, 1462
	if w.from1904 {
		serial += days1900To1904
	} else if serial >= 1 && serial < 60 {
		serial++
	}
	return dataset.AppendDate(to, (serial-days1900To1970)*day)
}
