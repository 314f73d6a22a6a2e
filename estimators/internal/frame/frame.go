// Package frame turns a table into people under follow-up: their times,
// events, covariates and groups.
package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Frame holds the people in a fit. Every slice has one value a person.
type Frame struct {
	// Rows gives each person's row of the table.
	Rows []int32
	// Entry is 0 without delayed entry.
	Entry, Exit []float64
	Event       []bool
	// Birth is in decimal years. It is nil without that role.
	Birth []float64
	// Delayed says that someone enters after 0.
	Delayed bool
	Events  int
	Design  *Design

	job *fitting.Job
}

// Options says what a model needs of a cohort beyond the survival roles.
type Options struct {
	// Complete lists further columns in which a missing value drops the row. Nil ones are passed over.
	Complete []*table.Column
	// SortBy lists coded columns, outermost first, whose groups must be
	// contiguous. They must be complete too. Nil ones are passed over.
	SortBy []*table.Column
	// Extra are covariates that the model computed, one value for each row of the table.
	Extra []*table.Column
}

// Build selects the rows, and checks and converts them. It records the
// counts and the rows dropped in the job's result.
func Build(job *fitting.Job, o Options) (*Frame, error) {
	if err := checkRoles(job); err != nil {
		return nil, err
	}
	rows, err := Selected(job)
	if err != nil {
		return nil, err
	}
	sortBy := present(o.SortBy)
	needed := present(slices.Concat([]*table.Column{job.Role("time"), job.Role("duration"), job.Role("event"), job.Role("entry"), job.Role("birth")}, o.Complete, sortBy))
	terms := termsOf(job, o.Extra)
	for _, t := range terms {
		if job.Spec.Missing != "mean" || !t.numeric() {
			needed = append(needed, t.column)
		}
	}
	if rows, err = dropIncomplete(job, rows, needed); err != nil {
		return nil, err
	}
	for _, column := range slices.Backward(sortBy) {
		rows = sortByCode(rows, column)
	}
	c := &Frame{Rows: rows, job: job}
	if err := c.readTimes(); err != nil {
		return nil, err
	}
	if err := c.readEvents(); err != nil {
		return nil, err
	}
	if c.Design, err = buildDesign(job, rows, terms); err != nil {
		return nil, err
	}
	job.Result.Counts.Used, job.Result.Counts.Events = len(rows), c.Events
	return c, nil
}

// Len counts the people.
func (c *Frame) Len() int { return len(c.Rows) }

// Span gives the first entry and the last exit.
func (c *Frame) Span() (from, to float64) { return slices.Min(c.Entry), slices.Max(c.Exit) }

// TimeLabel names the time axis.
func (c *Frame) TimeLabel() string {
	if c.Birth != nil {
		return "Age"
	}
	return c.ExitColumn().Name
}

// ExitColumn gives the column of the role "time", or else of "duration".
func (c *Frame) ExitColumn() *table.Column {
	if column := c.job.Role("time"); column != nil {
		return column
	}
	return c.job.Role("duration")
}

func checkRoles(job *fitting.Job) error {
	switch time, duration := job.Role("time"), job.Role("duration"); {
	case time == nil && duration == nil:
		return refuse.Field("missing-role", "columns.time", `the model needs a column for the role "time", where follow-up ends, or for "duration".`)
	case time != nil && duration != nil:
		return refuse.Field("unused-option", "columns.duration", `the roles "time" and "duration" both say where follow-up ends. Keep one.`)
	}
	return nil
}

func present(columns []*table.Column) []*table.Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *table.Column) bool { return c == nil })
}
