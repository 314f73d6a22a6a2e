package table

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// surveyCells bounds the cells that a survey keeps, at 8 bytes each.
const surveyCells = 40_000_000

// Survey is a file whose columns have no roles yet. No cell is refused: that is left to the fit.
type Survey struct {
	Rows    int
	Header  []string
	Columns []*Surveyed
	// OpenDate is a date that could have the day or the month first, where nothing in the file tells which.
	OpenDate string
}

// Surveyed is one column of a survey.
type Surveyed struct {
	Name string
	// Values are numbers, or days since 1970. A missing cell and a text are NaN.
	Values []float64
	// Dates and Text say what most of the cells are.
	Dates, Text bool

	builder *builder
	texts   []string
}

// ReadSurvey reads every column of a file. If they do not all fit in memory, it keeps first those that matter.
func ReadSurvey(ctx context.Context, src Source, how spec.Reading, matters func(name string) bool) (*Survey, error) {
	file, err := cells.Open(ctx, src, how)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r := newReading(file, src, how)
	var requests []Request
	for _, name := range surveyedNames(file, matters) {
		requests = append(requests, Request{Name: name, Content: spec.Inferred})
	}
	builders, _, err := r.plan(requests)
	if err != nil {
		return nil, err
	}
	for ; r.table.Rows < MaxRows; r.table.Rows++ {
		row, err := file.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		r.table.lines.add(r.table.Rows, row.Line)
		for _, b := range builders {
			b.values.add(b.anyValue(row))
		}
	}
	if r.table.Rows == 0 {
		return nil, r.table.Refuse("no-rows", "the file has a header, but no rows below it.")
	}
	s := &Survey{Rows: r.table.Rows, Header: file.Header}
	if r.calendar.settle(file.Sample) != nil {
		s.OpenDate = r.calendar.doubt.text
	}
	for _, b := range builders {
		s.Columns = append(s.Columns, b.surveyed())
	}
	if how.Dates != noDates {
		s.readBirthMonths()
	}
	return s, ctx.Err()
}

// surveyedNames lists the columns that a spec could name, as many as there is room for.
func surveyedNames(file *cells.File, matters func(name string) bool) []string {
	uses := map[string]int{}
	for _, name := range file.Header {
		uses[name]++
	}
	names := slices.DeleteFunc(slices.Clone(file.Header), func(name string) bool { return name == "" || uses[name] > 1 })
	const mostColumns = 1000
	room, kept := min(mostColumns, max(8, surveyCells/max(1, file.Estimate))), map[string]bool{}
	for _, first := range []bool{true, false} {
		for _, name := range names {
			if len(kept) < room && matters(name) == first {
				kept[name] = true
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return !kept[name] })
}

// anyValue reads a cell as a number, a date or a text, whichever it is.
func (b *builder) anyValue(row *cells.Row) float64 {
	cell, typed := row.Cell(b.at), row.Typed(b.at)
	if x, ok := plainNumber(cell, b.plainMark); ok && b.marks == nil {
		return x
	}
	if cells.IsMissing(cell, false) || (b.marks != nil && b.isMark(cell)) {
		return math.NaN()
	}
	const exactDigits = 15 // a longer run of digits is an id
	isLongID := len(cell) > exactDigits && len(bytes.TrimLeft(cell, "0123456789")) == 0
	if d, ok := parseDateOrMonth(cell); ok && !typed {
		if days, err := b.date(d, cell, row.Line); err == nil {
			return days
		}
	} else if x, ok := b.number(cell, row.Line, typed); ok && !isLongID {
		return x
	}
	if len(b.texts.text) > 1<<28 { // free text, which no role takes
		return textValue(0)
	}
	return textValue(b.texts.code(cell))
}

func (b *builder) surveyed() *Surveyed {
	s := &Surveyed{Name: b.Name, Values: b.values.take(), builder: b, texts: b.texts.texts()}
	b.texts = nil
	b.labels, _ = b.file.Labels(b.at) // the fit refuses a file whose labels cannot be read
	texts, numbers := 0, 0
	for _, x := range s.Values {
		if isText(x) {
			texts++
		} else if !math.IsNaN(x) {
			numbers++
		}
	}
	s.Text, s.Dates = texts > numbers, 2*b.dates > numbers+texts
	if s.Dates && b.calendar.order == monthFirst {
		for _, p := range b.pending {
			s.Values[p.row] = p.monthFirst
		}
	}
	if !s.Dates && !s.Text && b.table.how.Dates != noDates && slices.ContainsFunc(s.Values, isFullDate) {
		s.readDates(compactDate)
	}
	return s
}

// readDates makes dates of a column in which every number has a form such as 20010131, or is a stand-in beside those.
func (s *Surveyed) readDates(form func(float64) (date, bool)) {
	isOther := func(x float64) bool {
		_, ok := form(x)
		return !math.IsNaN(x) && !ok && !isCompactStandIn(x)
	}
	if slices.ContainsFunc(s.Values, isOther) {
		return
	}
	s.Dates = true
	for row, x := range s.Values {
		s.Values[row] = math.NaN()
		if d, ok := form(x); ok {
			s.Values[row], _ = d.days()
		}
	}
}

// readBirthMonths makes dates of the earliest column of numbers such as 195003, which a fit reads so in the role of a birth.
// The others stay numbers, as they are in "derive".
func (s *Survey) readBirthMonths() {
	var earliest *Surveyed
	least := math.Inf(1)
	for _, c := range s.Columns {
		if c.Dates || c.Text || !allMonths(c.Values, wholeMonth, fewestMonths) {
			continue
		}
		for _, x := range c.Values {
			if d, ok := wholeMonth(x); ok && float64(d.year) < least {
				earliest, least = c, float64(d.year)
			}
		}
	}
	if earliest != nil {
		earliest.readDates(wholeMonth)
	}
}

// Key is the same for two cells only if they hold the same value. present is false for a missing one.
func (s *Surveyed) Key(row int) (key uint64, present bool) {
	x := s.Values[row]
	return math.Float64bits(x), !math.IsNaN(x) || isText(x)
}

// Cell writes a cell as a spec would name it.
func (s *Surveyed) Cell(row int) string {
	switch x := s.Values[row]; {
	case isText(x):
		return s.texts[textCode(x)]
	case math.IsNaN(x):
		return ""
	case s.Dates:
		return dateText(x)
	default:
		return string(dataset.AppendNumber(nil, x))
	}
}

// Category gives the column as a fit would read a category, or nil if it has more levels than most.
func (s *Surveyed) Category(most int) *Column {
	c := &Column{Request: Request{Name: s.Name, Content: spec.Categorical}, table: s.builder.table}
	var keys []uint64
	for row := range s.Values {
		key, present := s.Key(row)
		code := slices.Index(keys, key)
		if present && code < 0 {
			if len(keys) == most {
				return nil
			}
			code, keys, c.Levels = len(keys), append(keys, key), append(c.Levels, s.Cell(row))
		}
		c.Codes = append(doubled(c.Codes, 1), int32(code))
	}
	s.builder.mergeSpellings(c)
	if s.builder.labels != nil {
		c.labelLevels(s.builder.labels)
	}
	return c
}

// Keep drops the rows that are not marked.
func (s *Survey) Keep(marked []bool) {
	for _, c := range s.Columns {
		kept := c.Values[:0]
		for row, x := range c.Values {
			if marked[row] {
				kept = append(kept, x)
			}
		}
		c.Values, s.Rows = kept, len(kept)
	}
}

// Holds says that a cell is one of the values, by its code or its label.
func (s *Surveyed) Holds(row int, values []spec.Value) bool {
	cell := s.Cell(row)
	label, labelled := s.builder.labels[cell]
	return slices.ContainsFunc(values, func(v spec.Value) bool {
		return Fold(string(v)) == Fold(cell) || (labelled && Fold(string(v)) == Fold(label))
	})
}
