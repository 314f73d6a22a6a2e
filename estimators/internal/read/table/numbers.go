package table

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// plainNumber reads up to 15 digits with a sign and one decimal mark. Both
// the digits and the power of ten are exact, so their quotient is correctly rounded.
func plainNumber(cell []byte, mark byte) (float64, bool) {
	negative := len(cell) > 0 && cell[0] == '-'
	if negative {
		cell = cell[1:]
	}
	var digits int64
	point := -1
	for i, b := range cell {
		switch {
		case b-'0' <= 9:
			digits = 10*digits + int64(b-'0')
		case b == mark && point < 0 && mark != 0 && len(cell) > 1:
			point = i
		default:
			return 0, false
		}
	}
	if len(cell) == 0 || len(cell) > 15 {
		return 0, false
	}
	x := float64(digits)
	if point >= 0 {
		x /= powersOfTen[len(cell)-1-point]
	}
	if negative {
		x = 0 - x
	}
	return x, true
}

// readNumber reads a finite number with that decimal mark. Thousands may be
// set off by the other mark, a space or an apostrophe.
func readNumber(cell []byte, mark byte) (float64, bool) {
	if len(cell) > 64 {
		return 0, false
	}
	for _, b := range cell {
		if b >= 0x80 {
			cell = []byte(tidy(string(cell)))
			break
		}
	}
	var buffer [64]byte
	text, run, grouped, whole := buffer[:0], 0, byte(0), true
	for _, b := range cell {
		switch {
		case b-'0' <= 9:
			run++
		case b == mark || b == 'e' || b == 'E':
			if whole && grouped != 0 && run != 3 {
				return 0, false
			}
			whole = false
			if b == mark {
				b = '.'
			}
		case b == '.' || b == ',' || b == ' ' || b == '\'':
			first := grouped == 0 && run >= 1 && run <= 3 && text[len(text)-run] != '0'
			if !whole || (!first && (b != grouped || run != 3)) {
				return 0, false
			}
			grouped, run = b, 0
			continue
		case b == '-' || b == '+':
			run = 0
		default:
			return 0, false
		}
		text = append(text, b)
	}
	if whole && grouped != 0 && run != 3 {
		return 0, false
	}
	x, err := strconv.ParseFloat(string(text), 64)
	return x + 0, err == nil && !math.IsInf(x, 0)
}

// place is a cell that a message may need to quote.
type place struct {
	line         int
	column, text string
}

// decimals decides one decimal mark for a whole file. 12,5 and 0.125 tell it, but 1,234 does not.
type decimals struct {
	// mark is 0 while undecided.
	mark  byte
	given bool
	// point and comma are the first cells whose mark was taken as decimal while undecided.
	point, comma place
	// thousands is the first cell such as 1.234 whose mark was taken to set off thousands, on the evidence of other cells.
	thousands place
}

// markOf gives the only decimal mark with which a cell is a number, or 0.
func markOf(cell []byte) byte {
	if !bytes.ContainsAny(cell, ".,") {
		return 0
	}
	_, point := readNumber(cell, '.')
	_, comma := readNumber(cell, ',')
	switch {
	case point == comma:
		return 0
	case point:
		return '.'
	}
	return ','
}

func newDecimals(given string, sample []string) *decimals {
	if given != "" {
		return &decimals{mark: map[string]byte{"point": '.', "comma": ','}[given], given: true}
	}
	var seen [256]bool
	for _, cell := range sample {
		seen[markOf([]byte(cell))] = true
	}
	switch {
	case seen['.'] == seen[',']:
		return &decimals{}
	case seen['.']:
		return &decimals{mark: '.'}
	}
	return &decimals{mark: ','}
}

// read reads a cell that is not plain, and learns from it.
func (d *decimals) read(cell []byte, line int, column string) (float64, bool) {
	if d.mark == 0 {
		d.mark = markOf(cell)
	}
	if d.mark != 0 {
		x, ok := readNumber(cell, d.mark)
		if ok && !d.given && d.thousands.line == 0 && bytes.IndexByte(cell, '.'+','-d.mark) >= 0 && markOf(cell) == 0 {
			d.thousands = place{line, column, string(cell)}
		}
		return x, ok
	}
	mark, first := byte('.'), &d.point
	if bytes.IndexByte(cell, ',') >= 0 {
		mark, first = ',', &d.comma
	}
	x, ok := readNumber(cell, mark)
	if ok && first.line == 0 && bytes.IndexByte(cell, mark) >= 0 {
		*first = place{line, column, string(cell)}
	}
	return x, ok
}

// settle checks that the cells read while undecided agree with the rest of the file.
func (d *decimals) settle(t *Table, separator byte) error {
	key := t.source.Key("decimal")
	if at := d.thousands; at.line > 0 {
		t.Warn("decimal-mark", "In %q on line %s of %q, the mark was taken to set off thousands, "+
			"since other cells have a decimal %s. If it is a decimal mark, set %q.", say.Cell(at.text), say.Line(at.line),
			say.Name(t.source.Name), say.Name(d.String()), say.Key(key))
	}
	if d.mark == 0 {
		d.mark = '.'
		if separator == ';' && d.point.line == 0 && d.comma.line > 0 {
			d.mark = ','
		}
		if at := map[byte]place{'.': d.point, ',': d.comma}[d.mark]; separator == ';' && at.line > 0 {
			t.Warn("decimal-mark", "%q on line %s of %q was read with a decimal %s, but the mark could set off thousands. "+
				"If it does, set %q.", say.Cell(at.text), say.Line(at.line), say.Name(t.source.Name), say.Name(d.String()), say.Key(key))
		}
	}
	if at := map[byte]place{',': d.point, '.': d.comma}[d.mark]; at.line > 0 {
		return refuse.Cell("ambiguous-number", key, at.line, at.column,
			"%q could be %s or %s. Set %q to \"point\" or \"comma\", whichever is the decimal mark.",
			say.Cell(at.text), say.Cell(strings.ReplaceAll(at.text, ",", ".")),
			say.Cell(strings.NewReplacer(",", "", ".", "").Replace(at.text)), say.Key(key))
	}
	return nil
}

func (d *decimals) String() string {
	if d.mark == ',' {
		return "comma"
	}
	return "point"
}
