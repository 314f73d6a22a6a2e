// Package fitting is what a model package implements, and what it is given.
package fitting

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Model is one model: its declaration and what it can do.
type Model struct {
	spec.Declaration
	// Prepare, if set, runs before any file is read. It refuses what the
	// declaration cannot express, and fills in the defaults that depend on other keys.
	Prepare func(s *spec.Spec) error
	// Fit adds the model's findings to job.Result.
	Fit func(ctx context.Context, job *Job) error
	// Predict, if set, answers a question from a stored result alone. The
	// question has been checked against the result's calculator, and has
	// every covariate, relation and age filled in.
	Predict func(ctx context.Context, fit *result.Result, q spec.Question, answer *result.Result) error
	// Explore draws curves from a value within range for every slider.
	Explore func(values map[string]float64) []result.Curve
}

// Job is one fit.
type Job struct {
	// Spec is checked and has its defaults. What Fit changes in it goes into the result.
	Spec spec.Spec
	// Table holds every column that the spec names.
	Table *table.Table
	// LifeTables are the files of the user's life table, not yet read.
	LifeTables []table.Source
	Result     *result.Result
	// Progress reports a stage, and the steps done of total, which is 0 if
	// unknown. Any goroutine may call it, as often as it likes.
	Progress func(stage string, done, total int)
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
