// Package gammasum gives the probability of the fates of a twin pair whose
// frailties are sums of independent gamma variables.
//
// Each of up to four times has a frailty of mean 1 and variance vᵢ. A gamma
// part of shape k makes up the share wᵢ = k·vᵢ of each frailty that it loads on. The joint survival is
//
//	S = Π (1 + U)^(−k) = exp(−Σ W·log(1 + U)/U), with U = Σ vᵢHᵢ and W = Σ wᵢHᵢ,
//
// and the second form stays finite where a variance is 0. A mixed derivative
// of S is S times a moment, which is a sum of positive products of cumulants.
package gammasum

import (
	"math/bits"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
)

const (
	slots = 4
	sets  = 1 << slots
)

// set has one bit for each slot, which is one of the times.
type set uint

func (s set) first() int { return bits.TrailingZeros8(uint8(s)) & (slots - 1) }

// next gives the subset of all that follows s, and 0 after the last.
func (s set) next(all set) set { return (s - all) & all & (sets - 1) }

var sizes = [sets]float64{0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4}

// part is one gamma variable, with what the last expectation left in it.
type part struct {
	loads set
	share [slots]float64
	// byShare gathers the derivatives by share.
	byShare [slots]float64
	// q is 1/(1 + U), and fall is W times the derivative of logrel.
	q, logrel, fall float64
	// product holds Π rate·q over each set of events.
	product [sets]float64
}

// sum is the gamma parts of a law, and the state of one expectation.
type sum struct {
	variance, byVariance [slots]float64
	parts                []part
	// block holds (n − 1)!·Π v over all but the first of a set of n, and blockSlope its derivatives.
	block      [sets]float64
	blockSlope [sets][slots]float64

	events              set
	hazard, rate, extra [slots]float64
	loading, moment     [sets]float64
}

func (s *sum) prepare() {
	for b := set(1); b < sets; b++ {
		rest := b & (b - 1)
		product := func(without int) float64 {
			value := [...]float64{1, 1, 2, 6}[int(sizes[rest])]
			for m := rest; m != 0; m &= m - 1 {
				if m.first() != without {
					value *= s.variance[m.first()]
				}
			}
			return value
		}
		s.block[b] = product(-1)
		for m := rest; m != 0; m &= m - 1 {
			s.blockSlope[b][m.first()] = product(m.first())
		}
	}
}

// expect gives E[Π (Z·rate + extra)·exp(−Σ Z·hazard)], where the product is over the events, as exp(logS)·moment.
func (s *sum) expect() (logS, moment float64) {
	events := s.events
	for b := set(0).next(events); b != 0; b = b.next(events) {
		s.loading[b] = 0
	}
	for j := range s.parts {
		p := &s.parts[j]
		u, w := 0.0, 0.0
		for m := p.loads; m != 0; m &= m - 1 {
			i := m.first()
			u += s.variance[i] * s.hazard[i]
			w += p.share[i] * s.hazard[i]
		}
		p.q, p.logrel, p.fall = gamma(u, w)
		logS -= w * p.logrel
		p.product[0] = 1
		own := p.loads & events
		for b := set(0).next(own); b != 0; b = b.next(own) {
			i := b.first()
			p.product[b] = p.product[b&(b-1)] * (s.rate[i] * p.q)
			s.loading[b] += p.share[i] * p.product[b]
		}
	}
	s.moment[0] = 1
	for b := set(0).next(events); b != 0; b = b.next(events) {
		// The first event lies in one block, whose cumulant is block·loading. extra adds to a first cumulant.
		rest := b & (b - 1)
		first := b ^ rest
		total := (s.loading[first] + s.extra[b.first()]) * s.moment[rest]
		for c := set(0).next(rest); c != 0; c = c.next(rest) {
			total += s.block[first|c] * s.loading[first|c] * s.moment[rest^c]
		}
		s.moment[b] = total
	}
	return logS, s.moment[events&(sets-1)]
}

// differentiate adds weight times the derivatives of the logarithm of the last expectation.
func (s *sum) differentiate(weight float64, to *[slots]*margin.Slopes) {
	events := s.events & (sets - 1)
	var byHazard [slots]float64
	var byLoading [sets]float64
	scale := weight / s.moment[events]
	for b := set(0).next(events); b != 0; b = b.next(events) {
		byCumulant := scale * s.moment[events^b]
		byLoading[b] = byCumulant * s.block[b]
		if b&(b-1) == 0 {
			to[b.first()].Extra += byCumulant
		}
		for m := b; m != 0; m &= m - 1 {
			i := m.first()
			to[i].LogRate += byLoading[b] * s.loading[b]
			s.byVariance[i] += byCumulant * s.loading[b] * s.blockSlope[b][i]
		}
	}
	for j := range s.parts {
		p := &s.parts[j]
		own, powers := p.loads&events, 0.0
		for b := set(0).next(own); b != 0; b = b.next(own) {
			i, slope := b.first(), byLoading[b]*p.product[b]
			p.byShare[i] += slope
			powers += slope * p.share[i] * sizes[b]
		}
		byU, byW := -weight*p.fall-powers*p.q, -weight*p.logrel
		for m := p.loads; m != 0; m &= m - 1 {
			i := m.first()
			p.byShare[i] += byW * s.hazard[i]
			s.byVariance[i] += byU * s.hazard[i]
			byHazard[i] += byU*s.variance[i] + byW*p.share[i]
		}
	}
	for i, slopes := range to {
		slopes.Cumulative += byHazard[i]
		slopes.Weight += weight
	}
}
