package gammasum

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// gamma gives q = 1/(1 + U), log(1 + U)/U, and W times the derivative of that.
func gamma(u, w float64) (q, logrel, fall float64) {
	q = 1 / (1 + u)
	if u < 0.02 {
		logrel, fall = elementary.Logrel(u)
		return q, logrel, fall * w
	}
	inverse := 1 / u
	logrel = elementary.Log(1+u) * inverse
	return q, logrel, w * inverse * (q - logrel) // in this order nothing underflows where U is huge
}

// pair is the common case written out: two times, each seen or censored.
// Their frailties have the shares w1 and w2 in common, which follow from the correlation.
type pair struct {
	w1, w2      float64
	r           ratio
	correlation Linear
}

// logPair is [Law.LogProbability] for a [pair], once the slots are set.
func (l *Law) logPair(fates []Fate, scale float64, score []float64) float64 {
	c1, c2 := &l.slots[0].corners[0], &l.slots[1].corners[0]
	p1, p2, v1, v2, w1, w2 := c1.point, c2.point, l.variance[0], l.variance[1], l.pair.w1, l.pair.w2
	h1, h2, known := p1.Cumulative, p2.Cumulative, len(l.pair.correlation.Terms) == 0

	// Part 0 is the common one. A part with no share is left out, unless its share may move.
	var q0, q1, q2, log0, log1, log2, fall0, fall1, fall2 float64
	if !known || w1 != 0 {
		q0, log0, fall0 = gamma(v1*h1+v2*h2, w1*h1+w2*h2)
	}
	if !known || w1 != 1 || l.pair.r.above != l.pair.r.below {
		q1, log1, fall1 = gamma(v1*h1, (1-w1)*h1)
		q2, log2, fall2 = gamma(v2*h2, (1-w2)*h2)
	}
	value := -h1*(w1*log0+(1-w1)*log1) - h2*(w2*log0+(1-w2)*log2) - p1.Extra*c1.t - p2.Extra*c2.t

	// The moment is mean1·mean2 + both. A time with no event has a rate of 0 and a mean of 1.
	rate1, rate2, mean1, mean2 := 0.0, 0.0, 1.0, 1.0
	if l.events&1 != 0 {
		rate1 = p1.Rate
		mean1 = rate1*(w1*q0+(1-w1)*q1) + p1.Extra
	}
	if l.events&2 != 0 {
		rate2 = p2.Rate
		mean2 = rate2*(w2*q0+(1-w2)*q2) + p2.Extra
	}
	common1, common2, own1, own2 := rate1*q0, rate2*q0, rate1*q1, rate2*q2
	both := v2 * w1 * common1 * common2
	moment := mean1*mean2 + both
	if moment <= 0 {
		return math.Inf(-1)
	}
	if moment != 1 {
		value += elementary.Log(moment)
	}
	if score == nil {
		return value
	}

	inverse := 1 / moment
	by1, by2, byBoth := mean2*inverse, mean1*inverse, common1*common2*inverse
	// These are the shares of the moment that hold each part's q once, or twice.
	in01, in02, in1, in2, twice := by1*w1*common1, by2*w2*common2, by1*(1-w1)*own1, by2*(1-w2)*own2, both*inverse
	byU0, byU1, byU2 := -fall0-(in01+in02+2*twice)*q0, -fall1-in1*q1, -fall2-in2*q2
	c1.slopes = margin.Slopes{
		Cumulative: (byU0+byU1)*v1 - w1*log0 - (1-w1)*log1, LogRate: in01 + in1 + twice, Extra: by1 * float64(l.events&1), Weight: 1,
	}
	c2.slopes = margin.Slopes{
		Cumulative: (byU0+byU2)*v2 - w2*log0 - (1-w2)*log2, LogRate: in02 + in2 + twice, Extra: by2 * float64(l.events>>1), Weight: 1,
	}
	l.byVariance[0], l.byVariance[1] = (byU0+byU1)*h1, (byU0+byU2)*h2+byBoth*w1
	l.addMargins(fates, scale, score)
	l.pair.addScore(scale*(by1*(common1-own1)+byBoth*v2+h1*(log1-log0)), scale*(by2*(common2-own2)+h2*(log2-log0)), score)
	return value
}

// addScore carries the derivatives by w1 and w2 back to the parameters.
func (p *pair) addScore(by1, by2 float64, score []float64) {
	if p.r.above == p.r.below {
		p.correlation.addScore(by1+by2, score)
		return
	}
	p.correlation.addScore(by1*p.r.value+by2/p.r.value, score)
	p.r.addScore(by1*p.w1-by2*p.w2, score)
}
