package maximise

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func rosenbrock(x, g []float64) float64 {
	a, b := 1-x[0], x[1]-x[0]*x[0]
	g[0], g[1] = 2*a+400*x[0]*b, -200*b
	return -a*a - 100*b*b
}

func plane(x, g []float64) float64 {
	g[0], g[1] = 3, 4
	return 3*x[0] + 4*x[1]
}

func TestKnownMaxima(t *testing.T) {
	inf := math.Inf(1)
	open, wide := []float64{-inf, -inf}, []float64{inf, inf}
	disc := func(x []float64) []float64 { return []float64{1 - x[0]*x[0] - x[1]*x[1]} }
	logs := func(x, g []float64) float64 { // not finite for x ≤ 0
		g[0], g[1] = 1/x[0]-50, -2*x[1]
		return math.Log(x[0]) - 50*x[0] - x[1]*x[1]
	}
	// Each maximum is worked by hand.
	for name, c := range map[string]struct {
		problem     Problem
		start, want []float64
		tangents    int
	}{
		"a curved valley": {Problem{Value: rosenbrock, Lower: open, Upper: wide}, []float64{-1.2, 1}, []float64{1, 1}, 2},
		"on a bound": {
			Problem{Value: rosenbrock, Lower: open, Upper: []float64{0.5, inf}}, []float64{-1.2, 1}, []float64{0.5, 0.25}, 1,
		},
		"one fixed": {
			Problem{Value: rosenbrock, Lower: []float64{2, -inf}, Upper: []float64{2, inf}}, []float64{0, 0}, []float64{2, 4}, 1,
		},
		"on a curved face": {
			Problem{Value: plane, Lower: open, Upper: wide, Constraints: disc}, []float64{-2, 0.5}, []float64{0.6, 0.8}, 1,
		},
		"a face and a bound": {
			Problem{Value: plane, Lower: open, Upper: []float64{inf, 0.6}, Constraints: disc}, []float64{0, 0}, []float64{0.8, 0.6}, 0,
		},
		"back from a NaN step": {Problem{Value: logs, Lower: open, Upper: wide}, []float64{1, 1}, []float64{0.02, 0}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := Run(t.Context(), &c.problem, c.start, Settings{Tolerance: 1e-10, Verify: true})
			if err != nil || got.Status != Converged || !floats.EqualApprox(got.X, c.want, 1e-6) {
				t.Fatalf("got %v (%v, %v), want %v", got.X, got.Status, err, c.want)
			}
			if n := len(c.problem.Tangents(got.X)); n != c.tangents {
				t.Errorf("%d free directions, want %d", n, c.tangents)
			}
		})
	}
}

func TestNamedEndings(t *testing.T) {
	inf := math.Inf(1)
	open, wide := []float64{-inf, -inf}, []float64{inf, inf}
	for want, p := range map[Status]Problem{
		Infeasible: {
			Value: plane, Lower: []float64{2, 2}, Upper: wide, Constraints: func(x []float64) []float64 {
				return []float64{1 - x[0] - x[1]}
			},
		},
		NotFinite: {Value: func(_, _ []float64) float64 { return math.NaN() }, Lower: open, Upper: wide},
	} {
		if got, err := Run(t.Context(), &p, []float64{2, 2}, Settings{Tolerance: 1e-8}); err != nil || got.Status != want {
			t.Errorf("got %q (%v), want %q", got.Status, err, want)
		}
	}
	if got, _ := Run(t.Context(), &Problem{Value: plane, Lower: open, Upper: wide},
		[]float64{0, 0}, Settings{Tolerance: 1e-8}); got.Status == Converged {
		t.Error("an unbounded function converged")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, &Problem{Value: rosenbrock, Lower: open, Upper: wide},
		[]float64{0, 0}, Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
