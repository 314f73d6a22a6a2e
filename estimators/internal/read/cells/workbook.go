package cells

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
	"github.com/kinfrail/kinfrail/estimators/internal/read/xlsx"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// MaxWorkbookBytes bounds a workbook as it is stored. It is held whole, since a zip archive is read from its end.
const MaxWorkbookBytes = 256 << 20

// sheetRows gives the rows of a sheet.
type sheetRows struct {
	source Source
	rows   *xlsx.Rows
	row    Row
	// hidden counts the hidden rows of data, which are below the line after, and up to any lastLine.
	hidden, firstHidden int
	after, lastLine     int
	// choice is what the spec says of hidden rows.
	choice string
}

func (s *sheetRows) next() (*Row, error) {
	for {
		row, err := s.read()
		if err != nil || !s.rows.Hidden() || row.Line <= s.after || (s.lastLine > 0 && row.Line > s.lastLine) || row.extent() == 0 {
			return row, err
		}
		s.hidden++
		s.firstHidden = cmp.Or(s.firstHidden, row.Line)
		if s.choice != "skip" {
			return row, nil
		}
	}
}

// reportHidden says what became of hidden rows. Whoever hid them may have meant to leave them out, or only to look at the others.
func (f *File) reportHidden(in *result.Input) {
	s, key := f.sheet, f.source.Key("hidden_rows")
	if s.hidden == 0 {
		return
	}
	in.Reading = append(in.Reading, result.Setting{Key: key, Label: "Hidden rows", Value: cmp.Or(s.choice, "keep")})
	switch s.choice {
	case "skip":
		in.Dropped = append(in.Dropped, result.Dropped{Reason: "hidden in the sheet", Rows: s.hidden})
	case "":
		f.warnings.Warn("hidden-rows",
			"The sheet of %q has %s hidden or filtered out, from line %s on. Such rows were read like the others. "+
				`Set %q to "skip" to leave them out, or to "keep".`,
			say.Name(f.source.Name), say.Plural(s.hidden, "row", "rows"), say.Line(s.firstHidden), say.Key(key))
	}
}

func (s *sheetRows) read() (*Row, error) {
	s.row.reset(0)
	line, err := s.rows.Next(func(column int, text []byte, isNumber bool) {
		for len(s.row.spans) < column {
			s.row.add(nil, false)
		}
		s.row.add(text, isNumber)
	})
	s.row.Line = line
	switch {
	case errors.Is(err, io.EOF):
		return nil, io.EOF
	case err != nil:
		return nil, unreadableWorkbook(s.source, err)
	case s.source.Progress != nil && line%1024 == 0:
		s.source.Progress(line, 0)
	}
	return &s.row, nil
}

func unreadableWorkbook(src Source, err error) error {
	switch {
	case !isFailure(err):
		return err
	case errors.Is(err, xlsx.ErrNotWorkbook):
		return refuse.Field("unknown-format", src.Role,
			"the file is a zip archive or a document, but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.")
	}
	return refuse.Field("unreadable-file", src.Role,
		"the workbook cannot be read: %v. Save the sheet again, as .xlsx or CSV.", dataset.Why(err))
}

func (f *File) loadWorkbook(ctx context.Context, content io.Reader) (*xlsx.Workbook, error) {
	var data bytes.Buffer
	if f.source.Size <= MaxWorkbookBytes {
		data.Grow(int(max(f.source.Size, 0)) + bytes.MinRead)
		if _, err := data.ReadFrom(io.LimitReader(content, MaxWorkbookBytes+1)); err != nil {
			return nil, unreadable(f.source, err)
		}
	}
	if max(f.source.Size, int64(data.Len())) > MaxWorkbookBytes {
		return nil, refuse.Field("too-large", f.source.Role,
			"the workbook is larger than the limit of %d MB. Save the sheet as CSV.", MaxWorkbookBytes>>20)
	}
	book, err := xlsx.Open(ctx, data.Bytes())
	return book, unreadableWorkbook(f.source, err)
}

func (f *File) openWorkbook(ctx context.Context, content io.Reader, how spec.Reading) (rows, []sampled, error) {
	if err := f.refuseUnused(how, say.Text("the file is a workbook"), "separator", "encoding"); err != nil {
		return nil, nil, err
	}
	book, err := f.loadWorkbook(ctx, content)
	if err != nil {
		return nil, nil, err
	}
	for _, sheet := range book.Sheets {
		f.Sheets = append(f.Sheets, sheet.Name)
	}
	at, err := f.chooseSheet(how.Sheet, func(i int) bool {
		rows, err := book.Top(ctx, book.Sheets[i])
		return err == nil && !book.Sheets[i].Hidden && holdsTable(takeSample(&sheetRows{source: f.source, rows: rows}, 0))
	})
	if err != nil {
		return nil, nil, err
	}
	f.record("sheet", "Sheet", f.Sheets[at])
	var passes [2]*xlsx.Rows // the first gives the sample
	for i := range passes {
		if passes[i], err = book.Rows(ctx, book.Sheets[at]); err != nil {
			return nil, nil, unreadableWorkbook(f.source, err)
		}
	}
	f.sheet = &sheetRows{source: f.source, rows: passes[1], choice: how.HiddenRows}
	return f.sheet, takeSample(&sheetRows{source: f.source, rows: passes[0]}, how.HeaderLine), nil
}

// holdsTable tells a table from notes, which fill one column or a few cells.
func holdsTable(sample []sampled) bool {
	rows, cells := 0, 0
	for _, s := range sample {
		if s.filled > 1 {
			rows, cells = rows+1, cells+s.filled
		}
	}
	return rows > 1 && cells > 8
}

// chooseSheet takes the sheet of that name or number, or else the first that holds a table.
func (f *File) chooseSheet(name string, isTable func(int) bool) (int, error) {
	key := f.source.Key("sheet")
	if len(f.Sheets) == 0 {
		return 0, refuse.Field("empty-file", f.source.Role, "the workbook has no sheets of cells.")
	}
	if name != "" {
		if at := slices.IndexFunc(f.Sheets,
			func(s string) bool { return strings.EqualFold(strings.TrimSpace(s), strings.TrimSpace(name)) }); at >= 0 {
			return at, nil
		}
		if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(f.Sheets) {
			return n - 1, nil
		}
		return 0, refuse.Field("unknown-sheet", key, "the workbook has no sheet %.80q. %s",
			say.Name(name), say.Suggest(say.Name, name, f.Sheets))
	}
	first := -1
	for i := 0; i < len(f.Sheets) && len(f.Sheets) > 1; i++ {
		switch {
		case !isTable(i):
		case first < 0:
			first = i
		default:
			f.warnings.Warn("other-sheets", "Only the sheet %q of %q was read, but %q holds a table too. %q chooses the sheet.",
				say.Name(f.Sheets[first]), say.Name(f.source.Name), say.Name(f.Sheets[i]), say.Key(key))
			return first, nil
		}
	}
	return max(first, 0), nil
}
