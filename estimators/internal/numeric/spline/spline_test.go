package spline_test

import (
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/spline"
)

// By hand: through (0, 0), (1, 1) and (2, 0), M₁ = −3, so s = 1.5x − 0.5x³ on the first piece, and its mirror image on the second.
func TestASplineByHandIsStraightBeyondItsKnots(t *testing.T) {
	s, heights := spline.New([]float64{0, 1, 2}), []float64{0, 1, 0}
	for x, want := range map[float64][3]float64{
		-2: {-3, 1.5, 0}, 0: {0, 1.5, 0}, 0.5: {0.6875, 1.125, -1.5}, 1: {1, 0, -3}, 1.5: {0.6875, -1.125, -1.5}, 5: {-4.5, -1.5, 0},
	} {
		for order, w := range []spline.Weights{s.Value(x), s.Slope(x), s.Curvature(x)} {
			basis := make([]float64, 3)
			s.Basis(w, 2, basis)
			if got := s.Of(w, heights); math.Abs(got-want[order]) > 1e-12 || math.Abs(basis[1]-2*got) > 1e-12 {
				t.Errorf("derivative %d at %v is %v, and twice its basis %v, want %v", order, x, got, basis[1], want[order])
			}
		}
	}
}
