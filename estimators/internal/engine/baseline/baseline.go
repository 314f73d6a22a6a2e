// Package baseline gives the parametric baseline hazards and their exact derivatives.
package baseline

import (
	"math"
	"sort"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/spline"
)

// Form is the shape of a baseline.
type Form int

// The forms, with their cumulative hazards and the values that a likelihood is given.
const (
	Exponential     Form = iota // rate·t; log rate
	Weibull                     // rate·t^shape; log rate, shape
	Gompertz                    // a/b·(e^(bt) − 1); log a, b
	GompertzMakeham             // Gompertz + c·t; log a, b, c
	Piecewise                   // constant between breaks; the log rates
	Spline                      // exp(s(log t)) for a natural cubic spline s; its heights at the knots
	bent                        // another form with a [Bend]
)

// Baseline is a hazard with unknown parameters θ. It is plain data, which no evaluation changes.
type Baseline struct {
	Form   Form
	Breaks []float64
	// Key is the prefix of the spec's keys.
	Key string
	// Spline is set by [Baseline.PlaceKnots] or [Baseline.Load].
	Spline *spline.Natural
	// Plain and Bend are set by [Bend.Of].
	Plain *Baseline
	Bend  Bend
}

// Time is a time with its logarithm, which is worth computing once.
type Time struct{ T, Log float64 }

// At makes a Time.
func At(t float64) Time { return Time{t, math.Log(t)} }

// Len counts the parameters.
func (b *Baseline) Len() int {
	switch b.Form {
	case Spline:
		return len(b.Spline.Knots)
	case bent:
		return b.Plain.Len()
	}
	return [...]int{1, 2, 2, 3, len(b.Breaks) + 1}[b.Form]
}

// Cumulative gives H(t)·exp(eta), and sets gradient to its derivatives by θ.
// eta goes into the same exponential as the log rate, so that neither overflows alone.
func (b *Baseline) Cumulative(theta []float64, t Time, eta float64, gradient []float64) float64 {
	if t.T <= 0 {
		clear(gradient)
		return 0
	}
	switch b.Form {
	case Exponential:
		gradient[0] = elementary.Exp(theta[0]+eta) * t.T
		return gradient[0]
	case Weibull:
		h := elementary.Exp(theta[0] + eta + theta[1]*t.Log)
		gradient[0], gradient[1] = h, h*t.Log
		return h
	case Gompertz, GompertzMakeham:
		h, slope := gompertz(theta[0]+eta, theta[1], t.T)
		gradient[0], gradient[1] = h, slope
		if b.Form == GompertzMakeham {
			gradient[2] = t.T * elementary.Exp(eta)
			h += theta[2] * gradient[2]
		}
		return h
	case Spline:
		w := b.Spline.Value(t.Log)
		h := elementary.Exp(b.Spline.Of(w, theta) + eta)
		b.Spline.Basis(w, h, gradient)
		return h
	case bent:
		return b.bentCumulative(theta, t, eta, gradient)
	}
	clear(gradient)
	total, from := 0.0, 0.0
	for k := 0; from < t.T; k++ {
		to := t.T
		if k < len(b.Breaks) {
			to = min(to, b.Breaks[k])
		}
		gradient[k] = elementary.Exp(theta[k]+eta) * (to - from)
		total, from = total+gradient[k], to
	}
	return total
}

// gompertz gives a/b·(e^(bt) − 1) and its derivative by b.
func gompertz(logA, b, t float64) (h, slope float64) {
	z := b * t
	if z > 1 {
		end := elementary.Exp(logA + z)
		h = (end - elementary.Exp(logA)) / b
		return h, (t*end - h) / b
	}
	ratio, ratioSlope := elementary.Exprel(z)
	scale := elementary.Exp(logA) * t
	return scale * ratio, scale * ratioSlope * t
}

// LogHazard gives log h(t) and its derivative by log t, and sets gradient to
// its derivatives by θ. At a break the rate is that in force just before.
func (b *Baseline) LogHazard(theta []float64, t Time, gradient []float64) (logHazard, elasticity float64) {
	switch b.Form {
	case Exponential:
		gradient[0] = 1
		return theta[0], 0
	case Weibull:
		gradient[0], gradient[1] = 1, 1/theta[1]+t.Log
		return theta[0] + math.Log(theta[1]) + (theta[1]-1)*t.Log, theta[1] - 1
	case Gompertz:
		gradient[0], gradient[1] = 1, t.T
		return theta[0] + theta[1]*t.T, theta[1] * t.T
	case GompertzMakeham:
		ageing := elementary.Exp(theta[0] + theta[1]*t.T)
		h := ageing + theta[2]
		gradient[0], gradient[1], gradient[2] = ageing/h, t.T*ageing/h, 1/h
		return math.Log(h), theta[1] * gradient[1]
	case Spline: // h = e^s·s′/t, whose logarithm is not finite where s′ ≤ 0
		s := b.Spline
		value, rise := s.Value(t.Log), s.Slope(t.Log)
		slope := s.Of(rise, theta)
		inverse := 1 / slope
		s.Basis(value.Plus(inverse, rise), 1, gradient)
		return s.Of(value, theta) + math.Log(slope) - t.Log, slope + inverse*s.Of(s.Curvature(t.Log), theta) - 1
	case bent:
		return b.bentLogHazard(theta, t, gradient)
	}
	clear(gradient)
	k := sort.SearchFloat64s(b.Breaks, t.T)
	gradient[k] = 1
	return theta[k], 0
}
