package cox

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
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

// circular says that familial excess longevity acts in a fit.
// Each outcome is then in the relatives' covariates too, so the likelihood is no true one.
func circular(s spec.Spec) bool {
	value, fixed := s.Fixed[familialName]
	return s.FamilialExcessLongevity && (!fixed || value != 0)
}

// distorted says that a variance is estimated from such a likelihood. The two trade against each other, and the hazard
// ratios move with the variance, so no interval holds. Another coefficient keeps its p, since 0 is 0 on any scale.
func (e *estimates) distorted() bool { return circular(e.job.Spec) && len(e.estimated) > 0 }

func withoutInterval(e result.Estimate) result.Estimate {
	e.SE = result.Figure{}
	e.SetInterval("", result.Figure{}, result.Figure{})
	return e
}

// withholdFamilialError takes from a fit the errors and the AIC that familial excess longevity makes invalid.
func (e *estimates) withholdFamilialError(r *report.Findings) {
	if circular(e.job.Spec) {
		r.AIC = result.Figure{}
	}
	if j := e.familial(); j >= 0 {
		r.Coefficients[j] = withoutInterval(r.Coefficients[j])
		r.Coefficients[j].P, e.Undetermined[j] = result.Figure{}, true
	}
	if !e.distorted() {
		return
	}
	for _, list := range [][]result.Estimate{r.Coefficients, r.Parameters} {
		for i := range list {
			list[i] = withoutInterval(list[i])
		}
	}
}

// asPoints gives the fit with every value taken as known, so that what follows from it has no interval or test.
func (e *estimates) asPoints() *inference.Maximum {
	known := map[string]float64{}
	for i, name := range e.Names {
		known[name] = e.X[i]
	}
	m := inference.NewMaximum(e.Parameters, known, e.clusterCount)
	m.X, m.Basis, m.Level, m.Covariance = e.X, e.Basis, e.Level, mat.NewSymDense(len(e.X), nil)
	return &m
}

// withholdFamilialTest drops the tests and bands that rest on familial excess longevity, and says why.
func (e *estimates) withholdFamilialTest(r *report.Findings) {
	if !circular(e.job.Spec) {
		return
	}
	if j := e.familial(); j >= 0 {
		r.Tests = slices.DeleteFunc(r.Tests, func(t result.Test) bool { return t.Name == "all-covariates" })
		r.Say("The hazard ratio for each unit of familial excess longevity is %s, which describes these data and has no test.",
			say.Number(math.Exp(e.X[j])))
	}
	var beside say.Message
	if e.distorted() || e.job.Spec.Compare {
		beside = say.Text(" Beside a random effect it can move the variance far up or down, and the other hazard ratios with it, " +
			"so such a fit has no intervals and no test of the variance.")
	}
	r.Warn("familial-untested", "Familial excess longevity has no standard error, interval or p-value, and the fit has no AIC to "+
		"rank it by. The figure is made from the same outcomes that it predicts, so the usual tests find an effect far too often.%s "+
		`To test whether longevity runs in families, leave it out and use "kinship" or "shared".`, beside)
	if !e.distorted() {
		return
	}
	for _, curve := range r.Curves {
		for k := range curve.Series {
			s := &curve.Series[k]
			s.Lower, s.Upper, s.Basis.Interval = nil, nil, ""
		}
	}
}
