package table

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// This file is what derived columns need of a table: their inputs, and a way in for their results.

// Take removes the column that a request asked for, and gives it. It gives nil if there is none.
func (t *Table) Take(r Request) *Column {
	i := slices.IndexFunc(t.columns, func(c *Column) bool {
		return c.Field == r.Field && c.Name == r.Name && c.Content == r.Content
	})
	if i < 0 {
		return nil
	}
	c := t.columns[i]
	t.columns = slices.Delete(t.columns, i, i+1)
	return c
}

// Add takes in computed columns. Their spellings are merged and their codings checked, as those of a file's columns are.
func (t *Table) Add(computed []*Column) error {
	for _, c := range computed {
		c.table = t
		if c.Codes != nil && c.Content != spec.Identifier {
			t.builderOf(c).mergeSpellings(c)
		}
		if c.Field != "filter" {
			t.Input.Columns = append(t.Input.Columns, result.ColumnType{Name: c.Name, Type: c.typeName()})
		}
	}
	read := t.columns
	t.columns = computed // the others have been checked, and would be warned of twice
	err := t.checkCodings()
	t.columns = slices.Concat(read, computed)
	return err
}

// builderOf gives a builder for cells that are no longer in the file. It follows what was settled while that was read.
func (t *Table) builderOf(c *Column) *builder {
	settled := map[string]string{}
	for _, s := range t.Input.Reading {
		settled[s.Key] = s.Value
	}
	r := &reading{table: t, file: &cells.File{}, calendar: &calendar{key: t.source.Key("dates")}}
	r.decimals = newDecimals(cmp.Or(settled[t.source.Key("decimal")], "point"), nil)
	if order := cmp.Or(t.how.Dates, settled[r.calendar.key]); order == dayFirst || order == monthFirst {
		r.calendar.order = order
	}
	return newBuilder(r, c.Request, 0, 0)
}

// WithUsualMarks gives a column that was read as ids with the marks of a missing value that numbers and dates have, such as .a.
// It refuses a date that stands for none and is not listed, since missing() would take it for a true one.
func (c *Column) WithUsualMarks() (*Column, error) {
	b := c.table.builderOf(c)
	for name, values := range c.table.how.Missing {
		if Loose(name) == Loose(c.Name) {
			b.addMarks(values)
		}
	}
	marks := map[string]bool{}
	for code, level := range c.Levels {
		cell := []byte(level)
		d, isDate := parseDate(cell)
		switch {
		case isMissing(cell, false) || (b.marks != nil && b.isListed(cell)):
			marks[level] = true
		case (isDate && d.year >= standInYear) || level == "99991231":
			return nil, c.Refuse(c.firstRow(code), "bad-date", "%s", standInAdvice(level, c.table.source.Key("missing")))
		}
	}
	if len(marks) == 0 {
		return c, nil
	}
	marked := *c
	marked.Codes = slices.Clone(c.Codes) // another request may share them
	marked.recode(func(level string) (string, bool) { return level, !marks[level] })
	return &marked, nil
}

// isListed says that the spec lists a cell as missing, be it text, a number or a date.
func (b *builder) isListed(cell []byte) bool {
	x, isNumber := readNumber(cell, b.decimals.mark)
	d, isDate := parseDate(cell)
	return b.isMark(cell) || (isNumber && slices.Contains(b.markValues, x)) || (isDate && b.isMarked(d))
}

// Interpreted gives a column that was read as ids as dates or as numbers, if all its cells are, and otherwise as text.
func (c *Column) Interpreted() (*Column, error) {
	c, err := c.WithUsualMarks()
	if err != nil {
		return nil, err
	}
	b := c.table.builderOf(c)
	isNoDate := func(level string) bool { _, ok := parseDate([]byte(level)); return !ok }
	dates := len(c.Levels) > 0 && !slices.ContainsFunc(c.Levels, isNoDate)
	var values []float64
	if dates {
		if values, err = b.daysOf(c); err != nil {
			return nil, err
		}
	} else if values = numbersOf(c.Levels, b.decimals.mark); values == nil {
		return c, nil
	}
	typed := &Column{Request: c.Request, table: c.table, Dates: dates, Values: slices.Repeat([]float64{math.NaN()}, len(c.Codes))}
	for row, code := range c.Codes {
		if code >= 0 {
			typed.Values[row] = values[code]
		}
	}
	return typed, nil
}

// daysOf reads the levels of a column as dates.
func (b *builder) daysOf(c *Column) ([]float64, error) {
	if b.calendar.order == "" {
		b.calendar.order = orderOf(c.Levels)
	}
	days := slices.Repeat([]float64{math.NaN()}, len(c.Levels))
	for row, code := range c.Codes {
		if code < 0 || !math.IsNaN(days[code]) {
			continue
		}
		cell := []byte(c.Levels[code])
		d, _ := parseDate(cell)
		var err error
		if days[code], _, err = b.calendar.read(d, cell, c.table.Line(row), c.Request); err != nil {
			return nil, err
		}
	}
	return days, b.calendar.settle(nil)
}

// numbersOf reads levels as numbers. It gives nil if one is none, or is an id that a number would change: 007, or
// one of 16 digits.
func numbersOf(levels []string, mark byte) []float64 {
	values := make([]float64, len(levels))
	for code, level := range levels {
		x, ok := readNumber([]byte(level), mark)
		padded := len(level) > 1 && level[0] == '0' && level[1]-'0' <= 9
		if !ok || padded || math.Abs(x) >= 1e15 {
			return nil
		}
		values[code] = x
	}
	return values
}

// Cased says that letter case keeps the column's levels apart.
func (c *Column) Cased() bool { return c.cased }

// FoldCased is like [Fold], but with cased, AA is not aa.
func FoldCased(text string, cased bool) string { return (&Column{cased: cased}).fold(text) }

// Texts numbers texts as they are first met.
type Texts struct{ *dictionary }

// NewTexts makes an empty list.
func NewTexts() Texts { return Texts{newDictionary()} }

// Code gives a text's number, and adds the text if it is new.
func (t Texts) Code(text []byte) int32 { return t.code(text) }

// At gives the text of a number.
func (t Texts) At(code int32) []byte { return t.at(code) }

// Bytes gives the length of all the texts together.
func (t Texts) Bytes() int { return len(t.text) }

// All gives the texts by their numbers.
func (t Texts) All() []string { return t.texts() }

// Start is the first rows of a file, for a preview.
type Start struct {
	*Table
	builders []*builder
	columns  []*Column
	faults   []error
	// requests[i] is read by builders[builderOf[i]].
	requests  []Request
	builderOf []int
}

// ReadStart is like [Read], for as many rows as a preview takes. A fault in one column does not stop the others.
func ReadStart(ctx context.Context, src Source, how spec.Reading, choose func(header []string) []Request) (*Start, error) {
	file, err := cells.Open(ctx, src, how)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r := newReading(file, src, how)
	s := &Start{Table: r.table, requests: choose(file.Header)}
	if s.builders, s.builderOf, err = r.plan(s.requests); err != nil {
		return nil, err
	}
	s.columns, s.faults = make([]*Column, len(s.builders)), make([]error, len(s.builders))
	s.readRows(file)
	undecided := cmp.Or(r.decimals.settle(r.table, file.Separator), r.calendar.settle(file.Sample))
	for i, b := range s.builders {
		if !b.coded {
			s.faults[i] = cmp.Or(s.faults[i], undecided)
		}
		if s.faults[i] == nil {
			s.columns[i], s.faults[i] = b.finish()
		}
	}
	s.Input.Reading = r.settings(true)
	return s, ctx.Err()
}

func (s *Start) readRows(file *cells.File) {
	file.Glance(previewRows)
	for ; s.Rows < previewRows; s.Rows++ {
		row, err := file.Next()
		if err != nil { // a faulty row only ends a preview early
			return
		}
		s.lines.add(s.Rows, row.Line)
		for i, b := range s.builders {
			if s.faults[i] == nil {
				s.faults[i] = b.add(row)
			}
		}
	}
}

// Column gives the column of a request that was made, or why it could not be read.
func (s *Start) Column(r Request) (*Column, error) {
	i := slices.IndexFunc(s.requests, func(made Request) bool { return made.Name == r.Name && made.Content == r.Content })
	return s.columns[s.builderOf[i]], s.faults[s.builderOf[i]]
}
