package relative

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// passage is the chance that |X(u)| passes z·sd(X(1)) for some u up to 1, where X is a Brownian motion plus a random
// slope that multiplies the variance at 1 by widening. A change of time makes each side Bachelier and Lévy's chance of
// crossing a line. The sum of the two is right to three places for a chance below 0.4, and too high above that.
func passage(z, widening float64) float64 {
	slopeVariance := max(0, widening-1)
	y := z * (1 + 2*slopeVariance)
	// The second term is exp(2z²·v·(1 + v))·2Φ(−y), which is exp((y² − z²)/2)·2Φ(−y).
	back := math.Exp(-z*z/2) * math.Sqrt(2/math.Pi) / y // its limit for a large y
	if y < 30 {
		back = math.Exp((y*y-z*z)/2) * inference.TwoSided(y)
	}
	return min(1, inference.TwoSided(z)+back)
}

// kolmogorov is the chance that the size of a Brownian bridge passes x.
func kolmogorov(x float64) (p float64) {
	if x < 0.2 {
		return 1
	}
	for k, sign := 1.0, 2.0; k <= 30; k, sign = k+1, -sign {
		p += sign * math.Exp(-2*k*k*x*x)
	}
	return min(1, p)
}

// testsAcrossAges follow O(t) − E(t) = ∫ S d(B − t), the deaths up to each age less those expected.
// Unlike B − t it weighs each age by its information, so that it is close to a Brownian motion in E.
func (a *analysis) testsAcrossAges(c *cumulative) []result.Test {
	smr := a.observed / a.expected
	fromReference, fromConstant := math.Abs(a.observed-a.expected), 0.0
	observed := 0.0
	for i, deaths := range c.counts {
		halfway := observed + deaths/2 // so that rounded ages do not count as a gap
		fromReference = max(fromReference, math.Abs(halfway-c.expected[i]))
		fromConstant = max(fromConstant, math.Abs(halfway-smr*c.expected[i]))
		observed += deaths
	}
	var s, bridge spread
	if c.early != nil {
		s, bridge = a.residualSpreads(c)
	}
	z := fromReference / math.Sqrt(a.expected*s.byWeights()*s.byFamilies())
	x := fromConstant / math.Sqrt(a.observed*bridge.byWeights()*bridge.byFamilies())
	return []result.Test{
		{
			Name: "reference-at-every-age", Label: "Mortality is that of the reference at every age (the largest gap in deaths)",
			Statistic: result.Of(z), P: result.Of(passage(a.asNormal(z), s.byFamilies())),
		},
		{
			Name: "constant-relative-mortality", Label: "Relative mortality is the same at every age (Kolmogorov)",
			Statistic: result.Of(x), P: result.Of(kolmogorov(a.asNormal(2*x) / 2)),
		},
	}
}

// residualSpreads are those of the deaths less what the SMR expects: at the end, and
// at the middle age less its share of the end, where a bridge is widest.
func (a *analysis) residualSpreads(c *cumulative) (end, bridge spread) {
	smr, middle := a.observed/a.expected, c.middle()
	share := c.expected[c.deaths.upTo(middle)-1] / a.expected
	residual := func(dead bool, expected float64) float64 {
		if dead {
			return 1 - smr*expected
		}
		return -smr * expected
	}
	whole := func(i int) float64 { return residual(a.Event[i], a.during[i]) }
	return a.spreadOf(whole), a.spreadOf(func(i int) float64 {
		return residual(a.Event[i] && a.exit(i)-instant <= middle, c.early[i]) - share*whole(i)
	})
}
