package coxph

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"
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
		return t, nil //nolint:nilerr // Statistic then gives no figure.
	}
	t.covariance.Mul(cross, &regressed)
	t.covariance.Sub(own, &t.covariance)
	return t, nil
}

// Statistic gives the chi-square of some of the coefficients, or NaN if the data cannot show a trend.
func (t *Trend) Statistic(coefficients []int) float64 {
	if t.covariance.IsEmpty() {
		return math.NaN()
	}
	n := len(coefficients)
	score, covariance := mat.NewVecDense(n, nil), mat.NewSymDense(n, nil)
	for a, j := range coefficients {
		score.SetVec(a, t.score[j])
		for b, k := range coefficients {
			covariance.SetSym(a, b, t.covariance.At(j, k))
		}
		if !(covariance.At(a, a) > 1e-12) {
			return math.NaN()
		}
	}
	var factor mat.Cholesky
	var solved mat.VecDense
	if !factor.Factorize(covariance) || factor.Cond() > 1e12 || factor.SolveVecTo(&solved, score) != nil {
		return math.NaN()
	}
	return mat.Dot(score, &solved)
}

// timeScale gives g at each event time, centred on the events. The curve is that of all strata together.
func (r *RiskSets) timeScale() []float64 {
	pooled := r
	if r.Strata > 1 {
		pooled = NewRiskSets(FollowUp{Entry: r.Entry, Exit: r.Exit, Event: r.Event})
	}
	before := make([]float64, len(pooled.Time))
	var survival, sum, events float64 = 1, 0, 0
	for k := 1; k < len(before); k++ {
		d := float64(pooled.Events[k])
		before[k] = 1 - survival
		sum, events = sum+d*before[k], events+d
		survival *= 1 - d/float64(pooled.AtRisk[k])
	}
	g := make([]float64, len(r.Time))
	for k := 1; k < len(g); k++ {
		g[k] = before[upTo(pooled.Time[1:], r.Time[k])] - sum/events
	}
	return g
}
