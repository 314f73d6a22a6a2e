package frame

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Selection is the rows of the table that are in a fit, and what became of the others.
type Selection struct {
	// Rows gives the table's row for each of the frame's.
	Rows []int32
	report.Warnings

	job     *fitting.Job
	dropped []result.Dropped
}

// Select gives the data rows that "where" and "filter" keep, in the file's order, or those of an earlier analysis.
func Select(job *fitting.Job) (*Selection, error) {
	if job.Table.Rows == 0 {
		return nil, refuse.Field("no-rows", "data", "the file has a header but no rows of data.")
	}
	s := &Selection{job: job, Rows: make([]int32, job.Table.Rows)}
	for i := range s.Rows {
		s.Rows[i] = int32(i)
	}
	if filled := job.Table.FillZygosity(); filled > 0 {
		s.Warn("zygosity-filled", "The zygosity is empty in %s, and is taken from the co-twin's.", say.Plural(filled, "row", "rows"))
	}
	if job.Within != nil {
		s.Rows = slices.Clone(job.Within)
		return s, nil
	}
	for _, name := range slices.Sorted(maps.Keys(job.Spec.Where)) {
		column := job.Table.Column("where", name)
		keep, absent := column.Match(job.Spec.Where[name])
		if !slices.Contains(keep, true) {
			return nil, refuse.Column("no-rows", "where", name,
				`no row of the column %q has a value that "where" asks for. It holds %s.`, say.Name(name), say.Quoted(say.Cell, column.Levels, 12))
		}
		if len(absent) > 0 {
			s.Warn("value-absent", `"where" asks for %s in the column %q, which no row has.`, say.Quoted(say.Setting, absent, 12), say.Name(name))
		}
		s.Drop(fmt.Sprintf(`left out by "where" on %q`, name),
			func(row int32) bool { return column.Codes[row] < 0 || !keep[column.Codes[row]] })
	}
	if len(s.Rows) == 0 {
		return nil, refuse.Field("no-rows", "where", `no row meets every condition of "where". Loosen one.`)
	}
	if filter := job.Table.Column("filter", "filter"); filter != nil {
		s.Drop(`left out by "filter"`, func(row int32) bool { return filter.Values[row] != 1 })
	}
	if len(s.Rows) == 0 {
		return nil, refuse.Field("no-rows", "filter", `"filter" is true of no row. Loosen it.`)
	}
	return s, nil
}

// Drop leaves out some of the table's rows, and records why.
func (s *Selection) Drop(reason string, unwanted func(row int32) bool) {
	before := len(s.Rows)
	s.Rows = slices.DeleteFunc(s.Rows, unwanted)
	s.Record(reason, before-len(s.Rows))
}

// Record notes that some rows do not count in the fit.
func (s *Selection) Record(reason string, rows int) {
	if rows > 0 {
		s.dropped = append(s.dropped, result.Dropped{Reason: reason, Rows: rows})
	}
}

// Account opens a model's findings with the rows that were used, and the warnings about them.
func (s *Selection) Account(findings *report.Findings) *report.Findings {
	data := s.job.Table.Input
	data.Dropped = append(data.Dropped, s.dropped...)
	findings.Inputs = slices.Insert(findings.Inputs, 0, data)
	findings.Warnings = slices.Concat([]result.Warning(s.Warnings), findings.Warnings)
	findings.Counts.Rows, findings.Counts.Used = s.job.Table.Rows, s.job.Table.Rows
	if s.job.Within != nil {
		findings.Counts.Used = len(s.job.Within)
	}
	for _, d := range s.dropped {
		findings.Counts.Used -= d.Rows
	}
	return findings
}

// dropIncomplete drops the rows that lack a needed value. The warning counts
// them by column; the record of the input puts each row under its first.
func (s *Selection) dropIncomplete(needed []*table.Column) error {
	var causes []say.Message
	var lacking []*table.Column
	var worst *table.Column
	most, before := 0, len(s.Rows)
	for _, column := range needed {
		missing := 0
		for _, row := range s.Rows {
			if column.Missing(int(row)) {
				missing++
			}
		}
		cause := say.Text("%s in %q", say.Count(missing), say.Name(column.Name))
		if missing > 0 && !slices.ContainsFunc(causes, func(earlier say.Message) bool { return reflect.DeepEqual(earlier, cause) }) {
			causes, lacking = append(causes, cause), append(lacking, column)
		}
		if missing > most {
			worst, most = column, missing
		}
	}
	for _, column := range lacking {
		s.Drop(fmt.Sprintf("no value in %q", column.Name), func(row int32) bool { return column.Missing(int(row)) })
	}
	if len(s.Rows) == 0 {
		return refuse.Column("no-rows", worst.Field, worst.Name,
			"every row lacks a value that the fit needs: %s. Leave such a column out.", say.List(causes))
	}
	if len(s.Rows) < before {
		s.Warn("rows-dropped", "Dropped %s of %s for missing values: %s.",
			say.Plural(before-len(s.Rows), "row", "rows"), say.Count(before), say.List(causes))
	}
	return nil
}
