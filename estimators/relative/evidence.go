package relative

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Song's z takes B(t) as normal, but a few deaths where little hazard is at risk make most of it. So its p comes from a
// likelihood ratio, which allows for that skew. Among the hazards h₀·exp(θ/S(t)), where S sums h₀ over those at risk,
// the score at θ = 0 is just B − L, for the length L of the ages at risk. The log-likelihood over that of θ = 0 is
//
//	θ·(B − L) − ∫ S·(e^(θ/S) − 1 − θ/S) dt.

// gridAges is how many ages that integral is summed over.
const gridAges = 500

// riskGrid holds S at the middles of equal spans of age.
type riskGrid struct {
	*ages
	width float64
	// changes holds the steps of S, and of the count of rows at risk, just before each age.
	changes []float64
	rows    []int32
}

func newRiskGrid(from, to float64) *riskGrid {
	width := (to - from) / gridAges
	middles := newAges(report.Grid(from+width/2, to-width/2, gridAges))
	return &riskGrid{middles, width, make([]float64, gridAges+1), make([]int32, gridAges+1)}
}

func (g *riskGrid) add(spans []lifetable.Segment, weight float64) {
	g.cover(spans, func(from, to int, rate float64) {
		if rate > 0 {
			g.changes[from] += weight * rate
			g.changes[to] -= weight * rate
			g.rows[from]++
			g.rows[to]--
		}
	})
}

// hazards lists S at the ages up to t where it is not 0.
func (g *riskGrid) hazards(t float64) (list []float64) {
	s, rows := 0.0, int32(0)
	for k := range g.upTo(t) {
		s += g.changes[k]
		rows += g.rows[k]
		if rows > 0 && s > 0 {
			list = append(list, s)
		}
	}
	return list
}

// ratio gives twice the greatest of that log-likelihood, for B and L at the age t.
func (g *riskGrid) ratio(t, b, length float64) float64 {
	hazards := g.hazards(t)
	if len(hazards) == 0 || !(length > 0) {
		return math.NaN()
	}
	width := length / float64(len(hazards))
	// at gives the log-likelihood, and its slope by θ, which falls.
	at := func(theta float64) (value, slope float64) {
		value, slope = theta*(b-length), b-length
		for _, s := range hazards {
			rise := math.Expm1(theta / s)
			value -= width * (s*rise - theta)
			slope -= width * rise
		}
		return value, slope
	}
	var information, all float64
	for _, s := range hazards {
		information += width / s
		all += width * s
	}
	if b == 0 { // θ is −∞
		return 2 * all
	}
	// The top lies between near and far.
	near, far := 0.0, (b-length)/information
	short := func(theta float64) bool {
		_, slope := at(theta)
		return slope*theta > 0
	}
	for short(far) {
		near, far = far, 2*far
	}
	for range 30 {
		if middle := (near + far) / 2; short(middle) {
			near = middle
		} else {
			far = middle
		}
	}
	value, _ := at(near)
	return 2 * max(0, value)
}

// spread sums the squares of residuals in three ways, whose ratios say how far weights and families widen a Poisson variance.
type spread struct {
	// population is Σ w·r² over the people, people is Σ (w·r)², and families is Σ (Σ w·r)² over the families.
	population, people, families float64
}

// byWeights and byFamilies are those two ratios, and 1 where there are no residuals to tell.
func (s spread) byWeights() float64  { return ratioOrOne(s.people, s.population) }
func (s spread) byFamilies() float64 { return ratioOrOne(s.families, s.people) }

func ratioOrOne(a, b float64) float64 {
	if a > 1e-12*b && b > 0 {
		return a / b
	}
	return 1
}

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

func (a *analysis) spreadOf(residualOf func(row int) float64) (s spread) {
	var person, weighted, family float64
	for i := range a.Len() {
		if w := a.weight(i); w > 0 {
			residual := residualOf(i)
			person += math.Sqrt(w) * residual
			weighted += w * residual
			family += w * residual
		}
		if i+1 == a.Len() || a.First(i+1) {
			s.population += person * person
			s.people += weighted * weighted
			person, weighted = 0, 0
		}
		if a.families != nil && endsGroup(a.families, i) {
			s.families += family * family
			family = 0
		}
	}
	s.families *= a.familyFactor()
	return s
}

// familyFactor is M/(M − 1) for M families, and 0 where there are not two to compare.
func (r *reference) familyFactor() float64 {
	if r.families == nil || r.families.Len() < 2 {
		return 0
	}
	m := float64(r.families.Len())
	return m / (m - 1)
}

// asNormal gives the normal deviate as rare as a Student's one, since the variance comes from only so many families.
// It is Wallace's approximation (Annals of Mathematical Statistics 1959).
func (r *reference) asNormal(t float64) float64 {
	if r.familyFactor() == 0 {
		return t
	}
	df := float64(r.families.Len() - 1)
	return (8*df + 1) / (8*df + 3) * math.Sqrt(df*math.Log1p(t*t/df))
}
