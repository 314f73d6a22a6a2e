package report

import "github.com/kinfrail/kinfrail/estimators/result"

// Figures converts numbers for a curve.
func Figures(values []float64) []result.Figure {
	figures := make([]result.Figure, len(values))
	for i, v := range values {
		figures[i] = result.Of(v)
	}
	return figures
}

// Line makes a series of f over x.
func Line(name string, x []float64, f func(x float64) float64) result.Series {
	s := result.Series{Name: name, X: x, Y: make([]result.Figure, len(x))}
	for i := range x {
		s.Y[i] = result.Of(f(x[i]))
	}
	return s
}

// Grid gives n evenly spaced values from lo to hi.
func Grid(lo, hi float64, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = lo + (hi-lo)*float64(i)/float64(n-1)
	}
	return x
}
