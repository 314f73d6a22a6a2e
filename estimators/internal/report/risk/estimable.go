package risk

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// columnOf gives a coefficient's place in the design, or −1. Its name may start with that of a hazard.
func columnOf(q *fitting.Question, c result.Estimate) int {
	if j := slices.Index(q.Terms.Names, c.Name); j >= 0 {
		return j
	}
	_, name, _ := strings.Cut(c.Name, ".")
	return slices.Index(q.Terms.Names, name)
}

// checkEstimable refuses a question about someone of a group with no events, whose risk would be 0 with no doubt shown.
func checkEstimable(q *fitting.Question) error {
	for _, c := range q.Fit.Coefficients {
		j := columnOf(q, c)
		if !c.Boundary || q.Fit.Covariance == nil || j < 0 {
			continue
		}
		// Everyone with an event has a 0 in the column, or in a Cox fit everyone may have a 1.
		withEvents := 0.0
		if q.Traits.Likelihood == spec.PartialLikelihood && q.Fit.Covariance.Logarithms[c.Name] > 0 {
			withEvents = 1
		}
		if slices.ContainsFunc(q.People, func(p fitting.Person) bool { return p.X[j] != withEvents }) {
			return refuse.Field("impossible-question", "covariates", "nobody with this value of %q had an event in the "+
				"data, so the fit has no estimate of their risk. Merge that group with another, and fit again.", say.Name(q.Terms.Names[j]))
		}
	}
	return nil
}

// checkDetermined refuses a risk that rests on coefficients which the fit left undetermined. A risk may well not: where
// the 0s of a column have no events, its coefficient and the baseline run off together, and the 1s keep their hazard.
// The band tells which, since it then holds every risk. Where there is none to judge by, only the typical values pass.
func checkDetermined(q *fitting.Question, band result.Series) error {
	var names []string
	typical, _ := q.Terms.TypicalRow()
	atypical := false
	for _, c := range q.Fit.Coefficients {
		if j := columnOf(q, c); j >= 0 && q.Fit.Covariance != nil && c.Estimate.Valid && !c.SE.Valid && !c.Fixed {
			names, atypical = append(names, c.Name), atypical || q.People[0].X[j] != typical[j]
		}
	}
	open, bounded := false, false
	for k := range band.Lower {
		width := band.Upper[k].Value - band.Lower[k].Value
		open, bounded = open || width > 0.9999, bounded || width > 0
	}
	if rests := open || (atypical && !bounded); names == nil || !rests {
		return nil
	}
	return refuse.Field("impossible-question", "covariates", "this person's risk rests on %s, which the data do not determine, as when "+
		"nobody with such values had an event. Merge that group with another, or leave the covariate out, and fit again.",
		say.Quoted(say.Name, names, 12))
}
