// Package table reads users' files into typed columns.
package table

import (
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Source is a file to read once.
type Source struct {
	// Role is "data", "life_table" or "pedigree".
	Role   string
	Name   string
	Reader io.Reader
}

// Request asks for one column.
type Request struct {
	Name    string
	Content spec.Content
	// Field is the key of the spec that names the column.
	Field string
}

// Table holds the requested columns of a file.
type Table struct {
	// Rows counts the data rows.
	Rows int
	// Links counts further rows, after the data rows, which come from a
	// pedigree file alone. Every column has Rows + Links cells.
	Links    int
	Input    result.Input
	Warnings []result.Warning

	lines   []int32
	columns []*Column
}

// Column is one column, as numbers or as codes.
type Column struct {
	// Request is what asked for it. Name is spelt as in the spec.
	Request
	// Values holds numbers, NaN where missing. It is nil for codes.
	Values []float64
	// Dates says that Values are days since 1 January 1970.
	Dates bool
	// Codes index Levels, and are −1 where missing. It is nil for numbers.
	Codes []int32
	// Levels are in order of first appearance.
	Levels []string

	table *Table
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

// Line gives the line of the file on which a row starts.
func (t *Table) Line(row int) int { return int(t.lines[row]) }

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

// Refuse refuses a cell. The message is put after its line and column.
func (c *Column) Refuse(row int, code, format string, args ...any) *result.Refusal {
	return refuse.Cell(code, c.Field, c.table.Line(row), c.Name, format, args...)
}

// Fold gives the form in which two category codes are compared: without
// outer spaces, in lower case, and a number in its shortest spelling.
func Fold(code string) string {
	code = strings.ToLower(strings.TrimSpace(code))
	if x, err := strconv.ParseFloat(code, 64); err == nil && math.Abs(x) < 1e15 {
		return words.Exact(x)
	}
	return code
}
