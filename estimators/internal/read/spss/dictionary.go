// Package spss reads SPSS's .sav and .zsav files as a stream.
// The layout is the "System File Format" of GNU PSPP's manual for developers.
package spss

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
	"github.com/kinfrail/kinfrail/internal/say"
)

// slot is the size of a number, and the unit in which a text takes room in a row.
const slot = 8

// Recognise says whether a file starts as one of SPSS's.
func Recognise(start []byte) bool {
	return bytes.HasPrefix(start, []byte("$FL2@")) || bytes.HasPrefix(start, []byte("$FL3@"))
}

// The types of the dictionary's records.
const (
	recordVariable  = 2
	recordLabels    = 3
	recordLabelled  = 4
	recordDocument  = 6
	recordExtension = 7
	recordEnd       = 999
)

// variable is a column as the file lays it out.
type variable struct {
	dataset.Variable
	// from is its place in a row, and width the bytes of its text, or 0 for a number.
	from, width int
	// The user-missing values are numbers or texts, and for numbers a range from low to high.
	missingNumbers []float64
	missingTexts   []string
	low, high      float64
}

// Open reads a file as far as its first row.
func Open(from *bufio.Reader) (*Reader, error) {
	r := &Reader{in: &dataset.Input{From: from, Order: binary.LittleEndian}, systemMissing: -math.MaxFloat64}
	in := r.in
	in.Skip(4 + 60) // the mark, and the program that wrote it
	if layout := uint32(in.Unsigned(4)); layout != 2 && layout != 3 {
		in.Order = binary.BigEndian
		if turned := bits.ReverseBytes32(layout); turned != 2 && turned != 3 {
			in.Fail("its header is not that of an SPSS data set")
		}
	}
	in.Skip(4) // the slots in a row, which some programs get wrong
	compression, weight, rows := in.Int32(), in.Int32(), in.Int32()
	r.dictionary = dataset.Dictionary{Format: "SPSS", Rows: max(rows, -1), Weight: -1}
	r.bias = in.Float64()
	in.Skip(9 + 8 + 64 + 3) // the date and time of saving, and the label
	r.readRecords()
	if in.Err != nil {
		return nil, in.Err
	}
	for i, v := range r.variables {
		r.dictionary.Variables = append(r.dictionary.Variables, v.Variable)
		if int64(v.from) == slot*(weight-1) {
			r.dictionary.Weight = i
		}
	}
	r.row = make([]byte, r.width)
	r.startRows(compression)
	return r, in.Err
}

func (r *Reader) readRecords() {
	in, extensions := r.in, map[int64][]byte{}
	for in.Err == nil {
		switch record := in.Int32(); record {
		case recordVariable:
			r.readVariable()
		case recordLabels:
			r.readLabels()
		case recordDocument:
			in.Skip(80 * in.Int32())
		case recordExtension:
			kind, size := in.Int32(), in.Int32()*in.Int32()
			if slices.Contains(knownExtensions, kind) {
				extensions[kind] = in.Bytes(size)
			} else {
				in.Skip(size)
			}
		case recordEnd:
			in.Skip(4)
			r.checkWidths()
			r.extend(extensions)
			return
		default:
			in.Fail("its dictionary holds a record of the unknown type %s", dataset.Stored(record))
		}
	}
}

// readVariable reads the record of one slot. A text's further slots have a width of −1.
func (r *Reader) readVariable() {
	in := r.in
	width, hasLabel, missing, format := in.Int32(), in.Int32(), in.Int32(), in.Int32()
	in.Skip(4) // the format for writing
	v := &variable{from: r.width, width: int(width), low: math.Inf(1)}
	v.Name, v.IsText = string(trimmed(in.Bytes(8))), width > 0
	if hasLabel != 0 {
		in.Skip((in.Int32() + 3) &^ 3)
	}
	if width < -1 || width > 255 || missing < -3 || missing > 3 {
		in.Fail("a variable has the width %s and %s missing values", dataset.Stored(width), dataset.Stored(missing))
		return
	}
	if missing < 0 { // −2 is a range, and −3 a range and a value
		v.low, v.high = in.Float64(), in.Float64()
		missing = -missing - 2
	}
	for range missing {
		if v.IsText {
			v.missingTexts = append(v.missingTexts, string(trimmed(in.Bytes(slot))))
		} else {
			v.missingNumbers = append(v.missingNumbers, in.Float64())
		}
	}
	if isDateFormat(format >> 16 & 0xff) {
		v.Seconds = func(seconds float64) float64 { return epoch + seconds }
	}
	if width >= 0 {
		r.variables = append(r.variables, v)
	}
	r.width += slot
	if r.width > dataset.MaxRowBytes || len(r.variables) > dataset.MaxVariables {
		in.Fail("it has more than the limit of %d variables, or of %d MB in a row", dataset.MaxVariables, dataset.MaxRowBytes>>20)
	}
}

// epoch is 14 October 1582, from which SPSS counts, in seconds since 1970.
const epoch = -141428 * 86400

// isDateFormat knows DATE, DATETIME, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE and YMDHMS. TIME and DTIME are durations.
func isDateFormat(format int64) bool {
	return slices.Contains([]int64{20, 22, 23, 24, 28, 29, 30, 38, 39, 41}, format)
}

// checkWidths makes sure that each variable has the slots that its width needs.
func (r *Reader) checkWidths() {
	end := r.width
	for _, v := range slices.Backward(r.variables) {
		if end-v.from != max(slot, (v.width+slot-1)/slot*slot) {
			r.in.Fail("the variable %q does not fill its place in a row", say.Name(v.Name))
		}
		end = v.from
	}
}

// readLabels reads a set of value labels, and the record after it, which lists the variables that have it.
func (r *Reader) readLabels() {
	in := r.in
	var labels []dataset.Label
	for n := in.Int32(); n > 0 && in.Err == nil; n-- {
		var value [slot]byte
		in.Fill(value[:])
		size := in.Unsigned(1)
		text := in.Bytes(size)
		in.Skip(slot - 1 - size%slot)
		number := math.Float64frombits(in.Order.Uint64(value[:]))
		labels = append(labels, dataset.Label{Number: number, Code: string(trimmed(value[:])), Text: string(text)})
	}
	if in.Int32() != recordLabelled {
		in.Fail("a set of value labels belongs to no variable")
	}
	for n := in.Int32(); n > 0 && in.Err == nil; n-- {
		from := slot * (in.Int32() - 1)
		at, found := slices.BinarySearchFunc(r.variables, from, func(v *variable, from int64) int {
			return cmp.Compare(int64(v.from), from)
		})
		if found {
			r.variables[at].Labels = labels
		}
	}
}

// trimmed takes off the spaces, or from some programs the zeros, that fill a text's field.
func trimmed(text []byte) []byte { return bytes.TrimRight(text, " \x00") }
