package penalised

import (
	"context"
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
)

// Expectation propagation moves the Shift a little at a time, and finds the mode again after each move.

// NewShifted is like [NewSolver], with a Shift of 0, and with enough periods for [Solver.BaselineAdjustment].
func NewShifted(ctx context.Context, r *coxph.Regression, terms []Term, beta []float64) (*Solver, error) {
	s, err := newSolver(ctx, r, terms, beta, true)
	if err == nil {
		s.Shift = make([]float64, r.Len())
	}
	return s, err
}

// Approach goes near the mode. It gives the squared length of its last
// Newton step, in standard errors. About a hundredth of that step is left to go.
func (s *Solver) Approach(ctx context.Context) (float64, error) {
	tolerance := 1e-18 * float64(max(s.Len(), 1000))
	return s.findMode(ctx, 0.05, tolerance, func(size float64) float64 { return max(size*1e-4, tolerance/10) })
}

// Height gives l(η) − ½ uᵀA⁻¹u − ½ log|A| at the mode.
func (s *Solver) Height() float64 { return s.height - s.logDetA/2 }

// SD gives a term's standard deviation.
func (s *Solver) SD(t int) float64 { return s.sd[t] }

// RowEffects writes the sum of each row's effects and its Shift.
func (s *Solver) RowEffects(sum []float64) {
	copy(sum, s.Shift)
	for t, term := range s.terms {
		u := s.part(s.mode, t)
		for i, node := range term.Node {
			sum[i] += s.sd[t] * u[node]
		}
	}
}

// BaselineAdjustment gives what the log-likelihood gains when the baseline hazard is integrated out, as the
// partial likelihood has it, and not held at its estimate. It is Cox and Reid's −½ log|I|, where I is the
// information on the log hazards of the periods, relative to that with no random effect.
func (s *Solver) BaselineAdjustment(ctx context.Context) (float64, error) {
	h := s.hessian
	var apart float64
	if h.inBorder == 0 {
		if err := h.factoriseWith(ctx, false); err != nil {
			return math.NaN(), err
		}
		apart = h.logDet()
	}
	if err := h.factorise(ctx); err != nil {
		return math.NaN(), err
	}
	if h.inBorder > 0 {
		apart = h.factor.LogDet(h.inBorder + s.Width)
	}
	return (apart - h.logDet()) / 2, nil
}
