package coxph

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Trend is the score for letting each coefficient change with time, as
// β + γ·g(t), and its covariance given the estimate of β. g is one minus the
// Kaplan-Meier curve just before t (Grambsch and Therneau).
type Trend struct {
	score      []float64
	covariance mat.Dense
}

// Trend needs a point at which the score for β is zero, and the information there, or nil.
func (r *Regression) Trend(ctx context.Context, p *Point, information *mat.SymDense) (_ *Trend, err error) {
	if information == nil {
		if _, information, err = r.Derivatives(ctx, p, nil); err != nil {
			return nil, err
		}
	}
	g := r.timeScale()
	score, cross, err := r.Derivatives(ctx, p, g)
	if err != nil {
		return nil, err
	}
	for k := range g {
		g[k] *= g[k]
	}
	_, own, err := r.Derivatives(ctx, p, g)
	if err != nil {
		return nil, err
	}
	t := &Trend{score: score}
	var regressed mat.Dense
	if regressed.Solve(information, cross) != nil {
		return t, nil //nolint:nilerr // Test then gives no figure.
	}
	t.covariance.Mul(cross, &regressed)
	t.covariance.Sub(own, &t.covariance)
	return t, nil
}

// Test gives the score test of some of the coefficients. It has no figures if the data cannot show a trend.
func (t *Trend) Test(name, label string, coefficients []int) result.Test {
	if t.covariance.IsEmpty() || slices.ContainsFunc(coefficients, func(j int) bool { return !(t.covariance.At(j, j) > 1e-12) }) {
		return result.Test{Name: name, Label: label, DF: result.Of(float64(len(coefficients)))}
	}
	return inference.QuadraticTest(name, label, t.score, &t.covariance, coefficients)
}

// timeScale gives g at each event time, centred on the events. The curve is that of all strata together.
func (r *RiskSets) timeScale() []float64 {
	pooled := r
	if r.Strata > 1 {
		pooled = NewRiskSets(FollowUp{FollowUp: r.FollowUp.FollowUp})
	}
	// Time 0 has no event, so survival[k − 1] is the curve just before time k.
	survival := nonparametric.ProductLimit(pooled.Events, pooled.AtRisk)
	var sum, events float64
	for k := 1; k < len(survival); k++ {
		sum += float64(pooled.Events[k]) * survival[k-1]
		events += float64(pooled.Events[k])
	}
	g := make([]float64, len(r.Time))
	for k := 1; k < len(g); k++ {
		g[k] = sum/events - survival[frame.UpTo(pooled.Time[1:], r.Time[k])-1]
	}
	return g
}
