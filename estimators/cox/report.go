package cox

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// se gives the standard error of beta's or the variances' k-th, or NaN.
func (e *estimates) se(k int) float64 {
	if variance := e.covariance.At(k, k); variance > 0 && e.converged {
		return math.Sqrt(variance)
	}
	return math.NaN()
}

func (e *estimates) aic() float64 { return 2*float64(len(e.beta)+len(e.free)) - 2*e.loglik }

func (a *analysis) coefficients(e *estimates) []result.Estimate {
	d, all := a.cohort.Design, []result.Estimate{}
	for _, name := range d.Names {
		all = append(all, result.Estimate{Name: name, Estimate: result.Of(a.job.Spec.Fixed[name]), Fixed: true})
	}
	for k, j := range a.free {
		all[j] = inference.Wald(d.Names[j], e.beta[k]/d.SD[j], e.se(k)/d.SD[j], fitting.Level(a.job.Spec))
	}
	return all
}

func (a *analysis) variance(e *estimates, t int) result.Estimate {
	term, value, level := e.terms[t], e.variances[t], fitting.Level(a.job.Spec)
	v := result.Estimate{Name: term.name, Label: "Variance of the " + term.title, Estimate: result.Of(value), Fixed: a.isFixed(term)}
	if v.Fixed {
		return v
	}
	if v.Boundary = value == 0; !v.Boundary {
		se := e.se(len(e.beta) + t)
		factor := math.Exp(inference.Z(level) * se / value)
		v.SE, v.Lower, v.Upper = result.Of(se), result.Of(value/factor), result.Of(value*factor)
	}
	if e.limits != nil {
		v.Lower, v.Upper = result.Of(e.limits[t][0]), result.Of(e.limits[t][1])
	} else if e.replicates != nil && a.job.Spec.StandardErrors == "bootstrap" {
		lower, upper := e.replicates.Percentiles(len(e.beta)+t, level)
		v.Lower, v.Upper = result.Of(lower), result.Of(upper)
	}
	return v
}

// stem gives a term's name without ".variance".
func (t term) stem() string { return strings.TrimSuffix(t.name, ".variance") }

// spread gives a variance as a standard deviation, and as the relative risk at one of them.
func spread(t term, variance result.Estimate) (sd, ratio result.Estimate) {
	root := math.Sqrt(variance.Estimate.Value)
	sd = result.Estimate{Name: t.stem() + ".sd", Label: "Standard deviation of the " + t.title,
		Estimate: result.Of(root), SE: result.Of(variance.SE.Or(math.NaN()) / (2 * root))}
	sd = likelihood.Follow(sd, variance, math.Sqrt)
	ratio = inference.Exponentiated(sd)
	ratio.Name, ratio.Label = t.stem()+".relative_risk", "Relative risk at one standard deviation of the "+t.title
	return sd, ratio
}

func (a *analysis) report(e *estimates) {
	r := a.job.Result
	r.Converged, r.LogLik, r.AIC, r.Ratio = e.converged, result.Of(e.loglik), result.Of(e.aic()), "hazard ratio"
	r.Coefficients, r.Method = a.coefficients(e), a.method(e)
	for t, term := range e.terms {
		variance := a.variance(e, t)
		sd, ratio := spread(term, variance)
		r.Parameters, r.Derived = append(r.Parameters, variance), append(r.Derived, sd, ratio)
	}
	if !e.converged {
		why := "it ran out of steps"
		if slices.Contains(e.variances, penalised.MaxVariance) {
			why = "the likelihood still rises at a variance of " + words.Count(penalised.MaxVariance)
		}
		report.Warn(r, "not-converged", "The search did not converge: %s. Do not trust these figures. Try a simpler model, or fix a parameter.", why)
		return
	}
	r.Covariance = a.storedCovariance(e)
	if len(e.free) > 0 {
		r.Tests = append(r.Tests, inference.LikelihoodRatio("no-frailty", "No random effect", e.loglik, e.withNone, len(e.free), true))
	}
	if len(e.free) > 1 {
		for _, t := range e.free {
			r.Tests = append(r.Tests, e.testOf(t))
		}
	}
	a.summarise(e)
	a.warn(e)
}

func (e *estimates) testOf(t int) result.Test {
	return inference.LikelihoodRatio("no-frailty."+e.terms[t].stem(), "No "+e.terms[t].title, e.loglik, e.without[t], 1, true)
}

func (a *analysis) storedCovariance(e *estimates) *result.Covariance {
	c := &result.Covariance{Names: []string{}, Matrix: [][]float64{}}
	var places []int
	var scales []float64
	for k, j := range a.free {
		c.Names, places, scales = append(c.Names, a.cohort.Design.Names[j]), append(places, k), append(scales, a.cohort.Design.SD[j])
	}
	for _, t := range e.free {
		c.Names, places, scales = append(c.Names, e.terms[t].name), append(places, len(e.beta)+t), append(scales, 1)
	}
	c.Log = make([]bool, len(places))
	for i, k := range places {
		row := make([]float64, len(places))
		for j, l := range places {
			row[j] = e.covariance.At(k, l) / scales[i] / scales[j]
		}
		c.Matrix = append(c.Matrix, row)
	}
	return c
}

func (a *analysis) warn(e *estimates) {
	r := a.job.Result
	for _, t := range e.free {
		switch v := r.Parameters[t]; {
		case v.Boundary:
			report.Warn(r, "boundary", "The estimate of %q is 0, on the edge of its range. It has no standard error. That does not show that there is no such effect: see the upper end of its profile interval.", v.Name)
		case !v.SE.Valid:
			report.Warn(r, "undetermined", "The data do not determine %q: the likelihood is flat there, so the estimate means nothing and has no standard error.", v.Name)
		case !v.Upper.Valid:
			report.Warn(r, "hardly-determined", "The data set no upper limit on %q.", v.Name)
		}
	}
	if len(e.free) > 0 {
		report.Warn(r, "laplace-bias", "The likelihood is Laplace's approximation. It makes variances too small and pulls hazard ratios towards 1, most of all for a kinship effect and where a family has few events.")
	}
}

// testProportionality tests each covariate, and all together, for a trend in its hazard ratio.
func (a *analysis) testProportionality(ctx context.Context, e *estimates) error {
	if len(a.free) == 0 {
		return nil
	}
	information, given := a.plain.Information, ""
	if e.solver != nil {
		information, given = nil, ", given the predicted effects"
	}
	trend, err := a.regression.Trend(ctx, e.point, information)
	if err != nil {
		return err
	}
	r := a.job.Result
	add := func(name, label string, places []int) (p float64) {
		statistic := trend.Statistic(places)
		p = inference.ChiSquare(statistic, len(places))
		r.Tests = append(r.Tests, result.Test{Name: name, Label: label + given, Statistic: result.Of(statistic), DF: result.Of(float64(len(places))), P: result.Of(p)})
		return p
	}
	var all []int
	var changing []string
	for _, field := range a.cohort.Design.Fields {
		var places []int
		names := frame.CoefficientNames([]result.Field{field})
		for k, j := range a.free {
			if slices.Contains(names, a.cohort.Design.Names[j]) {
				places = append(places, k)
			}
		}
		if places != nil && add("proportional-hazards."+field.Column, "Proportional hazards for "+field.Column, places) < 0.05 {
			changing = append(changing, field.Column)
		}
		all = append(all, places...)
	}
	if p := add("proportional-hazards", "Proportional hazards for all covariates", all); p < 0.05 && changing != nil {
		report.Warn(r, "not-proportional", "The hazard ratio seems to change with time for %s (all covariates together, %s). The figure shown is then an average over the follow-up. A category can be made the strata instead.", words.Quoted(changing, 12), words.P(p))
	}
	return nil
}
