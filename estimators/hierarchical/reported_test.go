package hierarchical_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const twoLevels = `{"model": "hierarchical", "level": 0.9, "baseline": "exponential", "covariates": ["x"], "horizon": 20,
	"levels": [{"frailty": "compound-poisson"}, {"frailty": "gamma", "cluster": "pair"}], "fixed": {"individual.index": -0.5},
	"columns": {"time": "time", "event": "dead"`

// The expected values here and below are from testdata/scripts/frailty.R.
func TestReportedFiguresAreRs(t *testing.T) {
	r := fittest.Fit(t, twoLevels+`}}`, fittest.Data(t, "reference/pairs.csv"))
	fittest.AgainstR(t, "hierarchical", "compound Poisson and gamma", r, 2e-4)
	fittest.Said(t, r, "with covariates at 0", "by maximum likelihood")
	q := spec.Question{Age: 5, Ages: []float64{20}, Covariates: map[string]spec.Value{"x": "0"}, Relatives: []spec.Relative{{Age: 10, Event: true}}}
	fittest.AgainstR(t, "hierarchical", "risk", fittest.Predict(t, r, q), 2e-4)
}

// A pair with no death was sampled with the chance 1/weight.
func TestReportedCaseCohortErrors(t *testing.T) {
	lines := strings.Fields(fittest.Data(t, "reference/pairs.csv"))
	lines[0] += ",chance"
	for i := 1; i < len(lines); i += 2 {
		first, second := strings.Split(lines[i], ","), strings.Split(lines[i+1], ",")
		weight := 1.0
		if first[6] == "0" && second[6] == "0" {
			weight, _ = strconv.ParseFloat(first[2], 64)
		}
		lines[i] += fmt.Sprint(",", 1/weight)
		lines[i+1] += fmt.Sprint(",", 1/weight)
	}
	r := fittest.Fit(t, twoLevels+`, "probability": "chance"}}`, strings.Join(lines, "\n"))
	fittest.AgainstR(t, "hierarchical", "case-cohort", r, 2e-4)
}
