package frailty

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// MostEvents is the limit on the events in one cluster. For compound Poisson, the work grows with their square.
const MostEvents = 10000

// Shared computes the likelihood of clusters that share one frailty. It keeps
// scratch space, so each goroutine needs its own.
type Shared struct {
	Law
	triangle triangle
	arena    arena
	integral integral
}

// NewShared makes the evaluator of a law.
func NewShared(l Law) *Shared { return &Shared{Law: l, triangle: triangle{alpha: l.Index}} }

// Moment is the likelihood of a cluster, but for its members' own hazards.
type Moment struct {
	// Log is log E[Z^k·exp(−sZ)]. −By.S is the posterior mean of Z.
	Log    float64
	By     Partials
	ByTilt float64
}

// Moment gives the moment for k events and a cumulative hazard s, where exp(tilt) multiplies Ψ.
func (f *Shared) Moment(k int, s, tilt float64) (m Moment) {
	if f.Family == Lognormal {
		m.Log, m.By = lognormalMoment(f.Variance, float64(k), s)
		return m
	}
	g := &f.integral
	f.Exponent(s, &g.Exponent)
	g.weight = 1
	if tilt != 0 {
		g.weight = elementary.Exp(tilt)
	}
	switch {
	case k == 1 || (k > 1 && f.Family == Gamma):
		// For gamma the series is Π (weight + i·v)·Ψ′, over i < k.
		m.Log, m.ByTilt = float64(k)*g.LogSlope+tilt, 1
		m.By.Add(float64(k), &g.LogSlopeBy)
		product := 1.0
		for i := 1.0; i < float64(k); i++ {
			factor := g.weight + i*f.Variance
			m.By.Variance += i / factor
			m.ByTilt += g.weight / factor
			product *= factor
			if product > 1e200 || product < 1e-200 {
				m.Log, product = m.Log+math.Log(product), 1
			}
		}
		if k > 1 {
			m.Log += elementary.Log(product)
		}
	case k > 1:
		var ok bool
		m, ok = f.byContour(k, tilt)
		if !ok {
			m = f.byTriangle(k, tilt)
		}
	}
	m.Log -= g.weight * g.Value
	m.ByTilt -= g.weight * g.Value
	m.By.Add(-g.weight, &g.ValueBy)
	return m
}

// byTriangle gives the moment without its factor exp(−wΨ), for the exponent that is set.
func (f *Shared) byTriangle(k int, tilt float64) (m Moment) {
	g := &f.integral
	f.arena.reset()
	g.in = f.arena.monomial(k)
	f.arena.integrate(g, &f.triangle, tilt)
	log, pull := f.arena.close(g.out)
	m.Log = log
	_, m.By, m.ByTilt = f.arena.pullBack(g, &f.triangle, pull)
	return m
}

// Parent is what one parent brings to a family.
type Parent struct {
	Events int
	// Exposure is the parent's own cumulative hazard, and half of the children's.
	Exposure float64
	// Pull is set to the log-likelihood's derivative by Exposure.
	Pull float64
}

// Parents gives the moment of two parents with independent frailties, whose
// children have the mean of the two. Each child's event is one parent's or the other's, at even odds.
func (f *Shared) Parents(parents *[2]Parent, childEvents int, tilt float64) Moment {
	var sum Moment
	var pulls [2]float64
	top, total, logWays := math.Inf(-1), 0.0, -float64(childEvents)*math.Ln2
	for i := 0; i <= childEvents; i++ {
		a := f.Moment(parents[0].Events+i, parents[0].Exposure, tilt)
		b := f.Moment(parents[1].Events+childEvents-i, parents[1].Exposure, tilt)
		log := logWays + a.Log + b.Log
		logWays += math.Log(float64(childEvents-i) / float64(i+1))
		kept, weight := 1.0, math.Exp(log-top)
		if log > top {
			kept, weight, top = math.Exp(top-log), 1, log
		}
		total = kept*total + weight
		pulls = [2]float64{kept*pulls[0] + weight*a.By.S, kept*pulls[1] + weight*b.By.S}
		sum.By.Variance = kept*sum.By.Variance + weight*(a.By.Variance+b.By.Variance)
		sum.By.Index = kept*sum.By.Index + weight*(a.By.Index+b.By.Index)
		sum.ByTilt = kept*sum.ByTilt + weight*(a.ByTilt+b.ByTilt)
	}
	parents[0].Pull, parents[1].Pull = pulls[0]/total, pulls[1]/total
	return Moment{
		Log: top + math.Log(total), By: Partials{Variance: sum.By.Variance / total, Index: sum.By.Index / total},
		ByTilt: sum.ByTilt / total,
	}
}
