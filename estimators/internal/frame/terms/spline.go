package terms

import (
	"math"
	"slices"

	cubic "github.com/kinfrail/kinfrail/estimators/internal/numeric/spline"
)

// spline is the basis of a covariate's natural cubic spline, without the constant. Column k is 1 at knot k + 1
// and 0 at the others, so its coefficient is the curve's height there over that at the first knot.
type spline struct{ *cubic.Natural }

func newSpline(knots []float64) *spline { return &spline{cubic.New(knots)} }

// at writes the columns at x.
func (s *spline) at(x float64, into []float64) {
	var room [16]float64 // enough for most, with no allocation
	basis := slices.Grow(room[:0], len(s.Knots))[:len(s.Knots)]
	s.Basis(s.Value(x), 1, basis)
	copy(into, basis[1:])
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
