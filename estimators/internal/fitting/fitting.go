// Package fitting is what a model package implements, and what it is given.
package fitting

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Model is one model: its declaration and what it can do.
type Model struct {
	spec.Declaration
	// Prepare, if set, runs before any file is read. It refuses what the
	// declaration cannot express, and fills in the defaults that depend on other keys.
	Prepare func(s *spec.Spec) error
	// Fit gives the model's findings. Their first input is the data, with the rows that were left out.
	Fit func(ctx context.Context, job *Job) (*report.Findings, error)
	// Predict, if set, answers a question from a stored result alone.
	Predict func(ctx context.Context, q *Question) (*report.Findings, error)
	// NetRisk, if set, lets a fit of this model stand for the other causes in another's prediction.
	NetRisk func(q *Question) (*NetRisk, error)
	// Explore draws curves from a value within range for every slider.
	Explore func(values map[string]float64) []result.Curve
}

// Job is one fit.
type Job struct {
	// Spec is checked and has its defaults. What Fit changes in it goes into the result.
	Spec   spec.Spec
	Traits spec.Traits
	// Table holds every column that the spec names.
	Table *table.Table
	// LifeTables are the files of the user's life table, not yet read.
	LifeTables []table.Source
	// Relationships are the files of kinship coefficients, not yet read.
	Relationships []table.Source
	// Progress reports a stage, and the steps done of total, which is 0 if
	// unknown. Any goroutine may call it, as often as it likes.
	Progress func(stage string, done, total int)
	// Analysed, if set, is told which rows the fit used. Within, if set, holds those that a second analysis must use.
	Analysed func(Cohort)
	Within   []int32
}

// Cohort is the people on whom a fit rests. A column is nil where the fit had none.
type Cohort struct {
	// Rows are the table's. They leave out probands, since the fit is conditional on their fates.
	Rows                    []int32
	Person, Cluster, Weight *table.Column
	// Frailty says that the model itself allowed for the dependence within a cluster.
	Frailty bool
}

// Role gives the column that plays a role, or nil.
func (j *Job) Role(role string) *table.Column {
	return j.Table.Column("columns."+role, j.Spec.Columns[role])
}

// Level gives the confidence level.
func Level(s spec.Spec) float64 {
	if s.Level == nil {
		return 0.95
	}
	return *s.Level
}

// Question asks a stored fit for a person's risk. It has been checked against the fit's calculator.
type Question struct {
	Fit    *result.Result
	Traits spec.Traits
	Terms  *terms.Terms
	// Groups are the levels of the model's own field, such as its strata, or one empty name.
	Groups []string
	// People are the person, who has reached their Age without the event, and then their relatives.
	People []Person
	// Onset is the time from which the frailty selects: 0, or the first entry where entry only starts the clock.
	Onset float64
	// Ages are those to tabulate.
	Ages []float64
	// OtherCauses is nil unless the fit has "competing_values".
	OtherCauses *NetRisk
}

// NetRisk is the person's risk from one cause, were it the only one that acts.
type NetRisk struct {
	// X and Covariance are the estimates that it rests on.
	X          []float64
	Covariance *mat.SymDense
	// By gives the risk by each age, at the estimates x.
	By func(x, ages []float64) []float64
}

// Person is someone in a question.
type Person struct {
	spec.Relative
	// X is their row of the design, and Group their place among the question's groups.
	X     []float64
	Group int
}
