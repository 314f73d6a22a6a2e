package twins_test

import (
	"context"
	"errors"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/twins"
)

// The objective is checked at its starting values, in place of the model's fit.
func TestTheObjectiveIsPlainData(t *testing.T) {
	fit, checked := twins.Model.Fit, errors.New("checked")
	defer func() { twins.Model.Fit = fit }()
	twins.Model.Fit = func(_ context.Context, job *fitting.Job) (*report.Findings, error) {
		p, err := twins.ProblemOf(job)
		if err != nil {
			return nil, err
		}
		var x []float64
		for _, parameter := range p.Parameters {
			x = append(x, parameter.Start)
		}
		fittest.ThroughBytes(t, p, x)
		fittest.Gradient(t, p, x)
		return nil, checked
	}
	some, _ := registry(t, 5)
	for _, c := range []struct{ spec, data string }{
		{specOf(registryColumns, `, "covariates": ["female"], "baseline": "spline"`), some},
		{specOf(registryColumns+`, "group": "sex"`, `, "margin": "free"`), some},
		{specOf(plainColumns+`, "group": "sex"`, `, "margin": "kaplan-meier"`), some},
		{specOf(plainColumns+`, "zygosity": "zygosity"`, `, "triplets": true`), simulated(t, "triplets", nil)},
		{specOf(registryColumns+`, "last_well": "last_well"`, ""), simulated(t, "twin-visits", nil)},
	} {
		if _, err := fittest.Try(t, c.spec, c.data); !errors.Is(err, checked) {
			t.Errorf("%s: %v", c.spec, err)
		}
	}
}
