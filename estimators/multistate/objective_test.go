package multistate_test

import (
	"context"
	"errors"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/multistate"
)

// The objective is checked at its starting values, in place of the model's fit.
func TestTheObjectiveIsPlainData(t *testing.T) {
	fit, checked := multistate.Model.Fit, errors.New("checked")
	defer func() { multistate.Model.Fit = fit }()
	multistate.Model.Fit = func(_ context.Context, job *fitting.Job) (*report.Findings, error) {
		p, err := multistate.ProblemOf(job)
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
	some, _ := ageing(t, 10)
	for _, c := range []struct{ spec, data string }{
		{specOf(onset+delayed, freeMargins+`, "covariates": ["x"], "before_entry": "unknown"`), some},
		{specOf(status, `, "death": {"margin": "kaplan-meier"}`), some},
	} {
		if _, err := fittest.Try(t, c.spec, c.data); !errors.Is(err, checked) {
			t.Errorf("%s: %v", c.spec, err)
		}
	}
}
