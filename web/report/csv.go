package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

func exportCSV(r *result.Result, name string) (File, error) {
	t, err := findTable(r, name)
	if err != nil {
		return File{}, err
	}
	if isCut(t) {
		return File{}, refuseCut(t)
	}
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	var line []string
	for _, column := range t.Columns {
		line = append(line, csvCell(column))
	}
	_ = w.Write(line) // an error stays with the writer
	for _, row := range t.Rows {
		line = line[:0]
		for _, cell := range row {
			line = append(line, csvCell(cell))
		}
		_ = w.Write(line)
	}
	w.Flush()
	return File{MIME: "text/csv;charset=utf-8", Data: b.Bytes(), Individual: t.Individual}, w.Error()
}

func findTable(r *result.Result, name string) (result.Table, error) {
	var names []string
	for _, t := range slices.Concat(r.Tables, []result.Table{estimatesTable(r), testsTable(r)}) {
		if t.Name == name {
			return t, nil
		}
		names = append(names, t.Name)
	}
	if c, ok := findCurve(r, name); ok {
		return curveTable(c), nil
	}
	return result.Table{}, refuse.Field("unknown-table", "table", "the result has no table %.80q. %s",
		say.Setting(name), say.Suggest(say.Name, name, append(names, curveNames(r)...)))
}

// estimatesTable has coefficients on the log scale, as the result has, and their ratios beside them.
func estimatesTable(r *result.Result) result.Table {
	t := result.Table{
		Name: estimatesName, Columns: strings.Fields("kind name label estimate se " +
			"lower upper p ratio ratio_lower ratio_upper boundary fixed converged"),
	}
	add := func(kind string, e, ratio result.Estimate) {
		t.Rows = append(t.Rows, []any{
			kind, e.Name, present.Marked(e.Label, e.Basis), e.Estimate, e.SE, e.Lower, e.Upper, e.P, ratio.Estimate,
			ratio.Lower, ratio.Upper, e.Boundary, e.Fixed, r.Converged,
		})
	}
	for _, e := range r.Coefficients {
		add("coefficient", e, e.Exponentiated())
	}
	for _, e := range r.Parameters {
		add("parameter", e, result.Estimate{})
	}
	for _, e := range r.Derived {
		add("derived", e, result.Estimate{})
	}
	return t
}

func testsTable(r *result.Result) result.Table {
	t := result.Table{Name: testsName, Columns: strings.Fields("name label statistic df p")}
	for _, test := range r.Tests {
		t.Rows = append(t.Rows, []any{test.Name, present.Marked(test.Label, test.Basis), test.Statistic, test.DF, test.P})
	}
	return t
}

func curveTable(c result.Curve) result.Table {
	t := result.Table{Columns: strings.Fields("series x y lower upper")}
	for _, s := range c.Series {
		for i, x := range s.X {
			row := []any{present.Marked(s.Name, s.Basis), x, nil, nil, nil}
			for j, figures := range [][]result.Figure{s.Y, s.Lower, s.Upper} {
				if i < len(figures) {
					row[2+j] = figures[i]
				}
			}
			t.Rows = append(t.Rows, row)
		}
	}
	if len(c.RiskTimes) > 0 {
		addAtRisk(&t, c)
	}
	return t
}

// addAtRisk puts the numbers at risk after a curve's points, in rows and a column of their own.
func addAtRisk(t *result.Table, c result.Curve) {
	t.Columns = append(t.Columns, "at_risk")
	for i := range t.Rows {
		t.Rows[i] = append(t.Rows[i], nil)
	}
	for _, s := range c.Series {
		for i := range min(len(s.AtRisk), len(c.RiskTimes)) {
			t.Rows = append(t.Rows, []any{present.Marked(s.Name, s.Basis), c.RiskTimes[i], nil, nil, nil, s.AtRisk[i]})
		}
	}
}

// csvCell keeps every digit of a number. A figure that does not exist is empty.
func csvCell(cell any) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case result.Figure:
		if !v.Valid {
			return ""
		}
		return words.Exact(v.Value)
	case float64:
		return words.Exact(v)
	}
	return inert(strings.ReplaceAll(present.Plain(fmt.Sprint(cell)), "\n", " "))
}

// inert puts an apostrophe before text that a spreadsheet would run as a
// formula. It does so after a semicolon too, where a spreadsheet set to that
// separator starts a new cell. A plain negative number is no formula.
func inert(text string) string {
	parts := strings.Split(text, ";")
	for i, part := range parts {
		start := strings.TrimLeftFunc(part, func(r rune) bool { return unicode.IsSpace(r) || r == '"' })
		if start == "" || !strings.ContainsRune("=+-@＝＋－＠", []rune(start)[0]) {
			continue
		}
		if _, err := strconv.ParseFloat(part, 64); err != nil || strings.Trim(part, "-.0123456789") != "" {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
