package coxph

import (
	"math"
)

// moments are sums over the d events at one time. The l-th sees the total
// risk S − f·D, where D is that of the d, and f is l/d for Efron and 0 for Breslow.
type moments struct {
	// hazard is Σ 1/total, and lost Σ f/total.
	hazard, lost float64
	// squares[j] is Σ f^j/total².
	squares [3]float64
}

// Point is the partial likelihood at one value of the linear predictor η.
type Point struct {
	*RiskSets
	LogLik float64
	// Risk is exp(η). Expected is each person's cumulative hazard, so that the score for η is event − Expected.
	Risk, Expected []float64

	at              []moments
	cumulative, sum []float64
}

// NewPoint makes room for a point. Move must be called before its use.
func (r *RiskSets) NewPoint() *Point {
	return &Point{RiskSets: r, Risk: make([]float64, r.Len()), Expected: make([]float64, r.Len()),
		at: make([]moments, len(r.Time)), cumulative: make([]float64, 2*len(r.Time)), sum: make([]float64, 2*len(r.Time))}
}

// Move goes to η, which may be the slice Risk. LogLik is −∞ where it cannot be computed.
func (p *Point) Move(eta []float64) {
	clear(p.sum)
	loglik := 0.0
	for i, slot := range p.last {
		if slot&1 == 1 {
			loglik += eta[i]
		}
		if slot == 0 {
			p.Risk[i] = 0
			continue
		}
		risk := math.Exp(eta[i])
		p.Risk[i] = risk
		p.sum[slot] += risk
		if before := p.before[i]; before > 0 {
			p.sum[before] -= risk
		}
	}
	p.gather(p.sum, 1)
	if p.LogLik = loglik - p.divide(); math.IsNaN(p.LogLik) || math.IsInf(p.LogLik, 0) {
		p.LogLik = math.Inf(-1)
	}
	p.accumulate(p.cumulative)
	for i, slot := range p.last {
		p.Expected[i] = p.Risk[i] * (p.cumulative[slot] - p.cumulative[p.before[i]])
	}
}

// divide sets the moments and the hazard's steps, and gives Σ log total.
func (p *Point) divide() float64 {
	logs, product := 0.0, 1.0
	for k := 1; k < len(p.Time); k++ {
		var m moments
		step := 0.0
		if p.Efron {
			step = 1 / float64(p.Events[k])
		}
		for l := range p.Events[k] {
			f := float64(l) * step
			total := p.sum[2*k] - f*p.sum[2*k+1]
			if !(total > 1e-150 && total < 1e150) {
				return math.NaN()
			}
			if product *= total; product > 1e100 || product < 1e-100 {
				logs, product = logs+math.Log(product), 1
			}
			h := 1 / total
			m.hazard += h
			m.lost += f * h
			m.squares[0] += h * h
			m.squares[1] += f * h * h
			m.squares[2] += f * f * h * h
		}
		p.at[k], p.cumulative[2*k], p.cumulative[2*k+1] = m, m.hazard, m.hazard-m.lost
	}
	return logs + math.Log(product)
}

// Residual gives a person's events less their expected number, which is the score for their η.
func (p *Point) Residual(i int) float64 { return float64(p.last[i]&1) - p.Expected[i] }

// weigh leaves in sum the totals of Risk·v over each risk set and its events.
func (p *Point) weigh(v []float64) {
	clear(p.sum)
	for i, slot := range p.last {
		weighted := p.Risk[i] * v[i]
		p.sum[slot] += weighted
		if before := p.before[i]; before > 0 {
			p.sum[before] -= weighted
		}
	}
	p.gather(p.sum, 1)
}

// integrate turns what weigh left into running totals of mean(v)·dΛ.
func (p *Point) integrate() {
	for k := 1; k < len(p.Time); k++ {
		all, events, s := p.sum[2*k], p.sum[2*k+1], &p.at[k].squares
		p.sum[2*k] = s[0]*all - s[1]*events
		p.sum[2*k+1] = p.sum[2*k] - (s[1]*all - s[2]*events)
	}
	p.accumulate(p.sum)
}

// Curvature replaces v by −∂²l/∂η² times v, in linear time.
func (p *Point) Curvature(v []float64) {
	p.weigh(v)
	p.integrate()
	for i, slot := range p.last {
		v[i] = p.Expected[i]*v[i] - p.Risk[i]*(p.sum[slot]-p.sum[p.before[i]])
	}
}

// ScoreResiduals replaces a covariate v by each person's ∫(v − mean(v))·dM, where M is their martingale.
func (p *Point) ScoreResiduals(v []float64) {
	p.weigh(v)
	means := make([]float64, len(p.sum))
	for k := 1; k < len(p.Time); k++ {
		means[2*k+1] = (p.at[k].hazard*p.sum[2*k] - p.at[k].lost*p.sum[2*k+1]) / float64(p.Events[k])
	}
	p.integrate()
	for i, slot := range p.last {
		v[i] = p.Residual(i)*v[i] - means[slot] + p.Risk[i]*(p.sum[slot]-p.sum[p.before[i]])
	}
}

// Step gives the rise of the baseline cumulative hazard at an event time, and its variance for a known η.
func (p *Point) Step(k int) (hazard, variance float64) { return p.at[k].hazard, p.at[k].squares[0] }
