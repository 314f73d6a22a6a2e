package longevity_test

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The expected values are from testdata/scripts/longevity.R.
func TestReportedFiguresAreRs(t *testing.T) {
	for name, keys := range map[string]string{"lognormal": ``, "weibull": `, "distribution": "weibull", "standard_errors": "robust"`} {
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
	if !fittest.Warned(r, "censored-relatives") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
}
