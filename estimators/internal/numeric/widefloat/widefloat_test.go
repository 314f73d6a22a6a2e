package widefloat

import (
	"math"
	"testing"
)

func TestBeyondTheRangeOfFloats(t *testing.T) {
	factorial := Of(1)
	for k := 1.0; k <= 1000; k++ {
		factorial = factorial.Scaled(k)
	}
	logFactorial, _ := math.Lgamma(1001)
	for name, c := range map[string][2]float64{
		"log 1000!":          {factorial.Log(), logFactorial},
		"its ratio to exp":   {factorial.Times(Exp(-logFactorial)).Float(), 1},
		"its inverse":        {factorial.Inverse().Log(), -logFactorial},
		"a sum across steps": {Exp(177).Plus(Exp(178)).Log(), 178 + math.Log1p(1/math.E)},
		"a negligible term":  {Of(3).Plus(Exp(-5000)).Float(), 3},
		"zero and a tiny":    {Of(0).Plus(Exp(-5000)).Log(), -5000},
		"a tiny and zero":    {Exp(-5000).Plus(factorial.Scaled(0)).Log(), -5000},
	} {
		if !(math.Abs(c[0]-c[1]) <= 1e-11*math.Abs(c[1])) {
			t.Errorf("%s = %v, want %v", name, c[0], c[1])
		}
	}
}
