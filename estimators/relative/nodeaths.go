package relative

import (
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// noDeaths reports an SMR of 0 with its exact Poisson limit. Nothing else can be estimated.
func (a *analysis) noDeaths(all cell) *report.Findings {
	s := a.job.Spec
	level := fitting.Level(s)
	_, upper := all.limits(level)
	smr := result.Estimate{Name: "smr", Label: smrLabel,
		Estimate: result.Of(0), Lower: result.Of(0), Upper: result.Of(upper), Boundary: true}
	r := &report.Findings{Converged: true, Derived: []result.Estimate{smr, a.expectedDeaths()}}
	r.Say("The cohort had no deaths where %s would give %s: an SMR of 0, with an upper limit of %s for its %s interval.",
		a.describe(), say.Number(a.expected), say.Number(upper), say.Level(level))
	a.sayDirection(r, smr)
	r.Warn("no-deaths", "No row has an event in %q, so no covariate, frailty or risk is estimated, and the limit takes "+
		`people as independent. If there were deaths, check the column and "event_values".`, s.Columns["event"])
	r.Method = say.Text("%s. With no deaths, the upper limit of the SMR is the exact Poisson one", a.comparedWith())
	if a.Weight != nil {
		say.Add(&r.Method, ", scaled by the mean sampling weight of an expected death")
	}
	say.Add(&r.Method, ".%s", a.Method())
	return r
}
