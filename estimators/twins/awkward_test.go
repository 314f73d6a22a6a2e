package twins_test

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs/pairstest"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// These simulated twins have a lesser maximum, 1.28 below the Gompertz fit, with a Makeham constant.
//
//go:embed testdata/few-events.csv
var fewEvents string

func TestMakehamIsAtLeastGompertz(t *testing.T) {
	loglik := func(baseline string) float64 {
		columns := `"cluster": "pair", "zygosity": "zyg", "time": "age", "event": "dead"`
		return fittest.Height(t, specOf(columns, `, "covariates": ["x"], "intervals": "wald", "baseline": "`+baseline+`"`), fewEvents)
	}
	if full, plain := loglik("gompertz-makeham"), loglik("gompertz"); full < plain-1e-3 {
		t.Errorf("Makeham has %g, below Gompertz's %g", full, plain)
	}
}

func TestAFarCovariateIsRefusedOnlyWhereItsOriginMatters(t *testing.T) {
	data, _ := pairstest.Sample(fittest.Data(t, "twins-registry.csv"), 10, func(_ int, r pairstest.Row) bool {
		r["far"] = fmt.Sprint(1e6 + r.Number("female"))
		r["idle"] = fmt.Sprint(1 - r.Number("dead"))
		return true
	}, "far", "idle")
	with := func(name, more string) string {
		return specOf(registryColumns, `, "intervals": "wald", "covariates": ["`+name+`"]`+more)
	}
	fittest.Near(t, "tied", fittest.Fit(t, with("far", ""), data).LogLik, fittest.Fit(t, with("female", ""), data).LogLik.Value, 1e-4)
	for _, more := range []string{`, "margin": "free"`, `, "baseline": "gompertz-makeham"`} {
		_, err := fittest.Try(t, with("far", more), data)
		fittest.Refused(t, err, "far", "Subtract")
	}
	// A huge coefficient is no far covariate.
	_, err := fittest.Try(t, with("idle", `, "margin": "free", "fixed": {"idle": -2000}`), data)
	if err != nil {
		t.Error(err)
	}
}

func TestChecksSayThatTheyLeaveTheGeneticModel(t *testing.T) {
	data, _ := registry(t, 10)
	r := fittest.Fit(t, specOf(registryColumns, `, "intervals": "wald", "genetic": "AE"`), data)
	if !slices.ContainsFunc(r.Summary, func(s string) bool { return strings.Contains(s, "free of the AE model") }) {
		t.Errorf("the summary is %q", r.Summary)
	}
}
