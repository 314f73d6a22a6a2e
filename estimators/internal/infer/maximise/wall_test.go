package maximise_test

import (
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
)

// The function rises without end towards a wall, beyond which it is not finite.
func TestASearchGivesUpAtAWall(t *testing.T) {
	evaluations, far := 0, math.Inf(1)
	p := &maximise.Problem{Lower: []float64{-far, -far}, Upper: []float64{far, far}, Value: func(x, gradient []float64) float64 {
		// The wall gives way a little at each look, as one made by rounding does.
		if evaluations++; x[0] > 1+1e-6*float64(evaluations) {
			return math.NaN()
		}
		gradient[0], gradient[1] = 1, -x[1]
		return x[0] - x[1]*x[1]/2
	}}
	point, err := maximise.Run(t.Context(), p, []float64{0, 1}, maximise.Settings{Tolerance: 1e-8})
	if err != nil || point.Status != maximise.Stalled || evaluations > 400 {
		t.Errorf("%v after %d evaluations, with error %v", point.Status, evaluations, err)
	}
}
