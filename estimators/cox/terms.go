package cox

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

func (e *estimates) reportTerms(ctx context.Context, r *report.Findings) error {
	given := ""
	if len(e.effects) > 0 {
		given = "at the same random effects"
	}
	if len(e.free) > 0 {
		c := e.concordance()
		if circular(e.job.Spec) {
			c = withoutInterval(c)
		}
		r.Derived = append(r.Derived, c)
	}
	m := &e.Maximum
	if e.distorted() {
		m = e.asPoints()
	}
	return m.ReportTerms(ctx, e.job.Spec, e, inference.Regression{Design: e.cohort.Design, Ratio: inference.Always("hazard ratio", given)}, r)
}

// concordance is that of the covariates alone, since predicted effects have seen the outcomes. Its error is by cluster.
func (e *estimates) concordance() result.Estimate {
	scratch := e.plain.Scratch()
	c, influence := e.regression.Concordance(e.regression.Predictor(scratch.Risk, e.beta), scratch.Expected)
	if e.clusters != nil {
		influence = e.byCluster(make([]float64, e.clusterCount), influence)
	}
	estimate := inference.Estimates{
		X: []float64{c}, Covariance: mat.NewSymDense(1, []float64{floats.Dot(influence, influence)}), Level: e.Level, Basis: e.Basis,
	}
	return estimate.Derive("concordance", "Concordance of the covariates (Harrell's C)",
		inference.Logit, func(x []float64) float64 { return x[0] })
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
	if len(e.effects) == 0 && len(held) == len(coefficients) {
		if logLik, ok := e.regression.Held(e.plain, held); ok {
			return logLik, nil
		}
	}
	rest := e.regression.Holding(held)
	for j, name := range d.Names {
		if value, ok := coefficients[name]; ok && e.infinite[name] != nil {
			rest.Offset = floats.AddScaledTo(make([]float64, rest.Len()), rest.Offset, value-e.X[j], e.infinite[name])
		}
	}
	_, logLik, err := e.fitAgain(ctx, rest, engineTerms(e.effects), start)
	return logLik, err
}
