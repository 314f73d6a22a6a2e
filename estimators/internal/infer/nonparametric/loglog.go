package nonparametric

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// LogLog turns a survival curve into log(−log S), for a logarithmic axis of time. It has no figure where S is 0 or 1.
func LogLog(s result.Series) result.Series {
	turned := result.Series{Name: s.Name, Step: s.Step, Reference: s.Reference, X: []float64{}, Y: []result.Figure{}, Basis: s.Basis}
	turned.Basis.Interval = ""
	for i, time := range s.X {
		if time > 0 {
			turned.X = append(turned.X, time)
			turned.Y = append(turned.Y, result.Of(math.Log(-math.Log(s.Y[i].Or(math.NaN())))))
		}
	}
	return turned
}
