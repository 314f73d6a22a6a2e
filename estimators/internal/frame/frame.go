// Package frame owns what a row is. It turns a table into people with their
// intervals of follow-up, their events and their covariates.
package frame

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Frame holds the intervals of follow-up in a fit, which are its rows. A person's rows are
// contiguous and in order of time, and those between which nothing changes are joined.
type Frame struct {
	*Selection
	FollowUp
	// Birth is in decimal years. It is nil where it is not known.
	Birth []float64
	// Weight holds the sampling weights, all above 0. It is nil without that role.
	Weight []float64
	// Competing marks the rows that end by another cause. It is nil without "competing_values".
	Competing []bool
	// Proband marks every row of a person through whom a family was found. It is nil without that role.
	Proband []bool
	// LastWell is the time after which a row's event came: from its entry to its exit.
	// It is the exit where the time is exact or there is no event, and nil without that role.
	LastWell []float64
	// Continues marks the rows that are not a person's first. It is nil where everyone has one row.
	Continues []bool
	Design    *terms.Design

	People, Events int
	// Delayed says that someone's first entry is after 0. Truncated says that
	// a cluster is then seen only if each of its people reaches that entry.
	Delayed, Truncated bool
	// Repeated says that someone is followed on after an event.
	Repeated bool

	// A model sets these where it knows more than the roles say: each row's independent family, and its sampling weight.
	Families       []int32
	SamplingWeight func(row int) float64

	options Options
	clock   *clock
	// outcome is the event column, with a level of its own for the empty cells if they are censoring.
	outcome *table.Column
	// isEvent marks the levels of the event column that are events.
	isEvent []bool
	// isCompeting marks those that are other causes. It is nil without "competing_values".
	isCompeting []bool
	// joined counts the table's rows in each row. It is nil where each has one.
	joined []int32
	// leftOut counts the people whom the model gave no weight.
	leftOut int
	// unjoined holds the table's rows before any were joined.
	unjoined []int32
	// cohort is [Frame.analysed] of the frame as it was built.
	cohort func() fitting.Cohort
}

// Options says what a model needs of a frame beyond the survival roles. Nil columns are passed over.
type Options struct {
	// A row that lacks a value in Complete, Personal or SortBy is dropped.
	// Complete columns may change between a person's rows, and Personal ones may not.
	Complete, Personal []*table.Column
	// SortBy lists coded personal columns, outermost first, whose groups must be contiguous.
	SortBy []*table.Column
	// Optional lists the further columns that the model reads, which may lack values.
	Optional []*table.Column
	// Extra are covariates that the model computed, one value for each row of the table.
	Extra []*table.Column
	// Person replaces the column of the role "id".
	Person *table.Column

	// Repeats says that the model takes repeated events.
	Repeats bool
	// Frailty says that the model has one, so that it matters what entry is conditioned on.
	Frailty bool
	// RowsSuffice says that the fit is the same whichever rows are one person's.
	RowsSuffice bool
	// NoEvents says that the model has a result for data with no event.
	NoEvents bool
	// SoleCause says that the model takes no "competing_values", so that no warning should ask for them.
	SoleCause bool
	// Durations says that a person's rows are separate times from 0, and not parts of one follow-up.
	Durations bool
	// Last says that the model will not look at the covariates' columns again, so that the job may let go of them.
	Last bool
}

// Build selects the rows, and checks and converts them.
func Build(job *fitting.Job, o Options) (*Frame, error) {
	o.Person = cmp.Or(o.Person, job.Role("id"))
	o.SortBy = present(o.SortBy)
	selection, err := Select(job)
	if err != nil {
		return nil, err
	}
	c := &Frame{Selection: selection, options: o, outcome: job.Role("event")}
	c.cohort = c.analysed
	covariates := terms.Covariates(job.Spec, job.Table, o.Extra)
	steps := []func() error{
		c.checkRoles,
		func() error { return c.checkOutcomeTerms(covariates) },
		c.readEventCoding,
		c.readCompetingCoding,
		c.readEmptyEvents,
		func() error { return c.checkLosses(c.needed(covariates)) },
		func() error { return c.dropIncomplete(c.needed(covariates)) },
		c.checkWeights,
		c.sortRows,
		c.readTimes,
		c.readEvents,
		func() error { return c.findPeople(covariates) },
		c.checkUnknownClusters,
		c.readCauses,
		c.readProbands,
		c.readLastWell,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if column := job.Role("weight"); column != nil {
		c.Weight = Pick(column.Values, c.Rows)
	}
	sample := terms.Sample{Rows: c.Rows, Event: c.Event, Continues: c.Continues, Weight: c.Weight}
	sample.Strata = []string{job.Spec.Columns["strata"]}
	if job.Traits.GroupBaselines {
		sample.Strata = append(sample.Strata, job.Spec.Columns["group"])
	}
	if c.Design, err = terms.Build(job.Spec, covariates, sample); err != nil {
		return nil, err
	}
	c.Warnings = append(c.Warnings, c.Design.Warnings...)
	c.warnOfOutcomeTerms(covariates)
	if o.Last {
		release(covariates, c.Len())
	}
	return c, c.checkEnteredTwice()
}

// release lets go of the columns that the design has replaced. Unless a dataset keeps them, that frees much of the memory.
func release(covariates []*terms.Covariate, rows int) {
	for _, c := range covariates {
		c.Data.Values, c.Data.Codes = nil, nil
	}
	if rows > 500_000 {
		runtime.GC()
	}
}

// needed lists the columns in which a missing value drops the row.
func (c *Frame) needed(covariates []*terms.Covariate) (columns []*table.Column) {
	columns = []*table.Column{c.ExitColumn(), c.outcome}
	for _, role := range []string{"entry", "birth", "entry_date", "weight"} {
		columns = append(columns, c.job.Role(role))
	}
	o := c.options
	columns = slices.Concat(columns, []*table.Column{o.Person}, o.Complete, o.Personal, o.SortBy)
	for _, covariate := range covariates {
		if c.job.Spec.Missing != "mean" || !covariate.Numeric() {
			columns = append(columns, covariate.Data)
		}
	}
	return present(columns)
}

// sortRows makes the rows of each group contiguous, and within them those of each person.
func (c *Frame) sortRows() error {
	if c.options.Person != nil && !c.options.Durations {
		if err := c.checkPersonal(c.options.Person); err != nil {
			return err
		}
		c.Rows = sortByCode(c.Rows, c.options.Person)
	}
	for _, column := range slices.Backward(c.options.SortBy) {
		c.Rows = sortByCode(c.Rows, column)
	}
	return nil
}

// keep reduces the frame to some of its rows, in that order.
func (c *Frame) keep(rows []int32) {
	c.Rows, c.FollowUp = Pick(c.Rows, rows), c.Pick(rows)
	c.Birth, c.Weight = Pick(c.Birth, rows), Pick(c.Weight, rows)
	c.Competing, c.Proband, c.LastWell = Pick(c.Competing, rows), Pick(c.Proband, rows), Pick(c.LastWell, rows)
}

// Calculator gives a calculator that asks for the covariates, over the span of the data.
func (c *Frame) Calculator() *result.Calculator {
	calculator := &result.Calculator{Relations: []spec.Choice{}, State: map[string][]float64{}}
	c.Design.Store(calculator)
	calculator.From, calculator.To = c.Span()
	return calculator
}

func present(columns []*table.Column) []*table.Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *table.Column) bool { return c == nil })
}
