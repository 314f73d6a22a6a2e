package report

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	c "maragu.dev/gomponents/components"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
)

// column is a column of a result's table as it is shown.
type column struct {
	name    string
	at      int
	numeric bool
	// The next columns may hold this one's Monte Carlo error, or the ends of its interval.
	// They stand under the figure, since the table would otherwise be wider than the page.
	hasError, hasInterval bool
}

func cellAt(row []any, j int) any {
	if j < len(row) {
		return row[j]
	}
	return nil
}

func figureAt(row []any, j int) result.Figure {
	value, valid := cellAt(row, j).(float64)
	return result.Figure{Value: value, Valid: valid}
}

func shownColumns(names []string, rows [][]any) (columns []column) {
	for j := 0; j < len(names); j++ {
		col := column{name: names[j], at: j}
		col.numeric = !slices.ContainsFunc(rows, func(row []any) bool { _, isText := cellAt(row, j).(string); return isText })
		next := slices.Concat(names[j+1:], []string{"", ""})
		of, isError := strings.CutPrefix(next[0], "mc_")
		switch {
		case isError && strings.HasSuffix(col.name, of):
			col.hasError = true
			j++
		case next[0] == col.name+"_lower" && next[1] == col.name+"_upper":
			col.hasInterval = true
			j += 2
		}
		columns = append(columns, col)
	}
	// A study's coverage comes next to the names, where even a phone shows it.
	if i := slices.IndexFunc(columns, func(col column) bool { return col.name == "coverage" && col.hasError }); i > 1 {
		columns = slices.Concat(columns[:1], columns[i:i+1], columns[1:i], columns[i+1:])
	}
	return columns
}

func (col column) cell(row []any) g.Node {
	shown := present.Cell(cellAt(row, col.at), absent)
	if p := figureAt(row, col.at); p.Valid && col.name == "p" {
		shown = pValue(p)
	}
	under := absent
	switch next := figureAt(row, col.at+1); {
	case col.hasError && next.Valid:
		under = "±\u00a0" + rounded(next, 2)
	case col.hasInterval:
		under = interval(result.Estimate{Estimate: figureAt(row, col.at), Lower: next, Upper: figureAt(row, col.at+2)})
	}
	return h.Td(c.Classes{"figure": col.numeric, "word": len(shown) < 20 && !strings.Contains(shown, " ")},
		text(shown), g.If(under != absent, g.Group{g.Text(" "), h.Small(g.Text(under))}))
}

func (v view) cells(title string, names []string, rows [][]any) g.Node {
	columns := shownColumns(names, rows)
	head := g.Map(columns, func(col column) g.Node {
		return v.columnHead(cmp.Or(strings.ReplaceAll(col.name, "_", " "), "unnamed"), col.numeric)
	})
	body := g.Map(rows, func(row []any) g.Node {
		return h.Tr(g.Map(columns, func(col column) g.Node { return col.cell(row) }))
	})
	var remark g.Node
	if slices.ContainsFunc(columns, func(col column) bool { return col.hasError }) {
		remark = v.note("After ± is the Monte Carlo error, which the CSV has in its mc columns.")
	}
	return h.Div(g.If(len(columns) <= 4, h.Class("report-narrow")), grid(title, head, body), remark)
}
