package baseline

import "math"

// bend turns a baseline H into H·(1 + g), for a small natural spline g of log time.
type bend struct {
	plain   Baseline
	spline  *natural
	heights []float64
}

func (b *bend) cumulative(theta []float64, t Time, eta float64, gradient []float64) float64 {
	h := b.plain.Cumulative(theta, t, eta, gradient)
	if t.T <= 0 {
		return h
	}
	factor := 1 + b.spline.of(b.spline.value(t.Log), b.heights)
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
	byTheta := make([]float64, b.plain.Len())
	r := b.plain.Cumulative(theta, t, -logHazard-t.Log, byTheta)
	s := b.spline
	g, slope, bow := s.of(s.value(t.Log), b.heights), s.of(s.slope(t.Log), b.heights), s.of(s.bow(t.Log), b.heights)
	factor := 1 + g + slope*r
	for j, by := range byTheta {
		gradient[j] += slope * (by - r*gradient[j]) / factor
	}
	byLogTime := 1 - r*(1+elasticity) // of r
	return logHazard + math.Log(factor), elasticity + (slope+bow*r+slope*byLogTime)/factor
}
