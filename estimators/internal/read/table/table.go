// Package table reads users' files into typed columns.
package table

import (
	"math"
	"slices"
	"sort"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// SimulatedColumn is the column that marks a file as simulated, wherever it is taken.
const SimulatedColumn = "kinfrail_simulated"

// Source is a file to read once.
type Source = cells.Source

// Request asks for one column.
type Request struct {
	Name    string
	Content spec.Content
	// Field is the key of the spec that names the column.
	Field string
}

// Table gives one fit the columns that its spec names. Their cells belong to the [File], and must not be changed.
type Table struct {
	// Rows counts the data rows.
	Rows int
	// Links counts further rows, after the data rows, which come from a
	// pedigree file alone. Every column has Rows + Links cells.
	Links    int
	Input    result.Input
	Warnings []result.Warning

	source  Source
	how     spec.Reading
	lines   lines
	columns []*Column
	// pedigree is the joined file, and linked gives each row's row in it, or −1.
	pedigree *Table
	linked   []int32
}

// lines records the rows whose line does not follow that of the row before.
type lines []struct{ row, line int }

func (l *lines) add(row, line int) {
	if n := len(*l); n == 0 || (*l)[n-1].line+row-(*l)[n-1].row != line {
		*l = append(*l, struct{ row, line int }{row, line})
	}
}

// Column is one column, as numbers or as codes.
type Column struct {
	// Request is what asked for it. Name is spelt as in the spec.
	Request
	// Source is the column's name as the file's header or "derive" spells it.
	Source string
	// Values holds numbers, NaN where missing. It is nil for codes.
	Values []float64
	// Dates says that Values are days since 1 January 1970.
	Dates bool
	// Codes index Levels, and are −1 where missing. It is nil for numbers.
	Codes []int32
	// Levels are in order of first appearance.
	Levels []string

	// labels holds the levels that are value labels. numberLabels says that some label
	// is another number than its code, so that a number in the spec must mean the label.
	labels       map[string]label
	numberLabels bool
	// cased says that letter case keeps levels apart.
	cased bool
	// coarse marks the dates of which only the month or the year is known.
	coarse []precision

	table *Table
	// joined says that the cells come from the pedigree file.
	joined bool
}

// Column gives the column that a key of the spec named, or nil.
func (t *Table) Column(field, name string) *Column {
	for _, c := range t.columns {
		if c.Field == field && c.Name == name {
			return c
		}
	}
	return nil
}

// Line gives the line of the file on which a row starts. For a link, that is the pedigree file.
func (t *Table) Line(row int) int {
	if row >= t.Rows {
		return t.pedigree.Line(int(t.linked[row]))
	}
	run := t.lines[sort.Search(len(t.lines), func(i int) bool { return t.lines[i].row > row })-1]
	return run.line + row - run.row
}

// Missing says whether a cell has no value.
func (c *Column) Missing(row int) bool {
	if c.Codes != nil {
		return c.Codes[row] < 0
	}
	return math.IsNaN(c.Values[row])
}

// Text gives a cell for a message or a table. It is empty where missing.
func (c *Column) Text(row int) string {
	switch {
	case c.Missing(row):
		return ""
	case c.Codes != nil:
		return c.Levels[c.Codes[row]]
	case c.Dates:
		return dateText(c.Values[row])
	}
	return words.Exact(c.Values[row])
}

// Cell is [Column.Text] as an argument of a message.
func (c *Column) Cell(row int) say.Message {
	if c.Content == spec.Identifier {
		return say.ID(c.Text(row))
	}
	return say.Cell(c.Text(row))
}

// Refuse refuses a cell. The message is put after its line and column.
func (c *Column) Refuse(row int, code, format string, args ...any) *result.Refusal {
	t := c.table
	if t.pedigree != nil && t.linked[row] >= 0 && (c.joined || row >= t.Rows) {
		t, row = t.pedigree, int(t.linked[row])
	}
	r := refuse.Cell(code, c.Field, t.Line(row), c.Name, format, args...)
	refuse.Place(r, t.source.Role)
	return r
}

// Refuse refuses what the file holds as a whole.
func (t *Table) Refuse(code, format string, args ...any) *result.Refusal {
	r := refuse.Field(code, t.source.Role, format, args...)
	refuse.Place(r, t.source.Role)
	return r
}

// key gives the spec's key for a setting of the file.
func (t *Table) key(setting string) say.Message { return say.Key(t.source.Key(setting)) }

// Warn adds a warning, unless the table has it already: a column may be read in several ways.
func (t *Table) Warn(code, format string, args ...any) {
	t.addWarnings(say.Warning(code, format, args...))
}

func (t *Table) addWarnings(warnings ...result.Warning) {
	for _, w := range warnings {
		if !slices.ContainsFunc(t.Warnings, func(earlier result.Warning) bool { return earlier.Message == w.Message }) {
			t.Warnings = append(t.Warnings, w)
		}
	}
}

// Copy gives a table with the same cells, whose columns can be replaced or released without touching this one's.
func (t *Table) Copy() *Table {
	copied := new(*t)
	copied.columns, copied.Warnings = nil, slices.Clip(t.Warnings)
	in := &copied.Input
	in.Reading, in.Columns, in.Dropped = slices.Clone(in.Reading), slices.Clone(in.Columns), slices.Clone(in.Dropped)
	for _, c := range t.columns {
		copied.columns = append(copied.columns, new(*c))
	}
	return copied
}

// Put makes a column the one that a key of the spec names, in place of any other of that key and name.
func (t *Table) Put(field string, c Column) {
	c.Field, c.table = field, t
	t.columns = slices.Insert(t.columns, 0, &c)
}
