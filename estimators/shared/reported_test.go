package shared_test

import (
	"fmt"
	"math"
	"strings"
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
	if _, found := gamma.Find("non_susceptible"); found {
		t.Error("under a gamma frailty everyone is susceptible")
	}
	q := spec.Question{
		Age: 5, Ages: []float64{20}, Covariates: map[string]spec.Value{"x": "0"},
		Relatives: []spec.Relative{{Age: 10, Event: true}},
	}
	fittest.AgainstR(t, "shared", "gamma risk", fittest.Predict(t, gamma, q), 1e-4)
	check("weights", `, "weight": "weight"}}`)
	check("compound Poisson", `}, "frailty": "compound-poisson", "fixed": {"frailty.index": -0.5}}`)
}

func TestReportedFrailtyOfEachCluster(t *testing.T) {
	r := fittest.Fit(t, `{"model": "shared", "covariates": ["trt"], "truncation": "none",
		"columns": {"entry": "entry", "time": "exit", "event": "status", "cluster": "id", "strata": "laser"},
		"fixed": {"trt": -0.7, "frailty.variance": 0.5,
			"baseline.rate.argon": 0.03, "baseline.rate.xenon": 0.05, "baseline.shape.argon": 1.2, "baseline.shape.xenon": 1.2}}`,
		fittest.Data(t, "reference/eyes.csv"))
	fittest.AgainstR(t, "shared", "clusters", r, 1e-7)
	if hazard := r.Curves[1]; !hazard.LogY || hazard.Title != "Hazard" || hazard.Series[2].Name != "Population, xenon" {
		t.Errorf("the curve is %q, with the series %q and log axis %v", hazard.Title, hazard.Series[2].Name, hazard.LogY)
	}
}

// A stable frailty of index ½ has no mean. Given no event in an exposure s, its mean is Ψ′(s) = 1/(2√s).
func TestReportedStableFrailtyOfACluster(t *testing.T) {
	r := fittest.Fit(t, `{"model": "shared", "frailty": "stable", "baseline": "exponential",
		"columns": {"time": "time", "event": "dead", "cluster": "family"}, "fixed": {"frailty.index": 0.5, "baseline.rate": 1}}`,
		"family,time,dead\na,1,0\na,3,0\nb,2,1\nb,5,1\n")
	fittest.Near(t, "frailty", fittest.Numbers(fittest.Table(t, r, "clusters").Rows[0])[2], 0.25, 1e-9)
}

// With no frailty, each stratum's cumulative hazard is Nelson and Aalen's, 1/3 + 1/2, with the variance 1/9 + 1/4.
func TestReportedCumulativeHazardByStratum(t *testing.T) {
	for _, strata := range []int{3, 4, 12, 13} {
		data := "family,group,time,dead\n"
		for s := range strata {
			data += fmt.Sprintf("a%[1]d,g%[1]d,1,1\na%[1]d,g%[1]d,2,1\nb%[1]d,g%[1]d,3,0\n", s)
		}
		r := fittest.Fit(t, `{"model": "shared", "baseline": "nonparametric", "fixed": {"frailty.variance": 0},
			"columns": {"time": "time", "event": "dead", "cluster": "family", "strata": "group"}}`, data)
		curve := r.Curves[1]
		s := curve.Series[0]
		last := len(s.Y) - 1
		fittest.Near(t, "hazard", s.Y[last], 5.0/6, 1e-9)
		if r.Calculator != nil {
			fittest.Near(t, "upper", s.Upper[last], 5.0/6*math.Exp(1.959963985*math.Sqrt(13.0/36)/(5.0/6)), 2e-3)
		}
		if strings.Contains(curve.Note, "Only the first") != (strata > 3) || (r.Calculator == nil) != (strata > 12) {
			t.Errorf("%d strata give the note %q and the calculator %v", strata, curve.Note, r.Calculator)
		}
	}
}

// A cluster that leaves before the first event has no exposure, so its frailty keeps the mean 1 and its variance.
func TestReportedFrailtyOfAClusterNeverAtRisk(t *testing.T) {
	r := fittest.Fit(t, `{"model": "shared", "baseline": "nonparametric", "fixed": {"frailty.variance": 0.25},
		"columns": {"time": "time", "event": "dead", "cluster": "family"}}`, "family,time,dead\na,1,0\nb,2,1\nb,5,1\nc,6,0\n")
	row := fittest.Numbers(fittest.Table(t, r, "clusters").Rows[0])
	fittest.Near(t, "frailty", row[2], 1, 1e-9)
	fittest.Near(t, "sd", row[3], 0.5, 1e-9)
}
