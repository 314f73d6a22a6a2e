package relative

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// Song's z takes B(t) as normal, but a few deaths where little hazard is at risk make most of it. So its p comes from a
// likelihood ratio, which allows for that skew. Among the hazards h₀·exp(θ/S(t)), where S sums h₀ over those at risk,
// the score at θ = 0 is just B − L, for the length L of the ages at risk. The log-likelihood over that of θ = 0 is
//
//	θ·(B − L) − ∫ S·(e^(θ/S) − 1 − θ/S) dt.

// gridAges is how many ages that integral is summed over.
const gridAges = 500

// newGrid makes room for S at the middles of equal spans of age.
func newGrid(from, to float64) *riskSums {
	width := (to - from) / gridAges
	return newRiskSums(report.Grid(from+width/2, to-width/2, gridAges))
}

// likelihoodRatio gives twice the greatest of that log-likelihood, for B and L at the age t.
func (c *cumulative) likelihoodRatio(t, b, length float64) float64 {
	var hazards []float64
	for _, s := range c.grid.at[:c.grid.upTo(t)] {
		if s.rows > 0 && s.hazard > 0 {
			hazards = append(hazards, s.hazard)
		}
	}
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
