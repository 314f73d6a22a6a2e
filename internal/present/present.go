// Package present holds the wording that the terminal and the page share.
package present

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/estimators/result"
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

// Remark says why an estimate is not an ordinary one.
func Remark(e result.Estimate) string {
	switch {
	case e.Fixed:
		return "fixed"
	case e.Boundary:
		return "on the edge"
	}
	return ""
}

// Ratio gives the exponential of a coefficient and of its interval.
func Ratio(e result.Estimate) result.Estimate {
	exp := func(f result.Figure) result.Figure { return result.Of(math.Exp(f.Or(math.NaN()))) }
	e.Estimate, e.Lower, e.Upper, e.SE = exp(e.Estimate), exp(e.Lower), exp(e.Upper), result.Figure{}
	if rest, ok := strings.CutPrefix(e.Label, "Log "); ok {
		e.Label = Capital(rest)
	}
	return e
}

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
func Level(r *result.Result) string {
	if r.Spec.Level == nil {
		return words.Level(0.95)
	}
	return words.Level(*r.Spec.Level)
}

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
