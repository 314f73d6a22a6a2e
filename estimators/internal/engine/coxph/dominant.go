package coxph

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A row that enters late is taken out of the running sum of the risk set again, and its cumulative hazard is a
// difference of running sums. If its risk is huge, both lose the small terms. So such a row is summed time by time.
const (
	// dominantRisk is the risk score above which a late row is summed so. The covariates are centred, so a usual one is 1.
	dominantRisk = 1e7
	// mostDirectWork bounds those sums, as a multiple of the size of the data. Only a coefficient on its way to infinity passes it.
	mostDirectWork = 50
)

// findDominant lists the dominant rows at η.
func (p *Point) findDominant(eta []float64) {
	p.dominant = p.dominant[:0]
	limit, work := math.Log(dominantRisk), 0
	for i, before := range p.Before {
		if before > 0 && eta[i] > limit {
			p.dominant = append(p.dominant, i)
			work += int(p.Last[i]-before) / 2
		}
	}
	if work > mostDirectWork*(p.Len()+len(p.Time)) {
		p.dominant = p.dominant[:0]
	}
}

// dominantPlace gives a row's place among the dominant ones, if it is one.
func (p *Point) dominantPlace(i int) (int, bool) {
	if len(p.dominant) == 0 {
		return 0, false
	}
	return slices.BinarySearch(p.dominant, i)
}

// isDominant says whether a row is left out of the running sums.
func (p *Point) isDominant(i int) bool {
	_, found := p.dominantPlace(i)
	return found
}

// addDominant adds Risk·x of each dominant row to the sums over each risk set that it is in, and over its events.
func (p *Point) addDominant(sums []float64, width int, x func(i int) []float64) {
	for _, i := range p.dominant {
		last := int(p.Last[i])
		for slot := int(p.Before[i]) + 2; slot <= last; slot += 2 {
			floats.AddScaled(sums[slot*width:][:width], p.Risk[i], x(i))
		}
		if last&1 == 1 {
			floats.AddScaled(sums[last*width:][:width], p.Risk[i], x(i))
		}
	}
}

// integral is a sum of steps over the times at which each row is at risk.
type integral struct {
	point *Point
	// totals are the running sums by slot, and direct the sums of the dominant rows.
	totals, direct []float64
}

// integralOf turns steps by slot into running totals, in place.
func (p *Point) integralOf(steps []float64) integral {
	direct := make([]float64, len(p.dominant))
	for place, i := range p.dominant {
		direct[place] = steps[p.Last[i]]
		for slot := p.Before[i] + 2; slot < p.Last[i]&^1; slot += 2 {
			direct[place] += steps[slot]
		}
	}
	p.accumulate(steps)
	return integral{p, steps, direct}
}

// over gives the sum over a row's times at risk.
func (s *integral) over(i int) float64 {
	if place, ok := s.point.dominantPlace(i); ok {
		return s.direct[place]
	}
	return s.totals[s.point.Last[i]] - s.totals[s.point.Before[i]]
}
