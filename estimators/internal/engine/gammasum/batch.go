package gammasum

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// Batch is pairs of one law and one margin that have the same number of events, each seen or censored.
type Batch struct {
	// people has the two twins of a pair side by side. One with an event comes first.
	people margin.Batch
	events int
}

// Batched gives the number of events of a pair that a [Batch] can hold, or −1.
func Batched(fates []Fate) (events int) {
	if len(fates) != 2 {
		return -1
	}
	for i := range fates {
		switch f := &fates[i]; {
		case f.To.Path != nil || f.Kind == Between || f.Kind == Outside:
			return -1
		case f.Kind == At:
			events++
		}
	}
	return events
}

// Add takes one more pair, of at most half of [margin.BatchSize].
func (b *Batch) Add(fates []Fate) {
	first, second := &fates[0], &fates[1]
	if second.Kind == At {
		first, second = second, first
	}
	b.events = Batched(fates)
	b.people.Add(first.To.Time, first.Kind == At, first.Covariates)
	b.people.Add(second.To.Time, second.Kind == At, second.Covariates)
}

// leastBatchedVariance is that below which log(1 + σ²H)/σ² and its derivative need their series.
const leastBatchedVariance = 0.02

// LogProbability gives the sum of [Law.LogProbability] over the pairs, and adds scale times its gradient to score.
// If ok is false it has added nothing, and the pairs must be taken one by one.
//
// The pairs share their shapes, so that the logarithms in Yashin's equations 4 and 5 are needed only as sums. Those
// are logarithms of products, which leaves a pair with no function to call.
func (b *Batch) LogProbability(
	x []float64, m *margin.Margin, correlation *Linear, sweep *margin.Sweep, scale float64, score []float64,
) (value float64, ok bool) {
	variance, rho := x[m.Variance], correlation.At(x)
	if !(variance >= leastBatchedVariance) {
		return 0, false
	}
	value = sweep.Evaluate(m, x, &b.people)
	s := b.sum(sweep, variance, rho)
	logSurvival := -(rho*s.logCommon + (1-rho)*s.logOwn) / variance
	value += logSurvival + s.logMoment
	if check := value + s.byVariance + s.byRho; math.IsNaN(check) || math.IsInf(check, 0) {
		return 0, false
	}
	sweep.AddScore(m, x, &b.people, scale, score)
	score[m.Variance] += scale * (s.byVariance - logSurvival/variance)
	correlation.addScore(scale*(s.byRho+(s.logOwn-s.logCommon)/variance), score)
	return value, true
}

// sums are those over a batch of log(1 + u₁ + u₂), of log(1 + u₁) + log(1 + u₂), and of the log of the moment, where u = σ²H.
// The derivatives are those at fixed shapes in the survival function.
type sums struct{ logCommon, logOwn, logMoment, byVariance, byRho float64 }

// sum also sets the sweep's derivatives by H.
func (b *Batch) sum(sweep *margin.Sweep, variance, rho float64) (s sums) {
	const (
		// The products become logarithms once the largest is large. Past huge, a pair's own terms may have underflowed.
		large, huge = 1e60, 1e100
		wrap        = margin.BatchSize - 1 // spares the checks of the bounds
	)
	rest, inverse, events, count := 1-rho, 1/variance, b.events, b.people.Len()
	var byVariance, byRho float64
	for i := 0; i < count; {
		common, own, moments := 1.0, 1.0, 1.0
		for ; i < count && own < large; i += 2 {
			h1, h2 := sweep.Cumulative[i&wrap], sweep.Cumulative[(i+1)&wrap]
			a1, a2 := 1+variance*h1, 1+variance*h2
			a0 := a1 + variance*h2
			common *= a0
			own *= a1 * a2
			q0, q1, q2 := 1/a0, 1/a1, 1/a2
			// The common part and each own part have the shapes ρ/σ² and (1 − ρ)/σ², which their events raise.
			mean0, mean1, mean2 := rho*q0, rest*q1, rest*q2
			by0, by1, by2 := mean0*inverse, mean1*inverse, mean2*inverse
			switch events {
			case 1:
				moment := mean0 + mean1
				moments *= moment
				share := 1 / moment
				by0 += share * mean0 * q0
				by1 += share * mean1 * q1
				byRho += share * (q0 - q1)
			case 2:
				first, second, both := mean0+mean1, mean0+mean2, mean0*q0
				moment := first*second + variance*both
				moments *= moment
				share := 1 / moment
				by0 += share * both * (first + second + 2*variance*q0)
				by1 += share * second * mean1 * q1
				by2 += share * first * mean2 * q2
				byVariance += share * both
				byRho += share * (second*(q0-q1) + first*(q0-q2) + variance*q0*q0)
			}
			byVariance -= (by0+by1)*h1 + (by0+by2)*h2
			sweep.ByCumulative[i&wrap], sweep.ByCumulative[(i+1)&wrap] = -variance*(by0+by1), -variance*(by0+by2)
		}
		if !(own < huge && moments > 1/huge/huge) {
			return sums{logOwn: math.NaN()}
		}
		s.logCommon += elementary.Log(common)
		s.logOwn += elementary.Log(own)
		s.logMoment += elementary.Log(moments)
	}
	s.byVariance, s.byRho = byVariance, byRho
	return s
}
