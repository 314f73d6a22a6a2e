package levy

import (
	"github.com/kinfrail/kinfrail/estimators/internal/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/special"
)

// member is one person on the way from their baseline hazard to their exposure, and back.
type member struct {
	// eta holds the linear predictor of each place, and byEta the log-likelihood's derivatives by them.
	eta, byEta [places]float64
	// theta is the position of their stratum's baseline.
	theta int
	event bool
	// cumulative is the baseline H, with its multiplier, and byLogTime its derivative by log t.
	cumulative, byLogTime float64
	// transformed is H after the exponents, and source all that it depends on.
	transformed          float64
	source               source
	multiplier, exposure float64
	// pull is the cluster's log-likelihood's derivative by the exposure.
	pull float64
}

type source struct {
	time, onBaseline, onTime float64
	theta                    int
}

// expose sets member k's exposure at a time. For an event it gives the log of
// their hazard, given their clusters' frailties, and scores the baseline's part of that.
func (e *evaluator) expose(k, person int, t baseline.Time, score []float64) (logHazard float64) {
	m := &e.members[k]
	// Most of a registry is censored at one time, so the last cluster's member k has often done this work.
	if from := (source{t.T, m.eta[OnBaseline], m.eta[OnTime], m.theta}); m.event || from != m.source {
		m.source = from
		logHazard = e.transform(k, t, score)
	}
	if m.multiplier = 1; m.eta[OnExposure] != 0 {
		m.multiplier = special.Exp(m.eta[OnExposure])
	}
	if m.exposure = m.transformed * m.multiplier; !m.event {
		return 0
	}
	if m.byEta[OnExposure]++; e.LogRate != nil {
		logHazard += e.LogRate[person]
	}
	return logHazard + m.eta[OnExposure]
}

// transform takes member k's baseline through the exponents.
func (e *evaluator) transform(k int, t baseline.Time, score []float64) (logHazard float64) {
	m, exponents := &e.members[k], e.exponents[k*e.steps:]
	s, logHazard := e.cumulative(k, t, score)
	switch m.cumulative = s; {
	case s == 0 && !m.event:
	case e.Marginal:
		for l := len(e.laws) - 1; l >= 0; l-- {
			s = e.laws[l].Inverse(s)
			e.laws[l].Exponent(s, &exponents[l])
			logHazard -= exponents[l].LogSlope
		}
	case len(e.Own) > 0:
		e.laws[0].Exponent(s, &exponents[0])
		s, logHazard = exponents[0].Value, logHazard+exponents[0].LogSlope
	}
	m.transformed = s
	return logHazard
}

// cumulative gives member k's baseline H, and for an event its log hazard.
func (e *evaluator) cumulative(k int, t baseline.Time, score []float64) (h, logHazard float64) {
	m := &e.members[k]
	if m.event {
		m.byEta[OnBaseline]++
	}
	if e.Baseline == nil {
		return t.T * special.Exp(m.eta[OnBaseline]), m.eta[OnBaseline]
	}
	slowing := m.eta[OnTime]
	if slowing != 0 {
		t = baseline.Time{T: t.T * special.Exp(-slowing), Log: t.Log - slowing}
	}
	theta := e.x[m.theta : m.theta+e.width]
	h = e.Baseline.Cumulative(theta, t, m.eta[OnBaseline], e.byBaseline[k*e.width:(k+1)*e.width])
	if !m.event && !e.accelerated {
		return h, 0
	}
	logHazard, elasticity := e.Baseline.LogHazard(theta, t, e.hazardBy)
	logHazard += m.eta[OnBaseline]
	if e.accelerated {
		m.byLogTime = special.Exp(logHazard + t.Log)
	}
	if m.event {
		m.byEta[OnTime] -= 1 + elasticity
		for j, by := range e.hazardBy {
			score[m.theta+j] += by
		}
	}
	return h, logHazard - slowing
}

// pullBack carries the derivative by member k's exposure back to the parameters.
func (e *evaluator) pullBack(k int, sign float64, score []float64) {
	m := &e.members[k]
	if m.cumulative == 0 {
		return
	}
	m.byEta[OnExposure] += sign * m.pull * m.exposure
	pull, exponents := m.pull*m.multiplier, e.exponents[k*e.steps:]
	if e.Marginal {
		for l := range e.laws {
			g, by := &exponents[l], frailty.Partials{S: pull}
			if m.event {
				by.Add(-1, &g.LogSlopeBy)
			}
			pull = by.S / g.ValueBy.S // s = Ψ⁻¹(y) moves by (dy − dΨ)/Ψ′
			by.Add(-pull, &g.ValueBy)
			e.laws[l].Family.AddScore(score[e.at[l]:], sign, &by)
		}
	} else if len(e.Own) > 0 {
		var by frailty.Partials
		by.Add(pull, &exponents[0].ValueBy)
		if m.event {
			by.Add(1, &exponents[0].LogSlopeBy)
		}
		pull = by.S
		e.Own[0].AddScore(score[e.at[0]:], sign, &by)
	}
	pull *= sign
	m.byEta[OnBaseline] += pull * m.cumulative
	m.byEta[OnTime] -= pull * m.byLogTime
	for j, by := range e.byBaseline[k*e.width : (k+1)*e.width] {
		score[m.theta+j] += pull * by
	}
}
