// Package refuse builds refusals.
package refuse

import (
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Field refuses what a key of the spec, or a whole input, holds.
func Field(code, field, format string, args ...any) *result.Refusal {
	r := &result.Refusal{Code: code, Field: field}
	Reword(r, format, args...)
	return r
}

// Reword gives a refusal another message, which may hold its old Parts.
func Reword(r *result.Refusal, format string, args ...any) {
	m := say.Text(format, args...)
	r.Message, r.Parts = m.String(), &m
}

// Column refuses a whole column. The message must name it.
func Column(code, field, column, format string, args ...any) *result.Refusal {
	r := Field(code, field, format, args...)
	r.Column = &column
	return r
}

// Line refuses a line of a file, and puts the line before the message.
func Line(code, field string, line int, format string, args ...any) *result.Refusal {
	r := Field(code, field, "line %s: %s", say.Line(line), say.Text(format, args...))
	r.Line = &line
	return r
}

// Cell refuses one cell, and puts its line and column before the message.
func Cell(code, field string, line int, column, format string, args ...any) *result.Refusal {
	r := Column(code, field, column, "line %s, column %q: %s", say.Line(line), say.Name(column), say.Text(format, args...))
	r.Line = &line
	return r
}

// Damaged refuses a stored result that lacks a part: "its baseline".
func Damaged(format string, args ...any) *result.Refusal {
	return Field("damaged-result", "result", "the result lacks %s. Fit the model again.", say.Text(format, args...))
}
