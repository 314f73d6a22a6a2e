package table

import (
	"cmp"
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
	return cmp.Or(err, t.settleMonths())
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
		case cells.IsMissing(cell, false) || (b.marks != nil && b.isListed(cell)):
			marks[level] = true
		case (isDate && d.year >= standInYear) || level == "99991231":
			return nil, c.Refuse(c.firstRow(code), "bad-date", "%s", standInAdvice(level, c.table.key("missing")))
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
