// Package report builds the parts of a result: sentences, warnings, rows and lines.
package report

import (
	"fmt"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// Warn adds a warning to a result.
func Warn(r *result.Result, code, format string, args ...any) {
	r.Warnings = append(r.Warnings, result.Warning{Code: code, Message: fmt.Sprintf(format, args...)})
}

// Say adds a sentence to a result's summary.
func Say(r *result.Result, format string, args ...any) {
	r.Summary = append(r.Summary, fmt.Sprintf(format, args...))
}

// Row makes a table's row: whole numbers become float64, and a figure that does not exist nil.
func Row(cells ...any) []any {
	for i, cell := range cells {
		switch v := cell.(type) {
		case int:
			cells[i] = float64(v)
		case float64:
			cells[i] = figureCell(result.Of(v))
		case result.Figure:
			cells[i] = figureCell(v)
		}
	}
	return cells
}

func figureCell(f result.Figure) any {
	if !f.Valid {
		return nil
	}
	return f.Value
}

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
