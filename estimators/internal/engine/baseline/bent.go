package baseline

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/spline"
)

// Bend is a small natural spline g of log time, which turns a baseline H into H·(1 + g).
// It holds g before the first knot and after each, as a cubic in the distance from that knot.
type Bend []cubic

// cubic is a polynomial by its value and three derivatives at a knot.
type cubic struct{ Knot, Value, Slope, Second, Third float64 }

func newBend(s *spline.Natural, heights []float64) Bend {
	at := func(x float64) cubic {
		return cubic{Knot: x, Value: s.Of(s.Value(x), heights), Slope: s.Of(s.Slope(x), heights), Second: s.Of(s.Curvature(x), heights)}
	}
	bend := Bend{at(s.Knots[0])}
	for k, knot := range s.Knots {
		piece := at(knot)
		if k+1 < len(s.Knots) {
			piece.Third = (at(s.Knots[k+1]).Second - piece.Second) / (s.Knots[k+1] - knot)
		}
		bend = append(bend, piece)
	}
	return bend
}

// Of gives a bent copy of a baseline, with the same parameters. Its Form is none of those that a spec can name.
func (g Bend) Of(plain *Baseline) *Baseline {
	return &Baseline{Form: bent, Breaks: plain.Breaks, Plain: plain, Bend: g}
}

// at gives g and its first two derivatives.
func (g Bend) at(x float64) (value, slope, second float64) {
	k := len(g) - 1
	for k > 0 && x < g[k].Knot {
		k--
	}
	p := &g[k]
	d := x - p.Knot
	return p.Value + d*(p.Slope+d*(p.Second/2+d*p.Third/6)), p.Slope + d*(p.Second+d*p.Third/2), p.Second + d*p.Third
}

func (b *Baseline) bentCumulative(theta []float64, t Time, eta float64, gradient []float64) float64 {
	h := b.Plain.Cumulative(theta, t, eta, gradient)
	g, _, _ := b.Bend.at(t.Log)
	for j := range b.Len() {
		gradient[j] *= 1 + g
	}
	return h * (1 + g)
}

// bentLogHazard is that of h·(1 + g + g′·r), where r = H/(t·h).
func (b *Baseline) bentLogHazard(theta []float64, t Time, gradient []float64) (logHazard, elasticity float64) {
	logHazard, elasticity = b.Plain.LogHazard(theta, t, gradient)
	if t.T <= 0 {
		return logHazard, elasticity
	}
	var room [4]float64 // enough for most forms, with no allocation
	byTheta := slices.Grow(room[:0], b.Len())[:b.Len()]
	r := b.Plain.Cumulative(theta, t, -logHazard-t.Log, byTheta)
	g, slope, second := b.Bend.at(t.Log)
	factor := 1 + g + slope*r
	for j, by := range byTheta {
		gradient[j] += slope * (by - r*gradient[j]) / factor
	}
	byLogTime := 1 - r*(1+elasticity) // of r
	return logHazard + math.Log(factor), elasticity + (slope+second*r+slope*byLogTime)/factor
}
