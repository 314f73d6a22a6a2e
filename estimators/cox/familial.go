package cox

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const familialName = "familial_excess_longevity"

// findLongevity fits the lifetimes aside, since the Cox fit reports on the same rows.
func (a *analysis) findLongevity(ctx context.Context, needs frame.Options) error {
	aside := *a.job
	aside.Spec.Fixed = nil
	c, err := frame.Build(&aside, needs)
	if err != nil {
		return err
	}
	f, err := excess.Fit(ctx, &aside, c, c.Persons())
	if err != nil {
		return err
	}
	if !f.Converged {
		return refuse.Field("not-converged", familialName, `the fit of the lifetimes behind familial excess longevity did not `+
			`converge. Run the model "excess-longevity" to see why, or try the other "distribution".`)
	}
	a.longevity, err = excess.Compute(a.pedigree, c, f.X, *aside.Spec.MinAge)
	return err
}

// familial gives the place of familial excess longevity among the coefficients, or −1 if it is not estimated.
func (e *estimates) familial() int {
	j := slices.Index(e.Names, familialName)
	if e.longevity == nil || j < 0 || e.IsFixed(j) {
		return -1
	}
	return j
}

// withholdFamilialError takes the error from the coefficient of familial excess longevity.
// Each outcome is in the relatives' covariates too, so the likelihood is no true one for it.
func (e *estimates) withholdFamilialError(r *report.Findings) {
	if j := e.familial(); j >= 0 {
		c, none := &r.Coefficients[j], result.Figure{}
		c.SE, c.Lower, c.Upper, c.P, c.Basis.Interval = none, none, none, none, ""
		e.Undetermined[j] = true
	}
}

// withholdFamilialTest drops the test that includes that coefficient, and says why.
func (e *estimates) withholdFamilialTest(r *report.Findings) {
	j := e.familial()
	if j < 0 {
		return
	}
	r.Tests = slices.DeleteFunc(r.Tests, func(t result.Test) bool { return t.Name == "all-covariates" })
	r.Say("The hazard ratio for each unit of familial excess longevity is %s, which describes these data and has no test.",
		say.Number(math.Exp(e.X[j])))
	r.Warn("familial-untested", "Familial excess longevity has no standard error, interval or p-value. It is made from the "+
		"same outcomes that it predicts, so the usual ones find an effect far too often, above all beside a random effect, whose "+
		`variance it also distorts. To test whether longevity runs in families, leave it out and use "kinship" or "shared".`)
}
