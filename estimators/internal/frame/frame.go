// Package frame turns a table into people under follow-up: their times,
// events, covariates and groups.
package frame

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Frame holds the people in a fit. Every slice has one value a person.
type Frame struct {
	*Selection
	FollowUp
	// Birth is in decimal years. It is nil without that role.
	Birth []float64
	// Delayed says that someone enters after 0.
	Delayed bool
	Events  int
	Design  *terms.Design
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

// Build selects the rows, and checks and converts them.
func Build(job *fitting.Job, o Options) (*Frame, error) {
	if err := checkRoles(job); err != nil {
		return nil, err
	}
	selection, err := Select(job)
	if err != nil {
		return nil, err
	}
	sortBy := present(o.SortBy)
	needed := present(slices.Concat([]*table.Column{job.Role("time"), job.Role("duration"), job.Role("event"), job.Role("entry"), job.Role("birth")}, o.Complete, sortBy))
	covariates := terms.Covariates(job.Spec, job.Table, o.Extra)
	for _, c := range covariates {
		if job.Spec.Missing != "mean" || !c.Numeric() {
			needed = append(needed, c.Data)
		}
	}
	if err := selection.dropIncomplete(needed); err != nil {
		return nil, err
	}
	c := &Frame{Selection: selection}
	for _, column := range slices.Backward(sortBy) {
		c.Rows = sortByCode(c.Rows, column)
	}
	if err := c.readTimes(); err != nil {
		return nil, err
	}
	if err := c.readEvents(); err != nil {
		return nil, err
	}
	if c.Design, err = terms.Build(covariates, c.Rows, job.Spec.Fixed); err != nil {
		return nil, err
	}
	c.Warnings = append(c.Warnings, c.Design.Warnings...)
	return c, nil
}

// Account opens a model's findings with what became of the data.
func (c *Frame) Account(findings *result.Result) *result.Result {
	findings.Counts.Events = c.Events
	return c.Selection.Account(findings)
}

// Calculator gives a calculator that asks for the covariates, over the span of the data.
func (c *Frame) Calculator() *result.Calculator {
	calculator := &result.Calculator{Relations: []spec.Choice{}, State: map[string][]float64{}}
	c.Design.Store(calculator)
	calculator.From, calculator.To = c.Span()
	return calculator
}

// Axis names the time scale of a spec.
func Axis(s spec.Spec) string {
	if s.Columns["birth"] != "" || s.Model == "relative" {
		return "Age"
	}
	return cmp.Or(s.Columns["time"], s.Columns["duration"])
}

// TimeLabel names the time scale.
func (c *Frame) TimeLabel() string { return Axis(c.job.Spec) }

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
