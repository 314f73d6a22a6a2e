package cox

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/result"
)

func (e *estimates) reportTerms(ctx context.Context, r *result.Result) error {
	ratio := "hazard ratio"
	if len(e.effects) > 0 {
		ratio += ", at the same random effects,"
	}
	return e.ReportTerms(ctx, e.job.Spec, e, inference.Regression{Design: e.cohort.Design, Ratio: inference.Always(ratio)}, r)
}

// Held implements [inference.Likelihood].
func (e *estimates) Held(ctx context.Context, coefficients map[string]float64) (float64, error) {
	d, held := e.cohort.Design, map[int]float64{}
	var start []float64
	for k, j := range e.free {
		if value, ok := coefficients[d.Names[j]]; ok {
			held[k] = value * d.SD[j]
		} else {
			start = append(start, e.beta[k])
		}
	}
	e.job.Progress("Testing the covariates", 0, 0)
	_, logLik, err := e.fitAgain(ctx, e.regression.Holding(held), engineTerms(e.effects), start)
	return logLik, err
}
