package report

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/say"
)

type (
	// Count is a cell that counts people or events, with their weights if they have any.
	Count float64
	// Setting is a cell that the spec or the program chose, such as a round age or a number of parameters.
	Setting float64
	// On is a cell that has a basis of its own.
	On struct {
		Basis result.Basis
		Cell  any
	}
)

// AddRow adds a row about some people to a table. An int is a count, and any other plain number a figure.
// A message is written out, and has its own kind. A plain string is a name.
func AddRow(t *result.Table, basis result.Basis, cells ...any) {
	about, row := result.RowBasis{Basis: basis}, make([]any, len(cells))
	for i, cell := range cells {
		if own, ok := cell.(On); ok {
			if about.Cells == nil {
				about.Cells = slices.Repeat([]result.Basis{basis}, len(cells))
			}
			about.Cells[i], cell = own.Basis, own.Cell
		}
		kind := result.KindFigure
		switch v := cell.(type) {
		case int:
			kind = result.KindCount
		case Count:
			kind, cell = result.KindCount, float64(v)
		case Setting:
			kind, cell = result.KindSetting, float64(v)
		case string:
			kind = result.KindName
		case say.Message:
			kind, cell = kindOf(v), v.String()
		}
		about.Kinds, row[i] = append(about.Kinds, kind), cell
	}
	t.Rows, t.Bases = append(t.Rows, Row(row...)), append(t.Bases, about)
}

// kindOf gives a message's kind. That of a template is the one among its arguments that tells most about people.
func kindOf(m say.Message) result.Kind {
	order := []result.Kind{
		result.KindName, result.KindKey, result.KindSetting, result.KindGroup, result.KindFigure,
		result.KindCount, result.KindLine, result.KindCell, result.KindID,
	}
	most := max(0, slices.Index(order, m.Kind))
	for _, argument := range m.Arguments {
		most = max(most, slices.Index(order, kindOf(argument)))
	}
	return order[most]
}

// Row makes a row of a table about individuals, which has no basis.
func Row(cells ...any) []any { return present.Row(cells...) }
