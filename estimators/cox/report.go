package cox

import (
	"context"
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// spread gives a variance as a standard deviation, and as the relative risk at one of them.
func spread(t term, variance result.Estimate) (sd, ratio result.Estimate) {
	root := math.Sqrt(variance.Estimate.Value)
	sd = result.Estimate{Name: t.stem() + ".sd", Label: "Standard deviation of the " + t.title().String(),
		Estimate: result.Of(root), SE: result.Of(variance.SE.Or(math.NaN()) / (2 * root)), Basis: variance.Basis}
	sd = inference.Follow(sd, variance, math.Sqrt)
	ratio = sd.Exponentiated()
	ratio.Name, ratio.Label = t.stem()+".relative_risk", "Relative risk at one standard deviation of the "+t.title().String()
	return sd, ratio
}

// report adds what follows from the estimates.
func (e *estimates) report(r *report.Findings) {
	r.Ratio, r.Method, r.Counts.Clusters = "hazard ratio", e.method(), e.clusterCount
	for t, effect := range e.effects {
		sd, ratio := spread(effect, r.Parameters[t])
		r.Derived = append(r.Derived, sd, ratio)
	}
	if e.cohort.Weight != nil && e.job.Spec.StandardErrors == "model" {
		r.Warn("frequency-weights", `Model standard errors take a weight as a count of people who `+
			`were all observed. For sampling weights they are wrong: set "standard_errors" to "robust".`)
	}
	if !e.Converged {
		return
	}
	if len(e.estimated) > 0 {
		e.warnOfLaplace(r)
		e.testVariances(r)
	}
	e.summarise(r)
	e.reportShares(r)
}

func (e *estimates) testVariances(r *report.Findings) {
	if e.distorted() {
		return
	}
	r.AddTest(e.Basis, inference.LikelihoodRatio("no-frailty", "No random effect", e.LogLik, e.withNone, len(e.estimated), true))
	if len(e.estimated) > 1 {
		for _, t := range e.estimated {
			r.AddTest(e.Basis, e.testOf(t))
		}
	}
}

func (e *estimates) testOf(t int) result.Test {
	effect := e.effects[t]
	return inference.LikelihoodRatio("no-frailty."+effect.stem(), "No "+effect.title().String(), e.LogLik, e.without[t], 1, true)
}

// testProportionality tests each covariate, and all together, for a trend in its hazard ratio.
func (e *estimates) testProportionality(ctx context.Context, r *report.Findings) error {
	if len(e.free) == 0 || e.cohort.Weight != nil { // the score test has the model's variance, which a weighted sample lacks
		return nil
	}
	information, given := e.plain.Information, ""
	if e.solver != nil {
		information, given = nil, ", given the predicted effects"
	}
	trend, err := e.regression.Trend(ctx, e.point, information)
	if err != nil {
		return err
	}
	d := e.cohort.Design
	var all []int
	var changing []string
	for term := range d.List {
		var places []int
		for k, j := range e.free {
			if d.TermOf[j] == term {
				places = append(places, k)
			}
		}
		if places == nil || (e.longevity != nil && d.Name(term) == familialName) {
			continue
		}
		test := trend.Test("proportional-hazards."+d.Name(term), "Proportional hazards for "+d.Name(term)+given, places)
		r.AddTest(e.Basis, test)
		all = append(all, places...)
		if test.P.Or(1) < 0.05 {
			changing = append(changing, d.Name(term))
		}
	}
	if all == nil {
		return nil
	}
	test := trend.Test("proportional-hazards", "Proportional hazards for all covariates"+given, all)
	r.AddTest(e.Basis, test)
	if test.P.Or(1) < 0.05 && changing != nil {
		r.Warn("not-proportional", "The hazard ratio seems to change with time for %s (all covariates together, "+
			"%s). The figure shown is then an average over the follow-up. A category can be made the strata instead.",
			say.Quoted(say.Name, changing, 12), say.P(test.P.Value))
	}
	return nil
}
