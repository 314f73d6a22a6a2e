// Package refuse builds refusals.
package refuse

import (
	"fmt"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// Field refuses what a key of the spec, or a whole input, holds.
func Field(code, field, format string, args ...any) *result.Refusal {
	return &result.Refusal{Code: code, Field: field, Message: fmt.Sprintf(format, args...)}
}

// Column refuses a whole column. The message must name it.
func Column(code, field, column, format string, args ...any) *result.Refusal {
	r := Field(code, field, format, args...)
	r.Column = &column
	return r
}

// Line refuses a line of a file, and puts the line before the message.
func Line(code, field string, line int, format string, args ...any) *result.Refusal {
	r := Field(code, field, "line %d: %s", line, fmt.Sprintf(format, args...))
	r.Line = &line
	return r
}

// Cell refuses one cell, and puts its line and column before the message.
func Cell(code, field string, line int, column, format string, args ...any) *result.Refusal {
	r := Column(code, field, column, "line %d, column %q: %s", line, column, fmt.Sprintf(format, args...))
	r.Line = &line
	return r
}

// Damaged refuses a stored result that lacks a part: "its baseline".
func Damaged(part string) *result.Refusal {
	return Field("damaged-result", "result", "the result lacks %s. Fit the model again.", part)
}
