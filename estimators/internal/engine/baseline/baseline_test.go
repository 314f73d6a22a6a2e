package baseline

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/spline"
	"github.com/kinfrail/kinfrail/estimators/result"
)

func TestDerivatives(t *testing.T) {
	central := &fd.Settings{Formula: fd.Central, Step: 1e-6}
	for _, c := range []struct {
		Baseline
		theta []float64
		// want is H(7) from the formula, with exp(θ₀) = 1.
		want float64
	}{
		{Baseline{Form: Exponential}, []float64{0}, 7},
		{Baseline{Form: Weibull}, []float64{0, 2}, 49},
		{Baseline{Form: Gompertz}, []float64{0, 0.5}, 2 * math.Expm1(3.5)},
		{Baseline{Form: Gompertz}, []float64{0, 0}, 7},
		{Baseline{Form: GompertzMakeham}, []float64{0, -0.1, 2}, 14 - 10*math.Expm1(-0.7)},
		{Baseline{Form: Piecewise, Breaks: []float64{2, 9}}, []float64{0, math.Log(3), 5}, 17},
		// A straight spline is a Weibull baseline, below and above its knots too, and a bent one passes through its heights.
		{Baseline{Form: Spline, Spline: spline.New([]float64{2, 3, 5})}, []float64{4, 6, 10}, 49},
		{Baseline{Form: Spline, Spline: spline.New([]float64{-1, 0, 1})}, []float64{-2, 0, 2}, 49},
		{Baseline{Form: Spline, Spline: spline.New([]float64{0, 1, math.Log(7), 4})}, []float64{-3, -1, 0, 4}, 1},
		{
			*newBend(spline.New([]float64{0, math.Log(7), 3}), []float64{0, 0.5, 0.2}).Of(&Baseline{Form: Gompertz}),
			[]float64{0, 0.5}, 3 * math.Expm1(3.5),
		},
	} {
		gradient, unused := make([]float64, c.Len()), make([]float64, c.Len())
		cumulative := func(theta []float64, t float64) float64 { return c.Cumulative(theta, At(t), 0.3, unused) }
		logHazard := func(theta []float64, t float64) float64 { v, _ := c.LogHazard(theta, At(t), unused); return v }
		check := func(what string, got, want []float64) {
			if !floats.EqualApprox(got, want, 1e-6) {
				t.Errorf("form %d: %s = %v, want %v", c.Form, what, got, want)
			}
		}
		check("H", []float64{c.Cumulative(c.theta, At(7), 0.3, gradient)}, []float64{c.want * math.Exp(0.3)})
		check("∂H", slices.Clone(gradient),
			fd.Gradient(nil, func(theta []float64) float64 { return cumulative(theta, 7) }, c.theta, central))
		value, elasticity := c.LogHazard(c.theta, At(7), gradient)
		check("∂log h", gradient, fd.Gradient(nil, func(theta []float64) float64 { return logHazard(theta, 7) }, c.theta, central))
		check("h and its elasticity", []float64{math.Exp(value + 0.3), elasticity}, []float64{
			fd.Derivative(func(t float64) float64 { return cumulative(c.theta, t) }, 7, central),
			7 * fd.Derivative(func(t float64) float64 { return logHazard(c.theta, t) }, 7, central),
		})
	}
}

func TestEmptyPieceNamesTheKeyOfItsBreaks(t *testing.T) {
	b, _ := New("piecewise", []float64{10}, "death.")
	_, err := b.Parameters("death.", "", deaths(1, 2, 3), nil)
	var refusal *result.Refusal
	if !errors.As(err, &refusal) || refusal.Field != "death.breaks" {
		t.Errorf("got %#v, want a refusal of death.breaks", err)
	}
}
