package hierarchical_test

import (
	"math"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const (
	ages    = `{"model": "hierarchical", "intervals": "wald", "columns": {"time": "age", "event": "dead"}, `
	infants = `{"model": "hierarchical", "intervals": "wald", "levels": [{"frailty": ` +
		`"compound-poisson"}, {"frailty": "gamma", "cluster": "mother"}], "columns": {"time": "days", "event": "dead"`
)

// The likelihoods are from an independent symbolic differentiation of the paper's joint survival functions.
func TestLikelihoods(t *testing.T) {
	const weibull = `"baseline.rate": 0.02, "baseline.shape": 1.3}}`
	for file, c := range map[string]struct {
		spec string
		want float64
	}{
		"villages.csv": {ages +
			`"levels": [{"frailty": "pvf"}, {"frailty": "inverse-gaussian", "cluster": "family"}, {"frailty": "gamma", "cluster": "village"}],
			"fixed": {"individual.variance": 0.8, "individual.index": -0.7, "family.variance": 0.5, "village.variance": 0.3, ` +
			weibull, -463.6286949},
		"sibships-with-twins.csv": {ages +
			`"levels": [{"frailty": "gamma", "cluster": "genome"}, {"frailty": "stable", "cluster": "family"}],
			"fixed": {"genome.variance": 0.6, "family.index": 0.7, ` + weibull, -492.9923015},
		"parents-and-children.csv": {strings.Replace(ages, `"dead"`, `"dead", "role": "role"`, 1) +
			`"levels": [{"frailty": "compound-poisson"}, {"frailty": "gamma", "cluster": "family"}],
			"fixed": {"individual.variance": 0.8, "individual.index": -0.7, "family.variance": 0.9, ` + weibull, -523.6091542},
	} {
		fittest.Near(t, file, fittest.Fit(t, c.spec, fittest.Data(t, file)).LogLik, c.want, 1e-6)
	}
}

func TestALevelOfVarianceZeroIsNoLevel(t *testing.T) {
	data := fittest.Data(t, "villages.csv")
	levels := []string{
		`{"frailty": "gamma"}`, `{"frailty": "inverse-gaussian", "cluster": "family"}`, `{"frailty": "gamma", "cluster": "village"}`,
	}
	for i, name := range []string{"individual", "family", "village"} {
		held := fittest.Fit(t, ages+`"levels": [`+strings.Join(levels, ",")+`], "fixed": {"`+name+`.variance": 0}}`, data)
		without := fittest.Fit(t, ages+`"levels": [`+strings.Join(append(levels[:i:i], levels[i+1:]...), ",")+`]}`, data)
		fittest.Near(t, name, held.LogLik, without.LogLik.Value, 1e-6)
	}
	shared := fittest.Fit(t, `{"model": "shared", "columns": {"time": "age", "event": "dead", "cluster": "village"}}`, data)
	fittest.Near(t, "one level", fittest.Fit(t, ages+`"levels": [`+levels[2]+`]}`, data).LogLik, shared.LogLik.Value, 1e-6)
}

func TestCaseCohort(t *testing.T) {
	r := fittest.Fit(t, infants+`, "probability": "sampled"}, "covariates": `+
		`["weight"], "compare": true}`, fittest.Data(t, "infants-case-cohort.csv"))
	// From an independent implementation of the paper's pseudo-likelihood and sandwich.
	fittest.Near(t, "loglik", r.LogLik, -11957.81111, 1e-4)
	fittest.Near(t, "se", fittest.Estimate(t, r, "mother.variance").SE, 0.26028, 1e-3)
	if r.AIC.Valid || len(r.Tests) != 2 || !strings.HasSuffix(r.Tests[1].Label, "(Wald)") {
		t.Errorf("a pseudo-likelihood has AIC %v and tests %v", r.AIC, r.Tests)
	}
	// The paper's own parameters must give its equation 4.2, and its share of the immune.
	value := func(name string) float64 { return fittest.Estimate(t, r, name).Estimate.Value }
	survival := func(siblings, cumulative float64) float64 {
		return math.Pow(value("delta")/(value("delta")+siblings*(1-math.Pow(value("nu")/(value("nu")+cumulative), value("eta")))),
			value("rho2"))
	}
	one, both := survival(1, math.Pow(358, value("baseline.shape"))), survival(2, math.Pow(358, value("baseline.shape")))
	fittest.Near(t, "relative risk", result.Of(value("frailty_relative_risk")), (1-2*one+both)*one/((1-one)*(one-both)), 1e-8)
	fittest.Near(t, "not susceptible", result.Of(value("non_susceptible")), survival(1, math.Inf(1)), 1e-10)

	// With a Weibull baseline, the accelerated placement is the individual one. Weight varies in a family, so subgroup is left out.
	rows := fittest.Table(t, r, "comparison").Rows
	if len(rows) != 4 || rows[2][0] != "accelerated" || math.Abs(rows[2][1].(float64)-r.LogLik.Value) > 1e-5 {
		t.Errorf("the comparison is %v", rows)
	}
}

func TestOriginShiftsTheTimes(t *testing.T) {
	const rest = `"levels": [{"frailty": "gamma", "cluster": "family"}], "fixed": ` +
		`{"family.variance": 1, "baseline.rate": 0.1, "baseline.shape": 2}}`
	plain := fittest.Fit(t, ages+rest, "family,age,dead\n1,1,1\n1,3,0\n2,2,1\n")
	fittest.Near(t, "loglik", fittest.Fit(t, ages+`"origin": 6, `+rest, "family,age,dead\n1,7,1\n1,9,0\n2,8,1\n2,4,0\n").LogLik,
		plain.LogLik.Value, 1e-12)
	_, err := fittest.Try(t, ages+`"origin": 6, `+rest, "family,age,dead\n1,7,1\n1,5,1\n")
	fittest.Refused(t, err, "line 3", "origin")
}

func TestACloserRelativeTellsMore(t *testing.T) {
	r := fittest.Fit(t, ages+`"levels": [{"frailty": "gamma", "cluster": "genome"}, {"frailty": "gamma", "cluster": "family"}],
		"fixed": {"genome.variance": 0.6, "family.variance": 0.4}}`, fittest.Data(t, "sibships-with-twins.csv"))
	risk := func(relation string) (own, alone float64) {
		answer, err := estimators.Predict(t.Context(), r, spec.Question{
			Ages: []float64{10}, Relatives: []spec.Relative{{Relation: relation, Age: 2, Event: true}},
		})
		if err != nil {
			t.Fatal(err)
		}
		row := fittest.Table(t, answer, "risk").Rows[0]
		return row[1].(float64), row[5].(float64)
	}
	twin, alone := risk("genome")
	if sibling, _ := risk("family"); twin <= sibling || sibling <= alone {
		t.Errorf("risks: twin %v, sibling %v, alone %v", twin, sibling, alone)
	}
}

func TestRefusals(t *testing.T) {
	const data = "village,family,x,role,age,dead\nA,f1,1,father,3,1\nA,f1,2,father,4,0\nB,f1,3,child,5,1\nB,f2,4,child,6,1\n"
	const family = `"levels": [{"frailty": "gamma"}, {"frailty": "gamma", "cluster": "family"}]`
	for _, c := range [][]string{
		{ages + `"levels": [{"frailty": "gamma", "cluster": "family"}, {"frailty": "gamma", "cluster": "village"}]}`, `"f1"`, `"A"`, `"B"`},
		{ages + `"levels": [{"frailty": "gamma", "cluster": "family"}, {"frailty": "gamma"}]}`, "bottom"},
		{ages + family + `, "covariates": [{"column": "x", "effect": "subgroup"}]}`, "line 3", `"f1"`},
		{ages + family + `, "covariates": [{"column": "x", "effect": "marginal"}, "village"]}`, "marginal"},
		{strings.Replace(ages, `"dead"`, `"dead", "role": "role"`, 1) + family + `}`, "second father"},
		{strings.Replace(ages, `"dead"`, `"dead", "probability": "x"`, 1) + family + `}`, "line 3", "probability"},
	} {
		_, err := fittest.Try(t, c[0], data)
		fittest.Refused(t, err, c[1:]...)
	}
}
