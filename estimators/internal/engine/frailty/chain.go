package frailty

import "math"

// Link is one level of nested frailties, whose exponent is Weight·Ψ.
type Link struct {
	Law
	Weight float64
}

// Chain is the whole frailty of nested levels, from the bottom up. Its exponent Φ composes theirs.
type Chain []Link

// exponent gives Φ(s) and log Φ′(s).
func (c Chain) exponent(s float64) (value, logSlope float64) {
	var e Exponent
	for _, link := range c {
		link.Exponent(s, &e)
		s = link.Weight * e.Value
		logSlope += e.LogSlope + math.Log(link.Weight)
	}
	return s, logSlope
}

// Zero gives the chance that the frailty is 0, which is exp(−Φ(∞)).
func (c Chain) Zero() float64 {
	for i, link := range c {
		if ceiling := link.Ceiling(); !math.IsInf(ceiling, 1) {
			value, _ := c[i+1:].exponent(link.Weight * ceiling)
			return math.Exp(-value)
		}
	}
	return 0
}

// KendallTau gives the excess of concordant over discordant pairs for two people who share the
// frailty: E[((Z − Z′)/(Z + Z′))²]. Two clusters that are both not susceptible count as neither.
func (c Chain) KendallTau() float64 {
	switch l := c[0]; {
	case len(c) > 1 && l.absent():
		return c[1:].KendallTau()
	case len(c) > 1:
	case l.Family == Stable:
		return 1 - l.Index
	case l.Family == Lognormal:
		return lognormalTau(l.Variance)
	case l.Index == 0 || l.Variance == 0:
		return l.Variance / (l.Variance + 2*l.Weight)
	}
	// τ = 1 − P(Z = 0)² − 4∫ s·L′(s)² ds, by the trapezoid rule in u, where log s = 10·sinh u.
	const step, steps = 0.02, 245
	integral := 0.0
	for k := -steps; k <= steps; k++ {
		u := float64(k) * step
		logS := 10 * math.Sinh(u)
		value, logSlope := c.exponent(math.Exp(logS))
		if term := math.Exp(2 * (logS + logSlope - value)); term > 0 { // it is NaN where a level's exponent overflows
			integral += 10 * math.Cosh(u) * term
		}
	}
	zero := c.Zero()
	return 1 - zero*zero - 4*step*integral
}

// KendallTau is [Chain.KendallTau] for one level.
func (l *Law) KendallTau() float64 { return Chain{{*l, 1}}.KendallTau() }

// absent says that the frailty is always 1.
func (l *Law) absent() bool {
	if l.Family == Stable {
		return l.Index == 1
	}
	return l.Variance == 0
}
