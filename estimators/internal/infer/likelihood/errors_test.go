package likelihood_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// A weighted mean with its variance held at 1 has the information Σw and the scores y − mean. The data's own variance is not 1.
func TestErrorsOfAWeightedMean(t *testing.T) {
	y, weights := sample(30, 2), make([]float64, 30)
	for i := range weights {
		weights[i] = float64(1 + i%4)
	}
	mean, total := stat.Mean(y, weights), floats.Sum(weights)
	var robust, sampling float64
	leftOut := make([]float64, len(y))
	for i, w := range weights {
		square := (y[i] - mean) * (y[i] - mean) / (total * total)
		robust += w * w * square
		sampling += (1 - 1/w) * w * w * square
		leftOut[i] = (total*mean - w*y[i]) / (total - w)
	}
	for kind, variance := range map[string]float64{
		"robust": robust, "model": 1/total + sampling, "jackknife": 29 * stat.PopVariance(leftOut, nil),
	} {
		p := normal(y)
		p.Weights, p.Pseudo = weights, true
		r := reported(t, p, spec.Spec{StandardErrors: kind, Intervals: "wald", Fixed: map[string]float64{"extra": 0}})
		fittest.Near(t, kind+" mean", r.Coefficients[0].Estimate, mean, 1e-6)
		fittest.Near(t, kind+" se", r.Coefficients[0].SE, math.Sqrt(variance), 1e-6)
	}
}
