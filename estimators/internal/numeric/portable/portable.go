// Package portable has elementary functions that give the same bits on every
// platform, which those of package math do not.
//
// They use only operations that IEEE 754 rounds exactly. A product that enters
// a sum is wrapped in float64(), which stops the compiler from fusing the two.
// Simulated data depend on every bit, so these functions must never change.
package portable

import "math"

// ln 2 in two parts. The first has few digits, so its whole multiples are exact.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// The Taylor coefficients, highest power first.
var (
	expSeries = []float64{
		1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
		1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
	}
	atanhSeries = []float64{1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1}
)

func polynomial(x float64, coefficients []float64) float64 {
	sum := 0.0
	for _, c := range coefficients {
		sum = float64(sum*x) + c
	}
	return sum
}

// Exp gives e^x = 2^k·e^r, with |r| ≤ ln 2 / 2.
func Exp(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x > 709.78:
		return math.Inf(1)
	case x < -708:
		return 0
	}
	k := math.Floor(float64(x*math.Log2E) + 0.5)
	r := x - float64(k*ln2High) - float64(k*ln2Low)
	return math.Ldexp(polynomial(r, expSeries), int(k))
}

// Log gives ln x = k·ln 2 + 2·atanh((f−1)/(f+1)), for x = 2^k·f with f near 1.
func Log(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case x < 0 || math.IsNaN(x):
		return math.NaN()
	case math.IsInf(x, 1):
		return x
	}
	f, exponent := math.Frexp(x)
	if f < math.Sqrt2/2 {
		f, exponent = f+f, exponent-1
	}
	k, s := float64(exponent), (f-1)/(f+1)
	return float64(k*ln2High) + (float64(2*s*polynomial(s*s, atanhSeries)) + float64(k*ln2Low))
}

// Pow gives x^y for x ≥ 0 and y ≠ 0.
func Pow(x, y float64) float64 { return Exp(float64(y * Log(x))) }

// Log1p gives ln(1+x). The ratio undoes the rounding of 1+x.
func Log1p(x float64) float64 {
	u := 1 + float64(x)
	if u == 1 || math.IsInf(u, 1) {
		return x
	}
	return float64(Log(u) * (x / (u - 1)))
}

// Expm1 gives e^x − 1, by the same device.
func Expm1(x float64) float64 {
	u := Exp(x)
	switch {
	case u == 1:
		return x
	case math.Abs(x) > 1:
		return u - 1
	}
	return (u - 1) * x / Log(u)
}

// SinPi gives sin(πx) for x from 0 to 1.
func SinPi(x float64) float64 {
	x = math.Pi * min(x, 1-float64(x))
	sum := 1.0
	for n := 22.0; n > 0; n -= 2 {
		sum = 1 - x*x*sum/(n*(n+1))
	}
	return float64(x * sum)
}

// NormalTail gives the chance that a standard normal variable exceeds z.
func NormalTail(z float64) float64 {
	if z < 0 {
		return 1 - NormalTail(-z)
	}
	density := Exp(float64(-z*z/2)) / (math.Sqrt2 * math.SqrtPi)
	if z < 2 { // ½ − φ(z)·(z + z³/3 + z⁵/15 + ...)
		sum := 1.0
		for n := 61.0; n > 1; n -= 2 {
			sum = 1 + z*z*sum/n
		}
		return 0.5 - float64(density*z*sum)
	}
	fraction := z // Laplace's: φ(z) / (z + 1/(z + 2/(z + ...)))
	for n := 100.0; n > 0; n-- {
		fraction = z + n/fraction
	}
	return density / fraction
}
