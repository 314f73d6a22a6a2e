package fixedpoint

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestASlowIterationIsQuick(t *testing.T) {
	// Plain steps shrink the error by these rates, and would take some 20,000.
	rates, want, steps := []float64{0.999, 0.9, 0.5}, []float64{1, 2, 3}, 0
	x := make([]float64, 3)
	var s Solver
	solved := s.Solve(x, func(x, next []float64) (value float64) {
		steps++
		for i, rate := range rates {
			next[i] = want[i] + rate*(x[i]-want[i])
			value -= (1 - rate) * (x[i] - want[i]) * (x[i] - want[i])
		}
		return value
	})
	if !solved || steps > 40 || !floats.EqualApprox(x, want, 1e-6) {
		t.Errorf("got %v after %d steps, want %v", x, steps, want)
	}
	if s.Solve(x, func(_, _ []float64) float64 { return math.NaN() }) {
		t.Error("a NaN was taken for a solution")
	}
}

// x ← cos(x) has Dottie's number as its fixed point. x ← 3 − 2x overshoots 1 by more at each step.
func TestContract(t *testing.T) {
	var s Solver
	x := []float64{0, 0}
	err := s.Contract(x, 1e-12, func(x, next []float64) error {
		next[0], next[1] = math.Cos(x[0]), 3-2*x[1]
		return nil
	})
	if err != nil || math.Abs(x[0]-0.7390851332) > 1e-9 || math.Abs(x[1]-1) > 1e-9 {
		t.Errorf("got %v: %v", x, err)
	}
	err = s.Contract(x, 1e-12, func(x, next []float64) error {
		next[0], next[1] = math.Copysign(1, -x[0]), x[1]
		return nil
	})
	if !errors.Is(err, ErrUnsettled) {
		t.Errorf("got %v for an iteration with no fixed point", err)
	}
}
