package frailty

import (
	"fmt"
	"testing"
)

func TestTheContourAgreesWithTheTriangle(t *testing.T) {
	laws := []Law{InverseGaussian.Law([]float64{1e-4}), InverseGaussian.Law([]float64{3})}
	for _, alpha := range []float64{0.01, 0.3, 0.7, 0.95, 0.995} {
		laws = append(laws, Stable.Law([]float64{alpha}), PVF.Law([]float64{1.5, alpha}))
	}
	laws = append(laws, Stable.Law([]float64{1}))
	for _, law := range laws {
		f := NewShared(law)
		for _, k := range []int{manyEvents, 701} {
			for _, mean := range []float64{0.01, 0.5, 1, 1.3, 30, 1e4} {
				f.Exponent(float64(k)/mean, &f.integral.Exponent)
				got, ok := f.byContour(k, 0.2)
				if !ok {
					if mean < 2 && law.Index >= 0.3 {
						t.Errorf("the contour does not serve %v with %d events at a frailty of %v", law, k, mean)
					}
					continue
				}
				want, what := f.byTriangle(k, 0.2), fmt.Sprint(law, " with ", k, " events at a frailty of ", mean)
				near(t, what, got.Log, want.Log, 1e-12)
				near(t, what+", by s", got.By.S, want.By.S, 1e-8)
				near(t, what+", by the variance", got.By.Variance, want.By.Variance, 1e-7)
				near(t, what+", by the index", got.By.Index, want.By.Index, 1e-7)
				near(t, what+", by the tilt", got.ByTilt, want.ByTilt, 1e-8)
			}
		}
	}
}
