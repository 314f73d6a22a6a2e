// Package cells turns the bytes of a text file, a workbook, or a Stata or SPSS file into
// a header and rows of text. It finds the encoding, the separator and the header line.
package cells

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/estimators/internal/read/codepage"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The limits on a file.
const (
	MaxBytes     = 4 << 30 // after unpacking
	MaxColumns   = 50_000
	MaxCellBytes = 1 << 16
	MaxLineBytes = 16 << 20
)

// Source is a file to read once.
type Source struct {
	// Role is "data", "life_table" or "pedigree".
	Role   string
	Name   string
	Reader io.Reader
	// Size is in bytes, or 0 if unknown.
	Size int64
	// SHA256, if set, is known to be that of the file, and is not computed again.
	SHA256 string
	// Progress, if set, is told how far the reading has come. total is 0 if unknown.
	Progress func(done, total int)
}

// Key gives the spec's key for a setting of this file: "read.separator".
func (s Source) Key(setting string) string {
	if s.Role == "data" {
		return "read." + setting
	}
	return "read_" + s.Role + "." + setting
}

// Setting is [Source.Key] as an argument of a message.
func (s Source) Setting(setting string) say.Message { return say.Key(s.Key(setting)) }

// IsFam says whether a file is to be read as a PLINK or LINKAGE pedigree.
func IsFam(name string, how spec.Reading) bool {
	if how.Format != "" {
		return how.Format == "fam"
	}
	return slices.Contains([]string{".fam", ".tfam", ".ped", ".pre", ".psam"}, extension(name))
}

func extension(name string) string { return path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) }

// Row is one row. It is valid until the next is read.
type Row struct {
	// Line is the line of the file on which the row starts.
	Line  int
	text  []byte
	spans []span
}

type span struct {
	from, to int32
	// typed marks a stored number, which has a decimal point in any country.
	typed, quoted bool
}

// Cell gives a cell without its outer spaces. A cell past the end is empty.
func (r *Row) Cell(i int) []byte {
	if i >= len(r.spans) {
		return nil
	}
	b := r.text[r.spans[i].from:r.spans[i].to]
	if len(b) == 0 || (b[0]-'!' < 0x5e && b[len(b)-1]-'!' < 0x5e) {
		return b
	}
	return bytes.TrimFunc(b, func(c rune) bool { return c < ' ' || unicode.IsSpace(c) || c == '\ufeff' || c == '\u200b' })
}

// IsMissing knows the usual marks. Among ids "Nan" and "Na" may be names, so their letter case counts.
func IsMissing(cell []byte, isID bool) bool {
	if len(cell) == 0 {
		return true
	}
	if len(cell) > 6 || cell[0]-'0' <= 9 {
		return false
	}
	for _, mark := range [...]string{".", "NA", "N/A", "n/a", "NULL", "null", "#N/A", "#NULL!", "NaN", "nan", "NaT", "<NA>", `\N`} {
		if len(cell) == len(mark) && (string(cell) == mark || (!isID && bytes.EqualFold(cell, []byte(mark)))) {
			return true
		}
	}
	return !isID && len(cell) == 2 && cell[0] == '.' && cell[1]|0x20-'a' < 26 // Stata's and SAS's .a to .z
}

// Typed says that the file stores the cell as a number, and not as text.
func (r *Row) Typed(i int) bool { return i < len(r.spans) && r.spans[i].typed }

func (r *Row) reset(line int) { r.Line, r.text, r.spans = line, r.text[:0], r.spans[:0] }

func (r *Row) add(cell []byte, typed bool) {
	r.spans = append(r.spans, span{from: int32(len(r.text)), to: int32(len(r.text) + len(cell)), typed: typed})
	r.text = append(r.text, cell...)
}

// extent counts the cells up to the last that holds anything.
func (r *Row) extent() int {
	n := len(r.spans)
	for n > 0 && len(r.Cell(n-1)) == 0 {
		n--
	}
	return n
}

// rows gives a file's rows, and then io.EOF.
type rows interface {
	next() (*Row, error)
}

// File is an open file.
type File struct {
	Header []string
	// HeaderLine is 0 where the format has no header.
	HeaderLine int
	// Titled says that some lines above the header hold anything.
	Titled bool
	// Sheets are a workbook's sheets.
	Sheets []string
	// Separator is 0 unless the file is text.
	Separator byte
	// Sample holds the text cells of the first rows, in no set layout.
	Sample []string
	// Estimate is roughly how many rows there are, or 0.
	Estimate int

	source   Source
	stream   *stream
	text     *scanner
	sheet    *sheetRows
	data     *datasetRows
	body     *body
	pairs    *pairs
	psam     bool
	rows     rows
	settings []result.Setting
	warnings report.Warnings
}

// Open reads a file as far as its header. The caller must call [File.Close].
func Open(ctx context.Context, src Source, how spec.Reading) (*File, error) {
	f := &File{source: src, stream: newStream(ctx, src)}
	err := f.open(ctx, how)
	if err == nil && how.Pairs {
		err = f.splitPairs()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) open(ctx context.Context, how spec.Reading) error {
	content, err := f.stream.unpack()
	if err != nil {
		return err
	}
	var raw rows
	var sample []sampled
	switch f.stream.kind {
	case stataFile, spssFile:
		return f.openDataset(content, how)
	case zipFile:
		raw, sample, err = f.openWorkbook(ctx, content, how)
	default:
		raw, sample, err = f.openText(content, how)
	}
	if err != nil {
		return err
	}
	return f.layOut(raw, sample, how)
}

// Next gives the next row that is not empty, and then io.EOF.
func (f *File) Next() (*Row, error) { return f.rows.next() }

// Close ends the reading.
func (f *File) Close() { f.stream.close() }

// Finish reads what is left of the file, and says what it was and what was odd in it.
func (f *File) Finish() (result.Input, []result.Warning, error) {
	if f.data != nil {
		if err := f.data.reader.End(); err != nil {
			return result.Input{}, nil, f.data.unreadable(err)
		}
	}
	sum, err := f.stream.sum()
	in := result.Input{
		Role: f.source.Role, Name: f.source.Name, SHA256: sum, Bytes: f.stream.read,
		Reading: f.Settings(), Columns: []result.ColumnType{}, Dropped: []result.Dropped{},
	}
	if f.body == nil {
		return in, f.warnings, err
	}
	if f.sheet != nil {
		f.reportHidden(&in)
	}
	if f.body.empty > 0 {
		in.Dropped = append(in.Dropped, result.Dropped{Reason: "empty", Rows: f.body.empty})
	}
	return in, slices.Concat(f.warnings, f.body.warnings, f.body.summaries.warnings(f.source)), err
}

// Settings says how the file has been read so far.
func (f *File) Settings() []result.Setting {
	var all []result.Setting
	if name := f.Encoding(); name != "" {
		all = append(all, result.Setting{Key: f.source.Key("encoding"), Label: "Encoding", Value: name})
	}
	return append(all, f.settings...)
}

// Encoding names the encoding in which the file has been read so far. A workbook has none.
func (f *File) Encoding() string {
	switch {
	case f.text != nil:
		return cmp.Or(f.text.encoding.name, "utf-8")
	case f.data == nil:
		return ""
	case f.data.page != nil:
		return f.data.page.Name
	case f.data.guessed:
		return codepage.Pages[0].Name
	}
	return "utf-8"
}

// GuessedCodePage says that the text is not UTF-8, and that nothing says what it is.
func (f *File) GuessedCodePage() bool {
	if f.data != nil {
		return f.data.guessed
	}
	return f.text != nil && f.text.encoding.page != nil && !f.text.encoding.given
}

func (f *File) record(setting, label, value string) {
	f.settings = append(f.settings, result.Setting{Key: f.source.Key(setting), Label: label, Value: value})
}

// refuseUnused refuses the first of some settings that the spec gives, where they would have no effect.
func (f *File) refuseUnused(how spec.Reading, why say.Message, settings ...string) error {
	given := map[string]bool{
		"sheet": how.Sheet != "", "separator": how.Separator != "", "encoding": how.Encoding != "",
		"header_line": how.HeaderLine != 0, "row_names": how.RowNames != "", "hidden_rows": how.HiddenRows != "",
	}
	for _, setting := range settings {
		if key := f.source.Key(setting); given[setting] {
			return refuse.Field("unused-option", key, "%q has no effect: %s. Remove it.", say.Key(key), why)
		}
	}
	return nil
}
