// Package stata reads Stata's .dta files as a stream: formats 108 and 110 to 121, which Stata 6 to 19 write.
// The layouts are those of Stata's "help dta" and its pages for the older formats.
package stata

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
	"github.com/kinfrail/kinfrail/internal/say"
)

const opening = "<stata_dta>"

// Recognise says whether a file starts as one of Stata's. Before format 117 that is the format, the byte order, and 1.
func Recognise(start []byte) bool {
	untagged := len(start) > 4 && start[0] >= 102 && start[0] <= 115 && (start[1] == 1 || start[1] == 2) && start[2] == 1
	return untagged || bytes.HasPrefix(start, []byte(opening))
}

// sizes are the bytes of the fields that differ between formats.
type sizes struct {
	variables, rows, dataLabel int
	name, format, label        int64
	// strLVariable is the part of a strL's reference that names a variable. The rest of its 8 bytes name a row.
	strLVariable int
}

func sizesOf(format int) (sizes, bool) {
	switch format {
	case 108:
		return sizes{variables: 2, rows: 4, name: 9, format: 12, label: 81}, true
	case 110, 111, 113:
		return sizes{variables: 2, rows: 4, name: 33, format: 12, label: 81}, true
	case 114, 115:
		return sizes{variables: 2, rows: 4, name: 33, format: 49, label: 81}, true
	case 117:
		return sizes{variables: 2, rows: 4, dataLabel: 1, name: 33, format: 49, label: 81, strLVariable: 4}, true
	case 118, 120:
		return sizes{variables: 2, rows: 8, dataLabel: 2, name: 129, format: 57, label: 321, strLVariable: 2}, true
	case 119, 121:
		return sizes{variables: 4, rows: 8, dataLabel: 2, name: 129, format: 57, label: 321, strLVariable: 3}, true
	}
	return sizes{}, false
}

// The types of storage, as format 117 numbers them. From 1 to longestText, a type is a text of that many bytes.
const (
	longestText = 2045
	typeStrL    = 32768
	// An alias points into another data set, and has no bytes in this one.
	typeAlias  = 65525
	typeDouble = 65526
	typeFloat  = 65527
	typeLong   = 65528
	typeInt    = 65529
	typeByte   = 65530
)

// field is a variable's place in a row.
type field struct {
	storage, from, size int
	// labels names its set of value labels.
	labels string
}

// Open reads a file as far as its first row.
func Open(from *bufio.Reader) (*Reader, error) {
	r := &Reader{in: &dataset.Input{From: from, Order: binary.LittleEndian}}
	r.tagged = r.comes(opening)
	count := r.readHeader()
	if r.in.Err != nil {
		return nil, r.in.Err
	}
	r.readVariables(count)
	r.skipCharacteristics()
	r.tag("<data>")
	return r, r.in.Err
}

// comes says whether a tag is next.
func (r *Reader) comes(tag string) bool {
	next, _ := r.in.From.Peek(len(tag)) // a failure comes again with the next read
	return r.in.Err == nil && string(next) == tag
}

// tag passes over tags that must come next, in the formats that have them.
func (r *Reader) tag(tags string) {
	if r.tagged && string(r.in.Bytes(int64(len(tags)))) != tags {
		r.in.Fail("%s is not where it should be", say.Name(tags))
	}
}

// readHeader gives the number of variables.
func (r *Reader) readHeader() int {
	in, bigEndian := r.in, false
	if r.tagged {
		r.tag(opening + "<header><release>")
		r.format, _ = strconv.Atoi(string(in.Bytes(3))) // 0 is no format
		r.tag("</release><byteorder>")
		bigEndian = string(in.Bytes(3)) == "MSF"
	} else {
		r.format = int(in.Unsigned(1))
		bigEndian = in.Unsigned(1) == 1
		in.Skip(2)
	}
	if bigEndian {
		in.Order = binary.BigEndian
	}
	var known bool
	r.sizes, known = sizesOf(r.format)
	if !known || r.tagged != (r.format >= 117) {
		in.Fail("its format is %s, and only 108 to 121 are known, which Stata 6 to 19 write", dataset.Stored(r.format))
	}
	r.tag("</byteorder><K>")
	count := in.Unsigned(r.sizes.variables)
	r.tag("</K><N>")
	r.dictionary = dataset.Dictionary{Format: fmt.Sprint("Stata ", r.format), Rows: in.Unsigned(r.sizes.rows), Weight: -1}
	if r.format >= 118 {
		r.dictionary.Encoding = "utf-8"
	}
	if r.tagged {
		r.tag("</N><label>")
		in.Skip(in.Unsigned(r.sizes.dataLabel))
		r.tag("</label><timestamp>")
		in.Skip(in.Unsigned(1))
		r.tag("</timestamp></header><map>")
		in.Skip(14 * 8)
		r.tag("</map>")
	} else {
		in.Skip(81 + 18) // the label and the time of saving
	}
	if count > dataset.MaxVariables {
		in.Fail("it has %s variables, and the limit is %d", dataset.Stored(count), dataset.MaxVariables)
	}
	if rows := r.dictionary.Rows; rows < 0 || rows > math.MaxInt64/dataset.MaxRowBytes {
		in.Fail("it claims to have %s rows", dataset.Rows(rows))
	}
	return int(count)
}

func (r *Reader) readVariables(count int) {
	r.fields = make([]field, count)
	variables, width := make([]dataset.Variable, count), 0
	r.tag("<variable_types>")
	for i := range r.fields {
		storage := r.readType()
		r.fields[i] = field{storage: storage, from: width, size: r.sizeOf(storage)}
		width += r.fields[i].size
		variables[i].IsText = storage <= typeAlias
		variables[i].Single = storage == typeFloat
	}
	r.tag("</variable_types><varnames>")
	for i := range variables {
		variables[i].Name = r.readName(r.sizes.name)
	}
	r.tag("</varnames><sortlist>")
	r.in.Skip(int64((count + 1) * r.sizes.variables))
	r.tag("</sortlist><formats>")
	for i := range variables {
		variables[i].Seconds = secondsOf(r.readName(r.sizes.format))
	}
	r.tag("</formats><value_label_names>")
	for i := range r.fields {
		r.fields[i].labels = r.readName(r.sizes.name)
	}
	r.tag("</value_label_names><variable_labels>")
	r.in.Skip(int64(count) * r.sizes.label)
	r.tag("</variable_labels>")
	if width > dataset.MaxRowBytes {
		r.in.Fail("a row has more than the limit of %d MB", dataset.MaxRowBytes>>20)
		return
	}
	r.dictionary.Variables, r.row = variables, make([]byte, width)
}

// readType gives a type in the numbering of format 117.
func (r *Reader) readType() int {
	if r.tagged {
		return int(r.in.Unsigned(2))
	}
	code := int(r.in.Unsigned(1))
	letter := strings.IndexByte("bilfd", byte(code))
	switch {
	case r.format <= 110 && letter >= 0:
		return typeByte - letter
	case r.format <= 110:
		return code - 0x7f
	case code >= 251:
		return typeByte - (code - 251)
	}
	return code
}

var typeBytes = map[int]int{typeAlias: 0, typeByte: 1, typeInt: 2, typeLong: 4, typeFloat: 4, typeDouble: 8, typeStrL: 8}

func (r *Reader) sizeOf(storage int) int {
	if storage >= 0 && storage <= longestText {
		return storage
	}
	size, known := typeBytes[storage]
	if !known {
		r.in.Fail("a variable has the unknown type %s", dataset.Stored(storage))
	}
	return size
}

func (r *Reader) readName(size int64) string { return string(beforeZero(r.in.Bytes(size))) }

// beforeZero cuts a text at its end mark, after which a field may hold anything.
func beforeZero(text []byte) []byte {
	text, _, _ = bytes.Cut(text, []byte{0})
	return text
}

// skipCharacteristics passes over notes, and what commands such as stset have recorded.
func (r *Reader) skipCharacteristics() {
	if r.tagged {
		r.tag("<characteristics>")
		for r.comes("<ch>") {
			r.tag("<ch>")
			r.in.Skip(r.in.Unsigned(4))
			r.tag("</ch>")
		}
		r.tag("</characteristics>")
		return
	}
	lengthSize := 4
	if r.format == 108 {
		lengthSize = 2
	}
	for more := true; more; {
		more = r.in.Unsigned(1) != 0
		r.in.Skip(r.in.Unsigned(lengthSize))
	}
}
