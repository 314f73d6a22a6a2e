package hierarchical_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const twoLevels = `{"model": "hierarchical", "level": 0.9, "baseline": "exponential", "covariates": ["x"], "horizon": 20,
	"levels": [{"frailty": "compound-poisson"}, {"frailty": "gamma", "cluster": "pair"}], "fixed": {"individual.index": -0.5},
	"columns": {"time": "time", "event": "dead"`

// The expected values here and below are from testdata/scripts/frailty.R.
func TestReportedFiguresAreRs(t *testing.T) {
	r := fittest.Fit(t, twoLevels+`}}`, fittest.Data(t, "reference/pairs.csv"))
	fittest.AgainstR(t, "hierarchical", "compound Poisson and gamma", r, 2e-4)
	fittest.Said(t, r, "with covariates at 0", "by maximum likelihood")
	q := spec.Question{
		Age: 5, Ages: []float64{20}, Covariates: map[string]spec.Value{"x": "0"},
		Relatives: []spec.Relative{{Age: 10, Event: true}},
	}
	fittest.AgainstR(t, "hierarchical", "risk", fittest.Predict(t, r, q), 2e-4)
}

// A pair with no death was sampled with the chance 1/weight.
func TestReportedCaseCohortErrors(t *testing.T) {
	lines := strings.Fields(fittest.Data(t, "reference/pairs.csv"))
	lines[0] += ",chance"
	for i := 1; i < len(lines); i += 2 {
		first, second := strings.Split(lines[i], ","), strings.Split(lines[i+1], ",")
		weight := 1.0
		if first[6] == "0" && second[6] == "0" {
			weight, _ = strconv.ParseFloat(first[2], 64)
		}
		lines[i] += fmt.Sprint(",", 1/weight)
		lines[i+1] += fmt.Sprint(",", 1/weight)
	}
	r := fittest.Fit(t, twoLevels+`, "probability": "chance"}}`, strings.Join(lines, "\n"))
	fittest.AgainstR(t, "hierarchical", "case-cohort", r, 2e-4)
}

// x has a mean of 0.4 and a spread of 0.5. It is far at 5 spreads from there, if that moves the log hazard by over 1.
func TestReportedFiguresFarFromTheDataAreWarnedOf(t *testing.T) {
	for _, c := range []struct {
		at, coefficient float64
		far             bool
	}{{-2.3, 0.45, true}, {2.6, 0.6, false}, {3.2, 0.32, false}} {
		r := fittest.Fit(t, fmt.Sprintf(`{"model": "hierarchical", "baseline": "exponential", "covariates": ["x"], "at": {"x": %v},
			"levels": [{"frailty": "gamma", "cluster": "pair"}], "columns": {"time": "time", "event": "dead"},
			"fixed": {"x": %v, "pair.variance": 1, "baseline.rate": 0.1}}`, c.at, c.coefficient), fittest.Data(t, "reference/pairs.csv"))
		_, hasShare := r.Find("pair.share")
		_, hasTotal := r.Find("total_variance")
		if fittest.Warned(r, "far-covariate") != c.far || hasShare || hasTotal || r.Counts.Clusters != 1200 {
			t.Errorf("%+v: got %v, %v and %+v", c, r.Warnings, r.Derived, r.Counts)
		}
	}
}

func TestReportedWithNoRelatives(t *testing.T) {
	r := fittest.Fit(t, `{"model": "hierarchical", "baseline": "exponential", "levels": [{"frailty": "gamma"}], "intervals": "wald",
		"columns": {"time": "time", "event": "dead"}}`, fittest.Data(t, "reference/pairs.csv"))
	if len(r.Derived) > 0 || r.Calculator.MaxRelatives > 0 || r.Counts.Clusters > 0 {
		t.Errorf("got %v, %d relatives and %+v", r.Derived, r.Calculator.MaxRelatives, r.Counts)
	}
}

const threeFamilies = "family,x,entry,time,dead\na,0,15,20,1\na,0,15,32,1\nb,1,15,25,1\nb,1,15,31,0\nc,0,15,18,0\n"

// The individual level's exponent tends to 3, and the family's is log(1 + s). The covariate multiplies one of them by e.
func TestReportedShareNotSusceptibleByPlacement(t *testing.T) {
	for effect, want := range map[string]float64{
		"individual": 0.25, "family": 1 / (1 + 3*math.E), "subgroup": math.Pow(4, -math.E),
	} {
		r := fittest.Fit(t, `{"model": "hierarchical", "columns": {"time": "time", "event": "dead"},
			"covariates": [{"column": "x", "effect": "`+effect+`"}], "at": {"x": 2},
			"levels": [{"frailty": "compound-poisson"}, {"frailty": "gamma", "cluster": "family"}],
			"fixed": {"x": 0.5, "individual.variance": 1, "individual.index": -0.5, "family.variance": 1, "baseline.rate": 0.1,
			"baseline.shape": 1}}`,
			threeFamilies)
		fittest.Near(t, effect, fittest.Estimate(t, r, "non_susceptible").Estimate, want, 1e-12)
		fittest.Near(t, "ν", fittest.Estimate(t, r, "nu").Estimate, 15, 1e-9)
	}
}

// The hazard starts at 10, and the frailty selects from the first entry, at 15, to the horizon, at 30.
func TestReportedRelativeRiskFromALateStart(t *testing.T) {
	r := fittest.Fit(t, `{"model": "hierarchical", "columns": {"entry": "entry", "time": "time", "event": "dead"},
		"origin": 10, "horizon": 30, "truncation": "none", "levels": [{"frailty": "gamma", "cluster": "family"}],
		"fixed": {"family.variance": 0.5, "baseline.rate": 0.01, "baseline.shape": 2}}`, threeFamilies)
	const hazard = 0.01 * (20*20 - 5*5)
	one, both := math.Pow(1+0.5*hazard, -2), math.Pow(1+hazard, -2)
	fittest.Near(t, "relative risk", fittest.Estimate(t, r, "frailty_relative_risk").Estimate,
		(1-2*one+both)/(1-one)/((one-both)/one), 1e-9)
}

// At the index 0 the individual frailty is gamma, which has no jumps for Moger's η and ν to describe.
func TestReportedWithNoJumpsAndNoCovariates(t *testing.T) {
	r := fittest.Fit(t, `{"model": "hierarchical", "columns": {"time": "time", "event": "dead"}, "baseline": "exponential",
		"levels": [{"frailty": "gamma"}, {"frailty": "gamma", "cluster": "family"}],
		"fixed": {"individual.variance": 1, "family.variance": 1, "baseline.rate": 0.1}}`, threeFamilies)
	if _, found := r.Find("eta"); found || strings.Contains(fmt.Sprint(r.Summary), "with covariates") {
		t.Errorf("got %v and %q", r.Derived, r.Summary)
	}
}

// Few die young, so the first risks of the curve are below 1e-8, and some near the rounding of a joint survival.
func TestTheBandOfATinyRiskIsTiny(t *testing.T) {
	r := fittest.Fit(t, `{"model": "hierarchical", "columns": {"entry": "entry", "time": "age", "event": "dead"}, `+
		`"covariates": ["smoker"], "levels": [{"frailty": "gamma", "cluster": "family"}]}`, fittest.Data(t, "siblings-gamma.csv"))
	for _, s := range r.Curves[1].Series[:2] {
		for k, upper := range s.Upper[:8] {
			if !upper.Valid || upper.Value > 1e-5 {
				t.Errorf("%s: at %v the risk is %v, up to %v", s.Name, s.X[k], s.Y[k], upper)
			}
		}
	}
}
