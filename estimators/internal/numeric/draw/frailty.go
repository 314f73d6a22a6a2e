package draw

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
)

// Law is the distribution of a frailty, under the spec's names. All but the
// stable and the lognormal have mean 1.
type Law struct {
	Name            string
	Variance, Index float64
}

// Frailty draws a law's Lévy process at a time. At time 1 that is the law
// itself, and a nested frailty takes the one above it as its time. The
// lognormal has no such process, and is scaled by the time.
func (s *Stream) Frailty(law Law, time float64) float64 {
	v, index := law.Variance, law.Index
	switch {
	case law.Name == "stable":
		return s.stable(index, time)
	case v == 0 || time == 0 || math.IsInf(time, 1):
		return time
	case law.Name == "lognormal":
		return float64(time * portable.Exp(s.Normal(math.Sqrt(v))))
	case law.Name == "inverse-gaussian":
		return s.inverseGaussian(time, v)
	case law.Name == "gamma" || index == 0:
		return float64(v * s.Gamma(time/v))
	}
	scale := v / (1 - index)
	mass := time / (scale * math.Abs(index))
	if index < 0 { // a Poisson number of gamma variables
		return float64(scale * s.Gamma(float64(-index*s.Poisson(mass))))
	}
	return float64(scale * s.temperedStable(index, mass))
}

// stable has the Laplace transform exp(−time·s^index). It uses Kanter's form
// of the method of Chambers, Mallows and Stuck.
func (s *Stream) stable(index, time float64) float64 {
	if index == 1 {
		return time
	}
	u, e := s.Uniform(), s.Exponential()
	log := portable.Log(time/portable.SinPi(u)) + float64((1-index)*portable.Log(portable.SinPi((1-index)*u)/e))
	return float64(portable.SinPi(index*u) * portable.Exp(log/index))
}

// temperedStable sums stable variables that are each kept with chance e^−x.
// Pieces with a mass of at most 1 are kept at least once in e tries.
func (s *Stream) temperedStable(index, mass float64) float64 {
	pieces, sum := math.Ceil(mass), 0.0
	for kept := 0.0; kept < pieces; {
		if x := s.stable(index, mass/pieces); x < s.Exponential() {
			sum, kept = sum+x, kept+1
		}
	}
	return sum
}

// inverseGaussian has variance mean·v. It uses the method of Michael, Schucany and Haas.
func (s *Stream) inverseGaussian(mean, v float64) float64 {
	z := s.Normal(1)
	half := float64(z * z * v / 2)
	larger := mean + half + math.Sqrt(half*(half+mean+mean))
	if s.Uniform() < larger/(mean+larger) {
		return float64(mean * (mean / larger))
	}
	return larger
}
