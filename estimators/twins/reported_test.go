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

// The profile of A + C must keep each share from going below 0, so where one is 0, E has the interval of the model without it.
func TestReportedShareEKeepsTheOthersInRange(t *testing.T) {
	data := fittest.Data(t, "reference/pairs.csv")
	strangers := strings.Fields(data)
	for i := 2; i+4 < len(strangers); i += 2 { // each DZ twin gets a partner from the next DZ pair
		if pair, _, isDZ := strings.Cut(strangers[i], ",DZ,"); isDZ {
			_, partner, _ := strings.Cut(strangers[i+4], ",DZ,")
			strangers[i] = pair + ",DZ," + partner
		}
	}
	for simpler, data := range map[string]string{
		"CE": strings.NewReplacer("MZ", "DZ", "DZ", "MZ").Replace(data), // DZ twins are then the more alike
		"AE": strings.Join(strangers, "\n"),
	} {
		rest := func(model string) result.Estimate {
			r := fittest.Fit(t, `{"model": "twins", "baseline": "exponential", "genetic": "`+model+`",
				"columns": {"time": "time", "event": "dead", "cluster": "pair", "zygosity": "zygosity"}}`, data)
			return fittest.Estimate(t, r, "share.E")
		}
		fittest.Near(t, simpler, rest("ACE").Upper, rest(simpler).Upper.Value, 1e-4)
	}
}
