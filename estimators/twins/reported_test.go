package twins_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The expected values are from testdata/scripts/frailty.R.
func TestReportedFiguresAreRs(t *testing.T) {
	r := fittest.Fit(t, `{"model": "twins", "level": 0.9, "baseline": "exponential", "covariates": ["x"], "genetic": "ACE",
		"columns": {"time": "time", "event": "dead", "cluster": "pair", "zygosity": "zygosity"}}`,
		fittest.Data(t, "reference/pairs.csv"))
	fittest.AgainstR(t, "twins", "ACE", r, 5e-4)
	fittest.Said(t, r, "Under the ACE model", "Covariates multiplied", "divided by the ACE model.")
	q := spec.Question{
		Age: 5, Ages: []float64{20}, Covariates: map[string]spec.Value{"x": "0"},
		Relatives: []spec.Relative{{Relation: "DZ", Age: 10, Event: true}},
	}
	fittest.AgainstR(t, "twins", "risk", fittest.Predict(t, r, q), 1e-4)
}

// Under ADE the heritability is 1 − E, and has that profile interval.
func TestReportedHeritabilityUnderADE(t *testing.T) {
	lines := strings.Fields(fittest.Data(t, "reference/pairs.csv"))
	r := fittest.Fit(t, `{"model": "twins", "baseline": "exponential", "genetic": "ADE",
		"columns": {"time": "time", "event": "dead", "cluster": "pair", "zygosity": "zygosity"}}`, strings.Join(lines[:601], "\n"))
	heritability, rest := fittest.Estimate(t, r, "heritability"), fittest.Estimate(t, r, "share.E")
	fittest.Near(t, "lower", heritability.Lower, 1-rest.Upper.Value, 1e-12)
	fittest.Near(t, "upper", heritability.Upper, 1-rest.Lower.Value, 1e-12)
	if strings.Contains(r.Method, "Covariates") || strings.Contains(r.Method, "Each level") {
		t.Errorf("the method is %q", r.Method)
	}
}

// Times that vary less than exponential ones leave no room for a frailty.
func TestReportedWithNoGenesOrNoFrailty(t *testing.T) {
	data := "pair,zygosity,time,dead\n"
	for pair := range 40 {
		data += fmt.Sprintf("%[1]d,%[2]s,%[3]d,1\n%[1]d,%[2]s,%[4]d,1\n", pair, []string{"MZ", "DZ"}[pair%2], 50+pair, 140-pair)
	}
	r := fittest.Fit(t, `{"model": "twins", "baseline": "exponential", "genetic": "E", "intervals": "wald",
		"columns": {"time": "time", "event": "dead", "cluster": "pair", "zygosity": "zygosity"}}`, data)
	fittest.Said(t, r, "The E model has no genetic part")
	if !fittest.Warned(r, "no-frailty") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
}

// With the zygosities swapped, DZ twins are the more alike, so A is 0.
// The profile of A + C must then keep A from going below 0, so E's upper end is that of CE.
func TestReportedShareEKeepsAInRange(t *testing.T) {
	swapped := strings.NewReplacer("MZ", "DZ", "DZ", "MZ").Replace(fittest.Data(t, "reference/pairs.csv"))
	rest := func(model string) result.Estimate {
		r := fittest.Fit(t, `{"model": "twins", "baseline": "exponential", "genetic": "`+model+`",
			"columns": {"time": "time", "event": "dead", "cluster": "pair", "zygosity": "zygosity"}}`, swapped)
		return fittest.Estimate(t, r, "share.E")
	}
	fittest.Near(t, "upper", rest("ACE").Upper, rest("CE").Upper.Value, 1e-4)
}
