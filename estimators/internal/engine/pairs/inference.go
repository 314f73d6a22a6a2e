package pairs

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// WarnOfNoFrailty says that correlations mean nothing where a variance is estimated as 0.
func WarnOfNoFrailty(r *report.Findings, variance string) {
	if e, _ := r.Find(variance); !e.Fixed && e.Estimate.Value < 1e-6 {
		r.Warn("no-frailty", "The estimate of %q is 0, so that frailty's correlations and shares mean nothing. "+
			"A tied margin gives this when its baseline does not suit the data: try another baseline, or a free margin.", variance)
	}
}

// Problem gives the likelihood of the pairs. terms gives it under margins of death, one for each
// list of people. A Kaplan-Meier margin is estimated from its people, afresh under any weights.
func (c *Cohort) Problem(
	parameters []inference.Parameter, margins []*margin.Margin, people [][]int32, terms func(margins []*margin.Margin) likelihood.Terms,
) *likelihood.Problem {
	p := &likelihood.Problem{
		Parameters: parameters, Clusters: len(c.Pairs), Basis: c.Basis(), Keys: c.Keys,
		At: terms(margins), Pseudo: margins[0].IsKaplanMeier(),
	}
	if c.Weight != nil {
		for _, pair := range c.Pairs {
			p.Weights = append(p.Weights, c.Weight[pair.People[0]])
		}
		p.Pseudo = true
	}
	if !margins[0].IsKaplanMeier() {
		return p
	}
	var estimators []*margin.Estimator
	for g, m := range margins {
		estimators = append(estimators, margin.NewEstimator(c.FollowUp, c.PairOf, people[g]))
		m.Steps = estimators[g].Steps(nil)
	}
	p.Weighted = func(weights []float64) likelihood.Terms {
		var again []*margin.Margin
		for g, m := range margins {
			again = append(again, m.With(estimators[g].Steps(weights)))
		}
		return terms(again)
	}
	return p
}
