package relative_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

const (
	relatives = "family,entry,age,dead,found,w\na,0,5,1,,2\na,0,12,1,,2\nb,2,10,1,,3\nb,11,15,0,,3\n"
	probands  = "a,0,13,1,yes,2\nb,0,3,1,yes,3\n"
	roles     = `{"model": "relative", "columns": {"entry": "entry", "time": "age", "event": "dead", "cluster": "family"`
	flat      = "age,rate\n0,0.1\n100,0.1\n"
)

func TestWithoutFrailtyProbandsDropOut(t *testing.T) {
	for _, weight := range []string{"", `, "weight": "w"`} {
		want := fittest.Fit(t, roles+weight+`}}`, relatives, rates)
		got := fittest.Fit(t, roles+weight+`, "proband": "found"}}`, relatives+probands, rates)
		fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, 1e-9)
		for _, e := range slices.Concat(want.Coefficients, want.Derived[:3]) {
			fittest.Near(t, e.Name, fittest.Estimate(t, got, e.Name).Estimate, e.Estimate.Value, 1e-6)
			if e.SE.Valid {
				fittest.Near(t, "se of "+e.Name, fittest.Estimate(t, got, e.Name).SE, e.SE.Value, 1e-5)
			}
		}
		for _, test := range want.Tests {
			fittest.Near(t, test.Name, fittest.Test(t, got, test.Name).P, test.P.Value, 1e-5)
		}
		if a, b := fittest.Table(t, got, "person_years").Rows, fittest.Table(t, want, "person_years").Rows; !reflect.DeepEqual(a, b) {
			t.Errorf("the person-years are %v, want %v", a, b)
		}
		// At the probands' deaths the curve has no step, and at the first of them no value yet.
		if a, b := slices.Compact(got.Curves[1].Series[0].Y)[1:], slices.Compact(want.Curves[1].Series[0].Y); !slices.Equal(a, b) {
			t.Errorf("the log-log curve is %v, want %v", a, b)
		}
		fittest.Said(t, got, "Without its probands, the cohort had 3 deaths")
	}
}

// Given the proband's death at 13, the frailty is gamma with the shape 1/θ + 1 and the rate 1/θ + b·H(13).
func TestGammaFrailtyGivenAProband(t *testing.T) {
	r := fittest.Fit(t, roles+`, "proband": "found"}, "frailty": "gamma", "fixed": {"(intercept)": -0.5, "frailty.variance": 0.8}}`,
		"family,entry,age,dead,found\na,0,5,1,no\na,0,13,1,yes\n", flat)
	b, cumulative := math.Exp(-0.5), func(age float64) float64 { return math.Expm1(0.08*age) / 0.8 }
	shape, rate := 1/0.8+1, 1/0.8+b*cumulative(13)
	hazard := b * 0.1 * math.Exp(0.08*5)
	fittest.Near(t, "loglik", r.LogLik, math.Log(hazard*shape/rate)-(shape+1)*math.Log1p(b*cumulative(5)/rate), 1e-9)
}

// The data have no true difference: families with a frailty must survive whole to about 75.
func TestSelectionIsNotCalledLowerMortality(t *testing.T) {
	data := simulated(t, "relative-gamma", map[string]float64{
		"beta": 0, "beta.exposed": 0, "beta.score": 0, "frailty.variance": 1.5, "entry.from": 70, "entry.to": 75, "follow_up": 10,
	}, 1)
	for frailty, said := range map[string]string{"none": "selection alone may be the cause", "gamma": "do not show a difference"} {
		r := fittest.Fit(t, roles+`, "sex": "sex", "birth": "born"}, "frailty": "`+frailty+`"}`, data)
		if smr := fittest.Estimate(t, r, "smr"); smr.Upper.Value > 1 || strings.Contains(strings.Join(r.Summary, " "), "is lower") {
			t.Errorf("the SMR is %+v, and the summary %q", smr, r.Summary)
		}
		fittest.Said(t, r, said)
	}
}

// Under a stable frailty the whole population's ratio is exp(ρβ), as in Song's section 3.3.
func TestRelativeMortalityOfAStablePopulation(t *testing.T) {
	r := fittest.Fit(t, roles+`}, "frailty": "stable", "fixed": {"(intercept)": -0.4139, "frailty.index": 0.7513}}`, relatives, flat)
	fittest.Near(t, "at the same frailty", fittest.Estimate(t, r, "relative_mortality").Estimate, math.Exp(-0.4139), 1e-9)
	fittest.Near(t, "as printed", fittest.Estimate(t, r, "marginal_relative_mortality").Estimate, 0.73, 0.005)
}

func TestOneCauseNeedsItsOwnRates(t *testing.T) {
	r := fittest.Fit(t, roles+`}, "event_values": ["1"], "competing_values": ["2"]}`, relatives+"c,0,7,2,,1\nc,0,9,2,,1\n", rates)
	if !fittest.Warned(r, "one-cause") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
	fittest.Said(t, r, "3 deaths from the cause under study")
}

func TestAnOutlyingFamilyIsNamed(t *testing.T) {
	data := "family,entry,age,dead\n"
	for f := range 40 {
		data += fmt.Sprintf("f%d,0,%d,1\nf%d,0,%d,%d\n", f, 5+f%9, f, 6+f%5, f%2)
	}
	fit := func(data string) *result.Result { return fittest.Fit(t, roles+`}}`, data, flat) }
	without, with := fit(data), fit(data+strings.Repeat("odd,0,0.5,1\n", 14))
	if fittest.Warned(without, "influential-family") || !fittest.Warned(with, "influential-family") {
		t.Errorf("the warnings are %v without the family, and %v with it", without.Warnings, with.Warnings)
	}
	first := fittest.Table(t, with, "families").Rows[0]
	moved := (without.Coefficients[0].Estimate.Value - with.Coefficients[0].Estimate.Value) / with.Coefficients[0].SE.Value
	if first[0] != "odd" || math.Abs(first[7].(float64)/moved-1) > 0.15 {
		t.Errorf("the first row is %v, and a fit without that family moves by %v", first, moved)
	}
}

// With 3 families the quantile is Student's on 2 degrees of freedom, 4.303.
func TestSmallSampleWidensTheSMRAndB(t *testing.T) {
	r := fittest.Fit(t, roles+`}, "small_sample": true}`, relatives+"c,0,7,1,,1\nc,0,9,0,,1\n", rates)
	smr, b := fittest.Estimate(t, r, "smr"), fittest.Estimate(t, r, "cumulative_relative_mortality")
	fittest.Near(t, "SMR", smr.Upper, smr.Estimate.Value*math.Exp(4.302653*smr.SE.Value/smr.Estimate.Value), 1e-4)
	fittest.Near(t, "B", b.Upper, b.Estimate.Value+4.302653*b.SE.Value, 1e-4)
}

// In these data the likelihood is nearly flat above the estimate, so Wald's interval would hold 1 and the profile's does not.
func TestRelativeMortalityHasTheInterceptsInterval(t *testing.T) {
	r := fittest.Fit(t, `{"model": "relative", "frailty": "gamma", "table_year": 1940,
		"columns": {"time": "age", "event": "dead", "sex": "sex", "cluster": "family", "proband": "proband"}}`,
		simulated(t, "relative-probands", map[string]float64{"families": 100}, 14))
	fittest.Near(t, "lower end", fittest.Estimate(t, r, "relative_mortality").Lower, math.Exp(r.Coefficients[0].Lower.Value), 1e-9)
}

func TestAFamilyWithNoProbandIsWarnedOf(t *testing.T) {
	r := fittest.Fit(t, roles+`, "proband": "found"}, "frailty": "gamma", "fixed": {"frailty.variance": 0.5}}`,
		relatives+"a,0,13,1,yes,2\n", flat)
	if !fittest.Warned(r, "no-proband") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
}
