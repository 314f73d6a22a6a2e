package hierarchical_test

import (
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const trios = `{"model": "hierarchical", "level": 0.9, "intervals": "wald",
	"columns": {"entry": "entry", "time": "time", "event": "dead", "proband": "proband"}, `

// The expected values are from testdata/scripts/ascertained.R.
func TestProbandsAreRs(t *testing.T) {
	data := fittest.Data(t, "reference/trios.csv")
	const nested = trios + `"covariates": ["x"], "fixed": {"individual.variance": 0.5},
		"levels": [{"frailty": "gamma"}, {"frailty": "gamma", "cluster": "family"}]`
	weibull := fittest.Fit(t, nested+`}`, data)
	fittest.AgainstR(t, "ascertained", "nested probands", weibull, 2e-4)

	// A spline of one degree of freedom is the Weibull baseline, in a stored result too.
	spline := fittest.Fit(t, nested+`, "baseline": "spline", "spline_df": 1}`, data)
	fittest.AgainstR(t, "ascertained", "nested probands", spline, 2e-4)
	q := spec.Question{Age: 5, Ages: []float64{15}, Relatives: []spec.Relative{{Age: 10, Event: true}}}
	want := fittest.Numbers(fittest.Table(t, fittest.Predict(t, weibull, q), "risk").Rows[0])
	for k, got := range fittest.Numbers(fittest.Table(t, fittest.Predict(t, spline, q), "risk").Rows[0]) {
		fittest.Near(t, "risk", got, want[k].Value, 1e-4)
	}

	_, err := fittest.Try(t, trios+`"levels": [{"frailty": "gamma"}]}`, data)
	fittest.Refused(t, err, `"proband"`, `"cluster"`)
}

func TestTheShareNotSusceptibleIgnoresACovariatesZero(t *testing.T) {
	share := func(shift string) result.Figure {
		r := fittest.Fit(t, trios+`"derive": {"moved": "x + `+shift+`"}, "covariates": [{"column": "moved", "effect": "family"}],
			"levels": [{"frailty": "compound-poisson"}, {"frailty": "gamma", "cluster": "family"}],
			"fixed": {"individual.index": -1}}`, fittest.Data(t, "reference/trios.csv"))
		fittest.Said(t, r, "like those in the data", "for covariates at 0")
		return fittest.Estimate(t, r, "non_susceptible").Estimate
	}
	fittest.Near(t, "the share", share("3"), share("0").Value, 1e-4)
}

// Nested stable frailties are stable, with the product of their indices, and have τ = 1 − that (Hougaard 2000).
func TestKendallsTauAtEachLevel(t *testing.T) {
	r := fittest.Fit(t, trios+`"derive": {"village": "floor(family / 3)"}, "fixed": {"family.index": 0.8, "village.index": 0.6,
		"individual.variance": 1, "baseline.rate": 0.02, "baseline.shape": 1.5}, "levels": [{"frailty": "gamma"},
		{"frailty": "stable", "cluster": "family"}, {"frailty": "stable", "cluster": "village"}]}`, fittest.Data(t, "reference/trios.csv"))
	fittest.Near(t, "τ in a family", fittest.Estimate(t, r, "family.kendall_tau").Estimate, 1-0.8*0.6, 1e-9)
	fittest.Near(t, "τ in a village", fittest.Estimate(t, r, "village.kendall_tau").Estimate, 1-0.6, 1e-9)
}

// The mean of two gamma frailties is gamma with half the variance, 0.6 here. The rate is 0.1, and each person's own variance 1.
func TestSiblingsOfTwoParents(t *testing.T) {
	r := fittest.Fit(t, `{"model": "hierarchical", "columns": {"time": "time", "event": "dead", "role": "role"}, "horizon": 10,
		"levels": [{"frailty": "gamma"}, {"frailty": "gamma", "cluster": "family"}], "baseline": "exponential",
		"fixed": {"individual.variance": 1, "family.variance": 1.2, "baseline.rate": 0.1}}`,
		"family,role,time,dead\n1,father,20,1\n1,child,4,1\n1,child,9,0\n2,mother,12,0\n2,child,7,1\n")
	fittest.Near(t, "τ", fittest.Estimate(t, r, "family.kendall_tau").Estimate, 0.6/2.6, 1e-12)
	fittest.Near(t, "relative hazard", r.Curves[2].Series[0].Y[20], 1.6, 1e-9)
	one, both := math.Pow(1+0.6*math.Ln2, -1/0.6), math.Pow(1+1.2*math.Ln2, -1/0.6)
	answer := fittest.Predict(t, r, spec.Question{Ages: []float64{10}, Relatives: []spec.Relative{{Age: 10, Event: true, By: true}}})
	fittest.Near(t, "equation 4.2", fittest.Numbers(fittest.Table(t, answer, "relative_risk").Rows[0])[1],
		(1-2*one+both)/(1-one)/(1-both/one), 1e-9)
}
