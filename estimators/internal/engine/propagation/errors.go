package propagation

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Covariance gives that of the coefficients for known variances. There must be a coefficient.
// Adding h·β_j to the log-likelihood moves the estimates by h times column j, which counts the sites' own response.
//
// visit, if set, sees each row's influence on each coefficient in turn. Only sums over whole families have a meaning.
func (s *Solver) Covariance(ctx context.Context, visit func(j int, influence []float64)) (*mat.SymDense, error) {
	m := s.mode
	rough, err := m.Covariance(ctx, nil)
	if err != nil {
		return nil, err
	}
	beta, effects := m.Beta(), make([]float64, m.Len())
	m.RowEffects(effects)
	moved, influence := make([]float64, m.Len()), make([]float64, m.Len())
	columns := mat.NewDense(m.Width, m.Width, nil)
	for j := range m.Width {
		h := 0.03 / math.Sqrt(rough.At(j, j)) // for a move of 0.03 standard errors
		if err := s.pull(ctx, j, h); err != nil {
			return nil, err
		}
		column := columns.RawRowView(j)
		floats.Scale(1/h, floats.SubTo(column, m.Beta(), beta))
		if visit == nil {
			continue
		}
		m.RowEffects(moved)
		floats.Scale(1/h, floats.SubTo(moved, moved, effects))
		if err := s.pull(ctx, j, 0); err != nil {
			return nil, err
		}
		// The baseline follows the whole move of η, but the effects' own move is no part of a family's score.
		m.Multiply(influence, column)
		floats.Add(influence, moved)
		m.Point.ScoreResiduals(influence)
		for i := range influence {
			influence[i] -= moved[i] * m.Point.Residual(i)
		}
		visit(j, influence)
	}
	covariance := mat.NewSymDense(m.Width, nil)
	for j := range m.Width {
		for k := range j + 1 {
			covariance.SetSym(j, k, (columns.At(j, k)+columns.At(k, j))/2)
		}
	}
	return covariance, s.pull(ctx, 0, 0)
}

// pull settles with h·β_j added to the log-likelihood.
func (s *Solver) pull(ctx context.Context, j int, h float64) error {
	s.mode.Pull = make([]float64, s.mode.Width)
	s.mode.Pull[j] = h
	err := s.settle(ctx)
	s.mode.Pull = nil
	return err
}

// Drift gives the slope of each coefficient's estimate in each of some variances, a row for each coefficient.
func (s *Solver) Drift(ctx context.Context, variances []float64, free []int) (*mat.Dense, error) {
	beta, drift := s.mode.Beta(), mat.NewDense(s.mode.Width, len(free), nil)
	for a, t := range free {
		moved := append([]float64{}, variances...)
		h := 2e-3 * (variances[t] + 0.05)
		moved[t] += h
		if _, err := s.LogLik(ctx, moved); err != nil {
			return nil, err
		}
		for j, value := range s.mode.Beta() {
			drift.Set(j, a, (value-beta[j])/h)
		}
	}
	_, err := s.LogLik(ctx, variances)
	return drift, err
}
