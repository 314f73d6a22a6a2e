package terms

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

// By hand, on the knots 0, 1 and 2: the first column has the slopes ±1.5 at the ends, and the second −0.25 and 1.25.
func TestASplineCovariateIsStraightBeyondItsKnots(t *testing.T) {
	s, got := newSpline([]float64{0, 1, 2}), make([]float64, 2)
	for x, want := range map[float64][]float64{-2: {-3, 0.5}, 0: {0, 0}, 0.5: {0.6875, -0.09375}, 2: {0, 1}, 6: {-6, 6}} {
		if s.at(x, got); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("the columns at %v are %v, want %v", x, got, want)
		}
	}
}
