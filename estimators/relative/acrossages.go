package relative

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// firstPassage is the chance that |X(u)| passes z·sd(X(1)) for some u up to 1, where X is a Brownian motion plus a random
// slope that multiplies the variance at 1 by widening. A change of time makes each side Bachelier and Lévy's chance of
// crossing a line. The sum of the two is right to three places for a chance below 0.4, and too high above that.
func firstPassage(z, widening float64) float64 {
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

// testAcrossAges follows O(t) − E(t) = ∫ S d(B − t), the deaths up to each age less those expected.
// Unlike B − t it weighs each age by its information, so that it is close to a Brownian motion in E.
func (c *cumulative) testAcrossAges(r *report.Findings) {
	fromReference, fromConstant := math.Abs(c.observed-c.expected), 0.0
	observed := 0.0
	for i, deaths := range c.counts {
		halfway := observed + deaths/2 // so that rounded ages do not count as a departure
		fromReference = max(fromReference, math.Abs(halfway-c.deaths.at[i].expected))
		fromConstant = max(fromConstant, math.Abs(halfway-c.smr()*c.deaths.at[i].expected))
		observed += deaths
	}
	z := fromReference / math.Sqrt(c.expected*c.end.designEffect(0))
	r.AddTest(c.basis, result.Test{
		Name: "reference-at-every-age", Label: "Mortality is that of the reference at every age (the largest gap in deaths)",
		Statistic: result.Of(z), P: result.Of(firstPassage(c.asNormal(z), c.end.byFamilies(0))),
	})
	x := fromConstant / math.Sqrt(c.observed*c.bridge.designEffect(0))
	r.AddTest(c.basis, result.Test{
		Name: "constant-relative-mortality", Label: "Relative mortality is the same at every age (Kolmogorov)",
		Statistic: result.Of(x), P: result.Of(kolmogorov(c.asNormal(2*x) / 2)),
	})
}

// middle gives the place of the age by which half the deaths have come.
func (c *cumulative) middle() (i int) {
	half := c.observed / 2 * (1 - 1e-12) // so that the rounding of weighted sums breaks no tie
	for deaths := c.counts[0]; deaths < half; deaths += c.counts[i] {
		i++
	}
	return i
}

// residuals gives a row's deaths less what the SMR expects: at the end, and at
// the middle age less its share of the end, where a bridge is widest.
func (c *cumulative) residuals(row int, spans []lifetable.Segment, middle int) (end, bridge float64) {
	age, share := c.deaths.ages[middle], c.deaths.at[middle].expected/c.expected
	end, early := -c.smr()*c.during[row], -c.smr()*cumulativeHazard(spans, age)
	if c.Event[row] {
		end++
		if c.deathAge(row) <= age {
			early++
		}
	}
	return end, early - share*end
}
