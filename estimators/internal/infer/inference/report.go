package inference

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Report gives the likelihood, the estimates with the errors and intervals that the job's spec asks
// for, their covariance and any warnings. A profile may move the maximum, so read X and LogLik
// afterwards. A search that did not converge gets no errors.
func (m *Maximum) Report(ctx context.Context, job *fitting.Job, l Likelihood) (_ *report.Findings, err error) {
	if err := CheckFinite(m.LogLik, m.Fixed); err != nil {
		return nil, err
	}
	m.Level = fitting.Level(job.Spec)
	if job.Spec.SmallSample {
		m.DF = max(0, m.Clusters-1)
	}
	var ends map[int][2]End
	if job.Spec.Intervals == "profile" && m.Converged && !m.ranAway() {
		if ends, err = l.Profile(ctx, m.Z()); err != nil {
			return nil, err
		}
	}
	m.checkMaximum()
	r := &report.Findings{Converged: m.Converged, LogLik: result.Of(m.LogLik), AIC: result.Of(m.AIC())}
	if m.Weighted {
		r.Warn("pseudo-likelihood",
			"A weighted fit maximises a pseudo-likelihood, so it has no likelihood-ratio test, AIC or profile interval.")
	}
	var refits *replicates
	if !m.Converged {
		m.Covariance, ends = nil, nil
	} else if m.Free() > 0 {
		if refits, err = m.estimateErrors(ctx, job, l, r); err != nil {
			return nil, err
		}
		m.keepFlat(job.Spec)
	}
	if err := m.profileOthers(ctx, job, l, ends); err != nil {
		return nil, err
	}
	for i, p := range m.Parameters {
		e := m.estimate(i)
		if own, ok := m.others[i]; ok {
			ends[i], e.P = own.ends, result.Of(own.p)
		}
		if refits != nil && e.SE.Valid && p.Log {
			e.SE = result.Of(refits.standardError(i, math.Exp))
		}
		if pair, ok := ends[i]; ok {
			e.SetInterval(result.Profile, p.figure(pair[0].X), p.figure(pair[1].X))
			if pair[0].Failed || pair[1].Failed {
				r.Warn("profile-failed",
					"The profile likelihood of %q could not be followed to an end of its interval, so that end is missing. "+
						"The data may set no limit there.", say.Name(p.Name))
			}
		} else if refits != nil && job.Spec.StandardErrors == "bootstrap" && p.Kind == Frailty && !e.Fixed {
			lower, upper := refits.percentiles(i, m.Level)
			e.SetInterval(result.Percentile, p.figure(p.unlessLimit(lower)), p.figure(p.unlessLimit(upper)))
		}
		if p.Infinite != 0 && !e.Fixed && m.Converged && !m.Pseudo {
			if err := m.oneSided(ctx, l, p, &e); err != nil {
				return nil, err
			}
		}
		if p.Kind == Coefficient {
			r.Coefficients = append(r.Coefficients, e)
		} else {
			r.Parameters = append(r.Parameters, e)
		}
	}
	m.warn(r)
	r.Covariance = m.stored()
	return r, nil
}

// checkMaximum withdraws the convergence of a search that ended at no true maximum.
func (m *Maximum) checkMaximum() {
	if m.atLimits() != nil {
		m.Converged, m.Failure = false, "the likelihood has no maximum"
	} else if m.ranAway() {
		m.Converged, m.Failure = false, "it ran away"
	}
}

// oneSided sets the finite end of the profile interval of an infinite coefficient.
// It searches on the ratio, which is 0 at the estimate, and in which the log-likelihood is nearly straight.
func (m *Maximum) oneSided(ctx context.Context, l Likelihood, p Parameter, e *result.Estimate) error {
	coefficient := func(ratio float64) float64 { return -float64(p.Infinite) * math.Log(ratio) }
	profile := Profile{Room: 1e6, First: 0.5, At: func(ratio float64) (ProfilePoint, error) {
		held, err := l.Held(ctx, map[string]float64{p.Name: coefficient(ratio)})
		return ProfilePoint{Fall: m.LogLik - held, Slope: math.NaN(), Unfinished: math.IsNaN(held)}, err
	}}
	ratio, err := profile.Limit(m.Z())
	switch {
	case ratio == profile.Room:
	case p.Infinite < 0:
		e.SetInterval(result.Profile, result.Figure{}, result.Of(coefficient(ratio)))
	default:
		e.SetInterval(result.Profile, result.Of(coefficient(ratio)), result.Figure{})
	}
	return err
}

// Estimate gives a parameter with its Wald interval. It serves the fits of a comparison, which are not reported.
func (m *Maximum) Estimate(name string, level float64) (result.Estimate, bool) {
	i := slices.Index(m.Names, name)
	if i < 0 {
		return result.Estimate{}, false
	}
	m.Level = level
	return m.estimate(i), true
}

func (m *Maximum) estimate(i int) result.Estimate {
	p, x := &m.Parameters[i], m.X[i]
	lo, hi := p.Bounds()
	e := result.Estimate{
		Name: p.Name, Label: p.Label, RatioLabel: p.RatioLabel, Term: p.Term, Form: p.Form,
		Fixed: m.IsFixed(i), Basis: m.For(cmp.Or(p.Basis, m.Basis)).Basis,
	}
	if p.Kind == Coefficient && p.Term == "" {
		e.Form = result.FormIntercept
	}
	switch {
	case e.Fixed:
		e.Estimate = result.Of(m.Fixed[p.Name])
		return e
	case p.unwritable(x):
		e.Boundary = p.Infinite != 0
		return e
	}
	e.Estimate, e.Boundary = p.figure(x), x <= lo || x >= hi
	if e.Boundary || m.Covariance == nil || m.Undetermined[i] || m.Covariance.At(i, i) == 0 {
		return e
	}
	se := math.Sqrt(m.Covariance.At(i, i))
	if p.Kind == Coefficient {
		e.P = result.Of(m.twoSided(x / se))
	}
	lower, upper := p.link().interval(x, se, m.Z())
	// A log or logit interval never holds an edge, even one that the data allow.
	from, to := Identity.interval(x, se, m.Z())
	if p.link() == Identity || (from <= lo && !p.Range.LimitMin) || (to >= hi && !p.Range.LimitMax) {
		lower, upper = max(from, lo), min(to, hi)
	}
	lower, upper = p.unlessLimit(lower), p.unlessLimit(upper)
	if p.Log {
		se *= math.Exp(x)
	}
	e.SE = result.Of(se)
	e.SetInterval(result.Wald, p.figure(lower), p.figure(upper))
	return e
}

// stored gives the covariance of the free parameters, or nil if it is not finite.
func (m *Maximum) stored() *result.Covariance {
	if m.Covariance == nil {
		return nil
	}
	c := &result.Covariance{Names: []string{}, Log: []bool{}, Matrix: [][]float64{}, DF: m.DF}
	for i, p := range m.Parameters {
		if m.IsFixed(i) {
			continue
		}
		var row []float64
		for j := range m.Parameters {
			if value := result.Of(m.Covariance.At(i, j)); !value.Valid {
				return nil
			} else if !m.IsFixed(j) {
				row = append(row, value.Value)
			}
		}
		if p.unwritable(m.X[i]) {
			if c.Logarithms == nil {
				c.Logarithms = map[string]float64{}
			}
			c.Logarithms[p.Name] = m.X[i]
		}
		c.Names = append(c.Names, p.Name)
		c.Log = append(c.Log, p.Log)
		c.Matrix = append(c.Matrix, row)
	}
	return c
}
