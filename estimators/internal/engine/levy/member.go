package levy

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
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
	// stale says that transformed is not yet that of the source.
	stale bool
	// pull is the cluster's log-likelihood's derivative by the exposure.
	pull float64
}

type source struct {
	time, onBaseline, onTime float64
	theta                    int
}

// expose sets the members' exposures at their times. It gives the sum of the log hazards of
// their events, given their clusters' frailties, and scores the baseline's part of that.
func (e *evaluator) expose(times []baseline.Time, events []bool, score []float64) (logHazard float64) {
	members := e.members
	for k := range members {
		m, t := &members[k], times[k]
		m.event = events != nil && events[e.first+k]
		// Most of a registry is censored at one time, so the last batch's member k has often done this work.
		from := source{t.T, m.eta[OnBaseline], m.eta[OnTime], m.theta}
		if m.stale = m.event || from != m.source; !m.stale {
			continue
		}
		switch m.source = from; {
		case m.event || e.accelerated:
			logHazard += e.baselineWithHazard(k, t, score)
		case e.Baseline != nil:
			m.cumulative = e.Baseline.Cumulative(e.x[m.theta:], t, from.onBaseline, e.byBaseline[k*e.width:(k+1)*e.width])
		default:
			m.cumulative = t.T * elementary.Exp(from.onBaseline)
		}
		m.transformed = m.cumulative
	}
	if e.Marginal {
		logHazard += e.invertLevels()
	} else if len(e.Own) > 0 {
		logHazard += e.applyOwn()
	}
	for k := range members {
		m := &members[k]
		if m.multiplier = 1; m.eta[OnExposure] != 0 {
			m.multiplier = elementary.Exp(m.eta[OnExposure])
		}
		m.exposure = m.transformed * m.multiplier
	}
	return logHazard
}

// baselineWithHazard sets member k's H where its hazard is needed too. For an
// event it gives all of the log hazard that the exponents do not.
func (e *evaluator) baselineWithHazard(k int, t baseline.Time, score []float64) (logHazard float64) {
	m := &e.members[k]
	slowing, elasticity := m.eta[OnTime], 0.0
	if slowing != 0 {
		t = baseline.Time{T: t.T * elementary.Exp(-slowing), Log: t.Log - slowing}
	}
	if e.Baseline == nil {
		m.cumulative = t.T * elementary.Exp(m.eta[OnBaseline])
	} else {
		m.cumulative = e.Baseline.Cumulative(e.x[m.theta:], t, m.eta[OnBaseline], e.byBaseline[k*e.width:(k+1)*e.width])
		logHazard, elasticity = e.Baseline.LogHazard(e.x[m.theta:], t, e.hazardBy)
	}
	if logHazard += m.eta[OnBaseline]; e.accelerated {
		m.byLogTime = elementary.Exp(logHazard + t.Log)
	}
	if !m.event {
		return 0
	}
	m.byEta[OnBaseline]++
	m.byEta[OnExposure]++
	m.byEta[OnTime] -= 1 + elasticity
	for j, by := range e.hazardBy {
		score[m.theta+j] += by
	}
	if e.LogRate != nil {
		logHazard += e.LogRate[e.first+k]
	}
	return logHazard - slowing + m.eta[OnExposure]
}

// applyOwn and invertLevels take H through the exponents, and give what that adds to the events' log hazards.
func (e *evaluator) applyOwn() (logHazard float64) {
	for k := range e.members {
		if m, g := &e.members[k], &e.exponents[k]; m.stale {
			e.laws[0].Exponent(m.cumulative, g)
			if m.transformed = g.Value; m.event {
				logHazard += g.LogSlope
			}
		}
	}
	return logHazard
}

func (e *evaluator) invertLevels() (logHazard float64) {
	for l := len(e.laws) - 1; l >= 0; l-- {
		for k := range e.members {
			if m, g := &e.members[k], &e.exponents[k*e.steps+l]; m.stale {
				m.transformed = e.laws[l].Inverse(m.transformed)
				if e.laws[l].Exponent(m.transformed, g); m.event {
					logHazard -= g.LogSlope
				}
			}
		}
	}
	return logHazard
}

// pullBack carries the derivatives by the members' exposures back to the parameters.
func (e *evaluator) pullBack(sign float64, score []float64) {
	var own frailty.Partials
	for k := range e.members {
		m := &e.members[k]
		if m.cumulative == 0 {
			continue
		}
		m.byEta[OnExposure] += sign * m.pull * m.exposure
		pull := m.pull * m.multiplier
		if e.Marginal {
			pull = e.pullThroughLevels(k, pull, sign, score)
		} else if len(e.Own) > 0 {
			own.S = 0
			if own.Add(pull, &e.exponents[k].ValueBy); m.event {
				own.Add(1, &e.exponents[k].LogSlopeBy)
			}
			pull = own.S
		}
		pull *= sign
		m.byEta[OnBaseline] += pull * m.cumulative
		m.byEta[OnTime] -= pull * m.byLogTime
		for j, by := range e.byBaseline[k*e.width : (k+1)*e.width] {
			score[m.theta+j] += pull * by
		}
	}
	if len(e.Own) > 0 {
		e.Own[0].AddScore(score[e.at[0]:], sign, &own)
	}
}

func (e *evaluator) pullThroughLevels(k int, pull, sign float64, score []float64) float64 {
	for l := range e.laws {
		g, by := &e.exponents[k*e.steps+l], frailty.Partials{S: pull}
		if e.members[k].event {
			by.Add(-1, &g.LogSlopeBy)
		}
		pull = by.S / g.ValueBy.S // s = Ψ⁻¹(y) moves by (dy − dΨ)/Ψ′
		by.Add(-pull, &g.ValueBy)
		e.laws[l].Family.AddScore(score[e.at[l]:], sign, &by)
	}
	return pull
}
