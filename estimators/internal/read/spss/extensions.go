package spss

import (
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The kinds of extension record that bear on the data.
const (
	machineIntegers = 3
	machineFloats   = 4
	longNames       = 13
	veryLongTexts   = 14
	encodingName    = 20
	longTextLabels  = 21
	longTextMissing = 22
)

var knownExtensions = []int64{
	machineIntegers, machineFloats, longNames, veryLongTexts, encodingName, longTextLabels, longTextMissing,
}

// A text of over 255 bytes is stored as several variables, one for each 252 bytes of its width.
// Yet each holds 255 bytes of the text, in a place of 256.
const (
	segmentShare = 252
	segmentText  = 255
	segmentPlace = 256
)

// extend applies the extension records, in the order in which they build on each other.
func (r *Reader) extend(records map[int64][]byte) {
	if r.in.Err != nil {
		return
	}
	if record := records[machineIntegers]; len(record) >= 32 {
		machine := r.in.Part(record)
		machine.Skip(4 * 4)
		if floats := machine.Int32(); floats == 2 || floats == 3 {
			r.in.Fail("its numbers are in the form of an IBM mainframe or a VAX")
		}
		machine.Skip(2 * 4)
		if page := machine.Int32(); page > 4 { // old versions wrote 2 for any encoding
			r.dictionary.Encoding = strconv.FormatInt(page, 10)
		}
	}
	if name := trimmed(records[encodingName]); len(name) > 0 {
		r.dictionary.Encoding = string(name)
	}
	if record := records[machineFloats]; len(record) >= slot {
		r.systemMissing = r.in.Part(record).Float64()
	}
	r.joinSegments(settings(records[veryLongTexts]))
	names, byName := settings(records[longNames]), map[string]*variable{}
	for _, v := range r.variables {
		if long := names[v.Name]; long != "" {
			v.Name = long
		}
		byName[v.Name] = v
	}
	r.readByName(records[longTextLabels], byName, readLongLabels)
	r.readByName(records[longTextMissing], byName, readLongMissing)
}

// settings reads a list of NAME=value, with tabs between.
func settings(record []byte) map[string]string {
	all := map[string]string{}
	for item := range strings.SplitSeq(string(record), "\t") {
		name, value, _ := strings.Cut(item, "=")
		all[name] = strings.Trim(value, " \x00")
	}
	return all
}

// joinSegments makes one variable of each very long text.
func (r *Reader) joinSegments(widths map[string]string) {
	var joined []*variable
	for i := 0; i < len(r.variables); i++ {
		v := r.variables[i]
		joined = append(joined, v)
		width, err := strconv.ParseInt(widths[v.Name], 10, 16)
		if err != nil || width <= segmentText {
			continue
		}
		further := int(width-1) / segmentShare
		i += further
		if !v.IsText || i >= len(r.variables) || r.variables[i].from != v.from+further*segmentPlace {
			r.in.Fail("the long text %q lacks some of its parts", say.Name(v.Name))
			return
		}
		v.width = min(int(width), further*segmentText+r.variables[i].width)
	}
	r.variables = joined
}

// readByName reads a record of entries that each start with a variable's name.
func (r *Reader) readByName(record []byte, byName map[string]*variable, read func(*dataset.Input, *variable)) {
	part := r.in.Part(record)
	for part.More() {
		v := byName[string(part.Bytes(part.Int32()))]
		if v == nil || !v.IsText {
			v = &variable{}
		}
		read(part, v)
	}
	if part.Err != nil {
		r.in.Fail("the labels or the missing values of its long texts are damaged")
	}
}

func readLongLabels(in *dataset.Input, v *variable) {
	in.Skip(4) // the width
	for n := in.Int32(); n > 0 && in.Err == nil; n-- {
		code := trimmed(in.Bytes(in.Int32()))
		text := in.Bytes(in.Int32())
		v.Labels = append(v.Labels, dataset.Label{Code: string(code), Text: string(text)})
	}
}

// readLongMissing reads up to three values after their one size. Some programs write the size again before each.
func readLongMissing(in *dataset.Input, v *variable) {
	count, size := in.Unsigned(1), in.Int32()
	for i := range count {
		next, _ := in.From.Peek(4) // a failure comes again with the next read
		if i > 0 && len(next) == 4 && int64(in.Order.Uint32(next)) == size {
			in.Skip(4)
		}
		v.missingTexts = append(v.missingTexts, string(trimmed(in.Bytes(size))))
	}
}
