package frailty

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// Exponent is Ψ at one argument. Its derivatives there have the sizes
// |Ψ⁽ᵐ⁾| = Ψ′·decay^(m−1)·(1−α)(2−α)…(m−1−α).
type Exponent struct {
	Value float64
	// ValueBy.S is Ψ′.
	ValueBy    Partials
	LogSlope   float64
	LogSlopeBy Partials

	decay   float64
	decayBy Partials
}

// Exponent sets e to Ψ at s ≥ 0. It is exact at variance 0 and index 0. A
// stable law's infinite slope at 0 is given as 0, since nothing moves s there.
func (l *Law) Exponent(s float64, e *Exponent) {
	alpha := l.Index
	if l.Family == Stable {
		if s == 0 {
			*e = Exponent{LogSlope: math.NaN()}
			return
		}
		logS, inverse := elementary.Log(s), 1/s
		e.Value = elementary.Exp(alpha * logS)
		e.ValueBy = Partials{S: alpha * e.Value * inverse, Index: e.Value * logS}
		e.LogSlope, e.LogSlopeBy = elementary.Log(alpha)+(alpha-1)*logS, Partials{S: (alpha - 1) * inverse, Index: 1/alpha + logS}
		e.decay, e.decayBy = inverse, Partials{S: -inverse * inverse}
		return
	}
	// With c = v/(1−α), y = cs and L = log(1 + y): Ψ = s·logrel(y)·exprel(αL).
	c := l.Variance * l.perIndex
	y := c * s
	ratio, ratioSlope := elementary.Logrel(y)
	logSum, inverse, gamma := y*ratio, 1/(1+y), s*ratio
	bend, bendSlope, power := 1.0, 0.5, 1.0
	if z := alpha * logSum; z != 0 {
		bend, bendSlope = elementary.Exprel(z)
		power = 1 + z*bend
		if z < -4 {
			power = elementary.Exp(z)
		}
	}
	byVariance := s * (s*ratioSlope*bend + gamma*bendSlope*alpha*inverse) * l.perIndex
	e.Value = gamma * bend
	e.ValueBy = Partials{S: power * inverse, Variance: byVariance, Index: gamma*bendSlope*logSum + byVariance*c}
	e.decay = c * inverse
	e.LogSlope, e.LogSlopeBy = (alpha-1)*logSum, Partials{S: (alpha - 1) * e.decay, Variance: -s * inverse, Index: logSum - y*inverse}
	decayByVariance := inverse * inverse * l.perIndex
	e.decayBy = Partials{S: -e.decay * e.decay, Variance: decayByVariance, Index: decayByVariance * c}
}

// Inverse gives the s at which Ψ(s) = y. It is NaN beyond the ceiling.
func (l *Law) Inverse(y float64) float64 {
	if l.Family == Stable {
		return elementary.Exp(elementary.Log(y) / l.Index)
	}
	c := l.Variance * l.perIndex
	ratio, _ := elementary.Logrel(l.Index * c * y)
	bend, _ := elementary.Exprel(c * y * ratio)
	return y * ratio * bend
}

// Ceiling gives Ψ(∞), which is finite where a share exp(−Ψ(∞)) has frailty 0.
func (l *Law) Ceiling() float64 {
	if l.Index >= 0 || l.Variance <= 0 {
		return math.Inf(1)
	}
	return (l.Index - 1) / (l.Index * l.Variance)
}
