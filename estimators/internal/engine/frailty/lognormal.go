package frailty

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// lognormalMoment gives log E[Z^k·exp(−sZ)]. The integrand is smooth and
// log-concave in b = log Z, so the trapezoid rule about its mode is exact to some 12 digits.
func lognormalMoment(variance, k, s float64) (float64, Partials) {
	// By the heat equation, ∂/∂variance is half the mean of f″/f.
	curve := func(z float64) float64 { return ((k-s*z)*(k-s*z) - s*z) / 2 }
	if variance <= 1e-14 {
		return variance*curve(1) - s, Partials{S: -1, Variance: curve(1)}
	}
	// Newton's method falls steadily to the mode from its right.
	mode := min(k*variance, max(0, math.Log((k+1e-300)/s)))
	for range 800 {
		pull := s * elementary.Exp(mode)
		step := (k - pull - mode/variance) / (pull + 1/variance)
		mode += step
		if !(math.Abs(step) > 1e-6) {
			break
		}
	}
	logIntegrand := func(b, z float64) float64 { return k*b - s*z - b*b/(2*variance) }
	top := elementary.Exp(mode)
	peak, h := logIntegrand(mode, top), min(0.6/math.Sqrt(s*top+1/variance), 0.25)
	total, by := 1.0, Partials{S: -top, Variance: curve(top)}
	for _, step := range [2]float64{h, -h} {
		growth := elementary.Exp(step)
		for b, z, weight := mode, top, 1.0; weight*max(1, z/top) > 1e-16; {
			b, z = b+step, z*growth
			weight = elementary.Exp(logIntegrand(b, z) - peak)
			total += weight
			by.Add(weight, &Partials{S: -z, Variance: curve(z)})
		}
	}
	return peak + math.Log(total*h/math.Sqrt(2*math.Pi*variance)), Partials{S: by.S / total, Variance: by.Variance / total}
}

// lognormalTau is E[tanh²(W/2)], where W = log Z − log Z′ has twice the variance.
func lognormalTau(variance float64) float64 {
	const step = 0.02
	sum := 0.0
	for k := 1; k < 450; k++ {
		x := float64(k) * step
		t := math.Tanh(x * math.Sqrt(variance/2))
		sum += t * t * math.Exp(-x*x/2)
	}
	return 2 * step * sum / math.Sqrt(2*math.Pi)
}
