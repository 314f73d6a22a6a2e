package portable

import (
	"math"
	"testing"
)

// The expected values are those of package math.
func TestAgainstMath(t *testing.T) {
	for name, c := range map[string]struct {
		ours, theirs      func(float64) float64
		lo, hi, tolerance float64
	}{
		"exp":        {Exp, math.Exp, -700, 700, 1e-15},
		"log near 1": {Log, math.Log, 0.4, 2.5, 1e-15},
		"log": {
			func(x float64) float64 { return Log(math.Exp(x)) }, func(x float64) float64 { return math.Log(math.Exp(x)) }, -700, 700, 1e-15,
		},
		"log1p":       {Log1p, math.Log1p, -0.9, 50, 2e-15},
		"small log1p": {Log1p, math.Log1p, -1e-13, 1e-13, 2e-15},
		"expm1":       {Expm1, math.Expm1, -5, 5, 2e-15},
		"small expm1": {Expm1, math.Expm1, -1e-13, 1e-13, 2e-15},
		"pow": {
			func(x float64) float64 { return Pow(x, 0.37) }, func(x float64) float64 { return math.Pow(x, 0.37) }, 0, 1e4, 3e-15,
		},
		"sin":         {SinPi, func(x float64) float64 { return math.Sin(math.Pi * min(x, 1-x)) }, 0, 1, 2e-15},
		"normal tail": {NormalTail, func(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }, -9, 9, 1e-13},
	} {
		for i := range 5001 {
			x := c.lo + (c.hi-c.lo)*float64(i)/5000
			if got, want := c.ours(x), c.theirs(x); !(math.Abs(got-want) <= c.tolerance*math.Abs(want)) {
				t.Errorf("%s(%v) = %v, want %v", name, x, got, want)
				break
			}
		}
	}
}

// A frailty of 0 gives an infinite time, which every function must pass on.
func TestEnds(t *testing.T) {
	inf := math.Inf(1)
	for i, c := range [][2]float64{
		{Exp(inf), inf}, {Exp(-inf), 0}, {Exp(0), 1}, {Log(0), -inf}, {Log(1), 0}, {Log(inf), inf},
		{Log1p(inf), inf}, {Expm1(inf), inf}, {Expm1(-inf), -1}, {Pow(inf, 0.5), inf}, {Pow(0, 0.5), 0},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d: got %v, want %v", i, c[0], c[1])
		}
	}
}
