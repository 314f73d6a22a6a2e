package terms

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
)

// spline is a basis of the natural cubic splines on some knots, without the constant. Function k is 1 at knot k + 1
// and 0 at the others, so its coefficient is the curve's height there over that at the first knot.
type spline struct {
	knots     []float64
	functions []interp.NaturalCubic
}

func newSpline(knots []float64) *spline {
	s := &spline{knots, make([]interp.NaturalCubic, len(knots)-1)}
	for k := range s.functions {
		heights := make([]float64, len(knots))
		heights[k+1] = 1
		_ = s.functions[k].Fit(knots, heights) // increasing knots give a regular system
	}
	return s
}

// at writes the basis at x. Beyond its ends, a natural spline is straight.
func (s *spline) at(x float64, into []float64) {
	inside := min(max(x, s.knots[0]), s.knots[len(s.knots)-1])
	for k := range s.functions {
		into[k] = s.functions[k].Predict(inside)
		if x != inside {
			into[k] += s.functions[k].PredictDerivative(inside) * (x - inside)
		}
	}
}

// quantiles gives the [Quantiles] of the values in some rows, or nil if all are missing.
func quantiles(values []float64, rows []int32, parts int) []float64 {
	sorted := make([]float64, 0, len(rows))
	for _, row := range rows {
		if !math.IsNaN(values[row]) {
			sorted = append(sorted, values[row])
		}
	}
	if len(sorted) == 0 {
		return nil
	}
	slices.Sort(sorted)
	return Quantiles(sorted, parts)
}

// Quantiles gives those at 0, 1/parts, … 1 of sorted values, by R's default rule (type 7).
func Quantiles(sorted []float64, parts int) []float64 {
	list := make([]float64, parts+1)
	for k := range list {
		rank := float64(k*(len(sorted)-1)) / float64(parts)
		below, above := int(rank), int(math.Ceil(rank))
		list[k] = sorted[below] + (rank-float64(below))*(sorted[above]-sorted[below])
	}
	return list
}

func increasing(knots []float64) bool {
	return len(knots) >= 2 && slices.IsSorted(knots) && len(slices.Compact(slices.Clone(knots))) == len(knots)
}
