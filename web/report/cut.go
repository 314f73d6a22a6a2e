package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
)

// cutMark ends the note of a cut table, before the number of rows that it had.
const cutMark = " Rows before cutting: "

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
		if present.Shown(len(t.Rows), t.Individual) == len(t.Rows) || isCut(t) {
			continue
		}
		rows := chartedRows(t)
		if rows == nil {
			rows = slices.Clone(t.Rows[:present.FirstRows])
		}
		if len(rows) < len(t.Rows) {
			small.Tables[i].Rows, small.Tables[i].Note = rows, t.Note+cutMark+strconv.Itoa(len(t.Rows))
		}
	}
	return &small
}

// rowCount gives the number of rows that a table had before any cut.
func rowCount(t result.Table) int {
	if at := strings.LastIndex(t.Note, cutMark); at >= 0 {
		if n, err := strconv.Atoi(t.Note[at+len(cutMark):]); err == nil {
			return max(n, len(t.Rows))
		}
	}
	return len(t.Rows)
}

func isCut(t result.Table) bool { return rowCount(t) > len(t.Rows) }

func ownNote(t result.Table) string {
	if isCut(t) {
		return t.Note[:strings.LastIndex(t.Note, cutMark)]
	}
	return t.Note
}
