package fixedpoint

import (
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
