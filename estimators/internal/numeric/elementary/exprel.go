// Package elementary has elementary functions that stay accurate near 0, and quick in WebAssembly.
package elementary

import "math"

// Exprel gives (e^z − 1)/z and its derivative.
func Exprel(z float64) (value, slope float64) {
	if math.Abs(z) < 0.1 {
		// The Taylor series: Σ (k+1)·z^k/(k+2)! and Σ z^k/(k+1)!.
		slope = 1./2 + z*(1./3+z*(1./8+z*(1./30+z*(1./144+z*(1./840+z*(1./5760+z*(1./45360+z*(1./403200+z/3991680))))))))
		value = 1 + z*(1./2+z*(1./6+z*(1./24+z*(1./120+z*(1./720+z*(1./5040+z*(1./40320+z*(1./362880+z/3628800))))))))
		return value, slope
	}
	power, inverse := Exp(z), 1/z
	value = (power - 1) * inverse
	return value, (power - value) * inverse
}

// Logrel gives log(1 + y)/y and its derivative.
func Logrel(y float64) (value, slope float64) {
	if math.Abs(y) < 0.02 {
		value = 1 - y*(1./2-y*(1./3-y*(1./4-y*(1./5-y*(1./6-y*(1./7-y*(1./8-y*(1./9-y/10))))))))
		slope = -1./2 + y*(2./3-y*(3./4-y*(4./5-y*(5./6-y*(6./7-y*(7./8-y*(8./9-y*9./10)))))))
		return value, slope
	}
	// Dividing by the rounded sum less 1 cancels its rounding error.
	sum := 1 + y
	inverse := 1 / (sum - 1)
	value = Log(sum) * inverse
	return value, (1/sum - value) * inverse
}
