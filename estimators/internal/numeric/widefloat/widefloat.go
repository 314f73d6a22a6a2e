// Package widefloat has floating-point numbers with no practical limit on their
// exponent, for series whose terms reach 200! and beyond.
package widefloat

import "math"

// Number is mantissa·2^(256·block). Its zero value is 0.
type Number struct {
	mantissa float64
	block    int
}

const (
	large    = 0x1p256
	small    = 0x1p-256
	logBlock = 256 * math.Ln2
)

// Of converts a float.
func Of(x float64) Number { return Number{mantissa: x}.normal().normal().normal() }

// Exp gives e^x.
func Exp(x float64) Number {
	if !(math.Abs(x) < 1e15) {
		return Number{mantissa: math.Exp(x)}
	}
	block := math.Trunc(x / logBlock)
	return Number{math.Exp(x - block*logBlock), int(block)}
}

func (a Number) normal() Number {
	if size := math.Abs(a.mantissa); size > large {
		return Number{a.mantissa * small, a.block + 1}
	} else if size < small && size != 0 {
		return Number{a.mantissa * large, a.block - 1}
	}
	return a
}

// Times multiplies.
func (a Number) Times(b Number) Number {
	return Number{a.mantissa * b.mantissa, a.block + b.block}.normal()
}

// Scaled multiplies by a float of moderate size.
func (a Number) Scaled(x float64) Number { return Number{a.mantissa * x, a.block}.normal() }

// Plus adds.
func (a Number) Plus(b Number) Number {
	if a.block == b.block {
		return Number{a.mantissa + b.mantissa, a.block}.normal()
	}
	return a.plusApart(b)
}

func (a Number) plusApart(b Number) Number {
	if a.mantissa == 0 || (b.mantissa != 0 && b.block > a.block) {
		a, b = b, a
	}
	if shift := a.block - b.block; shift > 0 && shift < 4 {
		a.mantissa += b.mantissa * [...]float64{1, small, small * small, small * small * small}[shift]
	}
	return a.normal()
}

// Inverse gives 1/a.
func (a Number) Inverse() Number { return Number{1 / a.mantissa, -a.block} }

// Float converts back, and may overflow.
func (a Number) Float() float64 {
	if a.block == 0 {
		return a.mantissa
	}
	return math.Ldexp(a.mantissa, 256*min(max(a.block, -8), 8))
}

// Log gives the natural logarithm.
func (a Number) Log() float64 { return math.Log(a.mantissa) + float64(a.block)*logBlock }
