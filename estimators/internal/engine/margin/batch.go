package margin

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// BatchSize is the most people in a [Batch]. It is a power of 2.
const BatchSize = 128

// Batch is some people whose hazards accumulate from 0, laid out for flat loops.
type Batch struct {
	count int
	times [BatchSize]baseline.Time
	// events is 1 for an event, and row is each person's place in rows.
	events [BatchSize]float64
	row    [BatchSize]uint8
	// rows holds the distinct covariates.
	rows []row
	// These are the count of the events, the sum of their times, and the last time of all.
	eventCount, eventTimes, last float64
}

type row struct {
	covariates []float64
	// used lists the covariates that are not 0, which are few in a category with many levels.
	used   []int32
	events float64
}

// Len counts the people.
func (b *Batch) Len() int { return b.count }

// Add takes one more person. Someone at time 0 with no event adds nothing to any sum.
func (b *Batch) Add(t baseline.Time, event bool, covariates []float64) {
	const lookedAt = 8
	at := slices.IndexFunc(b.rows[:min(len(b.rows), lookedAt)], func(r row) bool { return slices.Equal(r.covariates, covariates) })
	if at < 0 {
		at = len(b.rows)
		b.rows = append(b.rows, row{covariates: covariates, used: notZero(covariates)})
	}
	b.times[b.count], b.row[b.count] = t, uint8(at)
	if t.T > b.last {
		b.last = t.T
	}
	if event {
		b.events[b.count] = 1
		b.rows[at].events++
		b.eventCount++
		b.eventTimes += t.T
	}
	b.count++
}

func notZero(values []float64) (places []int32) {
	for j, value := range values {
		if value != 0 {
			places = append(places, int32(j))
		}
	}
	return places
}

// TakesBatches says that the margin has a formula, and that frailty multiplies all of its hazard from time 0.
func (m *Margin) TakesBatches() bool { return m.baseline != nil && m.d < 0 && m.Onset == 0 }

// Sweep is [Margin.Evaluate] and [Margin.AddScore] for a whole [Batch]. Its zero value is ready for use.
type Sweep struct {
	// Cumulative is each person's underlying H. The caller sets ByCumulative to a log-likelihood's derivatives by it.
	Cumulative, ByCumulative [BatchSize]float64

	// eta, level and byEta have one value a row of covariates.
	eta, level, byEta [BatchSize]float64
	// gompertz says that bySlope holds ∂H/∂b. Otherwise byTheta holds the baseline's derivatives, person after person.
	gompertz           bool
	bySlope            [BatchSize]float64
	byTheta, ofLogRate []float64
	// free holds what a free margin has between its baseline and H.
	free [BatchSize]struct{ base, q, logrelSlope, bigM, byM, byVariance float64 }
}

// Evaluate sets Cumulative, and gives the sum of the logarithms of the underlying hazards at the events.
func (s *Sweep) Evaluate(m *Margin, x []float64, b *Batch) (logRates float64) {
	for k, r := range b.rows {
		eta := 0.0
		for _, j := range r.used {
			eta += r.covariates[j] * x[m.Coefficients+int(j)]
		}
		logRates += eta * r.events
		s.eta[k], s.byEta[k] = eta, r.events
	}
	if m.s2 < 0 {
		return logRates + s.baseline(m, x, b, &s.eta)
	}
	return logRates + s.baseline(m, x, b, &noCovariates) + s.underlying(m, x, b)
}

var noCovariates [BatchSize]float64

// baseline sets Cumulative to the baseline's H·e^η, and gives the sum of its log h at the events.
func (s *Sweep) baseline(m *Margin, x []float64, b *Batch, eta *[BatchSize]float64) (logRates float64) {
	n := m.baseline.Len()
	theta := x[m.first : m.first+n]
	s.ofLogRate = slices.Grow(s.ofLogRate[:0], 2*n)[:2*n]
	// Outside this range of b·t, e^(bt) − 1 would cancel or overflow.
	s.gompertz = m.baseline.Form == baseline.Gompertz && theta[1]*b.last > 0.5 && theta[1]*b.last < 300
	if s.gompertz {
		s.gompertzBaseline(theta[0], theta[1], b, eta)
		s.ofLogRate[0], s.ofLogRate[1] = b.eventCount, b.eventTimes
		return theta[0]*b.eventCount + theta[1]*b.eventTimes
	}
	s.byTheta = slices.Grow(s.byTheta[:0], n*b.count)[:n*b.count]
	sum, one := s.ofLogRate[:n], s.ofLogRate[n:]
	clear(sum)
	for i, t := range b.times[:b.count] {
		s.Cumulative[i] = m.baseline.Cumulative(theta, t, eta[b.row[i]], s.byTheta[i*n:][:n])
		if b.events[i] != 0 {
			logRate, _ := m.baseline.LogHazard(theta, t, one)
			logRates += logRate
			for j, slope := range one {
				sum[j] += slope
			}
		}
	}
	return logRates
}

func (s *Sweep) gompertzBaseline(logA, slope float64, b *Batch, eta *[BatchSize]float64) {
	inverse := 1 / slope
	for k := range b.rows {
		s.level[k] = elementary.Exp(logA+eta[k]) * inverse
	}
	for i := range min(b.count, BatchSize) {
		t, level := b.times[i].T, s.level[b.row[i]%BatchSize]
		grown := level * elementary.Exp(slope*t)
		s.Cumulative[i] = grown - level
		s.bySlope[i] = t*grown - (grown-level)*inverse
	}
}

// underlying is [Margin.underlying] for a free margin. It gives the sum over the events of log(μ/(h·e^η)).
func (s *Sweep) underlying(m *Margin, x []float64, b *Batch) (logRates float64) {
	for k := range b.rows {
		s.level[k] = elementary.Exp(s.eta[k])
	}
	s2, variance := x[m.s2], x[m.Variance]
	for i := range min(b.count, BatchSize) {
		f, ratio := &s.free[i], s.level[b.row[i]%BatchSize]
		f.base = s.Cumulative[i]
		logrel, logrelSlope := elementary.Logrel(s2 * f.base)
		f.q, f.logrelSlope, f.bigM = 1/(1+s2*f.base), logrelSlope, f.base*logrel
		exprel, slope := elementary.Exprel(variance * f.bigM)
		s.Cumulative[i] = ratio * f.bigM * exprel
		f.byM, f.byVariance = ratio+variance*s.Cumulative[i], ratio*f.bigM*f.bigM*slope
		logRates += b.events[i] * (variance - s2) * f.bigM
	}
	return logRates
}

// AddScore adds scale times the gradient of a log-likelihood that has the slopes
// ByCumulative, and that holds the sum which [Sweep.Evaluate] gave.
func (s *Sweep) AddScore(m *Margin, x []float64, b *Batch, scale float64, score []float64) {
	var byLevel, bySlope float64 // of a Gompertz baseline
	for i := range min(b.count, BatchSize) {
		by := s.ByCumulative[i]
		s.byEta[b.row[i]%BatchSize] += by * s.Cumulative[i]
		byLevel += by * s.Cumulative[i]
		bySlope += by * s.bySlope[i]
	}
	for k, r := range b.rows {
		for _, j := range r.used {
			score[m.Coefficients+int(j)] += scale * s.byEta[k] * r.covariates[j]
		}
	}
	if m.s2 >= 0 {
		byLevel, bySlope = s.backToBaseline(m, x, b, scale, score)
	}
	own := score[m.first : m.first+m.baseline.Len()]
	for j := range own {
		own[j] += scale * s.ofLogRate[j]
	}
	if s.gompertz {
		own[0] += scale * byLevel
		own[1] += scale * bySlope
		return
	}
	for i, by := range s.ByCumulative[:b.count] {
		for j, slope := range s.byTheta[i*len(own):][:len(own)] {
			own[j] += scale * by * slope
		}
	}
}

// backToBaseline is the reverse of [Sweep.underlying]. It leaves the slopes by the baseline's H in
// ByCumulative, and gives those by a Gompertz baseline's parameters.
func (s *Sweep) backToBaseline(m *Margin, x []float64, b *Batch, scale float64, score []float64) (byLevel, bySlope float64) {
	s2, variance := x[m.s2], x[m.Variance]
	var byVariance, byS2 float64
	for i := range min(b.count, BatchSize) {
		f, event, byH := &s.free[i], b.events[i], s.ByCumulative[i]
		byM := byH*f.byM + event*(variance-s2)
		byVariance += byH*f.byVariance + event*f.bigM
		byS2 += byM*f.base*f.logrelSlope*f.base - event*f.bigM
		s.ByCumulative[i] = byM * f.q
		byLevel += byM * f.q * f.base
		bySlope += byM * f.q * s.bySlope[i]
	}
	score[m.Variance] += scale * byVariance
	score[m.s2] += scale * byS2
	return byLevel, bySlope
}
