package frailty

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/widefloat"
)

// An event between two visits, with the cumulative hazard Δ between them, has the chance 1 − exp(−ΔZ). Multiplied
// out, m of them give 2^m moments of alternating sign, which cancel where the ΔZ are small. So only a large Δ
// is taken as a difference. The small ones are taken as exp(−ΔZ)·Σ (ΔZ)ⁿ/n! over n ≥ 1, whose terms are positive.

// MostBetweenVisits is the limit on such events in one cluster. The work may double with each.
const MostBetweenVisits = 10

// mostLoss is about the factor by which all the differences together may enlarge a rounding error.
const mostLoss = 1e4

// Between is a [Moment] with events between visits.
type Between struct {
	Log float64
	// By.S is minus the posterior mean of Z.
	By      Partials
	ByDelta [MostBetweenVisits]float64
}

// Between gives log E[Z^k·exp(−sZ)·Π (1 − exp(−ΔZ))], over Δ that are in ascending order.
func (f *Shared) Between(k int, s float64, deltas []float64) Between {
	if len(deltas) == 0 {
		m := f.Moment(k, s, 0)
		return Between{Log: m.Log, By: m.By}
	}
	if f.Family == Lognormal {
		return lognormalBetween(f.Variance, float64(k), s, deltas)
	}
	// A difference enlarges an error by about 2/(ΔZ).
	return f.split(k, s, deltas, 2*math.Pow(mostLoss, -1/float64(len(deltas))))
}

// Posterior gives the mean and standard deviation of Z, given those events. The mean is M(k + 1)/M(k), for the moments M.
func (f *Shared) Posterior(k int, s float64, deltas []float64) (mean, sd float64) {
	if f.Family == Stable && s == 0 && f.Index < 1 {
		return math.Inf(1), math.Inf(1)
	}
	mean = -f.Between(k, s, deltas).By.S
	return mean, math.Sqrt(max(0, mean*(-f.Between(k+1, s, deltas).By.S-mean)))
}

// split takes the largest Δ as a difference, unless its ΔZ is below small and its series converges fast.
func (f *Shared) split(k int, s float64, deltas []float64, small float64) Between {
	last := len(deltas) - 1
	if last < 0 {
		return f.susceptible(k, s)
	}
	largest := deltas[last]
	// The posterior mean of Z is at most this, and each further power of Z adds at most growth to that bound.
	mean := -f.Moment(k+len(deltas), s, 0).By.S
	slope, growth := f.integral.ValueBy.S, f.integral.decay*(1-min(f.Index, 0))
	if f.Family == Stable {
		growth = 1 / s
	}
	if f.Family == Stable && f.Index == 1 { // Z is 1, and only the derivative by the index feels the tail
		mean, slope, growth = 1, 1, min(growth, 0.25/largest)
	}
	if largest*mean < small && largest*growth <= 0.5 {
		return f.expand(k, s, deltas, slope+growth*float64(k+len(deltas)), growth)
	}
	well, later := f.split(k, s, deltas[:last], small), f.split(k, s+largest, deltas[:last], small)
	chance := -math.Expm1(later.Log - well.Log)
	odds := math.Exp(later.Log-well.Log) / chance
	out := Between{Log: well.Log + math.Log(chance)}
	out.By.Add(1/chance, &well.By)
	out.By.Add(-odds, &later.By)
	for j := range last {
		out.ByDelta[j] = well.ByDelta[j]/chance - odds*later.ByDelta[j]
	}
	out.ByDelta[last] = -odds * later.By.S
	return out
}

// susceptible gives E[Z^k·exp(−sZ); Z > 0]. The clusters with Z = 0 have no event, and would only add terms that cancel.
func (f *Shared) susceptible(k int, s float64) Between {
	out := f.Between(k, s, nil)
	if k > 0 || f.Index >= 0 || f.Variance == 0 {
		return out
	}
	// Z > 0 has the posterior chance 1 − exp(−rest), where rest = Ψ(∞) − Ψ(s) = Ψ′/(−α·decay).
	e := &f.integral.Exponent
	logRest := e.LogSlope - math.Log(-f.Index*e.decay)
	logChance, byLogRest := logRest, 1.0
	if logRest > -40 {
		rest := math.Exp(min(logRest, 6))
		logChance, byLogRest = math.Log(-math.Expm1(-rest)), rest/math.Expm1(rest)
	}
	out.Log += logChance
	out.By.Add(byLogRest, &e.LogSlopeBy)
	out.By.Add(-byLogRest/e.decay, &e.decayBy)
	out.By.Index -= byLogRest / f.Index
	return out
}

// expand takes every Δ by its series. E[Z^(n+1)]/E[Zⁿ] is at most bound + n·growth in the posterior.
func (f *Shared) expand(k int, s float64, deltas []float64, bound, growth float64) (out Between) {
	f.arena.reset()
	var factors, before [MostBetweenVisits]series
	g := &f.integral
	g.in = f.arena.monomial(k)
	total := floats.Sum(deltas)
	kept := termsNeeded(total, bound, growth)
	for j, delta := range deltas {
		factors[j], before[j] = f.arena.expm1(delta, termsNeeded(delta, bound, growth)), g.in
		g.in = f.arena.product(g.in, factors[j])
		g.in.terms = g.in.terms[:min(kept, len(g.in.terms))]
	}
	f.Exponent(s+total, &g.Exponent)
	f.arena.integrate(g, &f.triangle, 0)
	log, pull := f.arena.close(g.out)
	pull, out.By, _ = f.arena.pullBack(g, &f.triangle, pull)
	out.Log = log - g.Value
	out.By.Add(-1, &g.ValueBy)
	for j := len(deltas) - 1; j >= 0; j-- {
		whole := f.arena.take(len(before[j].terms) + len(factors[j].terms) - 1) // with the terms that were cut
		copy(whole, pull)
		byLogDelta := 0.0
		for i, byTerm := range f.arena.factorPull(whole, before[j]) {
			byLogDelta += float64(i+1) * byTerm.Times(factors[j].terms[i]).Float()
		}
		out.ByDelta[j] = byLogDelta/deltas[j] + out.By.S
		pull = f.arena.factorPull(whole, factors[j])
	}
	return out
}

// termsNeeded counts the terms of E[exp(Δ·Z)] that are not lost in rounding.
func termsNeeded(delta, bound, growth float64) int {
	const most = 200
	count := 1
	for share := 1.0; share > 1e-13 && count < most; count++ {
		share *= delta * (bound + float64(count-1)*growth) / float64(count)
	}
	return count
}

// expm1 gives the first terms of exp(Δ·Z) − 1.
func (a *arena) expm1(delta float64, count int) series {
	p := series{1, a.take(count)}
	p.terms[0] = widefloat.Of(delta)
	for n := 1; n < count; n++ {
		p.terms[n] = p.terms[n-1].Times(p.terms[0]).Scaled(1 / float64(n+1))
	}
	return p
}

// lognormalBetween integrates over b = log Z, in which the integrand is log-concave, by the trapezoid rule about its mode.
func lognormalBetween(variance, k, s float64, deltas []float64) Between {
	// at gives the log of the chance at b, but for the density of b, with its first two derivatives by b.
	at := func(b float64) (point Between, slope, curvature float64) {
		z := math.Exp(b)
		point.Log, slope, curvature = k*b-s*z, k-s*z, -s*z
		for j, delta := range deltas {
			x := delta * z
			chance := -math.Expm1(-x)
			elasticity := x * math.Exp(-x) / chance
			point.Log += math.Log(chance)
			point.ByDelta[j] = elasticity / delta
			slope += elasticity
			curvature += elasticity * (1 - x - elasticity)
		}
		point.By = Partials{S: -z, Variance: (slope*slope + curvature) / 2} // by the heat equation
		return point, slope, curvature
	}
	if variance <= 1e-14 {
		point, _, _ := at(0)
		return point
	}
	// The slope is between −s·e^b and k + m, which brackets the mode.
	lo, hi := -math.Log1p(s*variance), min((k+float64(len(deltas)))*variance, 300)
	for hi-lo > 0.01*min(1, math.Sqrt(variance)) && !math.IsInf(lo, 0) {
		middle := (lo + hi) / 2
		if _, slope, _ := at(middle); slope > middle/variance {
			lo = middle
		} else {
			hi = middle
		}
	}
	mode := (lo + hi) / 2
	top, _, curvature := at(mode)
	peak := top.Log - mode*mode/(2*variance)
	h := min(0.6/math.Sqrt(1/variance-curvature+float64(len(deltas))), 0.25)
	total, sum := 1.0, top
	for _, step := range [2]float64{h, -h} {
		for b, weight := mode+step, 1.0; weight*math.Exp(max(0, b-mode)) > 1e-16; b += step {
			point, _, _ := at(b)
			weight = math.Exp(point.Log - b*b/(2*variance) - peak)
			total += weight
			sum.By.Add(weight, &point.By)
			for j := range deltas {
				sum.ByDelta[j] += weight * point.ByDelta[j]
			}
		}
	}
	out := Between{Log: peak + math.Log(total*h/math.Sqrt(2*math.Pi*variance))}
	out.By.Add(1/total, &sum.By)
	for j := range deltas {
		out.ByDelta[j] = sum.ByDelta[j] / total
	}
	return out
}
