// Package terminal prints results as aligned text.
package terminal

import (
	"fmt"
	"io"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

const (
	width   = 100
	maxRows = 60
)

// Plain replaces the characters that a terminal would obey, so that text from a file stays text.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Write prints a result: its meaning and warnings first, then its tables.
func Write(w io.Writer, r *result.Result) error {
	var b strings.Builder
	heading := "Model " + r.Model
	if c := r.Counts; c.Rows > 0 {
		heading += fmt.Sprintf(": %s of %s used", words.Count(c.Used), words.Plural(c.Rows, "row", "rows"))
		if c.Events > 0 {
			heading += ", " + words.Plural(c.Events, "event", "events")
		}
		if c.Clusters > 0 {
			heading += ", " + words.Plural(c.Clusters, "cluster", "clusters")
		}
	}
	b.WriteString(heading + "\n")
	if r.LogLik.Valid {
		fmt.Fprintf(&b, "Log-likelihood %.3f", r.LogLik.Value)
		if r.AIC.Valid {
			fmt.Fprintf(&b, ", AIC %.3f", r.AIC.Value)
		}
		b.WriteString("\n")
	}
	if len(r.Summary) > 0 {
		b.WriteString("\n" + wrap(strings.Join(r.Summary, " "), ""))
	}
	for _, warning := range r.Warnings {
		b.WriteString("\n" + wrap("Warning: "+warning.Message, "  "))
	}
	for _, t := range append(estimateTables(r), r.Tables...) {
		if len(t.Rows) > 0 {
			b.WriteString("\n" + Table(t))
		}
	}
	for _, in := range r.Inputs {
		b.WriteString("\n" + wrap(describeInput(in), "  "))
	}
	_, err := io.WriteString(w, Plain(b.String()))
	return err
}

func estimateTables(r *result.Result) []result.Table {
	ratio := r.Ratio
	if ratio == "" {
		ratio = "exp(estimate)"
	}
	coefficients := result.Table{Title: "Coefficients", Columns: []string{"", "estimate", "se", ratio, "lower", "upper", "p", ""}}
	for _, e := range r.Coefficients {
		exp := func(f result.Figure) result.Figure { return result.Of(math.Exp(f.Or(math.NaN()))) }
		coefficients.Rows = append(coefficients.Rows, []any{e.Name, e.Estimate, e.SE, exp(e.Estimate), exp(e.Lower), exp(e.Upper), e.P, remark(e)})
	}
	plain := func(title string, estimates []result.Estimate) result.Table {
		t := result.Table{Title: title, Columns: []string{"", "estimate", "se", "lower", "upper", ""}}
		for _, e := range estimates {
			t.Rows = append(t.Rows, []any{e.Name, e.Estimate, e.SE, e.Lower, e.Upper, remark(e)})
		}
		return t
	}
	tests := result.Table{Title: "Tests", Columns: []string{"", "statistic", "df", "p"}}
	for _, t := range r.Tests {
		tests.Rows = append(tests.Rows, []any{t.Name, t.Statistic, t.DF, t.P})
	}
	return []result.Table{coefficients, plain("Parameters", r.Parameters), plain("Derived", r.Derived), tests}
}

func remark(e result.Estimate) string {
	switch {
	case e.Fixed:
		return "fixed"
	case e.Boundary:
		return "on the edge"
	}
	return ""
}

func describeInput(in result.Input) string {
	var parts []string
	for _, s := range in.Reading {
		parts = append(parts, strings.ToLower(s.Label)+" "+s.Value)
	}
	var columns []string
	for _, c := range in.Columns {
		columns = append(columns, c.Name+" ("+c.Type+")")
	}
	if len(columns) > 0 {
		parts = append(parts, "columns "+strings.Join(columns, ", "))
	}
	for _, d := range in.Dropped {
		parts = append(parts, words.Plural(d.Rows, "row", "rows")+" dropped: "+d.Reason)
	}
	return strings.TrimSuffix("Read "+in.Name+": "+strings.Join(parts, "; "), ": ") + "."
}

// Table aligns a table, text to the left and numbers to the right. A long one is cut, and says so.
func Table(t result.Table) string {
	shown := t.Rows
	if len(shown) > maxRows {
		shown = shown[:10]
	}
	cells := [][]string{append([]string(nil), t.Columns...)}
	widths, isText := make([]int, len(t.Columns)), make([]bool, len(t.Columns))
	for _, row := range shown {
		line := make([]string, len(t.Columns))
		for j := range min(len(row), len(line)) {
			line[j] = cellText(row[j])
			_, text := row[j].(string)
			isText[j] = isText[j] || text
		}
		cells = append(cells, line)
	}
	for _, line := range cells {
		for j := range line {
			line[j] = strings.ReplaceAll(Plain(line[j]), "\n", " ")
			widths[j] = max(widths[j], utf8.RuneCountInString(line[j]))
		}
	}
	out := Plain(t.Title) + "\n"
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
	if t.Note != "" {
		out += "  " + wrap(Plain(t.Note), "  ")
	}
	return out
}

func cellText(cell any) string {
	switch v := cell.(type) {
	case nil:
		return "-"
	case result.Figure:
		if !v.Valid {
			return "-"
		}
		return cellText(v.Value)
	case float64:
		if size := math.Abs(v); size < 1e15 && v == math.Trunc(v) {
			return words.Exact(v)
		} else if size >= 100 && size < 1e9 {
			return fmt.Sprintf("%.2f", v) // log-likelihoods differ in their decimals
		}
		return words.Digits(v, 4)
	}
	return fmt.Sprint(cell)
}

func wrap(text, indent string) string {
	var b strings.Builder
	column := 0
	for word := range strings.FieldsSeq(text) {
		n := utf8.RuneCountInString(word)
		if column > 0 && column+1+n > width {
			b.WriteString("\n" + indent)
			column = len(indent)
		} else if column > 0 {
			b.WriteByte(' ')
			column++
		}
		b.WriteString(word)
		column += n
	}
	return b.String() + "\n"
}
