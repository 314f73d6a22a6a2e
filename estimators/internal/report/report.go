// Package report builds the parts of a result: sentences, warnings, rows and lines.
package report

import (
	"fmt"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// Warnings are what a step has to tell the reader of the result.
type Warnings []result.Warning

// Warn adds a warning.
func (w *Warnings) Warn(code, format string, args ...any) {
	*w = append(*w, result.Warning{Code: code, Message: fmt.Sprintf(format, args...)})
}

// Warn adds a warning to a result.
func Warn(r *result.Result, code, format string, args ...any) {
	(*Warnings)(&r.Warnings).Warn(code, format, args...)
}

// Append adds what a later step found to a result.
func Append(r, later *result.Result) {
	r.Summary = append(r.Summary, later.Summary...)
	r.Coefficients = append(r.Coefficients, later.Coefficients...)
	r.Parameters = append(r.Parameters, later.Parameters...)
	r.Derived = append(r.Derived, later.Derived...)
	r.Tests = append(r.Tests, later.Tests...)
	r.Curves = append(r.Curves, later.Curves...)
	r.Tables = append(r.Tables, later.Tables...)
	r.Warnings = append(r.Warnings, later.Warnings...)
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

// MostSteps bounds the points of a drawn or stored step curve.
const MostSteps = 400

// Thin keeps evenly spread values of a long list, its ends among them.
func Thin[T any](values []T) []T {
	if len(values) <= MostSteps {
		return values
	}
	kept := make([]T, MostSteps)
	for i := range kept {
		kept[i] = values[i*(len(values)-1)/(MostSteps-1)]
	}
	return kept
}
