// Package present holds the wording that the terminal and the page share.
package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Plain replaces the characters that a terminal would obey, that reorder text
// or that XML forbids, so that text from a file stays text.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == 0xFFFE || r == 0xFFFF) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Row makes a table's row: whole numbers become float64, and a figure that does not exist nil.
func Row(cells ...any) []any {
	for i, cell := range cells {
		switch v := cell.(type) {
		case int:
			cell = result.Of(float64(v))
		case float64:
			cell = result.Of(v)
		}
		if f, isFigure := cell.(result.Figure); isFigure && f.Valid {
			cells[i] = f.Value
		} else if isFigure {
			cells[i] = nil
		}
	}
	return cells
}

// Cell writes a table's cell or a figure for reading, or absent if it has no value.
func Cell(cell any, absent string) string {
	switch v := cell.(type) {
	case nil:
		return absent
	case bool:
		if v {
			return "yes"
		}
		return "no"
	case result.Figure:
		if !v.Valid {
			return absent
		}
		return Cell(v.Value, absent)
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

// Counts gives the size of the data: "76 of 76 rows used, 58 events". It is empty where no file was read.
func Counts(c result.Counts) string {
	if c.Rows <= 0 {
		return ""
	}
	text := words.Count(c.Used) + " of " + words.Plural(c.Rows, "row", "rows") + " used"
	if c.People > 0 && c.People != c.Used {
		text += ", " + words.Plural(c.People, "person", "people")
	}
	if c.Events > 0 {
		text += ", " + words.Plural(c.Events, "event", "events")
	}
	if c.Clusters > 0 {
		text += ", " + words.Plural(c.Clusters, "cluster", "clusters")
	}
	return text
}

// Likelihood gives the log-likelihood and the AIC, where there are any.
func Likelihood(r *result.Result) string {
	switch {
	case !r.LogLik.Valid:
		return ""
	case !r.AIC.Valid:
		return fmt.Sprintf("Log-likelihood %.3f", r.LogLik.Value)
	}
	return fmt.Sprintf("Log-likelihood %.3f, AIC %.3f", r.LogLik.Value, r.AIC.Value)
}

// Derived gives those of a result's derived figures that are shown.
func Derived(r *result.Result) []result.Estimate {
	return slices.DeleteFunc(slices.Clone(r.Derived), func(e result.Estimate) bool { return e.Hidden })
}

// Remark says why an estimate is not an ordinary one.
func Remark(e result.Estimate) string {
	remark := ""
	switch {
	case e.Fixed:
		remark = "fixed"
	case e.Boundary:
		remark = "on the edge"
	}
	return strings.Trim(remark+", "+Source(e.Basis), ", ")
}

// Source marks a figure that comes from a sample. It is empty for any other.
func Source(b result.Basis) string {
	if b.Sampled {
		return "from a sample"
	}
	return ""
}

// Marked puts a figure's [Source] after its name or label.
func Marked(name string, b result.Basis) string {
	if b.Sampled {
		return strings.TrimSpace(name + " (" + Source(b) + ")")
	}
	return name
}

// Note gives a table's note, and says if some of its figures come from a sample.
func Note(t result.Table) string {
	sampled := func(b result.Basis) bool { return b.Sampled }
	if slices.ContainsFunc(t.Bases, func(row result.RowBasis) bool { return row.Sampled || slices.ContainsFunc(row.Cells, sampled) }) {
		return strings.TrimSpace(t.Note + " This table has figures from a sample.")
	}
	return t.Note
}

// Label gives the words by which an estimate is shown. A term's coefficient is shown by its name, which is the user's own.
func Label(e result.Estimate) string {
	if e.Term != "" {
		return e.Name
	}
	return cmp.Or(e.Label, e.Name)
}

// Contrast gives the words for a coefficient's ratio where it stands alone, as in a plot.
func Contrast(coefficient result.Estimate) string {
	return cmp.Or(coefficient.RatioLabel, coefficient.Name)
}

// List joins names: "a, b and c".
func List(names []string) string { return say.List(say.Each(say.Name, names)).String() }

// Quoted lists the first names in quotes, and counts the rest.
func Quoted(names []string, most int) string { return say.Quoted(say.Name, names, most).String() }

// Capital starts a text with a capital letter.
func Capital(text string) string {
	runes := []rune(text)
	if len(runes) > 0 {
		runes[0] = unicode.ToUpper(runes[0])
	}
	return string(runes)
}

// Columns lists the columns that were read, each once, with their types.
func Columns(in result.Input) string {
	var columns []string
	for _, c := range in.Columns {
		if described := c.Name + " (" + c.Type + ")"; !slices.Contains(columns, described) {
			columns = append(columns, described)
		}
	}
	return strings.Join(columns, ", ")
}

// Shown gives how many of a table's rows to show. Of a long table, the first few show what it holds.
func Shown(rows int, individual bool) int {
	if rows > 200 || (individual && rows > 30) {
		return FirstRows
	}
	return rows
}

// FirstRows is the number of rows that are shown of a long table.
const FirstRows = 12

// Level gives the confidence level of a result's intervals: "95%".
func Level(r *result.Result) string { return words.Level(*cmp.Or(r.Spec.Level, new(0.95))) }

// Flag gives the name of the flag that sets a key of the spec: "time" for "columns.time".
func Flag(key string) string {
	return strings.ReplaceAll(strings.ReplaceAll(strings.TrimPrefix(key, "columns."), "_", "-"), ".", "-")
}

// Fields gives what a calculator asks for, each column once. A stratum that interacts is stored twice.
func Fields(c *result.Calculator) (fields []result.Field) {
	for _, f := range c.Fields {
		if !slices.ContainsFunc(fields, func(earlier result.Field) bool { return strings.EqualFold(earlier.Column, f.Column) }) {
			fields = append(fields, f)
		}
	}
	return fields
}
