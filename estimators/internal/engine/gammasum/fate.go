package gammasum

import (
	"math"
	"slices"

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

// corner is a time at which the survival function enters a fate's probability, with a sign.
type corner struct {
	// point is own, or the co-twin's where that is the same.
	point   *margin.Point
	own     margin.Point
	slopes  margin.Slopes
	t, sign float64
	// zero marks the time 0, where there is no hazard.
	zero bool
}

// slot holds the corners of one time. The first has the highest survival.
type slot struct {
	margin  *margin.Margin
	corners [3]corner
	count   int
}

func (s *slot) add(x []float64, f *Fate, t *margin.Time, sign float64) {
	c := &s.corners[s.count]
	s.count++
	c.point, c.sign, c.slopes = &c.own, sign, margin.Slopes{}
	c.zero = t == nil || (t.T == 0 && f.Kind != At && t.Person == 0)
	if c.zero {
		c.point.Cumulative = 0
		c.t = 0
		return
	}
	s.margin.Evaluate(x, f.Covariates, *t, f.Kind == At, c.point)
	c.t = c.point.AtRisk
}

func (s *slot) set(x []float64, f *Fate) {
	s.count = 0
	switch f.Kind {
	case Unknown:
		s.add(x, f, nil, 1)
	case Between:
		s.add(x, f, &f.From, 1)
		s.add(x, f, &f.To, -1)
	case Outside:
		s.add(x, f, nil, 1)
		s.add(x, f, &f.From, -1)
		s.add(x, f, &f.To, 1)
	default:
		s.add(x, f, &f.To, 1)
	}
}

// repeats takes over the co-twin's point where both are censored alike, as they mostly are.
func (s *slot) repeats(other *slot, f, others *Fate) bool {
	if f.Kind != After || others.Kind != After || f.To.T != others.To.T || f.To.Path != others.To.Path ||
		s.margin != other.margin || !slices.Equal(f.Covariates, others.Covariates) {
		return false
	}
	c, first := &s.corners[0], &other.corners[0]
	s.count, c.point, c.t, c.sign, c.zero, c.slopes = 1, first.point, first.t, 1, first.zero, margin.Slopes{}
	return true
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
	terms := 1
	l.events, l.byVariance = 0, [slots]float64{}
	for i := range l.slots {
		if i%2 == 0 || !l.slots[i].repeats(&l.slots[i-1], &fates[i], &fates[i-1]) {
			l.slots[i].set(l.x, &fates[i])
		}
		if terms *= l.slots[i].count; fates[i].Kind == At {
			l.events |= 1 << i
		}
	}
	if l.pair != nil && terms == 1 {
		return l.logPair(fates, scale, score)
	}
	for j := range l.parts {
		l.parts[j].byShare = [slots]float64{}
	}
	// The terms are summed relative to the first one's survival, so that none overflows.
	var pick [slots]int
	var logFirst, total float64
	to := [slots]*margin.Slopes{&l.unused, &l.unused, &l.unused, &l.unused}
	for term := range terms {
		sign, outside := 1.0, 0.0
		for i := range l.slots {
			c := &l.slots[i].corners[pick[i]]
			l.hazard[i], l.rate[i], l.extra[i], to[i] = c.point.Cumulative, c.point.Rate, c.point.Extra, &c.slopes
			sign, outside = sign*c.sign, outside+c.point.Extra*c.t
		}
		logS, weight := l.expect()
		if term == 0 {
			logFirst = logS - outside
		} else {
			weight *= sign * elementary.Exp(logS-outside-logFirst)
		}
		if total += weight; score != nil {
			if terms == 1 {
				weight = 1
			}
			l.differentiate(weight, &to)
		}
		for i := 0; term+1 < terms; i++ {
			if pick[i]++; pick[i] < l.slots[i].count {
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
		for k := range s.count {
			if c := &s.corners[k]; !c.zero {
				s.margin.AddScore(l.x, fates[i].Covariates, c.point, &c.slopes, scale, score)
			}
		}
	}
}

// Log is [Law.LogProbability] without the gradient.
func (l *Law) Log(fates ...Fate) float64 { return l.LogProbability(fates, 0, nil) }
