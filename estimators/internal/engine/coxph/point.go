package coxph

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
)

// moments are sums over the d events at one time. The l-th sees the total
// risk S − f·D, where D is that of the d, and f is l/d for Efron and 0 for Breslow.
// With weights, each sum is multiplied by the events' mean weight (Therneau and Grambsch, section 7.3).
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
	// Risk is weight·exp(η). Expected is Risk times the cumulative hazard over the row, so that the score for η is weight·event − Expected.
	Risk, Expected []float64

	at              []moments
	cumulative, sum []float64
	dominant        []int
	// totals are those of the covariates of totalsOf at this point, if that is not nil.
	totals   []float64
	totalsOf *Regression
	// rows is the X of rowsOf less its commonest values, or nil if that is not mostly 0.
	rows   *sparse.Rows
	rowsOf *Regression
}

// NewPoint makes room for a point. Move must be called before its use.
func (r *RiskSets) NewPoint() *Point {
	return &Point{RiskSets: r, Risk: make([]float64, r.Len()), Expected: make([]float64, r.Len()),
		at: make([]moments, len(r.Time)), cumulative: make([]float64, 2*len(r.Time)), sum: make([]float64, 2*len(r.Time))}
}

// Move goes to η, which may be the slice Risk. LogLik is −∞ where it cannot be computed.
func (p *Point) Move(eta []float64) {
	p.findDominant(eta)
	p.totalsOf = nil
	ofEvents := make([]float64, parts(p.Len()))
	inParts(p.Len(), func(part, from, to int) { ofEvents[part] = p.setRisks(eta, from, to) })
	p.weigh(nil)
	p.LogLik = floats.Sum(ofEvents) - p.divide()
	if math.IsNaN(p.LogLik) || math.IsInf(p.LogLik, 0) {
		p.LogLik = math.Inf(-1)
	}
	hazard := p.integralOf(p.cumulative)
	for i, slot := range p.Last {
		p.Expected[i] = p.Risk[i] * (p.cumulative[slot] - p.cumulative[p.Before[i]])
	}
	for _, i := range p.dominant {
		p.Expected[i] = p.Risk[i] * hazard.over(i)
	}
}

// setRisks sets some rows' Risk, and gives the sum of weight·η over their events.
func (p *Point) setRisks(eta []float64, from, to int) (sum float64) {
	risk, eta := p.Risk[from:to], eta[from:to]
	for i, slot := range p.Last[from:to] {
		if slot&1 == 1 {
			sum += p.weight(from+i) * eta[i]
		}
		if slot == 0 {
			risk[i] = 0
		} else {
			risk[i] = elementary.Exp(eta[i])
		}
	}
	if p.Weight != nil {
		floats.Mul(risk, p.Weight[from:to])
	}
	return sum
}

// divide sets the moments and the hazard's steps, and gives Σ log total.
func (p *Point) divide() float64 {
	logs, product := 0.0, 1.0
	for k := 1; k < len(p.Time); k++ {
		var m moments
		step, w := 0.0, p.eventWeight(k)
		if p.Efron {
			step = 1 / float64(p.Events[k])
		}
		for l := range p.Events[k] {
			f := float64(l) * step
			total := p.sum[2*k] - f*p.sum[2*k+1]
			if !(total > 1e-150 && total < 1e150) {
				return math.NaN()
			}
			if w == 1 { // one logarithm serves many factors
				product *= total
			} else {
				logs += w * math.Log(total)
			}
			if product > 1e100 || product < 1e-100 {
				logs, product = logs+math.Log(product), 1
			}
			h := w / total
			square := h / total
			m.hazard += h
			m.lost += f * h
			m.squares[0] += square
			m.squares[1] += f * square
			m.squares[2] += f * f * square
		}
		p.at[k], p.cumulative[2*k], p.cumulative[2*k+1] = m, m.hazard, m.hazard-m.lost
	}
	return logs + math.Log(product)
}

// Residual gives a person's events less their expected number, which is the score for their η.
func (p *Point) Residual(i int) float64 { return p.weight(i)*float64(p.Last[i]&1) - p.Expected[i] }

// weigh leaves in sum the totals of Risk·v over each risk set and its events. A nil v is 1 throughout.
func (p *Point) weigh(v []float64) {
	clear(p.sum)
	for i, slot := range p.Last {
		weighted, before := p.Risk[i], p.Before[i]
		if v != nil {
			weighted *= v[i]
		}
		if before > 0 {
			if p.isDominant(i) {
				continue
			}
			p.sum[before] -= weighted
		}
		p.sum[slot] += weighted
	}
	p.gather(p.sum, 1)
	p.addDominant(p.sum, 1, func(i int) []float64 {
		if v == nil {
			return []float64{1}
		}
		return v[i : i+1]
	})
}

// integrate turns what weigh left into running totals of mean(v)·dΛ.
func (p *Point) integrate() integral {
	for k := 1; k < len(p.Time); k++ {
		all, events, s := p.sum[2*k], p.sum[2*k+1], &p.at[k].squares
		p.sum[2*k] = s[0]*all - s[1]*events
		p.sum[2*k+1] = p.sum[2*k] - (s[1]*all - s[2]*events)
	}
	return p.integralOf(p.sum)
}

// Curvature replaces v by −∂²l/∂η² times v, in linear time.
func (p *Point) Curvature(v []float64) {
	p.weigh(v)
	mean := p.integrate()
	for i, risk := range p.Risk {
		v[i] = p.Expected[i]*v[i] - risk*mean.over(i)
	}
}

// ScoreResiduals replaces a covariate v by each person's ∫(v − mean(v))·dM, where M is their martingale.
func (p *Point) ScoreResiduals(v []float64) {
	p.weigh(v)
	means := make([]float64, len(p.sum))
	for k := 1; k < len(p.Time); k++ {
		means[2*k+1] = (p.at[k].hazard*p.sum[2*k] - p.at[k].lost*p.sum[2*k+1]) / (float64(p.Events[k]) * p.eventWeight(k))
	}
	mean := p.integrate()
	for i, slot := range p.Last {
		v[i] = p.Residual(i)*v[i] - p.weight(i)*means[slot] + p.Risk[i]*mean.over(i)
	}
}

// Step gives the rise of the baseline cumulative hazard at an event time, and its variance for a known η.
func (p *Point) Step(k int) (hazard, variance float64) { return p.at[k].hazard, p.at[k].squares[0] }
