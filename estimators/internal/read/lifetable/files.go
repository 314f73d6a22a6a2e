package lifetable

import (
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/read/xlsx"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The limits on a life table's file, which is held whole.
const (
	maxBytes    = 100 << 20
	maxCells    = 10_000_000
	maxSheets   = 500
	maxSections = 2000
)

// file is one file of a life table.
type file struct {
	source table.Source
	how    spec.Reading
	// several says that the life table has other files too, so that messages name this one.
	several bool
	data    []byte
	cells   int
	sheets  []*sheet
	// sections are those that hold figures from which rates can come.
	sections []*section
	input    result.Input
	warnings []result.Warning
}

// sheet is a workbook's sheet, or all of a text file.
type sheet struct {
	file *file
	name string
	// separator is 0 unless the file is text.
	separator byte
	// headerLine is where a reader of plain tables finds the header. It is 0 for a Stata or SPSS file.
	headerLine int
	rows       []row
	input      result.Input
	warnings   []result.Warning
	// codes gives the code behind each value label of a Stata or SPSS file, by column.
	codes map[int]map[string]string
}

// row is a row that is not empty.
type row struct {
	line  int
	cells []string
	// typed marks a workbook's numbers.
	typed []bool
	// uneven is the refusal of a row of text that is not as wide as the header. A title or a note need not be.
	uneven error
}

func (r row) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

// load reads every cell of the sheet that the spec names, or else of all sheets that are not hidden.
func (f *file) load(ctx context.Context) error {
	if err := f.buffer(); err != nil {
		return err
	}
	defer func() { f.data = nil }()
	choices := []string{f.how.Sheet}
	if book, err := xlsx.Open(ctx, f.data); err == nil && f.how.Sheet == "" && len(book.Sheets) > 1 {
		if len(book.Sheets) > maxSheets {
			return f.refuse("too-large", "sheet", "the workbook has more than the limit of %d sheets. Choose one in %q.",
				maxSheets, f.setting("sheet"))
		}
		for _, s := range book.Sheets {
			if !s.Hidden {
				choices = append(choices, s.Name)
			}
		}
		choices = choices[min(1, len(choices)-1):]
	}
	var blank error
	for _, name := range choices {
		s := &sheet{file: f, name: name}
		err := s.load(ctx)
		switch {
		case hasCode(err, "empty-file", "no-header"):
			blank = s.place(err)
		case err != nil:
			return s.place(err)
		default:
			f.sheets = append(f.sheets, s)
		}
	}
	if f.sheets == nil {
		return blank
	}
	return nil
}

func (f *file) buffer() (err error) {
	if f.source.Size <= maxBytes {
		f.data, err = io.ReadAll(io.LimitReader(f.source.Reader, maxBytes+1))
	}
	switch {
	case errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded):
		return err
	case err != nil:
		return f.refuse("unreadable-file", "", "the file cannot be read to its end: %v. Export or copy it again.", say.Error(err))
	case f.source.Size > maxBytes || len(f.data) > maxBytes:
		return f.tooLarge()
	}
	return nil
}

func (f *file) tooLarge() error {
	return f.refuse("too-large", "", "the file has more than the limit of %d MB, %s cells or %s blocks of rows. "+
		"Export only the countries, years and measures that the fit needs.",
		maxBytes>>20, say.Whole(maxCells), say.Whole(maxSections))
}

func (f *file) open(ctx context.Context, how spec.Reading) (*cells.File, error) {
	src := f.source
	src.Reader, src.Size, src.Progress = bytes.NewReader(f.data), int64(len(f.data)), nil
	return cells.Open(ctx, src, how)
}

func (s *sheet) load(ctx context.Context) error {
	how := s.file.how
	how.Sheet = s.name
	opened, err := s.file.open(ctx, how)
	if err != nil {
		return err
	}
	defer opened.Close()
	s.separator, s.headerLine = opened.Separator, opened.HeaderLine
	for _, setting := range opened.Settings() {
		switch setting.Key {
		case s.file.key("sheet"):
			s.name = setting.Value
		case s.file.key("separator"):
			how.Separator = setting.Value
		}
	}
	if opened.Titled {
		if err := s.loadTitles(ctx, how, len(opened.Header)); err != nil {
			return err
		}
	}
	s.rows = slices.Grow(s.rows, min(opened.Estimate, maxCells/4))
	s.rows = append(s.rows, row{line: opened.HeaderLine, cells: opened.Header})
	if err := s.loadRows(opened, len(opened.Header)); err != nil {
		return err
	}
	if err := s.applyLabels(opened); err != nil {
		return err
	}
	s.splitSeriesKeys()
	s.input, s.warnings, err = opened.Finish()
	return err
}

// loadTitles reads the rows above the header cell by cell, by opening the file again at its first row.
func (s *sheet) loadTitles(ctx context.Context, how spec.Reading, width int) error {
	how.RowNames, how.LastLine = "no", s.headerLine-1
	for how.HeaderLine = 1; how.HeaderLine < min(s.headerLine, 50); how.HeaderLine++ {
		opened, err := s.file.open(ctx, how)
		if hasCode(err, "no-header") {
			continue
		} else if err != nil {
			return err
		}
		s.rows = append(s.rows, row{line: opened.HeaderLine, cells: opened.Header})
		err = s.loadRows(opened, width)
		opened.Close()
		return err
	}
	return nil
}

func (s *sheet) loadRows(opened *cells.File, width int) error {
	// A row does not tell its width. Past the header's, it is taken to end with this many empty cells.
	const gap = 12
	size := 0
	for {
		given, err := opened.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if given == nil {
			return err
		}
		n := 0
		for i := 0; i < max(width, n)+gap; i++ {
			if len(given.Cell(i)) > 0 {
				n = i + 1
			}
		}
		r := row{line: given.Line, cells: make([]string, n), uneven: err}
		for i := range n {
			r.cells[i] = string(given.Cell(i))
			size += len(r.cells[i])
			if s.separator == 0 {
				r.typed = append(r.typed, given.Typed(i))
			}
		}
		s.rows = append(s.rows, r)
		s.file.cells += max(n, width, 4)
		if s.file.cells > maxCells || size > maxBytes {
			return s.file.tooLarge()
		}
	}
}

// applyLabels puts a Stata or SPSS file's value labels for their codes, except for codes of sex that the spec explains,
// or whose labels are no known words.
func (s *sheet) applyLabels(opened *cells.File) error {
	sexes := find(opened.Header, "sex", s.file.how)
	s.codes = map[int]map[string]string{}
	for at := range opened.Header {
		texts, err := opened.Labels(at)
		if err != nil {
			return err
		}
		if slices.Contains(sexes, at) && !slices.ContainsFunc(slices.Collect(maps.Values(texts)), s.file.explainsSex) {
			continue
		}
		s.codes[at] = map[string]string{}
		for i := 1; texts != nil && i < len(s.rows); i++ {
			r := s.rows[i]
			explained := slices.Contains(sexes, at) && s.file.how.Sex[r.cell(at)] != ""
			if text := texts[r.cell(at)]; text != "" && at < len(r.cells) && !explained {
				s.codes[at][text] = r.cells[at]
				r.cells[at], r.typed[at] = text, false
			}
		}
	}
	return nil
}

// explainsSex says that a label is a word for a sex, or that the spec gives its meaning. A number would contradict its code.
func (f *file) explainsSex(label string) bool {
	_, known := table.SexOf(sexWord(label))
	return known || isFigure(label) || table.IndexOfLevel(slices.Collect(maps.Keys(f.how.Sex)), label) >= 0
}

// splitSeriesKeys makes columns of Eurostat's first one, which is named such as `freq,indic_de,sex,age,geo\TIME_PERIOD`.
func (s *sheet) splitSeriesKeys() {
	at := slices.IndexFunc(s.rows, func(r row) bool { return r.line == s.headerLine })
	header := s.rows[at].cells
	for i, name := range header {
		keys, across, found := strings.Cut(name, `\`)
		if !found || !strings.HasPrefix(strings.ToLower(across), "time") {
			continue
		}
		header[i] = keys
		n := strings.Count(keys, ",") + 1
		if i > 0 || n > 20 {
			return
		}
		for k := at; k < len(s.rows); k++ {
			r := &s.rows[k]
			parts := make([]string, n)
			copy(parts, strings.SplitN(r.cell(0), ",", n))
			r.cells = append(parts, r.cells[min(1, len(r.cells)):]...)
			if r.typed != nil {
				r.typed = append(make([]bool, n), r.typed[1:]...)
			}
		}
		return
	}
}
