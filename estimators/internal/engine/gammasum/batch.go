package gammasum

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// Batch is the fates of some clusters of one law, as columns.
type Batch struct {
	// Law is a position in [Shard.Laws]. Each cluster has Size fates, side by side, and that [pattern].
	Law, Size, Pattern int
	// People has the times To, and the covariates. From and Paths are nil where no fate has one.
	People  margin.Batch
	Kinds   [margin.BatchSize]Kind
	From    []baseline.Time
	Paths   []margin.Path
	OnCurve bool
	// Weights is nil, or has one value a pair in a copy from [Batch.weigh].
	Weights []float64
}

// unpooled is the [pattern] of a cluster that only its [Law] can take.
const unpooled = -1

// pattern has a bit for each twin with an event, for two times that are each seen or censored and have no path.
func pattern(fates []Fate) (events int) {
	if len(fates) != 2 {
		return unpooled
	}
	for i := range fates {
		switch f := &fates[i]; {
		case f.To.Path != nil || f.Kind == Between || f.Kind == Outside:
			return unpooled
		case f.Kind == At:
			events |= 1 << i
		}
	}
	return events
}

func (b *Batch) add(fates []Fate) {
	for k := range fates {
		f, i := &fates[k], b.People.Len
		event := 0.0
		if f.Kind == At {
			event = 1
		}
		b.People.Add(f.To.Time, event, f.Covariates)
		b.Kinds[i], b.OnCurve = f.Kind, b.OnCurve || f.To.OnCurve
		if f.From.T != 0 {
			b.From = slices.Grow(b.From[:0], margin.BatchSize)[:margin.BatchSize]
			b.From[i] = f.From.Time
		}
		if f.To.Path != nil {
			b.Paths = slices.Grow(b.Paths[:0], margin.BatchSize)[:margin.BatchSize]
			b.Paths[i] = *f.To.Path
		}
	}
}

// cluster gives back the fates of the k-th cluster, in room that no other batch has used.
func (b *Batch) cluster(k int, room *[slots]Fate) []Fate {
	fates, people := room[:b.Size], &b.People
	for slot := range fates {
		f, i := &fates[slot], uint(k*len(fates)+slot)%margin.BatchSize
		f.Kind, f.To.Time, f.To.OnCurve, f.Covariates = b.Kinds[i], people.Times[i], b.OnCurve, people.Rows[people.Row[i]].Covariates
		if b.From != nil {
			f.From.Time = b.From[i]
		}
		if b.Paths != nil {
			f.From.Path, f.To.Path = nil, nil
			if len(b.Paths[i]) > 0 {
				f.From.Path, f.To.Path = &b.Paths[i], &b.Paths[i]
			}
		}
	}
	return fates
}

// weigh makes room a copy for [Batch.pooled], in which the pairs have their clusters' weights.
func (b *Batch) weigh(room *Batch, weights []float64, clusters []int32) {
	room.Pattern, room.Weights = b.Pattern, room.Weights[:0]
	for _, cluster := range clusters {
		room.Weights = append(room.Weights, weights[cluster])
	}
	b.People.Weigh(&room.People, room.Weights)
}

// pools says that [Batch.pooled] can take the batch under a law.
func (b *Batch) pools(x []float64, law *Structure, m *margin.Margin) bool {
	return b.Pattern != unpooled && law.First == law.Second && m.TakesBatches() && m.IsKaplanMeier() == b.OnCurve &&
		x[m.Variance] >= leastBatchedVariance
}

var (
	sweeps = sync.Pool{New: func() any { return new(margin.Sweep) }}
	rooms  = sync.Pool{New: func() any { return new(Batch) }}
)

// leastBatchedVariance is that below which log(1 + σ²H)/σ² and its derivative need their series.
const leastBatchedVariance = 0.02

// pooled gives the sum of [Law.LogProbability] over the pairs, and adds scale times its gradient to score.
// If ok is false it has added nothing, and the pairs must be taken one by one.
//
// The pairs share their shapes, so that the logarithms in Yashin's equations 4 and 5 are needed only as sums. Those
// are logarithms of products, which leaves a pair with no function to call.
func (b *Batch) pooled(x []float64, m *margin.Margin, correlation *Linear, scale float64, score []float64) (value float64, ok bool) {
	variance, rho := x[m.Variance], correlation.At(x)
	sweep := sweeps.Get().(*margin.Sweep)
	defer sweeps.Put(sweep)
	value = sweep.Evaluate(m, x, &b.People)
	s := b.sum(sweep, variance, rho)
	logSurvival := -(rho*s.logCommon + (1-rho)*s.logOwn) / variance
	value += logSurvival + s.logMoment
	if check := value + s.byVariance + s.byRho; math.IsNaN(check) || math.IsInf(check, 0) {
		return 0, false
	}
	sweep.AddScore(m, x, &b.People, scale, score)
	score[m.Variance] += scale * (s.byVariance - logSurvival/variance)
	correlation.addScore(scale*(s.byRho+(s.logOwn-s.logCommon)/variance), score)
	return value, true
}

// sums are those over a batch of log(1 + u₁ + u₂), of log(1 + u₁) + log(1 + u₂), and of the log of the moment, where u = σ²H.
// The derivatives are those at fixed shapes in the survival function.
type sums struct{ logCommon, logOwn, logMoment, byVariance, byRho float64 }

// sum also sets the sweep's derivatives by H.
func (b *Batch) sum(sweep *margin.Sweep, variance, rho float64) (s sums) {
	const (
		// The products become logarithms once the largest is large. Past huge, a pair's own terms may have underflowed.
		large, huge = 1e60, 1e100
		wrap        = margin.BatchSize - 1 // spares the checks of the bounds
	)
	rest, inverse, events, count := 1-rho, 1/variance, bits.OnesCount(uint(b.Pattern)), b.People.Len
	lead := 0 // a twin who alone has an event is taken first
	if b.Pattern == 0b10 {
		lead = 1
	}
	for i := lead; i < count; {
		weight, end := 1.0, count
		if b.Weights != nil { // a product takes in only pairs of one weight
			weight, end = b.Weights[i/2], i+1
		}
		common, own, moments, byVariance, byRho, byU := 1.0, 1.0, 1.0, 0.0, 0.0, -variance*weight
		for ; i < end && own < large; i += 2 {
			h1, h2 := sweep.Cumulative[i&wrap], sweep.Cumulative[(i^1)&wrap]
			a1, a2 := 1+variance*h1, 1+variance*h2
			a0 := a1 + variance*h2
			common *= a0
			own *= a1 * a2
			q0, q1, q2 := 1/a0, 1/a1, 1/a2
			// The common part and each own part have the shapes ρ/σ² and (1 − ρ)/σ², which their events raise.
			mean0, mean1, mean2 := rho*q0, rest*q1, rest*q2
			by0, by1, by2 := mean0*inverse, mean1*inverse, mean2*inverse
			switch events {
			case 1:
				moment := mean0 + mean1
				moments *= moment
				share := 1 / moment
				by0 += share * mean0 * q0
				by1 += share * mean1 * q1
				byRho += share * (q0 - q1)
			case 2:
				first, second, both := mean0+mean1, mean0+mean2, mean0*q0
				moment := first*second + variance*both
				moments *= moment
				share := 1 / moment
				by0 += share * both * (first + second + 2*variance*q0)
				by1 += share * second * mean1 * q1
				by2 += share * first * mean2 * q2
				byVariance += share * both
				byRho += share * (second*(q0-q1) + first*(q0-q2) + variance*q0*q0)
			}
			byVariance -= (by0+by1)*h1 + (by0+by2)*h2
			sweep.ByCumulative[i&wrap], sweep.ByCumulative[(i^1)&wrap] = byU*(by0+by1), byU*(by0+by2)
		}
		if !(own < huge && moments > 1/huge/huge) {
			return sums{logOwn: math.NaN()}
		}
		s.logCommon += weight * elementary.Log(common)
		s.logOwn += weight * elementary.Log(own)
		s.logMoment += weight * elementary.Log(moments)
		s.byVariance += weight * byVariance
		s.byRho += weight * byRho
	}
	return s
}
