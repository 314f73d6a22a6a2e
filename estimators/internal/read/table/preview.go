package table

import (
	"cmp"
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const (
	previewShown  = 8
	previewRows   = 2000
	previewCells  = 200_000
	previewValues = 12
)

// tally describes the cells of one column of a preview.
type tally struct {
	numbers, dates, texts int
	// values and folded stop growing one past previewValues.
	values, folded []string
}

// Preview reads the start of a file. A faulty row only ends it early, so that
// the user can see the file and mend the settings.
func Preview(ctx context.Context, src Source, how spec.Reading) (*result.Preview, error) {
	file, err := cells.Open(ctx, src, how)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r := newReading(file, src, how)
	var shown []int
	for i, name := range file.Header {
		if name != "" {
			shown = append(shown, i)
		}
	}
	p := &result.Preview{Sheets: file.Sheets, Rows: [][]string{}}
	tallies := make([]tally, len(shown))
	rows := max(previewShown, min(previewRows, previewCells/max(1, len(shown))))
	file.Glance(rows)
	for n := range rows {
		row, err := file.Next()
		if err != nil {
			break
		}
		var texts []string
		for k, i := range shown {
			tallies[k].add(r, row.Cell(i), row.Typed(i))
			if n < previewShown {
				texts = append(texts, string(row.Cell(i)))
			}
		}
		if n < previewShown {
			p.Rows = append(p.Rows, texts)
		}
	}
	dates := false
	for k, i := range shown {
		p.Columns = append(p.Columns, tallies[k].column(file.Header[i]))
		labels, _ := file.Labels(i) // the fit refuses a file whose labels cannot be read
		labelPreview(p, k, tallies[k].values, labels)
		dates = dates || p.Columns[k].Type == "date"
	}
	p.Reading = append(file.Settings(), r.settings(dates)...)
	return p, ctx.Err()
}

func (t *tally) add(r *reading, cell []byte, typed bool) {
	if cells.IsMissing(cell, false) {
		return
	}
	if len(t.values) <= previewValues {
		key := Fold(string(cell))
		if choice := r.table.how.Case; choice == keepCase || (choice == "" && isGenotype(key)) {
			key = foldKeepingCase(string(cell))
		}
		if !slices.Contains(t.folded, key) {
			t.values, t.folded = append(t.values, string(cell)), append(t.folded, key)
		}
	}
	if d, ok := parseDateOrMonth(cell); ok {
		_, _, _ = r.calendar.read(d, cell, 1, Request{}) // only to learn the order; the fit refuses a bad date
		t.dates++
		return
	}
	x, ok := readNumber(cell, '.')
	if !typed {
		x, ok = r.decimals.read(cell, 1, "")
	}
	switch {
	case !ok:
		t.texts++
	case isFullDate(x) && r.table.how.Dates != noDates:
		t.dates++
	default:
		t.numbers++
	}
}

func (t *tally) column(name string) result.PreviewColumn {
	c := result.PreviewColumn{ColumnType: result.ColumnType{Name: name, Type: "number"}}
	few := len(t.values) <= previewValues
	switch {
	case t.dates > t.numbers+t.texts:
		c.Type = "date"
	case t.texts > t.numbers+t.dates:
		c.Type = "category"
	}
	if few {
		c.Values = slices.Sorted(slices.Values(t.values))
	}
	return c
}

// labelPreview shows a column's values by their labels. It is a category if all that were seen have one.
func labelPreview(p *result.Preview, column int, seen []string, labels valueLabels) {
	c := &p.Columns[column]
	if labels == nil || len(seen) == 0 {
		return
	}
	if !slices.ContainsFunc(seen, func(code string) bool { return labels[code] == "" }) {
		c.Type = "category"
	}
	for i, code := range c.Values {
		c.Values[i] = cmp.Or(labels[code], code)
	}
	for _, row := range p.Rows {
		row[column] = cmp.Or(labels[row[column]], row[column])
	}
}
