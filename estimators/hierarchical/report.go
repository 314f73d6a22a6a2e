package hierarchical

import (
	"fmt"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/words"
)

// ratios names the exponential of a coefficient, by its effect.
var ratios = map[string]string{
	"individual": "hazard ratio, at the same frailties,", "family": "hazard ratio, at the same family frailty,",
	"subgroup": "ratio of the mean family frailty", "accelerated": "time ratio", "marginal": "hazard ratio in the population",
}

func (d *data) report(r *result.Result, f *form, fit *likelihood.Fit, at []float64) {
	r.Ratio, r.Method, r.Tables = "hazard ratio", d.method(f, fit), d.sampling
	if d.sampling != nil {
		r.Counts.Clusters = len(d.sampling[1].Rows)
	} else if len(d.groups) > 0 {
		r.Counts.Clusters = d.clusters.Len()
	}
	if slices.Contains(d.Design.Effects, "accelerated") || slices.Contains(d.Design.Effects, "subgroup") {
		r.Ratio = "ratio"
	}
	if !r.LogLik.Valid {
		return
	}
	r.Curves = append(r.Curves, d.survivalCurve(f, fit))
	if len(f.Levels) > 0 {
		d.reportSiblings(r, f, fit, at)
	}
	reportLevels(r, f, fit)
	reportSusceptible(r, f, fit, at)
	reportMogersParameters(r, f, fit)
	r.Calculator = d.Calculator()
	r.Calculator.Relations = f.relations()
	if len(f.Levels) > 0 {
		r.Calculator.MaxRelatives = 20
	}
}

func (d *data) reportSiblings(r *result.Result, f *form, fit *likelihood.Fit, at []float64) {
	s := d.siblings(f, at)
	risk := fit.Derive("frailty_relative_risk", "Frailty relative risk", inference.Logarithm, s.relativeRisk)
	r.Derived = append(r.Derived, risk)
	curve, where := s.curve(&fit.Estimates, d.TimeLabel()), ""
	if d.Design.Width() > 0 {
		where = ", with covariates at 0"
		if slices.ContainsFunc(d.job.Spec.Covariates, func(c spec.Covariate) bool { return c.Spline > 0 }) {
			where += " and splines at their typical values"
		}
		if len(d.job.Spec.At) > 0 {
			where = `, with the covariates of "at"`
		}
	}
	curve.Note = fmt.Sprintf("For two people of the same %s%s.", f.clusterName(f.siblings), where)
	r.Curves = append(r.Curves, curve)
	if risk.Estimate.Valid {
		report.Say(r, "If one of two people of the same %s has the event by %s (%s), "+
			"the other's risk by then is %s times what it is if they do not%s.",
			f.clusterName(f.siblings), words.Exact(s.horizon), d.TimeLabel(), words.Interval(risk, fit.Level), where)
	}
	for j, mean := range d.Design.Mean {
		if math.Abs(at[j]-mean) > 5*d.Design.Spread[j] && math.Abs((at[j]-mean)*fit.X[j]) > 1 {
			report.Warn(r, "far-covariate", `The derived figures and the siblings' curves take %q as %s, `+
				`far from its mean of %s. Give a value in "at".`, d.Design.Names[j], words.Exact(at[j]), words.Number(mean))
		}
	}
}

// reportLevels divides the variance of the whole frailty, which is the sum of the levels'. A stable level has none.
func reportLevels(r *result.Result, f *form, fit *likelihood.Fit) {
	if slices.ContainsFunc(f.levels, func(l level) bool { return l.family == frailty.Stable }) {
		return
	}
	total := func(x []float64) (sum float64) {
		laws, _ := f.Laws(x)
		for _, law := range laws {
			sum += law.Variance
		}
		return sum
	}
	t := result.Table{
		Name: "levels", Title: "The variance that each level contributes",
		Columns: []string{"level", "frailty", "variance", "share", "share_lower", "share_upper"},
	}
	var parts []string
	for i, l := range f.levels {
		variance, _ := r.Find(l.name + ".variance")
		share := fit.Derive(l.name+".share", "Share of the variance from "+l.name, inference.Logit, func(x []float64) float64 {
			laws, _ := f.Laws(x)
			return laws[i].Variance / total(x)
		})
		t.Rows = append(t.Rows, report.Row(l.name, l.family.String(), variance.Estimate, share.Estimate, share.Lower, share.Upper))
		if parts = append(parts, words.Interval(variance, fit.Level)+" at the "+l.name+" level"); len(f.levels) > 1 {
			r.Derived = append(r.Derived, share)
		}
	}
	report.Say(r, "The variance of the frailty is %s.", words.List(parts))
	if len(f.levels) > 1 {
		r.Derived, r.Tables = append(r.Derived,
			fit.Derive("total_variance", "Variance of the whole frailty", inference.Logarithm, total)), append(r.Tables, t)
	}
}

// reportSusceptible gives P(frailty = 0), which is the survival at infinite exposure.
func reportSusceptible(r *result.Result, f *form, fit *likelihood.Fit, at []float64) {
	immune := fit.Derive("non_susceptible", "Share of people who are not susceptible", inference.Survival, func(x []float64) float64 {
		laws, _ := f.Laws(x)
		s := math.Inf(1)
		for i, law := range laws {
			var e frailty.Exponent
			if e.Value = law.Ceiling(); !math.IsInf(s, 1) {
				law.Exponent(s, &e)
			}
			s = e.Value
			for j, place := range f.Places {
				if place >= levy.OnExposure && int(place-levy.OnFirstLevel)+len(f.Own) == i {
					s *= math.Exp(x[j] * at[j])
				}
			}
		}
		return math.Exp(-s)
	})
	if immune.Estimate.Value > 0 && !f.Marginal {
		r.Derived = append(r.Derived, immune)
		report.Say(r, "The model takes %s of people as not susceptible at all, which need not be literally so.",
			words.Percent(immune.Estimate.Value))
	}
}

// reportMogersParameters gives those of the paper's equation 4.1, where the model is the paper's.
func reportMogersParameters(r *result.Result, f *form, fit *likelihood.Fit) {
	laws, at := f.Laws(fit.X)
	derive := func(name, label string, value func(x []float64) float64) {
		r.Derived = append(r.Derived, fit.Derive(name, label, inference.Logarithm, value))
	}
	top := len(laws) - 1
	if laws[top].Family != frailty.Gamma || top > 1 || len(f.Levels) == 0 {
		return
	}
	v2, _ := r.Find(f.levels[top].name + ".variance")
	rho := fit.Derive("rho2", "Moger's ρ₂, the shape of the family frailty",
		inference.Logarithm, func(x []float64) float64 { return 1 / x[at[top]] })
	r.Derived = append(r.Derived, inference.Follow(rho, v2, func(v float64) float64 { return 1 / v }))
	if top == 0 || laws[0].Index >= 0 || f.Baseline.Form > baseline.Weibull {
		return
	}
	v1, index, logRate := at[0], at[0]+1, at[2]
	derive("eta", "Moger's η, the shape of the compound Poisson jumps", func(x []float64) float64 { return -x[index] })
	derive("nu", "Moger's ν, their scale", func(x []float64) float64 { return (1 - x[index]) / (x[v1] * math.Exp(x[logRate])) })
	derive("delta", "Moger's δ, the scale of the family frailty",
		func(x []float64) float64 { return -x[index] * x[v1] / (x[at[1]] * (1 - x[index])) })
}

func (d *data) survivalCurve(f *form, fit *likelihood.Fit) result.Curve {
	population := d.people.Population(fit.X[:d.Design.Width()], d.weight)
	from, to := d.Span()
	start, onset := origin(d.job.Spec), d.Onset()
	times := levy.Grid(max(from, start), to)
	return result.Curve{
		Name: "survival", Title: "Survival", XLabel: d.TimeLabel(), YLabel: "Share without the event",
		Note: "The fitted curve averages over the cohort's covariates, and should follow Kaplan-Meier." + d.CurveNote(),
		Series: []result.Series{
			fit.Band("Fitted", times, inference.Survival, func(x []float64) []float64 {
				return population.Survival(f.Oracle(x), onset, times, levy.FromOrigin(start))
			}),
			nonparametric.Series(d.Frame, d.weight),
		},
	}
}

func (d *data) method(f *form, fit *likelihood.Fit) string {
	var levels []string
	for _, l := range f.levels {
		levels = append(levels, fmt.Sprintf("%s for %q", l.family.Title(), l.name))
	}
	text := fmt.Sprintf("A hierarchical Lévy frailty model (%s) with a baseline hazard of %s form was fitted",
		words.List(levels), f.Baseline.Title())
	if fit.Problem.Pseudo {
		text += " to a sample by maximum pseudo-likelihood, weighting each family by the inverse of its sampling probability"
	} else {
		text += " by maximum likelihood"
	}
	if f.Parents {
		text += ". The parents had independent family frailties, and each child the mean of the two"
	}
	if f.Marginal {
		text += ". The baseline and the covariates describe the population's hazard, so that each person's own frailty cancels"
	}
	return text + "." + d.Method() + " " + fit.Methods(d.job.Spec)
}
