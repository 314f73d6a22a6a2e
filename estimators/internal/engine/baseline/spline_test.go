package baseline

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/spline"
	"github.com/kinfrail/kinfrail/estimators/result"
)

var unevenKnots = []float64{-1, 0.3, 0.7, 2, 2.4}

// deaths has everyone followed from 0 to an event.
func deaths(times ...float64) frame.FollowUp {
	return frame.FollowUp{Entry: make([]float64, len(times)), Exit: times, Event: slices.Repeat([]bool{true}, len(times))}
}

// The expected values are those of gonum's natural spline, carried on straight.
func TestLogCumulativeHazardIsANaturalSpline(t *testing.T) {
	heights := []float64{-4, -1, -0.8, 0.5, 2}
	var want interp.NaturalCubic
	if err := want.Fit(unevenKnots, heights); err != nil {
		t.Fatal(err)
	}
	b := Baseline{Form: Spline, Spline: spline.New(unevenKnots)}
	bent := newBend(b.Spline, heights)
	for x := -3.0; x < 4; x += 0.1 {
		inside := min(max(x, -1), 2.4)
		got := math.Log(b.Cumulative(heights, At(math.Exp(x)), 0, make([]float64, 5)))
		if want := want.Predict(inside) + want.PredictDerivative(inside)*(x-inside); math.Abs(got-want) > 1e-10 {
			t.Errorf("log H at log t = %.1f is %v, want %v", x, got, want)
		}
		if g, slope, _ := bent.at(x); math.Abs(g-got) > 1e-10 || math.Abs(slope-want.PredictDerivative(inside)) > 1e-10 {
			t.Errorf("the same spline as a bend has the value %v and the slope %v at %.1f", g, slope, x)
		}
	}
}

func TestConstraintsAllowJustThePositiveHazards(t *testing.T) {
	random, gradient := rand.New(rand.NewPCG(1, 2)), make([]float64, 5)
	allowed := 0
	for try := range 600 {
		knots := unevenKnots[:2+try%4]
		b := &Baseline{Form: Spline, Spline: spline.New(knots)}
		heights := make([]float64, len(knots))
		for k := 1; k < len(heights); k++ {
			heights[k] = heights[k-1] + 2*random.Float64() - 0.1
		}
		least := math.Inf(1) // of t·h/H, on a grid
		for x := -1.5; x < 3; x += 0.002 {
			ahead := b.Cumulative(heights, At(math.Exp(x+1e-6)), 0, gradient)
			least = min(least, math.Log(ahead/b.Cumulative(heights, At(math.Exp(x)), 0, gradient))/1e-6)
		}
		width := (knots[len(knots)-1] - knots[0]) / float64(len(knots)-1)
		got := floats.Min(b.Constrain(nil, 1)(append([]float64{99}, heights...)))
		if want := least*width - leastRise; math.Abs(got-want) > 1e-3 {
			t.Fatalf("the least slack of %v is %v, want %v", heights, got, want)
		}
		if got > 0 {
			allowed++
		}
	}
	if allowed < 100 || allowed > 500 {
		t.Errorf("%d of 600 splines are allowed, so one side is hardly tested", allowed)
	}
}

func TestKnotsAreStored(t *testing.T) {
	b, _ := New("spline", nil, "death.")
	if err := b.PlaceKnots(new(2), deaths(8, 1, 2, 4, 16, 32)); err != nil {
		t.Fatal(err)
	}
	again, _ := New("spline", nil, "death.")
	if err := again.Load(b.Store(nil)); err != nil {
		t.Fatal(err)
	}
	if want := []float64{0, 2.5 * math.Ln2, 5 * math.Ln2}; !floats.EqualApprox(again.Spline.Knots, want, 1e-12) {
		t.Errorf("the knots are %v, want %v", again.Spline.Knots, want)
	}
	if again.Load(nil) == nil || again.Load(map[string][]float64{"death.spline.log_knots": {1, 1}}) == nil {
		t.Error("missing or tied knots were loaded")
	}
}

func TestSplineRefusals(t *testing.T) {
	plenty := deaths(1, 2, 3, 4, 5, 6, 7, 8)
	for code, c := range map[string]struct{ pooled, stratum frame.FollowUp }{
		"too-few-events": {deaths(1, 2, 3, 4, 5), plenty},
		"tied-knots":     {deaths(1, 2, 3, 3, 3, 3), plenty},
		"bad-value":      {deaths(0, 2, 3, 4, 5, 6), plenty},
		"empty-piece":    {plenty, deaths(1, 2, 3)},
	} {
		b, _ := New("spline", nil, "")
		err := b.PlaceKnots(new(2), c.pooled)
		if err == nil {
			_, err = b.Parameters("baseline.", "", c.stratum, nil)
		}
		var refusal *result.Refusal
		if !errors.As(err, &refusal) || refusal.Code != code {
			t.Errorf("got %v, want the refusal %s", err, code)
		}
	}
}

// An event needs both the cumulative hazard and the log hazard.
func BenchmarkEvent(b *testing.B) {
	theta, gradient, t := []float64{-4, 1, 1.5, 3, 4}, make([]float64, 5), At(3)
	for _, baseline := range []*Baseline{{Form: Weibull}, {Form: Spline, Spline: spline.New(unevenKnots)}} {
		b.Run(baseline.Name(), func(b *testing.B) {
			for b.Loop() {
				baseline.Cumulative(theta, t, 0.1, gradient)
				baseline.LogHazard(theta, t, gradient)
			}
		})
	}
}
