package relative

import (
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// noDeaths reports an SMR of 0 with its exact Poisson limit. Nothing else can be estimated.
func (a *analysis) noDeaths(all cell) *result.Result {
	s := a.job.Spec
	level := fitting.Level(s)
	_, upper := all.limits(level)
	smr := result.Estimate{Name: "smr", Label: smrLabel,
		Estimate: result.Of(0), Lower: result.Of(0), Upper: result.Of(upper), Boundary: true}
	r := &result.Result{Converged: true, Derived: []result.Estimate{smr, a.expectedDeaths()}}
	report.Say(r, "The cohort had no deaths where %s would give %s: an SMR of 0, with an upper limit of %s for its %s interval.",
		a.describe(), words.Number(a.expected), words.Number(upper), words.Level(level))
	a.sayDirection(r, smr)
	report.Warn(r, "no-deaths", "No row has an event in %q, so no covariate, frailty or risk is estimated, and the limit takes "+
		`people as independent. If there were deaths, check the column and "event_values".`, s.Columns["event"])
	r.Method = a.comparedWith() + ". With no deaths, the upper limit of the SMR is the exact Poisson one"
	if a.Weight != nil {
		r.Method += ", scaled by the mean sampling weight of an expected death"
	}
	r.Method += "." + a.Method()
	return r
}
