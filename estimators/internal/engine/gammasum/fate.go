package gammasum

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// Kind says what is known of a time T.
type Kind uint8

// The kinds of knowledge.
const (
	Unknown Kind = iota
	After        // T > To
	At           // T = To
	Between      // From < T ≤ To
	Outside      // T ≤ From or T > To
)

// Fate is what is known of one time, for someone with those covariates.
type Fate struct {
	Kind       Kind
	From, To   margin.Time
	Covariates []float64
}

// Seen gives the fate of a time that ended with the event, or was censored.
func Seen(t margin.Time, event bool, covariates []float64) Fate {
	if event {
		return Fate{Kind: At, To: t, Covariates: covariates}
	}
	return Fate{Kind: After, To: t, Covariates: covariates}
}

// Law is the joint law of the times at given parameters. It keeps scratch space, so one goroutine uses it.
type Law struct {
	sum
	x     []float64
	slots []slot
	// chain carries the derivatives by the parts' shares back to the parameters.
	chain func(scale float64, score []float64)
	// pair is set for a law of two times.
	pair *pair
	// unused takes the slopes of the slots that the law lacks.
	unused margin.Slopes
}

// LogProbability gives the logarithm of the probability of one fate for each
// time, as a density in those that are known exactly. Unless score is nil, it
// adds scale times the gradient to it.
func (l *Law) LogProbability(fates []Fate, scale float64, score []float64) float64 {
	terms, logWidths := 1, 0.0
	l.events, l.byVariance = 0, [slots]float64{}
	for i := range l.slots {
		s := &l.slots[i]
		if i%2 == 1 && s.repeats(&l.slots[i-1], &fates[i], &fates[i-1]) {
			s.copy(&l.slots[i-1])
		} else {
			s.set(l.x, &fates[i])
		}
		terms *= s.count
		logWidths += s.logWidth
		if s.density {
			l.events |= 1 << i
		}
	}
	if l.pair != nil && terms == 1 {
		return logWidths + l.logPair(fates, scale, score)
	}
	return logWidths + l.logSum(fates, terms, scale, score)
}

// logSum is [Law.LogProbability] once the slots are set. It has a term for each choice of one corner from every slot.
func (l *Law) logSum(fates []Fate, terms int, scale float64, score []float64) float64 {
	for j := range l.parts {
		l.parts[j].byShare = [slots]float64{}
	}
	// The terms are summed relative to the first one's survival, so that none overflows.
	var pick [slots]int
	var logFirst, total float64
	to := [slots]*margin.Slopes{&l.unused, &l.unused, &l.unused, &l.unused}
	for term := range terms {
		factor, outside := 1.0, 0.0
		for i := range l.slots {
			c := &l.slots[i].corners[pick[i]]
			l.hazard[i], l.rate[i], l.extra[i], to[i] = c.point.Cumulative, c.point.Rate, c.point.Extra, &c.slopes
			factor, outside = factor*c.factor, outside+c.point.Extra*c.t
		}
		logS, moment := l.expect()
		weight := factor * moment
		if term == 0 {
			logFirst = logS - outside
		} else {
			weight *= elementary.Exp(logS - outside - logFirst)
		}
		total += weight
		if score != nil {
			if terms == 1 {
				weight = 1
			}
			l.differentiate(weight, &to)
		}
		for i := 0; term+1 < terms; i++ {
			pick[i]++
			if pick[i] < l.slots[i].count {
				break
			}
			pick[i] = 0
		}
	}
	if total <= 0 { // a difference that rounding has swallowed
		return math.Inf(-1)
	}
	if score != nil {
		if terms > 1 {
			scale /= total
		}
		l.addMargins(fates, scale, score)
		l.chain(scale, score)
	}
	if total == 1 {
		return logFirst
	}
	return logFirst + elementary.Log(total)
}

func (l *Law) addMargins(fates []Fate, scale float64, score []float64) {
	for i := range l.slots {
		s := &l.slots[i]
		score[s.margin.Variance] += scale * l.byVariance[i]
		s.addScore(l.x, fates[i].Covariates, scale, score)
	}
}

// Log is [Law.LogProbability] without the gradient.
func (l *Law) Log(fates ...Fate) float64 { return l.LogProbability(fates, 0, nil) }
