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

// Margin knows where its parameters are among a likelihood's arguments x.
type Margin struct {
	// Variance is the position of the frailty's variance, and Coefficients that of the first coefficient.
	Variance, Coefficients int
	// Steps is the curve of a Kaplan-Meier margin.
	Steps *Steps
	// Onset is where the hazard starts to accumulate, for a time with no path.
	Onset float64

	baseline *baseline.Baseline // nil for Kaplan-Meier
	first    int                // the position of the baseline's parameters
	d, s2    int                // −1 where there is none
}

// Time is a time at which a hazard is wanted.
type Time struct {
	baseline.Time
	// Person, from 1, says that this is that person's exit, which has its own place on a Kaplan-Meier curve.
	Person int
	// Path, if set, replaces one set of covariates that holds throughout.
	Path *Path
}

// At makes a Time that is nobody's exit.
func At(t float64) Time { return Time{Time: baseline.At(t)} }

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
	// What follows belongs to the population's survival e^(−M), whose hazard is m.
	h, bigH, q, logrelSlope float64
	m, bigM                 float64
	byM, byVariance         float64 // the derivatives of Cumulative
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
	if m.baseline == nil {
		// With m = 1/S the density of S(T) is 1, which leaves the copula's likelihood.
		p.bigM = m.Steps.at(t)
		p.m = elementary.Exp(p.bigM)
		m.underlying(x, eta, p)
		return
	}
	if p.of != m.baseline {
		n := m.baseline.Len()
		scratch := make([]float64, 2*n)
		p.of, p.byTheta, p.logTheta = m.baseline, scratch[:n], scratch[n:]
	}
	theta, d := x[m.first:m.first+len(p.byTheta)], 0.0
	if m.d >= 0 {
		d = x[m.d]
	}
	if m.s2 < 0 {
		p.Cumulative, p.Rate = m.hazard(theta, t.Time, eta, p)
		p.Extra = d
		return
	}
	p.bigH, p.h = m.hazard(theta, t.Time, 0, p)
	y := x[m.s2] * p.bigH
	var logrel float64
	logrel, p.logrelSlope = elementary.Logrel(y)
	p.q, p.bigM = 1/(1+y), p.bigH*logrel+d*t.T
	if event {
		p.m = p.h*p.q + d
	}
	m.underlying(x, eta, p)
}

// hazard gives the baseline's H·e^η and, for an event, h·e^η. It leaves their derivatives in p.
func (m *Margin) hazard(theta []float64, t baseline.Time, eta float64, p *Point) (cumulative, rate float64) {
	if m.baseline.Form == baseline.Gompertz && theta[1]*t.T > 1 { // the usual case, in which H = (h(t) − h(0))/b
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
		logH, _ := m.baseline.LogHazard(theta, t, p.logTheta)
		rate = elementary.Exp(logH + eta)
	}
	return m.baseline.Cumulative(theta, t, eta, p.byTheta), rate
}

// underlying applies Yashin's equations 6 and 11: H = (S^(−σ²) − 1)/σ² and μ = m·S^(−σ²).
func (m *Margin) underlying(x []float64, eta float64, p *Point) {
	z, ratio := x[m.Variance]*p.bigM, 1.0
	if eta != 0 {
		ratio = elementary.Exp(eta)
	}
	exprel, slope := elementary.Exprel(z)
	p.Cumulative, p.byM, p.byVariance = ratio*p.bigM*exprel, ratio*(1+z*exprel), ratio*p.bigM*p.bigM*slope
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
	if m.baseline == nil || m.s2 >= 0 {
		score[m.Variance] += byH*p.byVariance + byLog*p.bigM
		if m.baseline == nil {
			return
		}
		byM := byH*p.byM + byLog*x[m.Variance]
		byD = byM * p.AtRisk
		if p.event {
			byRate := byLog / p.m
			byD, byLog = byD+byRate, byRate*p.h*p.q
		}
		score[m.s2] += (byM*p.bigH*p.logrelSlope - byLog*p.q) * p.bigH
		byH = (byM - byLog*x[m.s2]) * p.q
	}
	if m.d >= 0 {
		score[m.d] += byD
	}
	own := score[m.first : m.first+len(p.byTheta)]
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
