package relative

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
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
