package multistate_test

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// The expected values are from testdata/scripts/frailty.R.
func TestReportedFiguresAreRs(t *testing.T) {
	r := fittest.Fit(t, `{"model": "multistate", "level": 0.9, "intervals": "wald", "covariates": ["x"],
		"illness": {"baseline": "exponential", "genetic": "AE"}, "death": {"baseline": "exponential", "genetic": "ACE"},
		"columns": {"time": "time", "event": "dead", "onset": "onset", "cluster": "pair", "zygosity": "zygosity"}}`,
		fittest.Data(t, "reference/pairs.csv"))
	fittest.AgainstR(t, "multistate", "AE and ACE", r, 5e-4)
	fittest.Said(t, r, "Of the correlation between illness and death", "Covariates multiplied", "model for death was ACE.")
}
