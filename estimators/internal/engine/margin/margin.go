// Package margin gives one person's underlying hazard, the one that a gamma
// frailty multiplies, from a baseline or from the survival of the population.
package margin

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// The kinds of margin.
const (
	// Tied takes the baseline as the underlying hazard: μ = Z·h + d.
	Tied = "tied"
	// Free has the survival S = e^(−dt)·(1 + s²H)^(−1/s²), whatever the frailty's variance.
	Free = "free"
	// KaplanMeier takes S from the data.
	KaplanMeier = "kaplan-meier"
)

// Margin is plain data: it says where its parameters are among a likelihood's arguments x.
type Margin struct {
	// Baseline is nil for a Kaplan-Meier margin, which has Steps instead.
	Baseline *baseline.Baseline
	Steps    *Steps
	// These are the positions of the frailty's variance σ², of the first coefficient, and of the baseline's first parameter.
	Variance, Coefficients, First int
	// These are the positions of d and of s², or −1 where there is none.
	D, S2 int
	// Onset is where the hazard starts to accumulate, for a time with no path.
	Onset float64
}

// Time is a time at which a hazard is wanted.
type Time struct {
	baseline.Time
	// OnCurve tells a Kaplan-Meier margin that T is already −log S.
	OnCurve bool
	// Path, if set, replaces one set of covariates that holds throughout.
	Path *Path
}

// At makes a Time.
func At(t float64) Time { return Time{Time: baseline.At(t)} }

// OnCurve is the Time at which a Kaplan-Meier margin has that −log S.
func OnCurve(cumulative float64) Time { return Time{Time: baseline.Time{T: cumulative}, OnCurve: true} }

// Point is the hazard at one time, with what its derivatives need.
type Point struct {
	// Cumulative and Rate are multiplied by the frailty. Rate holds only for an event.
	Cumulative, Rate float64
	// Extra is the constant hazard that frailty does not multiply, which acts for a time AtRisk.
	Extra, AtRisk float64

	// edges is empty unless the point is on a path.
	edges []edge

	event             bool
	of                *baseline.Baseline
	byTheta, logTheta []float64 // the derivatives of its H and log h
	// atBirth is the last Gompertz h(0)·e^η, which the next person often shares.
	atBirth, logAtBirth float64
	// h is the baseline's hazard, and m the population's.
	h, m float64
	marginal
}

// marginal leads from the population's survival S = e^(−M) to the underlying hazard, and keeps the derivatives on the way.
type marginal struct {
	// bigH is the baseline's cumulative hazard, q is 1/(1 + s²H), and logrelSlope that of log(1 + y)/y at y = s²H.
	bigH, q, logrelSlope float64
	bigM                 float64
	// These are the derivatives of the underlying cumulative hazard.
	byM, byVariance float64
}

// free sets M = log(1 + s²H)/s², for a free margin.
func (f *marginal) free(s2, bigH float64) {
	logrel, slope := elementary.Logrel(s2 * bigH)
	f.bigH, f.q, f.logrelSlope, f.bigM = bigH, 1/(1+s2*bigH), slope, bigH*logrel
}

// underlying gives ratio·(S^(−σ²) − 1)/σ², which is Yashin's equation 6. His equation 11 makes the hazard m·byM.
func (f *marginal) underlying(variance, ratio float64) (cumulative float64) {
	exprel, slope := elementary.Exprel(variance * f.bigM)
	cumulative = ratio * f.bigM * exprel
	f.byM, f.byVariance = ratio+variance*cumulative, ratio*f.bigM*f.bigM*slope
	return cumulative
}

// backToM takes a log-likelihood's derivatives by the underlying H and log hazard to those by M and σ².
func (f *marginal) backToM(variance, byH, byLog float64) (byM, byVariance float64) {
	return byH*f.byM + byLog*variance, byH*f.byVariance + byLog*f.bigM
}

// backToBaseline takes its derivatives by M and by log(h·q) to those by the baseline's H and s².
func (f *marginal) backToBaseline(s2, byM, byLog float64) (byH, byS2 float64) {
	return (byM - byLog*s2) * f.q, (byM*f.bigH*f.logrelSlope - byLog*f.q) * f.bigH
}

// Slopes are the derivatives of a log-likelihood by the figures of a [Point],
// and by a factor e^(−Extra·t) through Weight.
type Slopes struct{ Cumulative, LogRate, Extra, Weight float64 }

// Evaluate fills in p for someone with those covariates.
func (m *Margin) Evaluate(x, covariates []float64, t Time, event bool, p *Point) {
	switch {
	case t.Path != nil:
		m.along(x, *t.Path, t.Time, event, p)
	case m.Onset > 0:
		m.along(x, Path{{From: baseline.At(m.Onset), Covariates: covariates}}, t.Time, event, p)
	default:
		p.edges = p.edges[:0]
		m.at(x, covariates, t, event, p)
	}
}

// at evaluates a hazard that accumulates from 0, with one set of covariates.
func (m *Margin) at(x, covariates []float64, t Time, event bool, p *Point) {
	p.AtRisk, p.event, p.Extra = t.T, event, 0
	eta := 0.0
	for j, value := range covariates {
		eta += value * x[m.Coefficients+j]
	}
	if m.Baseline == nil {
		// With m = 1/S the density of S(T) is 1, which leaves the copula's likelihood.
		p.bigM = m.Steps.at(t)
		p.m = elementary.Exp(p.bigM)
		m.underlying(x, eta, p)
		return
	}
	if p.of != m.Baseline {
		n := m.Baseline.Len()
		scratch := make([]float64, 2*n)
		p.of, p.byTheta, p.logTheta = m.Baseline, scratch[:n], scratch[n:]
	}
	theta, d := x[m.First:m.First+len(p.byTheta)], 0.0
	if m.D >= 0 {
		d = x[m.D]
	}
	if m.S2 < 0 {
		p.Cumulative, p.Rate = m.hazard(theta, t.Time, eta, p)
		p.Extra = d
		return
	}
	var bigH float64
	bigH, p.h = m.hazard(theta, t.Time, 0, p)
	p.free(x[m.S2], bigH)
	p.bigM += d * t.T
	if event {
		p.m = p.h*p.q + d
	}
	m.underlying(x, eta, p)
}

// hazard gives the baseline's H·e^η and, for an event, h·e^η. It leaves their derivatives in p.
func (m *Margin) hazard(theta []float64, t baseline.Time, eta float64, p *Point) (cumulative, rate float64) {
	if m.Baseline.Form == baseline.Gompertz && theta[1]*t.T > 1 { // the usual case, in which H = (h(t) − h(0))/b
		rate = elementary.Exp(theta[0] + eta + theta[1]*t.T)
		if p.atBirth == 0 || p.logAtBirth != theta[0]+eta {
			p.logAtBirth, p.atBirth = theta[0]+eta, elementary.Exp(theta[0]+eta)
		}
		inverse := 1 / theta[1]
		cumulative = (rate - p.atBirth) * inverse
		p.byTheta[0], p.byTheta[1], p.logTheta[0], p.logTheta[1] = cumulative, (t.T*rate-cumulative)*inverse, 1, t.T
		return cumulative, rate
	}
	if p.event {
		logH, _ := m.Baseline.LogHazard(theta, t, p.logTheta)
		rate = elementary.Exp(logH + eta)
	}
	return m.Baseline.Cumulative(theta, t, eta, p.byTheta), rate
}

// underlying sets a point's hazards from the population's M and m.
func (m *Margin) underlying(x []float64, eta float64, p *Point) {
	ratio := 1.0
	if eta != 0 {
		ratio = elementary.Exp(eta)
	}
	p.Cumulative = p.underlying(x[m.Variance], ratio)
	p.Rate = p.m * p.byM
}

// AddScore carries the slopes at a point back to the parameters, times scale.
func (m *Margin) AddScore(x, covariates []float64, p *Point, s *Slopes, scale float64, score []float64) {
	if len(p.edges) > 0 {
		m.scoreAlong(x, p, s, scale, score)
		return
	}
	byH, byLog := scale*s.Cumulative, scale*s.LogRate
	byEta := byH*p.Cumulative + byLog
	for j, value := range covariates {
		score[m.Coefficients+j] += byEta * value
	}
	byD := scale * (s.Extra - s.Weight*p.AtRisk)
	if m.Baseline == nil || m.S2 >= 0 {
		byM, byVariance := p.backToM(x[m.Variance], byH, byLog)
		score[m.Variance] += byVariance
		if m.Baseline == nil {
			return
		}
		byD = byM * p.AtRisk
		if p.event {
			byRate := byLog / p.m
			byD, byLog = byD+byRate, byRate*p.h*p.q
		}
		var byS2 float64
		byH, byS2 = p.backToBaseline(x[m.S2], byM, byLog)
		score[m.S2] += byS2
	}
	if m.D >= 0 {
		score[m.D] += byD
	}
	own := score[m.First : m.First+len(p.byTheta)]
	for j, slope := range p.byTheta {
		own[j] += byH * slope
	}
	if p.event {
		for j, slope := range p.logTheta {
			own[j] += byLog * slope
		}
	}
}

// Hazards gives the cumulative hazards at t of someone of frailty 1, and of the population.
func (m *Margin) Hazards(x, covariates []float64, t float64) (underlying, observed float64) {
	var p Point
	m.Evaluate(x, covariates, At(t), false, &p)
	logrel, _ := elementary.Logrel(x[m.Variance] * p.Cumulative)
	return p.Cumulative + p.Extra*p.AtRisk, p.Cumulative*logrel + p.Extra*p.AtRisk
}
