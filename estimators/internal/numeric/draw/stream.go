// Package draw gives random variables that are the same on every platform.
// Links to simulated data depend on every bit, so no sampler may ever change.
// See package portable for why products are wrapped in float64().
package draw

import (
	"math"
	"math/bits"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
)

// Stream is Blackman and Vigna's generator xoshiro256**.
type Stream struct {
	state [4]uint64
	// spare is the second normal variable of a pair, or 0.
	spare float64
}

// New gives one of a seed's numbered streams.
func New(seed, number uint64) Stream {
	const golden = 0x9e3779b97f4a7c15
	var s Stream
	x := mix(mix(seed+golden) + number)
	for i := range s.state {
		x += golden
		s.state[i] = mix(x)
	}
	return s
}

// mix is the output function of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (s *Stream) next() uint64 {
	a, b, c, d := s.state[0], s.state[1], s.state[2]^s.state[0], s.state[3]^s.state[1]
	s.state = [4]uint64{a ^ d, b ^ c, c ^ b<<17, bits.RotateLeft64(d, 45)}
	return bits.RotateLeft64(b*5, 7) * 9
}

// Uniform is strictly between 0 and 1.
func (s *Stream) Uniform() float64 { return float64((float64(int64(s.next()>>12)) + 0.5) / (1 << 52)) }

// Between is uniform from lo to hi.
func (s *Stream) Between(lo, hi float64) float64 { return lo + float64((hi-lo)*s.Uniform()) }

// Indicator is 1 with that chance, and otherwise 0.
func (s *Stream) Indicator(chance float64) float64 {
	if s.Uniform() < chance {
		return 1
	}
	return 0
}

// Exponential has mean 1.
func (s *Stream) Exponential() float64 { return -portable.Log(s.Uniform()) }

// Normal has mean 0. It uses Marsaglia's polar method.
func (s *Stream) Normal(sd float64) float64 {
	z := s.spare
	s.spare = 0
	for z == 0 {
		u, v := s.Between(-1, 1), s.Between(-1, 1)
		if r := float64(u*u) + float64(v*v); r < 1 {
			scale := math.Sqrt(-2 * portable.Log(r) / r)
			z, s.spare = u*scale, v*scale
		}
	}
	return float64(sd * z)
}

// Gamma has scale 1. It uses Marsaglia and Tsang's method.
func (s *Stream) Gamma(shape float64) float64 {
	switch {
	case shape <= 0:
		return 0
	case shape > 1e30: // the spread is below the last digit
		return shape
	case shape < 1:
		return float64(s.Gamma(shape+1) * portable.Exp(-s.Exponential()/shape))
	}
	d := shape - 1.0/3
	for c := 1 / math.Sqrt(9*d); ; {
		z := s.Normal(1)
		w := 1 + float64(c*z)
		if w <= 0 {
			continue
		}
		w = float64(w * w * w)
		if -s.Exponential() < float64(z*z/2)+float64(d*(1-w+portable.Log(w))) {
			return float64(d * w)
		}
	}
}

// Poisson counts the arrivals of a unit process up to a time, its mean. It
// leaps over half of a long span at once, since the nth arrival is gamma.
func (s *Stream) Poisson(mean float64) float64 {
	if mean > 1e30 {
		return mean
	}
	count := 0.0
	for mean > 16 {
		n := math.Floor(mean / 2)
		arrival := s.Gamma(n)
		if arrival > mean { // the earlier arrivals are uniform before it
			for ; n > 1; n-- {
				count += s.Indicator(mean / arrival)
			}
			return count
		}
		count, mean = count+n, mean-arrival
	}
	for mean -= s.Exponential(); mean > 0; mean -= s.Exponential() {
		count++
	}
	return count
}
