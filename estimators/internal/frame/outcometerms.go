package frame

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// What is known only when follow-up ends cannot explain the hazard before that.

// outcomeRoles say when and how follow-up ended.
var outcomeRoles = []string{"time", "duration", "event", "last_well", "onset", "ill"}

const splitAdvice = `An effect that changes with time needs the follow-up cut into bands, which is what the key "split" is for. ` +
	`This release lacks that key: give each person a row for each band, with the roles "entry" and "id".`

// checkOutcomeTerms refuses the exit or the event as a covariate or as strata.
func (c *Frame) checkOutcomeTerms(covariates []*terms.Covariate) error {
	columns := []*table.Column{c.job.Role("strata")}
	for _, covariate := range covariates {
		columns = append(columns, covariate.Data)
	}
	for _, column := range present(columns) {
		for _, role := range outcomeRoles {
			if outcome := c.job.Role(role); outcome != nil && column.Source != "" && column.Source == outcome.Source {
				return refuse.Column("outcome-as-covariate", column.Field, column.Name, "the column %q has the role %q, so it is known "+
					"only when follow-up ends, and %q cannot use it: every ratio would be wrong. "+splitAdvice,
					say.Name(column.Name), say.Name(role), say.Key(column.Field))
			}
		}
	}
	return nil
}

// warnOfOutcomeTerms warns of a covariate that an expression makes from the outcome, or that is the exit in another unit.
func (c *Frame) warnOfOutcomeTerms(covariates []*terms.Covariate) {
	s := c.job.Spec
	var outcomes []string
	for _, role := range outcomeRoles {
		outcomes = append(outcomes, s.Columns[role])
	}
	// A column that gives both the exit and the event, such as a date of death, is an outcome too.
	ofEvent := derive.Sources(s, s.Columns["event"])
	for _, name := range derive.Sources(s, c.ExitColumn().Name) {
		if slices.Contains(ofEvent, name) && !slices.Contains(derive.Sources(s, s.Columns["entry"]), name) && name != s.Columns["birth"] {
			outcomes = append(outcomes, name)
		}
	}
	for _, covariate := range covariates {
		sources := derive.Sources(s, covariate.Column)
		from := slices.IndexFunc(sources, func(name string) bool { return table.Find(outcomes, name) != nil })
		const harm = " If it is known only when follow-up ends, every ratio is wrong. " + splitAdvice
		switch name := say.Name(covariate.Column); {
		case from >= 0:
			c.Warn("covariate-from-outcome", "The covariate %q is derived from %q, which is part of the outcome."+harm, name,
				say.Name(sources[from]))
		case covariate.Data.Values != nil && c.followsExit(covariate):
			c.Warn("covariate-from-outcome", "The covariate %q is the exit, or the length of follow-up, on another scale."+harm, name)
		}
	}
}

// followsExit says that a number is a straight function of the exit or of the time at risk, but for rounding, and not of the entry.
func (c *Frame) followsExit(covariate *terms.Covariate) bool {
	const fewest, screened, straight = 10, 1000, 0.999
	correlation := func(rows int, time func(i int) float64) float64 {
		var values, times []float64
		for i, cell := range covariate.Cells[:rows] {
			if x := covariate.Data.Values[cell]; !math.IsNaN(x) {
				values, times = append(values, x), append(times, time(i))
			}
		}
		return math.Abs(stat.Correlation(values, times, nil))
	}
	follows := func(time func(i int) float64) bool { // the first rows rule most covariates out
		return !(correlation(min(c.Len(), screened), time) < 0.5) && correlation(c.Len(), time) > straight
	}
	entry, exit := func(i int) float64 { return c.Entry[i] }, func(i int) float64 { return c.Exit[i] }
	atRisk := func(i int) float64 { return exit(i) - entry(i) }
	return c.Len() >= fewest && (follows(exit) || (c.Delayed && follows(atRisk))) && !follows(entry)
}
