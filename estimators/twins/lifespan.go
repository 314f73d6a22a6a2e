package twins

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// lifespanCorrelation is Yashin's equation 9, an approximation.
func lifespanCorrelation(correlation, variance float64) float64 {
	return correlation * variance / (1 + variance)
}

// state is a twin's state at one time, in the population.
type state struct {
	// frail and rate are the cumulative hazard and the hazard that act through the frailty.
	frail, rate float64
	// extra is the hazard d, and outside its integral.
	extra, outside float64
}

func (m state) survival() float64 { return elementary.Exp(-m.frail - m.outside) }

// life gives the state of a twin at each time after the onset of the hazard. One goroutine uses it.
type life func(t float64) state

// lifeOf is that of someone with those covariates.
func lifeOf(m *margin.Margin, x, covariates []float64) life {
	var p margin.Point
	return func(t float64) state {
		m.Evaluate(x, covariates, margin.At(m.Onset+t), true, &p)
		u := x[m.Variance] * p.Cumulative
		logrel, _ := elementary.Logrel(u)
		return state{frail: p.Cumulative * logrel, rate: p.Rate / (1 + u), extra: p.Extra, outside: p.Extra * p.AtRisk}
	}
}

// unitLife has a hazard of 1. It serves for a figure of the ranks, which no margin changes.
func unitLife(t float64) state { return state{frail: t, rate: 1} }

// timeOf gives the time at which an increasing function reaches a value, or NaN if it never does.
func timeOf(f func(t float64) float64, value float64) float64 {
	low, high := -40.0, 40.0 // in log t
	if f(math.Exp(high)) < value {
		return math.NaN()
	}
	for range 52 {
		if middle := (low + high) / 2; f(math.Exp(middle)) < value {
			low = middle
		} else { // also where it overflows
			high = middle
		}
	}
	return math.Exp(high)
}

// node is one of a quadrature rule.
type node struct{ at, weight float64 }

// rule is the trapezoid rule in s over the positive times t = median·exp(spread·sinh s), which suits light and heavy tails.
type rule struct{ median, spread, interquartile float64 }

// ruleFor fits a rule to a life's quartiles. It is NaN if they do not exist.
func ruleFor(l life) rule {
	quantile := func(p float64) float64 {
		return timeOf(func(t float64) float64 { return 1 - l(t).survival() }, p)
	}
	lower, upper := quantile(0.25), quantile(0.75)
	return rule{quantile(0.5), math.Log(upper/lower) / 2, upper - lower}
}

// nodes gives those from e^from to e^to times the median.
func (r rule) nodes(step, from, to float64) (list []node) {
	if !(r.spread > 1e-6) {
		return nil
	}
	for s := step * math.Ceil(math.Asinh(from/r.spread)/step); r.spread*math.Sinh(s) < to; s += step {
		t := r.median * math.Exp(r.spread*math.Sinh(s))
		list = append(list, node{t, t * r.spread * math.Cosh(s) * step})
	}
	return list
}

// pairAt is Yashin's equation 7 at two times, the earlier first, written so that no power overflows. It gives the
// cumulative hazard of the common part at a correlation of 1, and the mean of that part over the mean of each twin's own.
func pairAt(variance float64, early, late state) (common, forEarly, forLate float64) {
	decay := elementary.Exp(-variance * (late.frail - early.frail))
	exprel, _ := elementary.Exprel(-variance * early.frail)
	excess := decay * early.frail * exprel
	logrel, _ := elementary.Logrel(variance * excess)
	forLate = 1 / (1 + variance*excess)
	return late.frail + excess*logrel, decay * forLate, forLate
}

// concordant holds the nodes for Kendall's τ: the earlier of two times, and the lag to the later.
type concordant struct{ early, lags []node }

// unitRule is [ruleFor] of [unitLife].
var unitRule = rule{math.Ln2, math.Log(math.Log(4)/math.Log(4./3)) / 2, math.Log(3)}

func newConcordant(r rule) concordant {
	const step, from, to = 0.25, -14, 12
	lags := unitRule
	lags.median *= r.interquartile / lags.interquartile
	return concordant{r.nodes(step, from, to), lags.nodes(step, from, to)}
}

// tau is Kendall's: 1 − 4∬ ∂₁S·∂₂S. The same rule gives the integral for unrelated twins, ¼, so that its error cancels.
func (c concordant) tau(l life, variance, rho float64) float64 {
	const negligible = 1e-6 // a survival whose square no longer counts
	if c.early == nil {
		return math.NaN()
	}
	total := 0.0
	for _, t := range c.early {
		early := l(t.at)
		alone := early.survival()
		for _, lag := range c.lags {
			late := l(t.at + lag.at)
			other := late.survival()
			if !(other > negligible) {
				break
			}
			common, forEarly, forLate := pairAt(variance, early, late)
			ratio := elementary.Exp(rho * (early.frail + late.frail - common)) // of the joint survival to that of strangers
			hazards := (early.rate*(1-rho+rho*forEarly) + early.extra) * (late.rate*(1-rho+rho*forLate) + late.extra)
			apart := (early.rate + early.extra) * (late.rate + late.extra)
			total += t.weight * lag.weight * alone * alone * other * other * (apart - ratio*ratio*hazards)
		}
	}
	return 8 * total
}

// spans holds the nodes for the moments of life spans.
type spans []node

func newSpans(r rule) spans { return r.nodes(0.125, -25, 100) }

// weighted is a state, with its node's weight times the survival.
type weighted struct {
	state
	mass float64
}

// variance is 2∫ t·S − (∫ S)², or NaN if the tail is too heavy for it. It also gives the nodes that bear on a covariance.
func (nodes spans) variance(l life) (variance float64, bulk []weighted) {
	var mean, square, last float64
	for _, t := range nodes {
		m := l(t.at)
		mass := t.weight * m.survival()
		if math.IsNaN(mass) || last < 1e-13*square {
			break
		}
		last = 2 * t.at * mass
		mean, square = mean+mass, square+last
		if t.weight-mass > 1e-8*mean {
			bulk = append(bulk, weighted{m, mass})
		}
	}
	if !(last < 1e-6*square) {
		return math.NaN(), nil
	}
	return square - mean*mean, bulk
}

// correlation is Pearson's, by Hoeffding's covariance ∬ S(s, t) − S(s)·S(t).
func (nodes spans) correlation(l life, variance, rho float64) float64 {
	ofLifespan, bulk := nodes.variance(l)
	// What [pairAt] needs of each node, and the decay from each node to the next.
	excess, decay := make([]float64, len(bulk)), make([]float64, len(bulk))
	covariance := 0.0
	for j, late := range bulk {
		exprel, _ := elementary.Exprel(-variance * late.frail)
		excess[j], decay[j] = late.frail*exprel, elementary.Exp(-variance*(late.frail-bulk[max(0, j-1)].frail))
		row, decayed, twice := 0.0, 1.0, 1.0
		for i := j; i >= 0; i-- {
			logrel, _ := elementary.Logrel(variance * decayed * excess[i])
			row += twice * bulk[i].mass * (elementary.Exp(rho*(bulk[i].frail-decayed*excess[i]*logrel)) - 1)
			decayed, twice = decayed*decay[i], 2
		}
		covariance += late.mass * row
	}
	return min(covariance/ofLifespan, 1)
}

// approximateVariance is Yashin's equation 15: (1 + σ²)/μ₀(x*)², where the underlying cumulative hazard reaches 1 at x*.
func approximateVariance(m *margin.Margin, x, covariates []float64) float64 {
	var p margin.Point
	at := func(t float64) float64 {
		m.Evaluate(x, covariates, margin.At(m.Onset+t), true, &p)
		return p.Cumulative
	}
	t := timeOf(at, 1)
	if math.IsNaN(t) {
		return t
	}
	at(t)
	return (1 + x[m.Variance]) / (p.Rate * p.Rate)
}
