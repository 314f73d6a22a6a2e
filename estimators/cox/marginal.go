package cox

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/riskset"
)

// selection tabulates the mean frailty of survivors against the log of their cumulative hazard.
type selection []float64

const selectionFrom, selectionStep, selectionSize = -45.0, 0.125, 560

func newSelection(variance float64) selection {
	m, s := prior(variance), make(selection, selectionSize)
	for k := range s {
		hazard, sum, total := math.Exp(selectionFrom+selectionStep*float64(k)), 0.0, 0.0
		if k > 0 && hazard*m.frailty[len(m.frailty)-1] < 1e-3 { // no one has been selected out yet
			s[k] = s[k-1]
			continue
		}
		for n, frailty := range m.frailty {
			w := m.weight[n] * math.Exp(-hazard*(frailty-m.frailty[0]))
			sum, total = sum+w*frailty, total+w
		}
		s[k] = sum / total
	}
	return s
}

func (s selection) at(logHazard float64) float64 {
	x := min(max((logHazard-selectionFrom)/selectionStep, 0), selectionSize-1.001)
	k := int(x)
	return s[k] + (x-float64(k))*(s[k+1]-s[k])
}

// population follows who is at risk, by their relative risk from the covariates, on a grid.
type population struct {
	// point is the partial likelihood without the random effects.
	point *coxph.Point
	// logRisk is the grid, and place each person's position on it.
	logRisk, place []float64
	// entering and leaving list the rows by their first and their last event time at risk.
	entering, leaving riskset.Buckets
}

// newPopulation takes over eta, the linear predictor.
func newPopulation(point *coxph.Point, eta []float64) *population {
	low, high := slices.Min(eta), slices.Max(eta)
	size := min(2+int((high-low)/0.15), 32)
	p := &population{point: point, place: eta}
	step := max(high-low, 1e-9) / float64(size-1)
	for n := range size {
		p.logRisk = append(p.logRisk, low+step*float64(n))
	}
	for i := range eta {
		p.place[i] = min((eta[i]-low)/step, float64(size)-1.000001)
	}
	first, last := point.Spans()
	p.entering, p.leaving = riskset.Sort(first, len(point.Time)), riskset.Sort(last, len(point.Time))
	return p
}

// spread adds the risks of some rows, with a sign, to the two nearest points of the grid.
func (p *population) spread(mass []float64, rows []int32, sign float64) {
	for _, i := range rows {
		n, risk := int(p.place[i]), sign*p.point.Risk[i]
		mass[n+1] += risk * (p.place[i] - float64(n))
		mass[n] += risk * (float64(n+1) - p.place[i])
	}
}

// baseline gives, at each event time, the cumulative hazard of someone whose
// effects are 0, and the mean frailty of those at risk.
//
// Breslow's estimate from the predicted effects will not do. They are shrunk
// towards 0, so it is nearly the population's hazard, and averaging it over the
// effects would overstate every risk. Here each step is the population's,
// divided by the mean frailty that the model gives the survivors.
func (p *population) baseline(variance float64) (hazard, frailty []float64) {
	survivors, mass := newSelection(variance), make([]float64, len(p.logRisk))
	mean := func(cumulative float64) float64 {
		logHazard, sum, total := math.Log(cumulative), 0.0, 0.0
		for n, m := range mass {
			if m > 0 {
				sum, total = sum+m*survivors.at(logHazard+p.logRisk[n]), total+m
			}
		}
		return sum / total
	}
	hazard, frailty = make([]float64, len(p.point.Time)), make([]float64, len(p.point.Time))
	for s := range p.point.Strata {
		clear(mass)
		cumulative, current := 0.0, survivors[0]
		for k := p.point.First[s]; k < p.point.First[s+1]; k++ {
			p.spread(mass, p.entering.At(int(k)), 1)
			step, _ := p.point.Step(int(k))
			for parts := min(1+int(step*20), 20); step > 0; parts-- { // a long step is taken in parts, each by its midpoint
				part := step / float64(parts)
				current = mean(cumulative + part/current/2)
				cumulative, step = cumulative+part/current, step-part
			}
			hazard[k], frailty[k] = cumulative, current
			p.spread(mass, p.leaving.At(int(k)), -1)
		}
	}
	return hazard, frailty
}
