package elementary

import "math"

// powers[j] is 2^(j/256).
var powers = func() (table [256]float64) {
	for j := range table {
		table[j] = math.Exp2(float64(j) / 256)
	}
	return table
}()

// Exp is math.Exp to within 2 units in the last place, and several times quicker in WebAssembly.
func Exp(x float64) float64 {
	if !(x > -700 && x < 700) {
		return math.Exp(x)
	}
	const (
		rounder = 3 << 51 // adding it leaves a whole number in the low bits
		stepHi  = 0x1.62e42fee00000p-9
		stepLo  = math.Ln2/256 - stepHi
	)
	shifted := x*(256/math.Ln2) + rounder
	bits, k := math.Float64bits(shifted), shifted-rounder
	r := x - k*stepHi - k*stepLo // x = k·ln2/256 + r
	scale := math.Float64frombits(math.Float64bits(powers[uint8(bits)]) + bits>>8<<52)
	return scale + scale*(r+r*r*(1./2+r*(1./6+r*(1./24))))
}

// logs[j] describes the point c = 1 + j/128.
var logs = func() (table [129]struct{ inverse, log float64 }) {
	for j := range table {
		c := 1 + float64(j)/128
		table[j].inverse, table[j].log = 1/c, math.Log(c)
	}
	return table
}()

// Log is math.Log to within a few units in the last place, and quicker in WebAssembly.
func Log(x float64) float64 {
	if !(x >= 1 && x < 1e300) && !(x > 1e-300 && x < 0.5) { // just below 1 the table would cancel
		return math.Log(x)
	}
	const fraction = 1<<52 - 1
	bits := math.Float64bits(x)
	j := (bits&fraction + 1<<44) >> 45
	m := math.Float64frombits(bits&fraction | 1023<<52)
	r := (m - (1 + float64(int64(j))/128)) * logs[j].inverse // x = 2^e·c·(1 + r)
	series := r - r*r*(1./2-r*(1./3-r*(1./4-r*(1./5-r*(1./6-r*(1./7))))))
	return float64(int64(bits>>52)-1023)*math.Ln2 + logs[j].log + series
}
