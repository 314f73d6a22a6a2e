// Package refuse builds refusals.
package refuse

import (
	"errors"
	"strings"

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

// Of gives the refusal that an error is, or nil.
func Of(err error) *result.Refusal {
	r, _ := errors.AsType[*result.Refusal](err)
	return r
}

// placed holds a refusal's input, the part of that, and its reason.
const placed = "in the %s, %s%s"

// Place starts a refusal with the role of its input, unless that is the data, and then with the part of the input:
// `in the life table, sheet "2019", `. It replaces an earlier place, and leaves any other error as it is.
func Place(err error, role string, part ...say.Message) {
	if r := Of(err); r != nil && role != "data" {
		_, reason := Split(r)
		Reword(r, placed, say.Name(strings.ReplaceAll(role, "_", " ")), say.Join("", part...), reason)
	}
}

// Split gives the part of the input that [Place] named, and the message from before that.
func Split(err error) (part, reason say.Message) {
	m := say.Error(err)
	if m.Template != placed {
		return say.Message{}, m
	}
	return m.Arguments[1], m.Arguments[2]
}

// Move gives another line to a refusal from [Line] or [Cell].
func Move(r *result.Refusal, line int) {
	if _, reason := Split(r); len(reason.Arguments) > 0 && reason.Arguments[0].Kind == result.KindLine {
		reason.Arguments[0] = say.Line(line)
		r.Line, r.Message = &line, r.Parts.String()
	}
}
