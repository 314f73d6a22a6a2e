package elementary

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAgainstTheStandardLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	near := func(name string, x, got, want, tolerance float64) {
		t.Helper()
		if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
			t.Fatalf("%s(%v) = %v, want %v", name, x, got, want)
		}
	}
	for range 100000 {
		x := random.NormFloat64() * math.Exp(4*random.NormFloat64())
		near("Exp", x, Exp(x), math.Exp(x), 7e-16)
		near("Log", math.Abs(x), Log(math.Abs(x)), math.Log(math.Abs(x)), 7e-16)
		if x < 600 {
			value, _ := Exprel(x)
			near("Exprel", x, value, math.Expm1(x)/x, 4e-15)
		}
		if x > -0.9 {
			value, _ := Logrel(x)
			near("Logrel", x, value, math.Log1p(x)/x, 2e-15)
		}
	}
	if Exp(0) != 1 || Log(1) != 0 || !math.IsNaN(Exp(math.NaN())) || !math.IsInf(Log(0), -1) {
		t.Error("a special value is wrong")
	}
}

func TestSlopes(t *testing.T) {
	for name, f := range map[string]func(float64) (float64, float64){"Exprel": Exprel, "Logrel": Logrel} {
		for _, x := range []float64{-0.5, -0.099, -0.019, 0, 0.019, 0.021, 0.099, 0.101, 3} {
			above, _ := f(x + 1e-5)
			below, _ := f(x - 1e-5)
			if _, slope := f(x); math.Abs(slope-(above-below)/2e-5) > 1e-9 {
				t.Errorf("%s′(%v) = %v, numerically %v", name, x, slope, (above-below)/2e-5)
			}
		}
	}
}

func BenchmarkExpAndLog(b *testing.B) {
	for name, f := range map[string]func(float64) float64{"Exp": Exp, "math.Exp": math.Exp, "Log": Log, "math.Log": math.Log} {
		b.Run(name, func(b *testing.B) {
			for x := 1.5; b.Loop(); x += 1e-9 {
				f(x)
			}
		})
	}
}
