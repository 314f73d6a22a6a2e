package shared_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/shared"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func kidney(t testing.TB, keys string) *result.Result {
	return fittest.Fit(t, `{"model": "shared", "columns": {"time": "time", "event": "status", "cluster": `+
		`"id"}, "covariates": ["female", "age"], `+keys+`}`, fittest.Data(t, "kidney.csv"))
}

// The parametric figures are parfm 2.7.7's, and the nonparametric frailtyEM 1.0.1's.
func TestKidney(t *testing.T) {
	for keys, want := range map[string][3]float64{
		`"frailty": "gamma"`:            {0.51019, -1.91165, 0.53945},
		`"frailty": "inverse-gaussian"`: {0.67737, -1.48088, 0.43185},
		`"frailty": "stable"`:           {0.86106, -0.97337, 0.37866},
		`"baseline": "nonparametric"`:   {0.39731, -1.55636, 0.50026},
	} {
		r := kidney(t, keys)
		fittest.Near(t, keys+" frailty", r.Parameters[0].Estimate, want[0], 1e-3)
		fittest.Near(t, keys+" female", r.Coefficients[0].Estimate, want[1], 1e-3)
		fittest.Near(t, keys+" se", r.Coefficients[0].SE, want[2], 2e-3)
	}
}

func TestPVFContainsGammaAndInverseGaussian(t *testing.T) {
	for name, index := range map[string]float64{"gamma": 0, "inverse-gaussian": 0.5} {
		plain, pvf := kidney(t, `"frailty": "`+name+`"`), kidney(t, fmt.Sprintf(`"frailty": "pvf", "fixed": {"frailty.index": %v}`, index))
		fittest.Near(t, name+" loglik", pvf.LogLik, plain.LogLik.Value, 1e-7)
		fittest.Near(t, name+" upper end", pvf.Parameters[0].Upper, plain.Parameters[0].Upper.Value, 1e-3)
	}
}

func TestEveryFormConvergesAndBeatsThoseItContains(t *testing.T) {
	for _, baseline := range []string{`"piecewise", "breaks": [30, 150]`, `"nonparametric"`} {
		r := kidney(t, `"compare": true, "baseline": `+baseline)
		logliks := map[[2]any]float64{}
		for _, row := range fittest.Table(t, r, "comparison").Rows {
			if row[3] == nil {
				t.Fatalf("%v did not converge", row[:2])
			}
			logliks[[2]any(row[:2])] = row[3].(float64)
		}
		contains := map[any][]any{
			"pvf": {"gamma", "inverse-gaussian", "compound-poisson"}, "compound-poisson": {"gamma"},
			"gamma": {"none"}, "stable": {"none"}, "lognormal": {"none"},
			"gompertz-makeham": {"gompertz"}, "gompertz": {"exponential"}, "weibull": {"exponential"}, "piecewise": {"exponential"},
		}
		for form, loglik := range logliks {
			for k := range form {
				for _, name := range contains[form[k]] {
					simpler := form
					if simpler[k] = name; loglik < logliks[simpler]-1e-4 {
						t.Errorf("%v has %v, below %v for %v", form, loglik, logliks[simpler], simpler)
					}
				}
			}
		}
	}
}

// With no frailty the nonparametric fit is Breslow's Cox model, under strata, delayed entry and robust errors too.
func TestWithoutFrailtyItIsCox(t *testing.T) {
	const rest = `"columns": {"entry": "entry", "time": "age", "event": "dead", "cluster": ` +
		`"family", "strata": "sex"}, "covariates": ["smoker", "born"], "standard_errors": "robust"}`
	data := fittest.Data(t, "siblings-gamma.csv")
	cox := fittest.Fit(t, `{"model": "cox", "ties": "breslow", `+rest, data)
	r := fittest.Fit(t, `{"model": "shared", "baseline": "nonparametric", "fixed": {"frailty.variance": 0}, `+rest, data)
	fittest.Near(t, "loglik", r.LogLik, cox.LogLik.Value, 1e-7)
	for j, c := range cox.Coefficients {
		fittest.Near(t, c.Name, r.Coefficients[j].Estimate, c.Estimate.Value, 1e-4*c.SE.Value)
		fittest.Near(t, c.Name+" se", r.Coefficients[j].SE, c.SE.Value, 1e-3*c.SE.Value)
	}
}

// At the estimate the profile likelihood must be level, which a wrong gradient would not leave it.
func TestTheNonparametricMaximumUnderDelayedEntry(t *testing.T) {
	for _, family := range []string{"gamma", "inverse-gaussian", "lognormal"} {
		fit := func(fixed string) *result.Result {
			return fittest.Fit(t, `{"model": "shared", "baseline": "nonparametric", "intervals": `+
				`"wald", "frailty": "`+family+`", "covariates": ["smoker"],
				"columns": {"entry": "entry", "time": "age", "event": "dead", "cluster": "family"}, "fixed": {`+fixed+`}}`,
				fittest.Data(t, "siblings-gamma.csv"))
		}
		best := fit("")
		for _, e := range []result.Estimate{best.Parameters[0], best.Coefficients[0]} {
			at := func(step float64) float64 {
				return fit(fmt.Sprintf("%q: %v", e.Name, e.Estimate.Value+step*e.SE.Value)).LogLik.Value - best.LogLik.Value
			}
			above, below := at(0.02), at(-0.02)
			fittest.Near(t, family+" slope in "+e.Name, result.Of((above-below)/0.04), 0, 1e-3)
			fittest.Near(t, family+" curvature in "+e.Name, result.Of((above+below)/0.0004), -1, 5e-3)
		}
	}
}

// With thousands of clusters the far start is first tried on a sample, which must leave no trace in the fit.
func TestALargeNonparametricFitEndsAtTheTopOfTheWhole(t *testing.T) {
	fit := func(fixed string) *result.Result {
		return fittest.Fit(t, `{"model": "shared", "baseline": "nonparametric", "intervals": "wald", "fixed": {`+fixed+`},
			"columns": {"entry": "entry", "time": "age", "event": "dead", "cluster": "pair"}}`, fittest.Data(t, "prostate-twins.csv"))
	}
	best := fit("")
	variance := best.Parameters[0]
	for _, step := range []float64{-0.1, 0.1} {
		held := fit(fmt.Sprintf("%q: %v", variance.Name, variance.Estimate.Value+step*variance.SE.Value))
		fittest.Near(t, "the fall beside the top", result.Of(best.LogLik.Value-held.LogLik.Value), step*step/2, 3e-4)
	}
}

func risk(t *testing.T, r *result.Result, q spec.Question) []any {
	t.Helper()
	answer, err := estimators.Predict(t.Context(), r, q)
	if err != nil {
		t.Fatal(err)
	}
	return fittest.Table(t, answer, "risk").Rows[0]
}

// Given k events and exposure s, a gamma frailty has shape 1/v + k and rate 1/v + s.
func TestPosteriorAndRiskByHand(t *testing.T) {
	r := fittest.Fit(t, `{"model": "shared", "columns": {"time": "t", "event": "d", "cluster": "g"}, "baseline": "exponential",
		"fixed": {"frailty.variance": 0.5, "baseline.rate": 0.1}}`, "g,t,d\na,3,1\na,7,1\nb,20,0\n")
	row := fittest.Table(t, r, "clusters").Rows[0]
	fittest.Near(t, "mean", result.Of(row[3].(float64)), 4./3, 1e-12)
	fittest.Near(t, "sd", result.Of(row[4].(float64)), 2./3, 1e-12)
	row = risk(t, r, spec.Question{Age: 5, Ages: []float64{15}, Relatives: []spec.Relative{{Age: 3, Event: true}, {Age: 12}}})
	fittest.Near(t, "risk", result.Of(row[1].(float64)), 1-0.8*0.8*0.8, 1e-12)
}

// With no frailty and no covariate, Λ is Nelson and Aalen's, with variance Σ 1/n².
func TestTheIntervalOfANonparametricRisk(t *testing.T) {
	var data strings.Builder
	hazard, variance := 0.0, 0.0
	for i := 1.0; i <= 40; i++ {
		if fmt.Fprintf(&data, "%v,%v,%v\n", math.Ceil(i/2), i, i <= 25); i <= 25 {
			hazard, variance = hazard+1/(41-i), variance+1/((41-i)*(41-i))
		}
	}
	r := fittest.Fit(t, `{"model": "shared", "columns": {"time": "t", "event": "d", "cluster": `+
		`"g"}, "baseline": "nonparametric", "fixed": {"frailty.variance": 0}}`, "g,t,d\n"+data.String())
	row := risk(t, r, spec.Question{Ages: []float64{30}})
	fittest.Near(t, "risk", result.Of(row[1].(float64)), 1-math.Exp(-hazard), 1e-8)
	fittest.Near(t, "upper", result.Of(row[3].(float64)), 1-math.Exp(-hazard*math.Exp(1.959964*math.Sqrt(variance)/hazard)), 1e-4)
}

// Moving a covariate changes only the rate, even where that is then beyond any float.
func TestACovariateFarFromZero(t *testing.T) {
	const keys = `{"model": "shared", "columns": {"time": "time", "event": "status", "cluster": "id"}, "covariates": ["female"]}`
	data := fittest.Data(t, "kidney.csv")
	near := fittest.Fit(t, keys, data)
	far := fittest.Fit(t, keys, regexp.MustCompile(`,([01],[A-Z])`).ReplaceAllString(data, ",200$1"))
	if rate := fittest.Estimate(t, far, "baseline.rate"); rate.Estimate.Valid || !fittest.Warned(far, "out-of-range") {
		t.Errorf("the rate is %+v, with %v", rate, far.Warnings)
	}
	fittest.Near(t, "se", far.Coefficients[0].SE, near.Coefficients[0].SE.Value, 1e-4)
	ask := func(female spec.Value) spec.Question {
		return spec.Question{Ages: []float64{100}, Covariates: map[string]spec.Value{"female": female}}
	}
	fittest.Near(t, "the upper end of a risk", result.Of(risk(t, far, ask("2001"))[3].(float64)),
		risk(t, near, ask("1"))[3].(float64), 1e-4)
}

func TestWarningsAndRefusals(t *testing.T) {
	const start = `{"model": "shared", "columns": {"time": "time", "event": "status", "cluster": `
	data := fittest.Data(t, "kidney.csv")
	if r := fittest.Fit(t, `{"model": "shared", "columns": {"time": "age", "event": "dead", "cluster": "age"}}`,
		fittest.Data(t, "siblings-gamma.csv")); !fittest.Warned(r, "single-members") {
		t.Errorf("warnings: %v", r.Warnings)
	}
	separated := strings.ReplaceAll(data, ",1,PKD", ",1,rare") + "99,50,0,30,0,none\n"
	if r := fittest.Fit(t, start+`"id"}, "covariates": ["disease"]}`, separated); !fittest.Warned(r, "no-events-in-level") ||
		fittest.Estimate(t, r, "disease=none").SE.Valid {
		t.Errorf("warnings: %v", r.Warnings)
	}
	for want, end := range map[string]string{
		"within any stratum": `"id", "strata": "female"}, "covariates": ["female"]}`,
		"after 1000":         `"id"}, "baseline": "piecewise", "breaks": [1000]}`,
		`needs "breaks"`:     `"id"}, "baseline": "piecewise"}`,
		"has no effect":      `"id"}, "breaks": [10]}`,
	} {
		_, err := fittest.Try(t, start+end, data)
		fittest.Refused(t, err, want)
	}
}

func BenchmarkNonparametricGamma(b *testing.B) {
	data := fittest.Data(b, "diabetic.csv")
	for b.Loop() {
		if _, err := fittest.Try(b, `{"model": "shared", "columns": {"time": "time", "event": "status", "cluster": `+
			`"id"}, "covariates": ["trt"], "baseline": "nonparametric", "intervals": "wald"}`, data); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkStableWeibull(b *testing.B) {
	data := fittest.Data(b, "diabetic.csv")
	for b.Loop() {
		if _, err := fittest.Try(b, `{"model": "shared", "columns": {"time": "time", "event": "status", "cluster": `+
			`"id"}, "covariates": ["trt"], "frailty": "stable", "intervals": "wald"}`, data); err != nil {
			b.Fatal(err)
		}
	}
}

func TestTheNonparametricLikelihoodIsPlainData(t *testing.T) {
	p := &likelihood.Problem{Clusters: 40, Objective: likelihood.Objective{shared.SmallJumps()}, Profiled: true}
	fittest.ThroughBytes(t, p, []float64{0.3, 0.6, 0.2})
}
