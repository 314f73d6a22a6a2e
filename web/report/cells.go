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
	// hasError says that the next column holds this one's Monte Carlo error. That stands under the figure,
	// since a study's table would otherwise be wider than the page.
	hasError bool
}

func cellAt(row []any, j int) any {
	if j < len(row) {
		return row[j]
	}
	return nil
}

func shownColumns(names []string, rows [][]any) (columns []column) {
	for j, name := range names {
		numeric := !slices.ContainsFunc(rows, func(row []any) bool { _, isText := cellAt(row, j).(string); return isText })
		of, isError := strings.CutPrefix(name, "mc_")
		if isError && j > 0 && strings.HasSuffix(names[j-1], of) {
			columns[len(columns)-1].hasError = true
			continue
		}
		columns = append(columns, column{name: name, at: j, numeric: numeric})
	}
	// A study's coverage comes next to the names, where even a phone shows it.
	if i := slices.IndexFunc(columns, func(col column) bool { return col.name == "coverage" && col.hasError }); i > 1 {
		columns = slices.Concat(columns[:1], columns[i:i+1], columns[1:i], columns[i+1:])
	}
	return columns
}

func (col column) cell(row []any) g.Node {
	shown := present.Cell(cellAt(row, col.at), absent)
	if p, ok := cellAt(row, col.at).(float64); ok && col.name == "p" {
		shown = pValue(result.Of(p))
	}
	var under g.Node
	if e, ok := cellAt(row, col.at+1).(float64); ok && col.hasError {
		under = g.Group{g.Text(" "), h.Small(g.Text("±\u00a0" + rounded(result.Of(e), 2)))}
	}
	return h.Td(c.Classes{"figure": col.numeric, "word": len(shown) < 20 && !strings.Contains(shown, " ")}, text(shown), under)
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
	if len(columns) < len(names) {
		remark = v.note("After ± is the Monte Carlo error, which the CSV has in its mc columns.")
	}
	return h.Div(g.If(len(columns) <= 4, h.Class("report-narrow")), grid(title, head, body), remark)
}
