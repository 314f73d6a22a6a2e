package levy

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
)

// A person's interval r, with covariates x, is taken through these steps:
//
//	increment   Aᵣ = [H(exit·e^(−η_time)) − H(since·e^(−η_time))]·e^(η_baseline)
//	cumulative  Cᵣ = Cᵣ₋₁ + Aᵣ, over the person's intervals so far
//	transformed Gᵣ = Ψ(Cᵣ) under their own frailty, Ψ⁻¹(Cᵣ) where H is the population's, and otherwise Cᵣ
//	exposure    sᵣ = (Gᵣ − Gᵣ₋₁)·e^(η_exposure)
//
// Given the cluster's frailty Z, they pass the interval with probability exp(−Z·sᵣ) (Moger and Aalen, section 2).
// The score runs back through the same steps. A name byQ is the log-likelihood's derivative by Q.

// member is one interval on its way through the steps.
type member struct {
	// eta holds the linear predictor of each place.
	eta, byEta [places]float64
	// theta is the position of its stratum's baseline among the parameters.
	theta            int
	event, continues bool

	increment, cumulative, transformed float64
	// incrementSlope is the increment's derivative by log t.
	incrementSlope       float64
	multiplier, exposure float64
	byExposure           float64

	// inputs are all that transformed depends on. reused says that they are those of the last member in this place.
	inputs inputs
	reused bool
}

type inputs struct {
	time, onBaseline, onTime float64
	theta                    int
}

// expose sets the members' exposures. It gives the sum of the log hazards of their
// events at frailty 1, and adds sign times the baseline's part of its gradient to score.
func (e *evaluator) expose(end *outcomes, sign float64, score []float64) (logHazard float64) {
	members, mayReuse := e.members, e.Observed.Since == nil && e.Observed.Continues == nil
	for k := range members {
		m, t := &members[k], end.Until[e.first+k]
		m.event = end.Event != nil && end.Event[e.first+k]
		// Most of a registry is censored at one time, so the last batch has often done this work.
		now := inputs{t.T, m.eta[OnBaseline], m.eta[OnTime], m.theta}
		m.reused = mayReuse && !m.event && now == m.inputs
		if m.reused {
			continue
		}
		m.inputs = now
		m.increment, m.incrementSlope = e.cumulativeHazard(m, t, e.byBaseline[k*e.width:(k+1)*e.width])
		if end.Since != nil && end.Since[e.first+k].T > 0 {
			e.startLate(k, end.Since[e.first+k])
		}
		m.cumulative = m.increment
		m.continues = end.Continues != nil && end.Continues[e.first+k]
		if m.continues {
			m.cumulative += members[k-1].cumulative
		}
		m.transformed = m.cumulative
		if m.event {
			logHazard += e.eventHazard(k, t, sign, score)
		}
	}
	if e.Marginal {
		logHazard += e.invertLevels()
	} else if len(e.Own) > 0 {
		logHazard += e.applyOwn()
	}
	for k := range members {
		m := &members[k]
		m.multiplier, m.exposure = 1, m.transformed
		if m.continues {
			m.exposure = max(0, m.exposure-members[k-1].transformed)
		}
		if m.eta[OnExposure] != 0 {
			m.multiplier = elementary.Exp(m.eta[OnExposure])
			m.exposure *= m.multiplier
		}
	}
	return logHazard
}

// slowed gives t·e^(−η_time).
func (m *member) slowed(t baseline.Time) baseline.Time {
	if m.eta[OnTime] == 0 {
		return t
	}
	return baseline.Time{T: t.T * elementary.Exp(-m.eta[OnTime]), Log: t.Log - m.eta[OnTime]}
}

// cumulativeHazard gives H(t·e^(−η_time))·e^(η_baseline), with its derivative by log t where time is accelerated.
// It sets gradient to the derivatives by the baseline's parameters.
func (e *evaluator) cumulativeHazard(m *member, t baseline.Time, gradient []float64) (value, slope float64) {
	if e.Baseline == nil {
		return t.T * elementary.Exp(m.eta[OnBaseline]), 0
	}
	if !e.accelerated {
		return e.Baseline.Cumulative(e.x[m.theta:], t, m.eta[OnBaseline], gradient), 0
	}
	t = m.slowed(t)
	if t.T > 0 {
		logHazard, _ := e.Baseline.LogHazard(e.x[m.theta:], t, gradient)
		slope = elementary.Exp(logHazard + m.eta[OnBaseline] + t.Log) // t·h(t)
	}
	return e.Baseline.Cumulative(e.x[m.theta:], t, m.eta[OnBaseline], gradient), slope
}

// startLate takes the hazard before an interval's start out of its increment.
func (e *evaluator) startLate(k int, since baseline.Time) {
	m := &e.members[k]
	earlier, slope := e.cumulativeHazard(m, since, e.scratch)
	m.increment = max(0, m.increment-earlier)
	m.incrementSlope -= slope
	for j, by := range e.scratch {
		e.byBaseline[k*e.width+j] -= by
	}
}

// eventHazard gives log h(t·e^(−η_time)) + η_baseline − η_time + η_exposure, which is
// the log hazard of member k's event but for the exponents. It adds sign times the gradient to score.
func (e *evaluator) eventHazard(k int, t baseline.Time, sign float64, score []float64) (logHazard float64) {
	m, elasticity := &e.members[k], 0.0
	if e.Baseline != nil {
		logHazard, elasticity = e.Baseline.LogHazard(e.x[m.theta:], m.slowed(t), e.scratch)
	}
	if e.LogRate != nil {
		logHazard += e.LogRate[e.first+k]
	}
	for j, by := range e.scratch {
		score[m.theta+j] += sign * by
	}
	m.byEta[OnBaseline] += sign
	m.byEta[OnExposure] += sign
	m.byEta[OnTime] -= sign * (1 + elasticity)
	return logHazard + m.eta[OnBaseline] - m.eta[OnTime] + m.eta[OnExposure]
}

// applyOwn sets G = Ψ(C). It gives the sum of log Ψ′(C) over the events.
func (e *evaluator) applyOwn() (logHazard float64) {
	for k := range e.members {
		m, psi := &e.members[k], &e.exponents[k]
		if m.reused {
			continue
		}
		e.laws[0].Exponent(m.cumulative, psi)
		m.transformed = psi.Value
		if m.event {
			logHazard += psi.LogSlope
		}
	}
	return logHazard
}

// invertLevels sets G = Ψ⁻¹(C), from the top level down. It gives the sum of −log Ψ′(G) over the events.
func (e *evaluator) invertLevels() (logHazard float64) {
	for l := len(e.laws) - 1; l >= 0; l-- {
		for k := range e.members {
			m, psi := &e.members[k], &e.exponents[k*e.steps+l]
			if m.reused {
				continue
			}
			m.transformed = e.laws[l].Inverse(m.transformed)
			e.laws[l].Exponent(m.transformed, psi)
			if m.event {
				logHazard -= psi.LogSlope
			}
		}
	}
	return logHazard
}

// scoreExposures carries the derivatives by the exposures back to the parameters, and adds sign times them to score.
func (e *evaluator) scoreExposures(sign float64, score []float64) {
	var byOwn frailty.Partials
	// These come from the person's next interval, whose exposure falls with this G and whose C holds this C.
	var laterByTransformed, laterByCumulative float64
	for k := len(e.members) - 1; k >= 0; k-- {
		m := &e.members[k]
		byTransformed := m.byExposure * m.multiplier
		byCumulative := byTransformed - laterByTransformed
		if m.cumulative > 0 {
			if e.Marginal {
				byCumulative = e.throughLevels(k, byCumulative, sign, score)
			} else if len(e.Own) > 0 {
				byCumulative = e.throughOwn(k, byCumulative, &byOwn)
			}
			byCumulative += laterByCumulative
			byIncrement := sign * byCumulative
			m.byEta[OnExposure] += sign * m.byExposure * m.exposure
			m.byEta[OnBaseline] += byIncrement * m.increment
			m.byEta[OnTime] -= byIncrement * m.incrementSlope
			for j, by := range e.byBaseline[k*e.width : (k+1)*e.width] {
				score[m.theta+j] += byIncrement * by
			}
		}
		laterByTransformed, laterByCumulative = 0, 0
		if m.continues {
			laterByTransformed, laterByCumulative = byTransformed, byCumulative
		}
	}
	if len(e.Own) > 0 {
		e.Own[0].AddScore(score[e.at[0]:], sign, &byOwn)
	}
}

// throughOwn turns the derivative by G = Ψ(C) into that by C, and adds those by the frailty's parameters to byOwn.
func (e *evaluator) throughOwn(k int, byTransformed float64, byOwn *frailty.Partials) float64 {
	byOwn.S = 0
	byOwn.Add(byTransformed, &e.exponents[k].ValueBy)
	if e.members[k].event {
		byOwn.Add(1, &e.exponents[k].LogSlopeBy)
	}
	return byOwn.S
}

// throughLevels does so for G = Ψ⁻¹(C), which moves by (dC − dΨ)/Ψ′ at each level.
func (e *evaluator) throughLevels(k int, derivative, sign float64, score []float64) float64 {
	for l := range e.laws {
		psi, by := &e.exponents[k*e.steps+l], frailty.Partials{S: derivative}
		if e.members[k].event {
			by.Add(-1, &psi.LogSlopeBy)
		}
		derivative = by.S / psi.ValueBy.S
		by.Add(-derivative, &psi.ValueBy)
		e.laws[l].Family.AddScore(score[e.at[l]:], sign, &by)
	}
	return derivative
}
