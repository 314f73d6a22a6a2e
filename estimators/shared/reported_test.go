package shared_test

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The expected values are from testdata/scripts/frailty.R.
func TestReportedFiguresAreRs(t *testing.T) {
	const start = `{"model": "shared", "level": 0.9, "baseline": "exponential", "covariates": ["x"],
		"columns": {"time": "time", "event": "dead", "cluster": "pair"`
	check := func(name, end string) *result.Result {
		r := fittest.Fit(t, start+end, fittest.Data(t, "reference/pairs.csv"))
		fittest.AgainstR(t, "shared", name, r, 1e-4)
		return r
	}
	gamma := check("gamma", `}}`)
	fittest.Said(t, gamma, "has variance", "the data show a frailty", "of exponential form")
	q := spec.Question{Age: 5, Ages: []float64{20}, Covariates: map[string]spec.Value{"x": "0"}, Relatives: []spec.Relative{{Age: 10, Event: true}}}
	fittest.AgainstR(t, "shared", "gamma risk", fittest.Predict(t, gamma, q), 1e-4)
	check("weights", `, "weight": "weight"}}`)
	check("compound Poisson", `}, "frailty": "compound-poisson", "fixed": {"frailty.index": -0.5}}`)
}

func TestReportedFrailtyOfEachCluster(t *testing.T) {
	r := fittest.Fit(t, `{"model": "shared", "baseline": "exponential", "covariates": ["trt"], "truncation": "none",
		"columns": {"entry": "entry", "time": "exit", "event": "status", "cluster": "id", "strata": "laser"},
		"fixed": {"trt": -0.7, "frailty.variance": 0.5, "baseline.rate.argon": 0.03, "baseline.rate.xenon": 0.05}}`,
		fittest.Data(t, "reference/eyes.csv"))
	fittest.AgainstR(t, "shared", "clusters", r, 1e-7)
}
