package relative_test

import (
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// Against a constant rate of 0.02, the reference's cumulative hazard from 60 to 70 is 0.2.
// One of four dies at 62 and one of three at 65, so Kaplan-Meier ends at a half.
func TestTheLogLogPlot(t *testing.T) {
	r := fittest.Fit(t, `{"model":"relative","columns":{"entry":"entry","time":"age","event":"dead"}}`,
		"entry,age,dead\n60,62,1\n60,65,1\n60,70,0\n61,70,0\n", "age,rate\n0,0.02\n50,0.02\n100,0.02\n")
	series := r.Curves[len(r.Curves)-1].Series
	for k, want := range []float64{math.Log(math.Ln2), math.Log(0.2)} {
		fittest.Near(t, series[k].Name, series[k].Y[len(series[k].Y)-1], want, 1e-9)
	}
}
