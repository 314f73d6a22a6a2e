package report

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
)

// ForPage gives a copy of a result that is small enough to hand to the page,
// and from which [View] shows the same tables. Long tables are cut. Of the
// table "people" it keeps the families that the pedigree chart offers, which
// have 5,000 people at most. [Export] refuses to write a cut table as CSV or
// JSON: give it the whole result.
func ForPage(r *result.Result) *result.Result {
	if r == nil {
		return nil
	}
	small := *r
	small.Tables = slices.Clone(r.Tables)
	for i, t := range small.Tables {
		if present.Shown(len(t.Rows), t.Individual) == len(t.Rows) || t.RowsCut > 0 {
			continue
		}
		cut := &small.Tables[i]
		cut.Rows, cut.Bases = chartedRows(t), nil
		if cut.Rows == nil {
			cut.Rows, cut.Bases = slices.Clone(t.Rows[:present.FirstRows]), slices.Clone(t.Bases[:min(len(t.Bases), present.FirstRows)])
		}
		cut.RowsCut = len(t.Rows) - len(cut.Rows)
	}
	return &small
}

// rowCount gives the number of rows that a table had before any cut.
func rowCount(t result.Table) int { return len(t.Rows) + t.RowsCut }

func isCut(t result.Table) bool { return t.RowsCut > 0 }
