package stata

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
)

// longestLabel is Stata's own limit on a value label, in bytes.
const longestLabel = 32000

// Reader is an open file. It is a [dataset.Reader].
type Reader struct {
	in         *dataset.Input
	format     int
	tagged     bool
	sizes      sizes
	dictionary dataset.Dictionary
	fields     []field

	// kept marks the variables that will be asked for, in at most rows rows.
	kept []bool
	rows int64
	// read counts the rows taken from the file, and given those that Next has moved to.
	read, given int64
	row         []byte
	// held is set where a strL is kept, whose texts come only after the last row.
	held  *held
	ended bool
}

// Dictionary describes the file.
func (r *Reader) Dictionary() *dataset.Dictionary { return &r.dictionary }

// Keep says which variables will be asked for, and in how many rows at most.
func (r *Reader) Keep(variables []bool, rows int64) {
	r.kept, r.rows = variables, min(rows, r.dictionary.Rows)
}

// Next moves to the next row, or gives io.EOF.
func (r *Reader) Next() error {
	if r.given == 0 && r.held == nil {
		r.hold()
	}
	switch {
	case r.in.Err != nil:
		return r.in.Err
	case r.given == r.rows:
		return io.EOF
	case r.held != nil:
		r.held.restore(r.row)
	default:
		r.readRow()
	}
	r.given++
	return r.in.Err
}

func (r *Reader) readRow() {
	r.in.Fill(r.row)
	r.read++
}

func (r *Reader) cell(variable int) []byte {
	f := &r.fields[variable]
	return r.row[f.from : f.from+f.size]
}

// Number is NaN for "." and for ".a" to ".z", which are the 27 largest values of each type.
func (r *Reader) Number(variable int) float64 {
	var x, firstMissing float64
	cell, order := r.cell(variable), r.in.Order
	extended := 26.0
	if r.format < 113 {
		extended = 0
	}
	switch r.fields[variable].storage {
	case typeByte:
		x, firstMissing = float64(int8(cell[0])), math.MaxInt8-extended
	case typeInt:
		x, firstMissing = float64(int16(order.Uint16(cell))), math.MaxInt16-extended
	case typeLong:
		x, firstMissing = float64(int32(order.Uint32(cell))), math.MaxInt32-extended
	case typeFloat:
		x, firstMissing = float64(math.Float32frombits(order.Uint32(cell))), 0x1p127
	case typeDouble:
		x, firstMissing = math.Float64frombits(order.Uint64(cell)), 0x1p1023
	}
	if x >= firstMissing {
		return math.NaN()
	}
	return x
}

// Text gives a cell of a variable of text. An alias has none.
func (r *Reader) Text(variable int) []byte {
	if r.fields[variable].storage == typeStrL {
		return r.held.texts[r.reference(r.cell(variable))]
	}
	return beforeZero(r.cell(variable))
}

// End reads the value labels, which follow the rows.
func (r *Reader) End() error {
	labelled := slices.ContainsFunc(r.fields, func(f field) bool { return f.labels != "" })
	if !r.ended && (labelled || r.read == r.dictionary.Rows) {
		r.readEnd()
	}
	return r.in.Err
}

func (r *Reader) readEnd() {
	r.ended = true
	r.in.Skip((r.dictionary.Rows - r.read) * int64(len(r.row)))
	r.tag("</data><strls>")
	for r.tagged && r.comes("GSO") {
		r.readStrL()
	}
	r.tag("</strls><value_labels>")
	sets := map[string][]dataset.Label{}
	for r.comes("<lbl>") || (!r.tagged && r.in.More()) {
		r.tag("<lbl>")
		size := r.in.Int32()
		name := r.readName(r.sizes.name)
		r.in.Skip(3)
		sets[name] = r.labelsOf(r.in.Bytes(size))
		r.tag("</lbl>")
	}
	r.tag("</value_labels></stata_dta>")
	for i, f := range r.fields {
		if v := &r.dictionary.Variables[i]; f.labels != "" && !v.IsText {
			v.Labels = sets[f.labels]
		}
	}
}

// labelsOf reads a set of value labels: their count, the size of their texts, where each starts, their values, and the texts.
func (r *Reader) labelsOf(table []byte) []dataset.Label {
	part := r.in.Part(table)
	count, size := part.Int32(), part.Int32()
	starts, values, texts := part.Bytes(4*count), part.Bytes(4*count), string(part.Bytes(size))
	if part.Err != nil {
		r.in.Fail("a set of value labels is cut short")
		return nil
	}
	labels := make([]dataset.Label, count)
	for i := range labels {
		start := int64(r.in.Order.Uint32(starts[4*i:]))
		if start > size {
			r.in.Fail("a value label is outside its set")
			return nil
		}
		text, _, _ := strings.Cut(texts[start:min(size, start+longestLabel)], "\x00")
		labels[i] = dataset.Label{Number: float64(int32(r.in.Order.Uint32(values[4*i:]))), Text: text}
	}
	return labels
}
