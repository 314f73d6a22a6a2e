package longevity_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/longevity"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The expected values are from testdata/scripts/longevity.R.
func TestReportedFiguresAreRs(t *testing.T) {
	for name, keys := range map[string]string{
		"lognormal": ``, "weibull": `, "distribution": "weibull", "standard_errors": "robust"`,
	} {
		r := fittest.Fit(t, pedigree+`}, "level": 0.9, "covariates": ["sex", "church"]`+keys+`}`, fittest.Data(t, "kindreds.csv"))
		fittest.AgainstR(t, "longevity", name, r, 1e-4)
		q := spec.Question{Age: 65, Ages: []float64{80}, Covariates: map[string]spec.Value{"sex": "M", "church": "1"}}
		fittest.AgainstR(t, "longevity", name+" risk", fittest.Predict(t, r, q), 1e-4)
	}
}

// Everyone is expected to reach exp(0) = 1. Each parent's only relative is the child, and the child has the parents' mean.
func TestReportedPercentiles(t *testing.T) {
	r := fittest.Fit(t, pedigree+`}, "fixed": {"(intercept)": 0, "scale": 2}}`,
		"id,father,mother,age,dead\nf,0,0,91,1\nm,0,0,71,1\nc,f,m,76,0\ng,0,0,66,1\nd,g,m,86,1\n")
	// f has c's 75, g has d's 85, and m their mean. c has (90/4 + 70/4 + 85/8)/(5/8) = 81, and d likewise 69.
	for percentile, want := range map[int]float64{0: 69, 25: 75, 50: 80, 75: 81, 100: 85} {
		fittest.Near(t, "percentile", r.Curves[0].Series[0].Y[percentile], want, 1e-9)
	}
	if !strings.Contains(fmt.Sprint(r.Warnings), "before death for 1 person.") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
	r = fittest.Fit(t, pedigree+`}, "fixed": {"(intercept)": 0, "scale": 2}}`,
		"id,father,mother,age,dead\nf,0,0,91,1\nm,0,0,71,1\nc,f,m,76,1\n")
	if fittest.Warned(r, "censored-relatives") {
		t.Errorf("everyone died, and the warnings are %v", r.Warnings)
	}
}

// The parents weigh ½ and lived 5 years over 75, and 8 cousins weigh ½ and lived to 75. A sibling weighs ¼, from the age of 65.
func TestReportedExplorer(t *testing.T) {
	sibling := longevity.Model.Explore(map[string]float64{"expected": 75, "parents": 80, "cousins": 8, "min_age": 65})[0].Series[0]
	for age, want := range map[float64]float64{64.5: 2.5, 65: 0, 95: (2.5 + 5) / 1.25} {
		fittest.Near(t, fmt.Sprint("a sibling of ", age), sibling.Y[slices.Index(sibling.X, age)], want, 1e-12)
	}
}

func TestReportedSpecHasNoKindOfInterval(t *testing.T) {
	r := fittest.Fit(t, pedigree+`}}`, "id,father,mother,age,dead\nf,0,0,91,1\nm,0,0,71,1\nc,f,m,76,1\n")
	if r.Spec.Intervals != "" || r.Spec.StandardErrors != "model" {
		t.Errorf("the spec is %+v", r.Spec)
	}
}
