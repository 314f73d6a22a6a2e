// Package terminal prints results as aligned text.
package terminal

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
)

const width = 100

// PlainJSON escapes the characters that JSON allows in a string but a terminal would obey. The values stay the same.
func PlainJSON(data []byte) []byte {
	var out []byte
	kept := 0
	for at, b := range data {
		if b < 0x7F || !utf8.RuneStart(b) {
			continue
		}
		if r, size := utf8.DecodeRune(data[at:]); unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			out, kept = fmt.Appendf(append(out, data[kept:at]...), `\u%04x`, r), at+size
		}
	}
	if out == nil {
		return data
	}
	return append(out, data[kept:]...)
}

// Write prints a result: its meaning and warnings first, then its tables.
func Write(w io.Writer, r *result.Result) error {
	var b strings.Builder
	b.WriteString(wrap(strings.TrimSuffix("Model "+r.Model+": "+present.Counts(r.Counts), ": "), ""))
	if likelihood := present.Likelihood(r); likelihood != "" {
		b.WriteString(likelihood + "\n")
	}
	if !r.Converged {
		b.WriteString("\nTHE FIT DID NOT CONVERGE. Do not report these figures: they are where the search stopped.\n")
	}
	if len(r.Summary) > 0 {
		b.WriteString("\n")
	}
	for _, sentence := range r.Summary {
		b.WriteString(wrap(sentence, "  "))
	}
	for _, warning := range r.Warnings {
		b.WriteString("\n" + wrap("Warning: "+warning.Message, "  "))
	}
	for _, t := range append(estimateTables(r), r.Tables...) {
		if len(t.Rows) > 0 {
			b.WriteString("\n" + Table(t))
		}
	}
	var curves []string
	for _, c := range r.Curves {
		curves = append(curves, "curve:"+c.Name)
	}
	if len(curves) > 0 {
		b.WriteString("\n" + wrap("To see the curves, add --report FILE.html. "+
			"For their points, add --table with one of: "+strings.Join(curves, ", ")+".", "  "))
	}
	for _, in := range r.Inputs {
		b.WriteString("\n" + wrap(describeInput(in), "  "))
	}
	_, err := io.WriteString(w, present.Plain(b.String()))
	return err
}

func estimateTables(r *result.Result) []result.Table {
	within := " (" + present.Level(r) + " intervals)"
	coefficients := result.Table{
		Title: "Coefficients" + within, Columns: []string{
			"", "estimate", "se", cmp.Or(r.Ratio, "exp(estimate)"), "lower", "upper", "p", "",
		},
	}
	for _, e := range r.Coefficients {
		ratio := e.Exponentiated()
		fine := func(f result.Figure) rounded { return rounded{f, words.Precision(ratio, 4)} }
		coefficients.Rows = append(coefficients.Rows, []any{
			e.Name, e.Estimate, e.SE, fine(ratio.Estimate), fine(ratio.Lower), fine(ratio.Upper), e.P, present.Remark(e),
		})
	}
	plain := func(title string, estimates []result.Estimate) result.Table {
		t := result.Table{Title: title + within, Columns: []string{"", "estimate", "se", "lower", "upper", ""}}
		for _, e := range estimates {
			t.Rows = append(t.Rows, []any{e.Name, e.Estimate, e.SE, e.Lower, e.Upper, present.Remark(e)})
		}
		return t
	}
	tests := result.Table{Title: "Tests", Columns: []string{"", "statistic", "df", "p", ""}}
	for _, t := range r.Tests {
		tests.Rows = append(tests.Rows, []any{t.Name, t.Statistic, t.DF, t.P, present.Source(t.Basis)})
	}
	return []result.Table{coefficients, plain("Parameters", r.Parameters), plain("Derived", present.Derived(r)), tests}
}

// rounded is a figure with its own number of significant digits.
type rounded struct {
	result.Figure
	digits int
}

func (r rounded) String() string {
	if !r.Valid {
		return "-"
	}
	return words.Digits(r.Value, r.digits)
}

func describeInput(in result.Input) string {
	var parts []string
	for _, s := range in.Reading {
		parts = append(parts, strings.ToLower(s.Label)+" "+s.Value)
	}
	if columns := present.Columns(in); columns != "" {
		parts = append(parts, "columns "+columns)
	}
	for _, d := range in.Dropped {
		parts = append(parts, words.Plural(d.Rows, "row", "rows")+" dropped: "+d.Reason)
	}
	return strings.TrimSuffix("Read "+in.Name+": "+strings.Join(parts, "; "), ": ") + "."
}

// Table aligns a table, text to the left and numbers to the right. A long one is cut, and says so.
func Table(t result.Table) string {
	shown := t.Rows[:present.Shown(len(t.Rows), t.Individual)]
	cells := [][]string{append([]string(nil), t.Columns...)}
	widths, isText := make([]int, len(t.Columns)), make([]bool, len(t.Columns))
	for _, row := range shown {
		line := make([]string, len(t.Columns))
		for j := range min(len(row), len(line)) {
			line[j] = present.Cell(row[j], "-")
			_, text := row[j].(string)
			isText[j] = isText[j] || text
		}
		cells = append(cells, line)
	}
	for _, line := range cells {
		for j := range line {
			line[j] = strings.ReplaceAll(present.Plain(line[j]), "\n", " ")
			widths[j] = max(widths[j], utf8.RuneCountInString(line[j]))
		}
	}
	out := present.Plain(t.Title) + "\n"
	if t.Name != "" {
		out = present.Plain(t.Title+" (--table "+t.Name+")") + "\n"
	}
	for _, line := range cells {
		for j := range line {
			if isText[j] {
				line[j] = fmt.Sprintf("%-*s", widths[j], line[j])
			} else {
				line[j] = fmt.Sprintf("%*s", widths[j], line[j])
			}
		}
		out += strings.TrimRight("  "+strings.Join(line, "  "), " ") + "\n"
	}
	if len(shown) < len(t.Rows) {
		out += fmt.Sprintf("  ... and %s more rows\n", words.Count(len(t.Rows)-len(shown)))
	}
	if note := present.Note(t); note != "" {
		out += "  " + wrap(present.Plain(note), "  ")
	}
	return out
}

func wrap(text, indent string) string { return wrapFrom(text, indent, 0) }

// wrapFrom breaks text that starts in a column into lines, and indents all but the first.
func wrapFrom(text, indent string, column int) string {
	var b strings.Builder
	for word := range strings.FieldsSeq(text) {
		n := utf8.RuneCountInString(word)
		if b.Len() > 0 && column+1+n > width {
			b.WriteString("\n" + indent)
			column = len(indent)
		} else if b.Len() > 0 {
			b.WriteByte(' ')
			column++
		}
		b.WriteString(word)
		column += n
	}
	return b.String() + "\n"
}
