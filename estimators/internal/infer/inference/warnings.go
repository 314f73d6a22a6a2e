package inference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

func (m *Maximum) warn(r *report.Findings) {
	if !m.Converged {
		if names := m.atLimits(); names != nil {
			first := &m.Parameters[Index(m.Parameters, names[0])]
			r.Warn("search-limit", "The likelihood has no maximum: it still rises where the search for %s ends, "+
				"so that figure is only the search's limit. %s", quoted(names), simplerFor(first))
		}
		if m.ranAway() {
			r.Warn("runaway", "The coefficients and the frailty have grown together, until the hazards of ordinary people differ "+
				"over 10¹³-fold. The frailty then only undoes the covariates, and neither means anything. That happens with few events "+
				`or late entry. Try fewer covariates or a simpler baseline, or hold the variance with "fixed".`)
		}
		r.Warn("not-converged", "The search did not converge: %s. "+
			"Do not trust these figures. Try a simpler model, or fix a parameter.", say.Name(m.Failure))
		if far := m.farFromZero(20); far != nil {
			r.Warn("far-covariate", "The baseline is for covariates at 0, and %s lies far from there. "+
				"Subtracting a typical value from it may let the search converge.", quoted(far))
		}
		return
	}
	if far := m.farFromZero(mostCentred); far != nil {
		r.Warn("far-covariate", "%s lies millions of its standard deviations from 0, so rounding spoils the intervals "+
			`of curves and risks. Subtract a typical value from it with "derive".`, quoted(far))
	}
	var eventless, infinite, flat, loose, edge []string
	for i, p := range m.Parameters {
		e, _ := r.Find(p.Name)
		switch {
		case e.Fixed:
		case p.AtLimit(m.X[i]):
			r.Warn("search-limit", "The likelihood still rises where the search for %q ends, so that estimate "+
				"is only the search's limit. The model hardly changes beyond it, so the other figures stand.", say.Name(p.Name))
		case p.Infinite != 0:
			eventless = append(eventless, p.Name)
		case p.unwritable(m.X[i]):
			r.Warn("out-of-range", "%q is exp(%s), which is too far from 1 to write. It is the hazard at time and "+
				"covariates 0, so a covariate that lies far from 0 does this. "+
				"The other figures are not affected.", say.Name(p.Name), say.Digits(m.X[i], 7))
		case m.Undetermined[i] && p.Kind == Coefficient:
			infinite = append(infinite, p.Name)
		case m.Undetermined[i]:
			flat = append(flat, p.Name)
		case e.Boundary:
			edge = append(edge, p.Name)
		case p.Kind == Frailty && spansRange(&p, e), p.Kind == Plain && p.Range == nil && p.Scale != 0 && e.SE.Value > 2*p.Scale:
			loose = append(loose, p.Name)
		}
	}
	if infinite != nil {
		r.Warn("infinite-coefficient", "The likelihood has no maximum in %s: the coefficient may be infinite, as when a group "+
			"has no events. Its estimate means nothing. Merge that group with another, or leave the covariate out.", quoted(infinite))
	}
	if flat != nil {
		r.Warn("undetermined", "The data do not determine %s: "+
			"the likelihood is flat there, so the estimate means nothing and has no standard error.", quoted(flat))
	}
	if loose != nil {
		r.Warn("hardly-determined", "The data hardly determine %s: the interval is too wide to say much.", quoted(loose))
	}
	if eventless != nil {
		r.Warn("no-events-in-level", "A group in %s has no events, so its coefficient is infinite and has no estimate. "+
			"Its profile interval has one end, or none in a weighted fit. "+
			"The rest of the fit stands, as if that group had been left out.", quoted(eventless))
	}
	if edge != nil {
		r.Warn("boundary", "The estimate of %s is on the edge of its range. It has no standard error, and the other "+
			"standard errors take it as known. The data may still allow other values: see its profile interval.", quoted(edge))
	}
}

func quoted(names []string) say.Message { return say.Quoted(say.Name, names, 12) }

// spansRange says whether an interval is open, or leaves little of the range out.
func spansRange(p *Parameter, e result.Estimate) bool {
	if p.Range == nil || !e.SE.Valid {
		return false
	}
	if !e.Lower.Valid || !e.Upper.Valid {
		return true
	}
	if p.Range.LimitMax && p.Range.Min >= 0 {
		return e.SE.Value > e.Estimate.Value && e.Upper.Value > 10
	}
	return e.Upper.Value-e.Lower.Value > 0.85*(p.Reported(p.Range.Max)-p.Reported(p.Range.Min))
}

// mostCentred is the mean, in spreads, up to which a covariance at covariates 0 keeps three digits for the people in the data.
const mostCentred = 3e6

// farFromZero names the covariates whose means are over so many times their spread.
func (m *Maximum) farFromZero(spreads float64) (names []string) {
	for _, centred := range m.Parameters {
		for _, c := range centred.Centre {
			i := Index(m.Parameters, c.Name)
			if i >= 0 && m.Parameters[i].Kind == Coefficient &&
				math.Abs(c.By*m.Parameters[i].Scale) > spreads && !slices.Contains(names, c.Name) {
				names = append(names, c.Name)
			}
		}
	}
	return names
}

// atLimits names the free parameters that ran to an end which only stops the search.
func (m *Maximum) atLimits() (names []string) {
	for i, p := range m.Parameters {
		if !m.IsFixed(i) && p.AtLimit(m.X[i]) && !p.Range.HasLimitingModel {
			names = append(names, p.Name)
		}
	}
	return names
}

// ranAway says that a search with a frailty ended where the covariates' effect is as good as infinite between the first
// and the last decile of people. Unlike a coefficient's size, that does not depend on units, origins or a few far values.
// The likelihood may well peak out there, but so flatly that the place is chance.
func (m *Maximum) ranAway() bool {
	var finite []int
	widest := 0.0 // no two people's predictors differ by more, so most fits need no pass over the rows
	for i, p := range m.Parameters {
		if p.Column != nil && p.Infinite == 0 && !m.IsFixed(i) && (m.Undetermined == nil || !m.Undetermined[i]) {
			finite = append(finite, i)
			widest += math.Abs(m.X[i]) * p.Span
		}
	}
	if widest <= nearlyInfinite || !m.hasFreeFrailty() {
		return false
	}
	var predictor []float64
	for _, i := range finite {
		column := m.Parameters[i].Column()
		if predictor == nil {
			predictor = make([]float64, len(column))
		}
		floats.AddScaled(predictor, m.X[i], column)
	}
	slices.Sort(predictor)
	n := len(predictor)
	return n > 0 && predictor[n-1-n/10]-predictor[n/10] > nearlyInfinite
}

// simplerFor says what to try where a parameter has no finite estimate.
func simplerFor(p *Parameter) say.Message {
	switch {
	case p.isVariance():
		return say.Text(`The data are too few for this frailty, or relatives' times are too often equal. ` +
			`Try fewer covariates or a simpler frailty, hold the variance with "fixed", or fit the model "cox" with a "cluster".`)
	case p.Kind == Frailty: // an index, since a share has no such limit
		return say.Text(`Try a frailty with one parameter, such as "gamma".`)
	}
	return say.Text(`Try a simpler baseline, or hold that parameter with "fixed".`)
}
