package cells

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/estimators/internal/read/codepage"
	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
	"github.com/kinfrail/kinfrail/estimators/internal/read/spss"
	"github.com/kinfrail/kinfrail/estimators/internal/read/stata"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// datasetRows gives the rows of a Stata or SPSS file. A row's line is its number, from 1.
type datasetRows struct {
	source    Source
	program   string
	reader    dataset.Reader
	variables []dataset.Variable
	kept      []bool
	lastLine  int
	glance    bool
	// page is the encoding that the spec or the file gives, or nil for UTF-8. guessed says that some text was not in it.
	page    *codepage.Page
	guessed bool
	row     Row
}

func (f *File) openDataset(content *bufio.Reader, how spec.Reading) (err error) {
	d := &datasetRows{source: f.source, program: "SPSS", lastLine: how.LastLine}
	if f.stream.kind == stataFile {
		d.program = "Stata"
		d.reader, err = stata.Open(content)
	} else {
		d.reader, err = spss.Open(content)
	}
	if err != nil {
		return d.unreadable(err)
	}
	why := say.Text("the file is %s's own", say.Name(d.program))
	if err := f.refuseUnused(how, why, "sheet", "separator", "header_line", "row_names", "hidden_rows"); err != nil {
		return err
	}
	dictionary := d.reader.Dictionary()
	if len(dictionary.Variables) == 0 {
		return refuse.Field("empty-file", f.source.Role, "the file has no variables.")
	}
	d.variables, d.page = dictionary.Variables, codepage.Named(cmp.Or(how.Encoding, dictionary.Encoding))
	for _, v := range d.variables {
		f.Header = append(f.Header, d.decoded(v.Name))
	}
	if at := dictionary.Weight; at >= 0 {
		f.warnings.Warn("file-weights", "%q asks SPSS to weight its rows by %q. That setting was not used.",
			say.Name(f.source.Name), say.Name(f.Header[at]))
	}
	f.record("format", "Format", dictionary.Format)
	if how.LastLine > 0 {
		f.record("last_line", "Last line", strconv.Itoa(how.LastLine))
	}
	f.Estimate = int(max(0, min(dictionary.Rows, f.source.Size))) // a damaged count must not take the memory
	f.data, f.rows = d, d
	d.keep(slices.Repeat([]bool{true}, len(d.variables)), math.MaxInt32)
	return nil
}

func (d *datasetRows) keep(variables []bool, rows int) {
	if d.lastLine > 0 {
		rows = min(rows, d.lastLine)
	}
	d.kept, d.lastLine = variables, rows
	d.reader.Keep(variables, int64(rows))
}

func (d *datasetRows) unreadable(err error) error {
	if !isFailure(err) {
		return err
	}
	why := dataset.Why(err)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		why = say.Text("it is cut short")
	}
	return refuse.Field("unreadable-file", d.source.Role,
		"the %s file cannot be read: %s. Copy or save it again, or export it as CSV.", say.Name(d.program), why)
}

func (d *datasetRows) next() (*Row, error) {
	row := &d.row
	if row.Line == d.lastLine {
		return nil, io.EOF
	}
	if err := d.reader.Next(); errors.Is(err, io.EOF) {
		return nil, io.EOF
	} else if err != nil {
		return nil, d.unreadable(err)
	}
	row.reset(row.Line + 1)
	for i := range d.variables {
		v, from := &d.variables[i], len(row.text)
		switch {
		case !d.kept[i]:
		case v.IsText:
			text := d.reader.Text(i)
			if len(text) > MaxCellBytes && !d.glance {
				return nil, refuse.Cell("too-large", d.source.Role, row.Line, d.decoded(v.Name),
					"the text is longer than the limit of %s bytes. Is it the right column?", say.Whole(MaxCellBytes))
			}
			row.text = d.decode(row.text, text)
		default:
			row.text = appendValue(row.text, d.reader.Number(i), v)
		}
		if len(row.text) > MaxLineBytes {
			return nil, longLine(d.source, row.Line)
		}
		row.spans = append(row.spans, span{from: int32(from), to: int32(len(row.text)), typed: !v.IsText && v.Seconds == nil})
	}
	return row, nil
}

func appendValue(to []byte, x float64, v *dataset.Variable) []byte {
	switch {
	case math.IsNaN(x):
		return to
	case v.Seconds != nil && isRoundedFloat(x):
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', -1, 32), 64)
		fallthrough
	case v.Seconds != nil:
		return dataset.AppendDate(to, v.Seconds(x))
	case isRoundedFloat(x):
		return strconv.AppendFloat(to, x, 'g', -1, 32)
	}
	return dataset.AppendNumber(to, x)
}

// isRoundedFloat knows a number that four bytes have rounded, such as 46.229999542, which is read as it was typed: 46.23.
// The value decides and not its column's type, since a double may be a float's copy, and equal values must stay equal.
// Whole numbers and sixteenths need no rounding.
func isRoundedFloat(x float64) bool { return float64(float32(x)) == x && 16*x != math.Trunc(16*x) }

// decode appends a text as UTF-8. Stata did not record an encoding before version 14, and later ones keep old texts as they are.
func (d *datasetRows) decode(to, text []byte) []byte {
	switch {
	case !slices.ContainsFunc(text, func(b byte) bool { return b >= utf8.RuneSelf }):
		return append(to, text...)
	case d.page != nil:
		return d.page.Append(to, text)
	case utf8.Valid(text):
		return append(to, text...)
	case isCutShort(text):
		return append(to, bytes.ToValidUTF8(text, []byte("\ufffd"))...)
	}
	d.guessed = true
	return codepage.Pages[0].Append(to, text)
}

// isCutShort recognises UTF-8 whose field ends within a character, after others that are not ASCII.
func isCutShort(text []byte) bool {
	last := len(text) - 1
	for last > 0 && !utf8.RuneStart(text[last]) {
		last--
	}
	return !utf8.FullRune(text[last:]) && utf8.Valid(text[:last]) && utf8.RuneCount(text[:last]) < last
}

func (d *datasetRows) decoded(text string) string {
	return strings.TrimSpace(string(d.decode(nil, []byte(text))))
}

// labels gives a variable's value labels by their codes, which are spelt as its cells are.
func (d *datasetRows) labels(variable int) map[string]string {
	v := &d.variables[variable]
	if len(v.Labels) == 0 || v.Seconds != nil {
		return nil
	}
	labels := map[string]string{}
	for _, l := range v.Labels {
		code := string(appendValue(nil, l.Number, v))
		if v.IsText {
			code = d.decoded(l.Code)
		}
		if text := d.decoded(l.Text); text != "" {
			labels[code] = text
		}
	}
	return labels
}
