package multistate_test

import (
	_ "embed"
	"fmt"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// These simulated twins have lesser maxima, 2.0 and 0.5 below the fit with the simpler margin.
var (
	//go:embed testdata/decades.csv
	decades string
	//go:embed testdata/statuses.csv
	statuses string
)

func TestAMarginIsAtLeastTheOneThatItContains(t *testing.T) {
	for _, c := range []struct{ data, role, options, full, simpler string }{
		{
			decades, "onset", `"death": {"margin": "free", "genetic": "DCE"}, "illness": {"genetic": "AE", "baseline": %q}`,
			"gamma-makeham", "gompertz",
		},
		{statuses, "ill", `"covariates": ["x"], "death": {"baseline": "gompertz-makeham", "margin": "free", "genetic": "AE"},
			"illness": {"baseline": "exponential", "genetic": "AE", "margin": %q}`, "free", "tied"},
	} {
		loglik := func(choice string) float64 {
			return fittest.Height(t, fmt.Sprintf(`{"model": "multistate", "intervals": "wald",
				"columns": {"cluster": "pair", "zygosity": "zyg", "time": "age", "event": "dead", %q: %[1]q}, %s}`,
				c.role, fmt.Sprintf(c.options, choice)), c.data)
		}
		if full, simpler := loglik(c.full), loglik(c.simpler); full < simpler-1e-3 {
			t.Errorf("%s has %g, below the %g of %s", c.full, full, simpler, c.simpler)
		}
	}
}
