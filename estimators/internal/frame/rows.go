package frame

import (
	"fmt"
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Selected gives the data rows that "where" keeps, in the file's order.
func Selected(job *fitting.Job) ([]int32, error) {
	if job.Table.Rows == 0 {
		return nil, refuse.Field("no-rows", "data", "the file has a header but no rows of data.")
	}
	rows := make([]int32, job.Table.Rows)
	for i := range rows {
		rows[i] = int32(i)
	}
	for _, name := range slices.Sorted(maps.Keys(job.Spec.Where)) {
		column := job.Table.Column("where", name)
		keep, absent := match(column, job.Spec.Where[name])
		if !slices.Contains(keep, true) {
			return nil, refuse.Column("no-rows", "where", name, `no row of the column %q has a value that "where" asks for. It holds %s.`, name, words.Quoted(column.Levels, 12))
		}
		if len(absent) > 0 {
			report.Warn(job.Result, "value-absent", `"where" asks for %s in the column %q, which no row has.`, words.Quoted(absent, 12), name)
		}
		before := len(rows)
		rows = slices.DeleteFunc(rows, func(r int32) bool { return column.Codes[r] < 0 || !keep[column.Codes[r]] })
		recordDropped(job, fmt.Sprintf(`left out by "where" on %q`, name), before-len(rows))
	}
	if len(rows) == 0 {
		return nil, refuse.Field("no-rows", "where", `no row meets every condition of "where". Loosen one.`)
	}
	if filter := job.Table.Column("filter", "filter"); filter != nil {
		before := len(rows)
		rows = slices.DeleteFunc(rows, func(r int32) bool { return filter.Values[r] != 1 })
		recordDropped(job, `left out by "filter"`, before-len(rows))
	}
	if len(rows) == 0 {
		return nil, refuse.Field("no-rows", "filter", `"filter" is true of no row. Loosen it.`)
	}
	return rows, nil
}

// match marks the levels that are among the values, and lists the values that are no level.
func match(column *table.Column, values []spec.Value) (marked []bool, absent []string) {
	found := map[string]bool{}
	for _, v := range values {
		found[table.Fold(string(v))] = false
	}
	marked = make([]bool, len(column.Levels))
	for code, level := range column.Levels {
		key := table.Fold(level)
		if _, marked[code] = found[key]; marked[code] {
			found[key] = true
		}
	}
	for _, v := range values {
		if !found[table.Fold(string(v))] {
			absent = append(absent, string(v))
		}
	}
	return marked, absent
}

// dropIncomplete drops the rows that lack a needed value. The warning counts
// them by column; the record of the input puts each row under its first.
func dropIncomplete(job *fitting.Job, rows []int32, needed []*table.Column) ([]int32, error) {
	incomplete := make([]bool, len(rows))
	var causes []string
	var worst *table.Column
	most := 0
	for _, column := range needed {
		missing, first := 0, 0
		for i, r := range rows {
			if column.Missing(int(r)) {
				missing++
				if !incomplete[i] {
					incomplete[i] = true
					first++
				}
			}
		}
		if cause := fmt.Sprintf("%s in %q", words.Count(missing), column.Name); missing > 0 && !slices.Contains(causes, cause) {
			causes = append(causes, cause)
		}
		if missing > most {
			worst, most = column, missing
		}
		recordDropped(job, fmt.Sprintf("no value in %q", column.Name), first)
	}
	kept := rows[:0]
	for i, r := range rows {
		if !incomplete[i] {
			kept = append(kept, r)
		}
	}
	if len(kept) == 0 {
		return nil, refuse.Column("no-rows", worst.Field, worst.Name, "every row lacks a value that the fit needs: %s. Leave such a column out.", words.List(causes))
	}
	if len(kept) < len(rows) {
		report.Warn(job.Result, "rows-dropped", "Dropped %s of %s for missing values: %s.", words.Plural(len(rows)-len(kept), "row", "rows"), words.Count(len(rows)), words.List(causes))
	}
	return kept, nil
}

func recordDropped(job *fitting.Job, reason string, rows int) {
	if rows > 0 {
		data := &job.Result.Inputs[0]
		data.Dropped = append(data.Dropped, result.Dropped{Reason: reason, Rows: rows})
	}
}
