package frailty

import (
	"math"
	"math/cmplx"
)

// The triangle's work grows with the square of the events. For many, the moment is a Taylor coefficient by Cauchy's integral:
//
//	E[Z^k·exp(−sZ)] = exp(−wΨ)·k!·decay^k·[ζ^k] exp(B·φ(ζ)),  B = wΨ′/decay,  φ = (1 − (1 − ζ)^α)/α.
//
// On the circle through the saddle point the terms of the trapezoid rule hardly cancel, and most are negligible.

// manyEvents is where the integral becomes the quicker.
const manyEvents = 256

// byContour gives the moment without its factor exp(−wΨ), for the exponent that is set. It fails where it would lose digits.
func (f *Shared) byContour(events int, tilt float64) (m Moment, ok bool) {
	g, alpha, k := &f.integral, f.Index, float64(events)
	if events < manyEvents || alpha < 1e-3 || !(k*g.decay > 1e-3) {
		return m, false
	}
	b := math.Exp(g.LogSlope+tilt) / g.decay
	radius := saddle(b, alpha, k)
	// The rule confounds the coefficients that are that many apart, and they fall as radius^n.
	nodes := 2 * int(k-20/math.Log(radius))
	peak, _ := spread(radius, 0, alpha)
	var sum, size, meanSpread, byIndex float64
	for n := 0; n <= nodes/2; n++ {
		phi, phiByIndex := spread(radius, 2*math.Pi*float64(n)/float64(nodes), alpha)
		turn := 2 * math.Pi * float64(int64(n)*int64(events)%int64(nodes)) / float64(nodes)
		term := cmplx.Exp(complex(b, 0)*(phi-peak) - complex(0, turn))
		if n == 0 || n == nodes/2 { // the others stand for their conjugates too
			term /= 2
		}
		sum += real(term)
		meanSpread += real(term * phi)
		byIndex += real(term * phiByIndex)
		magnitude := cmplx.Abs(term)
		size += magnitude
		if !(magnitude > 1e-20) { // it only falls from here
			break
		}
	}
	if !(sum > 1e-5*size) {
		return m, false
	}
	logFactorial, _ := math.Lgamma(k + 1)
	m.Log = logFactorial + k*math.Log(g.decay/radius) + b*real(peak) + math.Log(2*sum/float64(nodes))
	m.ByTilt = b * meanSpread / sum
	m.By.Index = b * byIndex / sum
	m.By.Add(m.ByTilt, &g.LogSlopeBy)
	m.By.Add((k-m.ByTilt)/g.decay, &g.decayBy)
	return m, true
}

// saddle solves B·ζ·φ′(ζ) = k by bisection on the logit, and keeps 5/k away from the branch point at 1.
func saddle(b, alpha, k float64) (radius float64) {
	lo, hi := -60.0, math.Log(k/5)
	for range 20 {
		middle := (lo + hi) / 2
		radius = 1 / (1 + math.Exp(-middle))
		if b*radius*math.Pow(1-radius, alpha-1) < k {
			lo = middle
		} else {
			hi = middle
		}
	}
	return radius
}

// spread gives φ and its derivative by α, at ζ = radius·e^(i·angle).
func spread(radius, angle, alpha float64) (phi, byIndex complex128) {
	sinHalf, cosHalf := math.Sincos(angle / 2)
	versine := 2 * sinHalf * sinHalf
	logSize := math.Log((1-radius)*(1-radius)+2*radius*versine) / 2
	if radius < 0.5 {
		logSize = math.Log1p(radius*(radius-2+2*versine)) / 2
	}
	log := complex(logSize, math.Atan2(-2*radius*sinHalf*cosHalf, 1-radius+radius*versine)) // of 1 − ζ
	// exp(x + iy) − 1, without cancelling
	growth := math.Expm1(alpha * real(log))
	sinHalf, cosHalf = math.Sincos(alpha * imag(log) / 2)
	powerLess1 := complex(growth-2*sinHalf*sinHalf*(1+growth), 2*sinHalf*cosHalf*(1+growth))
	perIndex := complex(-1/alpha, 0)
	phi = perIndex * powerLess1
	return phi, perIndex * ((1+powerLess1)*log + phi)
}
