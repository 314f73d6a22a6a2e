package margin

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// BatchSize is the most people in a [Batch]. It is a power of 2.
const BatchSize = 128

// Batch is some people's times and covariates, laid out for flat loops.
type Batch struct {
	Len   int
	Times [BatchSize]baseline.Time
	// Events has the weight of each event and otherwise 0, and Row is each person's place in Rows.
	Events [BatchSize]float64
	Row    [BatchSize]uint8
	Rows   []Row
	// These are the weight of the events, the weighted sum of their times, and the last time of all.
	EventCount, EventTimes, Last float64
}

// Row is the covariates of some people of a [Batch], with the weight of their events.
type Row struct {
	Covariates []float64
	// Used lists the covariates that are not 0, which are few in a category with many levels.
	Used   []int32
	Events float64
}

// Add takes one more person. Someone at time 0 with no event adds nothing to any sum.
func (b *Batch) Add(t baseline.Time, event float64, covariates []float64) {
	const lookedAt = 8
	at := slices.IndexFunc(b.Rows[:min(len(b.Rows), lookedAt)], func(r Row) bool { return slices.Equal(r.Covariates, covariates) })
	if at < 0 {
		at = len(b.Rows)
		b.Rows = append(b.Rows, Row{Covariates: covariates, Used: notZero(covariates)})
	}
	b.Times[b.Len], b.Row[b.Len] = t, uint8(at)
	if t.T > b.Last {
		b.Last = t.T
	}
	b.Events[b.Len] = event
	b.Rows[at].Events += event
	b.EventCount += event
	b.EventTimes += event * t.T
	b.Len++
}

// Weigh makes room a copy of a batch of pairs, in which each pair's events have its weight.
func (b *Batch) Weigh(room *Batch, weights []float64) {
	room.Rows = append(room.Rows[:0], b.Rows...)
	rows := room.Rows
	for k := range rows {
		rows[k].Events = 0
	}
	*room = *b
	room.Rows, room.EventCount, room.EventTimes = rows, 0, 0
	for i, event := range b.Events[:b.Len] {
		event *= weights[i/2]
		room.Events[i] = event
		rows[b.Row[i]].Events += event
		room.EventCount += event
		room.EventTimes += event * b.Times[i].T
	}
}

func notZero(values []float64) (places []int32) {
	for j, value := range values {
		if value != 0 {
			places = append(places, int32(j))
		}
	}
	return places
}

// TakesBatches says that frailty multiplies all of the margin's hazard from time 0.
// The times of a batch under a Kaplan-Meier margin must be [OnCurve].
func (m *Margin) TakesBatches() bool { return m.D < 0 && m.Onset == 0 }

// Sweep is [Margin.Evaluate] and [Margin.AddScore] for a whole [Batch], if the margin takes batches. Its zero value is ready for use.
type Sweep struct {
	// Cumulative is each person's underlying H. The caller sets ByCumulative to a log-likelihood's derivatives by it.
	Cumulative, ByCumulative [BatchSize]float64

	// eta, level and byEta have one value a row of covariates.
	eta, level, byEta [BatchSize]float64
	// gompertz says that bySlope holds ∂H/∂b. Otherwise byTheta holds the baseline's derivatives, person after person.
	gompertz           bool
	bySlope            [BatchSize]float64
	byTheta, ofLogRate []float64
	free               [BatchSize]marginal
}

// Evaluate sets Cumulative, and gives the sum of the logarithms of the underlying hazards at the events.
func (s *Sweep) Evaluate(m *Margin, x []float64, b *Batch) (logRates float64) {
	if m.IsKaplanMeier() { // the population's hazard is taken as e^M, as in [Margin.at]
		for i, t := range b.Times[:b.Len] {
			s.free[i].bigM = t.T
			s.Cumulative[i] = s.free[i].underlying(x[m.Variance], 1)
		}
		return (1 + x[m.Variance]) * b.EventTimes
	}
	for k, r := range b.Rows {
		eta := 0.0
		for _, j := range r.Used {
			eta += r.Covariates[j] * x[m.Coefficients+int(j)]
		}
		logRates += eta * r.Events
		s.eta[k], s.byEta[k] = eta, 0
	}
	if m.S2 < 0 {
		return logRates + s.baseline(m, x, b, &s.eta)
	}
	return logRates + s.baseline(m, x, b, &noCovariates) + s.underlying(m, x, b)
}

var noCovariates [BatchSize]float64

// baseline sets Cumulative to the baseline's H·e^η, and gives the sum of its log h at the events.
func (s *Sweep) baseline(m *Margin, x []float64, b *Batch, eta *[BatchSize]float64) (logRates float64) {
	n := m.Baseline.Len()
	theta := x[m.First : m.First+n]
	s.ofLogRate = slices.Grow(s.ofLogRate[:0], 2*n)[:2*n]
	// Outside this range of b·t, e^(bt) − 1 would cancel or overflow.
	s.gompertz = m.Baseline.Form == baseline.Gompertz && theta[1]*b.Last > 0.5 && theta[1]*b.Last < 300
	if s.gompertz {
		s.gompertzBaseline(theta[0], theta[1], b, eta)
		s.ofLogRate[0], s.ofLogRate[1] = b.EventCount, b.EventTimes
		return theta[0]*b.EventCount + theta[1]*b.EventTimes
	}
	s.byTheta = slices.Grow(s.byTheta[:0], n*b.Len)[:n*b.Len]
	sum, one := s.ofLogRate[:n], s.ofLogRate[n:]
	clear(sum)
	for i, t := range b.Times[:b.Len] {
		s.Cumulative[i] = m.Baseline.Cumulative(theta, t, eta[b.Row[i]], s.byTheta[i*n:][:n])
		if event := b.Events[i]; event != 0 {
			logRate, _ := m.Baseline.LogHazard(theta, t, one)
			logRates += event * logRate
			for j, slope := range one {
				sum[j] += event * slope
			}
		}
	}
	return logRates
}

// gompertzBaseline sets H = (a·e^η/b)·(e^(bt) − 1) and ∂H/∂b, with one exponential a person.
func (s *Sweep) gompertzBaseline(logA, slope float64, b *Batch, eta *[BatchSize]float64) {
	inverse := 1 / slope
	for k := range b.Rows {
		s.level[k] = elementary.Exp(logA+eta[k]) * inverse
	}
	for i := range min(b.Len, BatchSize) {
		growth := elementary.Exp(slope * b.Times[i].T) // first, so that nothing else is held across the call
		t, level := b.Times[i].T, s.level[b.Row[i]%BatchSize]
		grown := level * growth
		s.Cumulative[i] = grown - level
		s.bySlope[i] = t*grown - (grown-level)*inverse
	}
}

// underlying is [Margin.underlying] for a free margin. It gives the sum over the events of log(μ/(h·e^η)).
func (s *Sweep) underlying(m *Margin, x []float64, b *Batch) (logRates float64) {
	for k := range b.Rows {
		s.level[k] = elementary.Exp(s.eta[k])
	}
	s2, variance := x[m.S2], x[m.Variance]
	for i := range min(b.Len, BatchSize) {
		f := &s.free[i]
		f.free(s2, s.Cumulative[i])
		s.Cumulative[i] = f.underlying(variance, s.level[b.Row[i]%BatchSize])
		logRates += b.Events[i] * (variance - s2) * f.bigM
	}
	return logRates
}

// AddScore adds scale times the gradient of a log-likelihood that has the slopes
// ByCumulative, and that holds the sum which [Sweep.Evaluate] gave.
func (s *Sweep) AddScore(m *Margin, x []float64, b *Batch, scale float64, score []float64) {
	if m.IsKaplanMeier() {
		for i, by := range s.ByCumulative[:b.Len] {
			score[m.Variance] += scale * by * s.free[i].byVariance
		}
		score[m.Variance] += scale * b.EventTimes
		return
	}
	var byLevel, bySlope float64 // of a Gompertz baseline
	for i := range min(b.Len, BatchSize) {
		by := s.ByCumulative[i]
		s.byEta[b.Row[i]%BatchSize] += by * s.Cumulative[i]
		bySlope += by * s.bySlope[i]
	}
	for k, r := range b.Rows {
		byLevel += s.byEta[k]
		for _, j := range r.Used {
			score[m.Coefficients+int(j)] += scale * (s.byEta[k] + r.Events) * r.Covariates[j]
		}
	}
	if m.S2 >= 0 {
		byLevel, bySlope = s.backToBaseline(m, x, b, scale, score)
	}
	own := score[m.First : m.First+m.Baseline.Len()]
	for j := range own {
		own[j] += scale * s.ofLogRate[j]
	}
	if s.gompertz {
		own[0] += scale * byLevel
		own[1] += scale * bySlope
		return
	}
	for i, by := range s.ByCumulative[:b.Len] {
		for j, slope := range s.byTheta[i*len(own):][:len(own)] {
			own[j] += scale * by * slope
		}
	}
}

// backToBaseline is the reverse of [Sweep.underlying]. It leaves the slopes by the baseline's H in
// ByCumulative, and gives those by a Gompertz baseline's parameters.
func (s *Sweep) backToBaseline(m *Margin, x []float64, b *Batch, scale float64, score []float64) (byLevel, bySlope float64) {
	s2, variance := x[m.S2], x[m.Variance]
	var byVariance, byS2 float64
	for i := range min(b.Len, BatchSize) {
		f, event := &s.free[i], b.Events[i]
		byM, ownByVariance := f.backToM(variance, s.ByCumulative[i], event)
		byH, ownByS2 := f.backToBaseline(s2, byM, event)
		s.ByCumulative[i] = byH
		byVariance += ownByVariance
		byS2 += ownByS2
		byLevel += byH * f.bigH
		bySlope += byH * s.bySlope[i]
	}
	score[m.Variance] += scale * byVariance
	score[m.S2] += scale * byS2
	return byLevel, bySlope
}
