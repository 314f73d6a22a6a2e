package xlsx

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"strconv"
	"time"
)

// maxColumns is Excel's own limit.
const maxColumns = 16384

var errBadCell = errors.New("a cell is out of its place, or points to a text that is not there")

// Rows reads one sheet.
type Rows struct {
	book      *Workbook
	s         *scanner
	line      int
	raw, text []byte
}

// Rows starts at the top of a sheet.
func (w *Workbook) Rows(ctx context.Context, sheet Sheet) (*Rows, error) {
	s, err := w.open(ctx, sheet.part, MaxSheetBytes)
	if err != nil {
		return nil, err
	}
	return &Rows{book: w, s: s}, nil
}

// Next gives the next row's number, after passing each of its cells that holds
// anything to add, from the left. Columns count from 0, and a date is in ISO form. At the end it gives io.EOF.
func (r *Rows) Next(add func(column int, text []byte, isNumber bool)) (line int, err error) {
	s := r.s
	for found := false; !found; found = s.starts("row") {
		if !s.next() {
			return 0, s.err
		}
	}
	r.line = max(r.line+1, whole(s.attribute("r")))
	for column := -1; !s.ends("row") && s.next(); {
		if !s.starts("c") {
			continue
		}
		at := columnOf(s.attribute("r"), column+1)
		if at <= column || at >= maxColumns {
			return 0, errBadCell
		}
		column = at
		if text, isNumber := r.cell(); len(text) > 0 {
			add(column, text, isNumber)
		}
	}
	if errors.Is(s.err, io.EOF) {
		return 0, io.ErrUnexpectedEOF
	}
	return r.line, s.err
}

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
func (r *Rows) cell() (text []byte, isNumber bool) {
	s := r.s
	var room [16]byte
	kind, style, formula := append(room[:0], s.attribute("t")...), whole(s.attribute("s")), false
	for r.raw = r.raw[:0]; !s.ends("c") && s.next(); {
		switch {
		case s.starts("f"):
			formula = true
		case s.starts("is"):
			r.raw = s.richText(r.raw[:0], "is")
		case s.ends("v") && !s.opens:
			r.raw = unescape(r.raw[:0], s.text)
		}
	}
	switch {
	case len(r.raw) == 0 && formula && string(kind) != "str":
		return []byte("#NOT-CALCULATED!"), false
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

func (r *Rows) number(style int) (text []byte, isNumber bool) {
	isDate := style < len(r.book.isDate) && r.book.isDate[style]
	if !isDate && (len(r.raw) <= 15 || !bytes.ContainsAny(r.raw, ".Ee")) {
		return r.raw, true
	}
	x, err := strconv.ParseFloat(string(r.raw), 64)
	switch {
	case err != nil:
		return r.raw, false
	case isDate && math.Abs(x) < 3e6:
		r.text = r.book.appendDate(r.text[:0], x)
		return r.text, false
	case math.Abs(x) >= 1e15 || math.Abs(x) < 1e-6:
		r.text = strconv.AppendFloat(r.text[:0], x, 'E', -1, 64)
	default: // 46.229999999999997 is shown as 46.23
		r.text = strconv.AppendFloat(r.text[:0], x, 'f', -1, 64)
	}
	return r.text, true
}

// appendDate counts days from the end of 1899, or from 1904. Excel counts a 29 February 1900, which never was.
func (w *Workbook) appendDate(to []byte, serial float64) []byte {
	const day, days1900To1970, days1900To1904 = 86400, 25569, 1462
	if w.from1904 {
		serial += days1900To1904
	} else if serial >= 1 && serial < 60 {
		serial++
	}
	seconds, layout := int64(math.Round((serial-days1900To1970)*day)), time.DateTime
	if seconds%day == 0 {
		layout = time.DateOnly
	}
	return time.Unix(seconds, 0).UTC().AppendFormat(to, layout)
}
