package cox_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// The expected values are from testdata/scripts/cox.R. The data have tied times and late entry.
func TestReportedFiguresAreRs(t *testing.T) {
	const (
		strata   = `, "strata": "laser"`
		cluster  = `, "cluster": "id"`
		weight   = `, "weight": "weight", "id": "eye"`
		two      = `"covariates": ["trt", "risk"]`
		flexible = `"covariates": [{"column": "age", "spline": 3}, "trt", "laser", {"interaction": ["trt", "laser"]}]`
	)
	for name, c := range map[string]struct{ roles, keys string }{
		"efron":               {strata, two},
		"breslow":             {strata, two + `, "ties": "breslow"`},
		"cluster":             {strata + cluster, two},
		"jackknife":           {strata + cluster, two + `, "standard_errors": "jackknife"`},
		"weights as counts":   {strata + weight, two + `, "standard_errors": "model", "at": {"risk": 10}`},
		"weights":             {strata + weight, two + `, "at": {"risk": 10}`},
		"weights and cluster": {strata + weight + cluster, two + `, "ties": "breslow"`},
		"weighted curve":      {weight, `"ties": "breslow"`},
		"huge score": {"", `"covariates": ["trt", "outlier"], "fixed": {"outlier": 0.14},
			"at": {"outlier": 10}, "ties": "breslow"`},
		"level with no events":    {"", `"covariates": ["trt", "site"]`},
		"all events in one group": {"", `"covariates": ["trt", "exposed"]`},
		"spline and interaction":  {"", flexible},
		"spline by Wald":          {cluster, flexible},
	} {
		t.Run(name, func(t *testing.T) {
			r := fitEyes(t, c.roles, c.keys)
			fittest.AgainstR(t, "cox", name, r, 2e-5)
			_, concordant := r.Find("concordance")
			if concordant != (len(r.Coefficients) > 0) || strings.Contains(fmt.Sprint(r.Tests, r.Summary), " effects") {
				t.Errorf("got the figures %v, the tests %v and the summary %q", r.Derived, r.Tests, r.Summary)
			}
			if fittest.Warned(r, "laplace-bias") || fittest.Warned(r, "frequency-weights") != (name == "weights as counts") {
				t.Errorf("the warnings are %v", r.Warnings)
			}
		})
	}
}

func fitEyes(t *testing.T, roles, keys string) *result.Result {
	t.Helper()
	const start = `{"model": "cox", "level": 0.9, "columns": {"entry": "entry", "time": "exit", "event": "status"`
	return fittest.Fit(t, start+roles+`}, `+keys+`}`, fittest.Data(t, "reference/eyes.csv"))
}

// The standard deviation and the relative risk carry over the variance's interval, and its error by the delta method.
func TestReportedSpreadOfARandomEffect(t *testing.T) {
	r := fitEyes(t, "", `"covariates": ["trt"], "shared": ["id"]`)
	variance := fittest.Estimate(t, r, "id.variance")
	root := math.Sqrt(variance.Estimate.Value)
	for name, c := range map[string]struct {
		of    func(variance float64) float64
		slope float64
	}{
		"id.sd":            {math.Sqrt, 1 / (2 * root)},
		"id.relative_risk": {func(v float64) float64 { return math.Exp(math.Sqrt(v)) }, math.Exp(root) / (2 * root)},
	} {
		e := fittest.Estimate(t, r, name)
		fittest.Near(t, name, e.Estimate, c.of(variance.Estimate.Value), 1e-12)
		fittest.Near(t, name+" se", e.SE, c.slope*variance.SE.Value, 1e-12)
		fittest.Near(t, name+" lower", e.Lower, c.of(variance.Lower.Value), 1e-12)
		fittest.Near(t, name+" upper", e.Upper, c.of(variance.Upper.Value), 1e-12)
	}
	fittest.Said(t, r, "at the same random effects")
	if r.Tests[1].Label != "Proportional hazards for trt, given the predicted effects" {
		t.Errorf("the tests are %v", r.Tests)
	}
	// The test is against the plain fit, by half the tail of a chi-square with 1 df.
	gain := r.LogLik.Value - fitEyes(t, "", `"covariates": ["trt"]`).LogLik.Value
	fittest.Near(t, "p", fittest.Test(t, r, "no-frailty").P, math.Erfc(math.Sqrt(gain))/2, 1e-8)
}

func TestReportedTestOfEachRandomEffect(t *testing.T) {
	fit := func(shared string) *result.Result {
		return fitEyes(t, "", `"covariates": ["trt"], "intervals": "wald", "shared": `+shared)
	}
	both := fit(`["id", "risk"]`)
	for effect, others := range map[string]string{"id": `["risk"]`, "risk": `["id"]`} {
		test := fittest.Test(t, both, "no-frailty."+effect)
		fittest.Near(t, effect, test.Statistic, 2*(both.LogLik.Value-fit(others).LogLik.Value), 0.02)
		fittest.Near(t, effect+" p", test.P, math.Erfc(math.Sqrt(test.Statistic.Value/2))/2, 1e-12)
	}
	all := fittest.Test(t, both, "no-frailty")
	half := all.Statistic.Value / 2
	fittest.Near(t, "p of both", all.P, (math.Erfc(math.Sqrt(half))+math.Exp(-half))/2, 1e-12)
}

// Those with x = 1 die first and last, and the others between. The column "even" has nothing to do with it.
func TestReportedCrossingHazardsAreWarnedOf(t *testing.T) {
	data := "time,status,x,even\n"
	for i := range 60 {
		x := 0
		if i < 15 || i >= 45 {
			x = 1
		}
		data += fmt.Sprintf("%d,1,%d,%d\n", i+1, x, i%2)
	}
	for covariates, want := range map[string]bool{`["x", "even"]`: true, `["even"]`: false} {
		r := fittest.Fit(t, `{"model": "cox", "columns": {"time": "time", "event": "status"}, "covariates": `+covariates+`}`, data)
		if strings.Contains(fmt.Sprint(r.Warnings), `change with time for "x" (`) != want ||
			fittest.Warned(r, "not-proportional") != want {
			t.Errorf("%s: the warnings are %v", covariates, r.Warnings)
		}
	}
}

// The test of the covariates keeps the random effect in the null fit. A fit with no variance to estimate has no test of one.
func TestReportedTestOfCovariatesBesideARandomEffect(t *testing.T) {
	const effect = `"shared": ["id"], "fixed": {"id.variance": 0.8}`
	full, null := fitEyes(t, "", effect+`, "covariates": ["trt"]`), fitEyes(t, "", effect)
	fittest.Near(t, "statistic", fittest.Test(t, full, "all-covariates").Statistic, 2*(full.LogLik.Value-null.LogLik.Value), 1e-3)
	if len(null.Tests) > 0 {
		t.Errorf("the tests are %v", null.Tests)
	}
}
