package twins_test

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs/pairstest"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const (
	plainColumns    = `"time": "age", "event": "dead", "cluster": "pair"`
	registryColumns = plainColumns + `, "entry": "entry", "zygosity": "zygosity"`
)

func specOf(columns, options string) string {
	return `{"model": "twins", "columns": {` + columns + `}` + options + `}`
}

// registry gives some of the registry's pairs. Some twins enter later than
// their co-twins, and some DZ pairs are of unlike sex.
func registry(t testing.TB, every int) (string, [][]pairstest.Row) {
	return pairstest.Sample(fittest.Data(t, "twins-registry.csv"), every, func(line int, r pairstest.Row) bool {
		if line%5 == 0 {
			r["entry"] = fmt.Sprint(r.Number("entry") - 3)
		}
		r["sex"] = map[string]string{"0": "M", "1": "F"}[r["female"]]
		if r["zygosity"] == "DZ" && line%3 == 0 {
			r["sex"] = "M"
		}
		return true
	}, "sex")
}

func valuesOf(r *result.Result) map[string]float64 {
	values := map[string]float64{}
	for _, list := range [][]result.Estimate{r.Coefficients, r.Parameters} {
		for _, e := range list {
			values[e.Name] = e.Estimate.Value
		}
	}
	return values
}

// plainLogLik is the second implementation.
func plainLogLik(s spec.Spec, pairs [][]pairstest.Row, x map[string]float64) (total float64) {
	for _, pair := range pairs {
		hazards := make([]pairstest.Hazard, 2)
		exits, entries := [][]pairstest.Term{{{Sign: 1}}, {{Sign: 1}}}, [][]pairstest.Term{{{Sign: 1}}, {{Sign: 1}}}
		for i := range hazards {
			r, group := pair[min(i, len(pair)-1)], ""
			if s.Columns["group"] != "" {
				group = "." + r["sex"]
			}
			hazards[i] = pairstest.Hazard{
				Transition: spec.Transition{Baseline: s.Baseline, Breaks: s.Breaks, Margin: s.Margin},
				Value:      func(name string) float64 { return x["baseline."+name+group] },
				Variance:   x["frailty.variance"+group], Ratio: math.Exp(x["female"] * r.Number("female")),
			}
			if i < len(pair) {
				exits[i][0].Time, exits[i][0].Event, entries[i][0].Time = r.Number("age"), r["dead"] == "1", r.Number("entry")
			}
		}
		z := pair[0]["zygosity"]
		rho := x["correlation."+z] + x["share.C"] + x["share.A"] + x["share.D"]
		if z == "DZ" {
			rho -= x["share.A"]/2 + 3*x["share.D"]/4
		}
		if s.Dependence == "shared" {
			rho = 1
		}
		parts := pairstest.Yashin(hazards[0].Variance, hazards[1].Variance, rho)
		total += math.Log(pairstest.Probability(parts, hazards, exits) / pairstest.Probability(parts, hazards, entries))
	}
	return total
}

func fixed(values map[string]float64) string {
	text, _ := json.Marshal(values)
	return `, "fixed": ` + string(text)
}

func TestLikelihoodAgainstAPlainOne(t *testing.T) {
	data, pairs := registry(t, 30)
	for form, own := range map[string]map[string]float64{
		"exponential":      {"rate": 0.03},
		"weibull":          {"rate": 1e-13, "shape": 7},
		"gompertz":         {"a": 2e-6, "b": 0.14},
		"gompertz-makeham": {"a": 2e-6, "b": 0.14, "c": 0.002},
		"gamma-makeham":    {"a": 2e-6, "b": 0.14, "d": 0.003},
		"full-makeham":     {"a": 2e-6, "b": 0.14, "c": 0.002, "d": 0.003},
		"piecewise":        {"rate.1": 0.01, "rate.2": 0.05, "rate.3": 0.2},
	} {
		for _, kind := range []string{"tied", "free"} {
			for option, x := range map[string]map[string]float64{
				`"dependence": "correlated"`: {"correlation.MZ": 0.6, "correlation.DZ": 0.2},
				`"dependence": "shared"`:     {},
				`"dependence": "none"`:       {},
				`"genetic": "ADE"`:           {"share.A": 0.3, "share.D": 0.2},
				`"genetic": "DCE"`:           {"share.C": 0.3, "share.D": 0.2},
			} {
				x["frailty.variance"], x["female"] = 1.3, -0.6
				for name, value := range own {
					x["baseline."+name] = value
				}
				if kind == "free" {
					x["baseline.s2"] = 0.4
				}
				if form == "piecewise" {
					option += `, "breaks": [65, 80]`
				}
				options := fmt.Sprintf(`, "covariates": ["female"], "baseline": %q, "margin": %q, %s`, form, kind, option)
				r := fittest.Fit(t, specOf(registryColumns, options+fixed(x)), data)
				fittest.Near(t, options, r.LogLik, plainLogLik(r.Spec, pairs, x), 1e-7)
			}
		}
	}
}

// At a fit's estimates, the plain likelihood is the same, and has no slope.
func TestUnlikePairsReachThePlainMaximum(t *testing.T) {
	data, pairs := registry(t, 6)
	r := fittest.Fit(t, specOf(registryColumns+`, "group": "sex"`, `, "intervals": "wald"`), data)
	x := valuesOf(r)
	fittest.Near(t, "loglik", r.LogLik, plainLogLik(r.Spec, pairs, x), 1e-6)
	if len(x) != 8 {
		t.Fatalf("got the parameters %v, want a variance, a and b for each sex, and two correlations", x)
	}
	for _, e := range r.Parameters {
		h := 1e-4 * e.SE.Value
		x[e.Name] += h
		above := plainLogLik(r.Spec, pairs, x)
		x[e.Name] -= 2 * h
		fittest.Near(t, "the slope in "+e.Name, result.Of((above-plainLogLik(r.Spec, pairs, x))/2e-4), 0, 0.01)
		x[e.Name] += h
	}
}

func TestCorrelationsOfOneAndZero(t *testing.T) {
	data := fittest.Data(t, "twins-example-1.csv")
	for dependence, correlation := range map[string]string{"shared": "1", "none": "0"} {
		want := fittest.Fit(t, specOf(plainColumns, `, "dependence": "`+dependence+`"`), data)
		got := fittest.Fit(t, specOf(plainColumns, `, "fixed": {"correlation": `+correlation+`}`), data)
		fittest.Near(t, dependence, got.LogLik, want.LogLik.Value, 1e-6)
		fittest.Near(t, dependence, fittest.Estimate(t, got, "frailty.variance").Estimate, valuesOf(want)["frailty.variance"], 1e-5)
	}
}

// The Kaplan-Meier curve of these six twins is 5/6, 5/6·3/5 = 1/2 and 1/2·1/2 = 1/4 after the ages 1, 2 and 4.
func TestKaplanMeierByHand(t *testing.T) {
	const v, rho = 0.8, 0.6
	copula := func(a, b float64) float64 { // Yashin's equation 7
		return math.Pow(a*b, 1-rho) * math.Pow(math.Pow(a, -v)+math.Pow(b, -v)-1, -rho/v)
	}
	const h = 1e-4
	died := func(a, b float64) float64 { return (copula(a+h, b) - copula(a-h, b)) / (2 * h) }
	both := (died(11./12, 2./3+h) - died(11./12, 2./3-h)) / (2 * h)
	want := math.Log(both * died(2./3, 1./2) * died(3./8, 1./4))
	r := fittest.Fit(t, specOf(plainColumns, `, "margin": "kaplan-meier", "fixed": {"frailty.variance": 0.8, "correlation": 0.6}`),
		"pair,age,dead\n1,1,1\n1,2,1\n2,2,1\n2,2,0\n3,4,1\n3,5,0\n")
	fittest.Near(t, "the pseudo-likelihood", r.LogLik, want, 1e-6)
}
