package relative_test

import (
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The rate is 0.1 up to age 10 and 0.2 after. Everything below is worked by hand.
const (
	rates = "age,rate\n0,0.1\n10,0.2\n100,0.2\n"
	four  = "family,entry,age,dead\na,0,5,1\na,0,12,1\nb,2,10,1\nb,11,15,0\n"
)

func TestFourPeopleByHand(t *testing.T) {
	r := fittest.Fit(t, `{"model": "relative", "columns": {"entry": "entry", "time": `+
		`"age", "event": "dead", "cluster": "family"}}`, four, rates)
	const expected = 0.5 + 1.4 + 0.8 + 0.8
	fittest.Near(t, "expected", fittest.Estimate(t, r, "expected_deaths").Estimate, expected, 1e-12)
	fittest.Near(t, "SMR", fittest.Estimate(t, r, "smr").Estimate, 3/expected, 1e-12)
	// The death at 10 has the rate just before.
	fittest.Near(t, "loglik", r.LogLik, 3*math.Log(3/expected)+math.Log(0.1*0.1*0.2)-3, 1e-9)
	// Family a has 2 deaths of 1.9 expected, and b's residual is the opposite.
	fittest.Near(t, "robust se", r.Coefficients[0].SE, math.Sqrt2*(2-1.9*3/expected)/3, 1e-6)

	// The hazards at risk sum to 0.3, 0.2 and 0.4 at the three deaths.
	b, z := 1/0.3+1/0.2+1/0.4, (1-0.2/0.3)/0.3+(0-0.1/0.2)/0.2+(1-0.2/0.4)/0.4
	adjusted := fittest.Estimate(t, r, "cumulative_relative_mortality")
	fittest.Near(t, "B", adjusted.Estimate, b, 1e-9)
	fittest.Near(t, "adjusted se", adjusted.SE, 2*math.Abs(z), 1e-9)
	fittest.Near(t, "naive se", fittest.Estimate(t, r, "cumulative_relative_mortality_naive").SE, math.Sqrt(1/0.09+1/0.04+1/0.16), 1e-9)
	fittest.Near(t, "z", fittest.Test(t, r, "cumulative-relative-mortality").Statistic, (b-12)/(2*math.Abs(z)), 1e-6)

	first := fittest.Table(t, r, "person_years").Rows[0]
	if first[1] != "<10" || first[2] != 23.0 || first[3] != 2.0 {
		t.Errorf("the first band is %v, want 23 years and 2 deaths", first)
	}
}

func TestPathsThroughTheTable(t *testing.T) {
	const person = "born,age,dead,area\n1995,20,1,North\n"
	for name, c := range map[string]struct {
		keys, table string
		expected    float64
		outside     bool
	}{
		"by period": {
			``, "year,age,rate\n1990,0,0.1\n1990,50,1\n2000,0,0.2\n2000,50,1\n2010,0,0.4\n2010,50,1\n2020,0,1\n2020,50,1\n",
			5*0.1 + 10*0.2 + 5*0.4, false,
		},
		"by cohort":  {``, "cohort,age,rate\n1990,0,0.1\n1990,50,1\n2000,0,0.2\n2000,50,1\n", 2, false},
		"one year":   {`, "table_year": 2000`, "year,age,rate\n1990,0,0.1\n1990,50,1\n2000,0,0.2\n2000,50,1\n", 4, false},
		"before it":  {``, "year,age,rate\n2000,0,0.2\n2000,50,1\n2020,0,1\n2020,50,1\n", 4, true},
		"by regions": {`, "table_by": {"region": "area"}`, "region,age,rate\nsouth,0,0.1\nsouth,50,1\nnorth,0,0.3\nnorth,50,1\n", 6, false},
	} {
		r := fittest.Fit(t, `{"model": "relative", "columns": {"birth": `+
			`"born", "time": "age", "event": "dead"}`+c.keys+`}`, person, c.table)
		fittest.Near(t, name, fittest.Estimate(t, r, "expected_deaths").Estimate, c.expected, 1e-12)
		if fittest.Warned(r, "outside-table") != c.outside {
			t.Errorf("%s: warnings %v", name, r.Warnings)
		}
	}
}

const siblings = `{"model": "relative", "columns": {"birth": "born", "entry": "entry", "time": ` +
	`"age", "event": "dead", "sex": "sex", "cluster": "family"}, "covariates": ["smoker"], `

// The figures are from an independent symbolic differentiation of Song's likelihood.
func TestFrailties(t *testing.T) {
	r := fittest.Fit(t, siblings+`"frailty": "gamma", "compare": true}`, fittest.Data(t, "siblings-gamma.csv"))
	fittest.Near(t, "loglik", r.LogLik, -734.126999, 1e-5)
	fittest.Near(t, "θ", r.Parameters[0].Estimate, 0.3016496, 1e-5)
	fittest.Near(t, "se", r.Parameters[0].SE, 0.1329269, 1e-4)
	fittest.Near(t, "p", fittest.Test(t, r, "no-frailty").P, 0.00375736, 1e-7)
	if rows := fittest.Table(t, r, "comparison").Rows; len(rows) != 3 || math.Abs(rows[1][1].(float64)-r.LogLik.Value) > 1e-6 {
		t.Errorf("the comparison is %v", rows)
	}

	r = fittest.Fit(t, siblings+`"frailty": "stable"}`, fittest.Data(t, "siblings-stable.csv"))
	fittest.Near(t, "ρ", r.Parameters[0].Estimate, 0.7846743, 1e-5)
	// Under stable frailty the marginal ratio is exp(ρβx) at every age.
	curve := r.Curves[1].Series[0]
	fittest.Near(t, "marginal ratio", curve.Y[len(curve.Y)-1], curve.Y[0].Value, 1e-9)
}

// Song's equation 10 and the gamma's conditional survival, at Λ₀ = 0.1·age.
func TestWhatAGammaFrailtyImplies(t *testing.T) {
	r := fittest.Fit(t, `{"model": "relative", "columns": {"entry": "entry", "time": "age", "event": "dead", "cluster": "family"},
		"frailty": "gamma", "fixed": {"(intercept)": -0.5, "frailty.variance": 0.8}}`, four, "age,rate\n0,0.1\n100,0.1\n")
	b, growth := math.Exp(-0.5), func(age float64) float64 { return math.Expm1(0.08 * age) }
	curve := r.Curves[1].Series[0]
	fittest.Near(t, "R(15)", curve.Y[len(curve.Y)-1], b*(1+growth(15))/(1+b*growth(15)), 1e-9)

	answer, err := estimators.Predict(t.Context(), r, spec.Question{Ages: []float64{12}, Relatives: []spec.Relative{{Age: 3, Event: true}}})
	if err != nil {
		t.Fatal(err)
	}
	row := fittest.Table(t, answer, "risk").Rows[0]
	fittest.Near(t, "risk", result.Of(row[1].(float64)), 1-math.Pow(1+b*growth(12)/(1+b*growth(3)), -1/0.8-1), 1e-9)
	fittest.Near(t, "risk alone", result.Of(row[5].(float64)), 1-math.Pow(1+b*growth(12), -1/0.8), 1e-9)
}

func TestRefusals(t *testing.T) {
	const start = `{"model": "relative", "columns": {"entry": "admitted", "duration": "years", "event": "dead"`
	for want, end := range map[string]string{
		`"sex"`: `}, "table_year": 1960}`, `"table_year"`: `, "sex": "sex"}}`, `"cluster"`: `, "sex": "sex"}, "frailty": "gamma"}`,
		"further columns": `, "sex": "sex"}, "table_by": ["sex"]}`,
	} {
		_, err := fittest.Try(t, start+end, fittest.Data(t, "psych.csv"))
		fittest.Refused(t, err, want)
	}
}

func TestDaysForYearsAreWarnedOf(t *testing.T) {
	if r := fittest.Fit(t, `{"model": "relative", "columns": {"time": "days", "event": "dead"}}`,
		"days,dead\n25000,1\n31000,0\n", rates); !fittest.Warned(r, "units") {
		t.Errorf("warnings: %v", r.Warnings)
	}
}
