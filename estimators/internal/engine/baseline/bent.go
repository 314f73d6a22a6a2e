package baseline

import (
	"math"
	"slices"
)

// bend turns a baseline H into H·(1 + g), for a small natural spline g of log time.
type bend struct {
	plain Baseline
	// pieces holds g on each piece, and before and after the knots, as a cubic in the distance from a knot.
	pieces []cubic
}

type cubic struct{ knot, value, slope, bow, bowSlope float64 }

func newBend(plain Baseline, s *natural, heights []float64) *bend {
	at := func(x float64) cubic {
		return cubic{knot: x, value: s.of(s.value(x), heights), slope: s.of(s.slope(x), heights), bow: s.of(s.bow(x), heights)}
	}
	b := &bend{plain: plain, pieces: []cubic{at(s.knots[0])}}
	for k, knot := range s.knots {
		piece := at(knot)
		if k+1 < len(s.knots) {
			piece.bowSlope = (at(s.knots[k+1]).bow - piece.bow) / (s.knots[k+1] - knot)
		}
		b.pieces = append(b.pieces, piece)
	}
	return b
}

// at gives g and its first two derivatives.
func (b *bend) at(x float64) (g, slope, bow float64) {
	k := len(b.pieces) - 1
	for k > 0 && x < b.pieces[k].knot {
		k--
	}
	p := &b.pieces[k]
	d := x - p.knot
	return p.value + d*(p.slope+d*(p.bow/2+d*p.bowSlope/6)), p.slope + d*(p.bow+d*p.bowSlope/2), p.bow + d*p.bowSlope
}

func (b *bend) cumulative(theta []float64, t Time, eta float64, gradient []float64) float64 {
	h := b.plain.Cumulative(theta, t, eta, gradient)
	if t.T <= 0 {
		return h
	}
	g, _, _ := b.at(t.Log)
	factor := 1 + g
	for j := range b.plain.Len() {
		gradient[j] *= factor
	}
	return h * factor
}

// logHazard is that of h·(1 + g + g′·r), where r = H/(t·h).
func (b *bend) logHazard(theta []float64, t Time, gradient []float64) (logHazard, elasticity float64) {
	logHazard, elasticity = b.plain.LogHazard(theta, t, gradient)
	if t.T <= 0 {
		return logHazard, elasticity
	}
	var room [4]float64 // enough for most forms, with no allocation
	byTheta := slices.Grow(room[:0], b.plain.Len())[:b.plain.Len()]
	r := b.plain.Cumulative(theta, t, -logHazard-t.Log, byTheta)
	g, slope, bow := b.at(t.Log)
	factor := 1 + g + slope*r
	for j, by := range byTheta {
		gradient[j] += slope * (by - r*gradient[j]) / factor
	}
	byLogTime := 1 - r*(1+elasticity) // of r
	return logHazard + math.Log(factor), elasticity + (slope+bow*r+slope*byLogTime)/factor
}
