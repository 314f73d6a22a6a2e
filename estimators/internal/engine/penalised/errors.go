package penalised

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func nearlyExact(size float64) float64 { return 1e-14 * size }

// Covariance gives that of the coefficients for known variances: their block
// of the exact Hessian's inverse. There must be a coefficient.
//
// visit, if set, sees each person's influence on each coefficient in turn.
func (s *Solver) Covariance(ctx context.Context, visit func(j int, influence []float64)) (*mat.SymDense, error) {
	covariance, unit := mat.NewSymDense(s.Width, nil), s.trial
	for j := range s.Width {
		clear(unit)
		unit[s.effects()+j] = 1
		if _, _, err := s.solve(ctx, s.step, unit, nearlyExact); err != nil {
			return nil, err
		}
		for k := range j + 1 {
			covariance.SetSym(j, k, s.step[s.effects()+k])
		}
		if visit != nil {
			s.influence(s.step)
			visit(j, s.person)
		}
	}
	return covariance, nil
}

// influence leaves in s.person each person's share of vᵀ·gradient. At the mode
// the penalty's gradient is −σZᵀ·residual, so it is shared out by residual.
// Only sums over whole independent families have a meaning.
func (s *Solver) influence(v []float64) {
	s.spread(s.person, v)
	s.Point.ScoreResiduals(s.person)
	for t, term := range s.terms {
		for i, node := range term.Node {
			s.person[i] -= s.sd[t] * s.part(v, t)[node] * s.Point.Residual(i)
		}
	}
}

// LevelVariance gives the variance of the mean effect, weighted by expected
// events. It is the doubt that the effects leave in the log of the baseline hazard.
func (s *Solver) LevelVariance(ctx context.Context) (float64, error) {
	floats.ScaleTo(s.person, 1/floats.Sum(s.Point.Expected), s.Point.Expected)
	clear(s.step)
	s.collect(s.trial, s.step)
	clear(s.trial[s.effects():])
	variance, _, err := s.solve(ctx, s.step, s.trial, func(size float64) float64 { return 1e-6 * size })
	return variance, err
}

// Effects gives the predicted effect σ·u of each node of a term.
func (s *Solver) Effects(t int) []float64 {
	return floats.ScaleTo(make([]float64, s.terms[t].Graph.Len()), s.sd[t], s.part(s.mode, t))
}
