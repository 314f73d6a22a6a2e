package hierarchical

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// ratios names the exponential of a coefficient, by its effect.
var ratios = map[string]inference.Ratio{
	"individual":  {Name: "hazard ratio", Given: "at the same frailties"},
	"family":      {Name: "hazard ratio", Given: "at the same family frailty"},
	"subgroup":    {Name: "ratio of the mean family frailty"},
	"accelerated": {Name: "time ratio"},
	"marginal":    {Name: "hazard ratio in the population"},
}

func (d *data) report(r *report.Findings, f *form, fit *likelihood.Fit, at []float64) {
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
	survival := d.drawing(f, fit).SurvivalCurve("Fitted", nil)
	for k := range survival.Series { // the drawing knows only the weights
		survival.Series[k].Basis.Sampled = survival.Series[k].Basis.Sampled || fit.Basis.Sampled
	}
	r.Curves = append(r.Curves, survival)
	if len(f.Levels) > 0 {
		d.reportSiblings(r, f, fit, at)
	}
	reportLevels(r, f, fit)
	if len(f.Levels) > 0 {
		d.reportKendall(r, f, fit, at)
		levy.SayCauseSpecific(r, d.Frame)
	}
	d.reportSusceptible(r, f, fit, at)
	reportMogersParameters(r, f, fit)
	r.Calculator = d.Calculator()
	f.Baseline.Store(r.Calculator.State)
	r.Calculator.Relations = f.relations()
	if len(f.Levels) > 0 {
		r.Calculator.MaxRelatives, r.Calculator.By = 20, true
	}
}

func (d *data) reportSiblings(r *report.Findings, f *form, fit *likelihood.Fit, at []float64) {
	s := d.siblings(f, at)
	risk := fit.Derive("frailty_relative_risk", "Frailty relative risk", inference.AtLeastOne, s.relativeRisk)
	risk.Basis.Age = result.Of(s.horizon)
	pair := say.Text("two people of the same %s", say.Name(f.clusterName(f.siblings)))
	if f.Parents {
		pair = say.Text("two siblings")
	}
	where := d.whereAt()
	curve := s.curve(&fit.Estimates, d.TimeLabel())
	curve.NoteParts = say.Text("For %s%s.", pair, where)
	relative := levy.Person{X: at, Role: levy.Child, Level: f.siblings}
	r.Curves = append(r.Curves, curve, d.drawing(f, fit).RelativeHazardCurve(relative, say.Text(" %s", curve.NoteParts)))
	if d.Competing != nil {
		risk.Label += ", if no other cause acted"
		say.Add(&where, ", if no other cause acted")
	}
	if from, _ := d.Span(); d.Truncated && from > s.origin {
		say.Add(&where, ". Both risks count from %s, so before the first entry they rest on the form of the model alone", say.Given(s.origin))
	}
	r.Derived = append(r.Derived, risk)
	if risk.Estimate.Valid {
		r.Say("If one of %s has the event by %s (%s), the other's risk by then is %s times what it is if they do not%s.",
			pair, d.horizon, say.Name(d.TimeLabel()), say.Interval(risk, fit.Level), where)
	}
	for j, mean := range d.Design.Mean {
		if math.Abs(at[j]-mean) > 5*d.Design.Spread[j] && math.Abs((at[j]-mean)*fit.X[j]) > 1 {
			r.Warn("far-covariate", `The derived figures and the siblings' curves take %q as %s, `+
				`far from its mean of %s. Give a value in "at".`, say.Name(d.Design.Names[j]), say.Given(at[j]), say.Number(mean))
		}
	}
}

// reportMogersParameters gives those of the paper's equation 4.1, where the model is the paper's.
func reportMogersParameters(r *report.Findings, f *form, fit *likelihood.Fit) {
	laws, at := f.Laws(fit.X)
	restate := func(name, label string, value func(x []float64) float64) {
		r.Derived = append(r.Derived, fit.Restate(name, label, inference.Logarithm, value))
	}
	top := len(laws) - 1
	if laws[top].Family != frailty.Gamma || top > 1 || len(f.Levels) == 0 {
		return
	}
	v2, _ := r.Find(f.levels[top].name + ".variance")
	rho := fit.Restate("rho2", "Moger's ρ₂, the shape of the family frailty",
		inference.Logarithm, func(x []float64) float64 { return 1 / x[at[top]] })
	r.Derived = append(r.Derived, inference.Follow(rho, v2, func(v float64) float64 { return 1 / v }))
	if top == 0 || laws[0].Index >= 0 || f.Baseline.Form > baseline.Weibull {
		return
	}
	v1, index, logRate := at[0], at[0]+1, at[2]
	r.Derived = append(r.Derived, fit.Derive("eta", "Moger's η, the shape of the compound Poisson jumps",
		inference.Logarithm, func(x []float64) float64 { return -x[index] }))
	restate("nu", "Moger's ν, their scale", func(x []float64) float64 { return (1 - x[index]) / (x[v1] * math.Exp(x[logRate])) })
	restate("delta", "Moger's δ, the scale of the family frailty",
		func(x []float64) float64 { return -x[index] * x[v1] / (x[at[1]] * (1 - x[index])) })
}

func (d *data) drawing(f *form, fit *likelihood.Fit) *levy.Drawing {
	start := origin(d.job.Spec)
	return &levy.Drawing{
		Estimates: &fit.Estimates, Model: f.Model, Frame: d.Frame, People: d.people, Weight: d.weight,
		Origin: start, Clock: func([]float64) levy.Clock { return levy.FromOrigin(start) },
	}
}

// whereAt names the covariates of the derived figures, as a clause that starts with a comma.
func (d *data) whereAt() say.Message {
	switch {
	case d.Design.Width() == 0:
		return say.Message{}
	case len(d.job.Spec.At) > 0:
		return say.Text(`, with the covariates of "at"`)
	case slices.ContainsFunc(d.job.Spec.Covariates, func(c spec.Covariate) bool { return c.Spline > 0 }):
		return say.Text(", with covariates at 0 and splines at their typical values")
	}
	return say.Text(", with covariates at 0")
}

func (d *data) method(f *form, fit *likelihood.Fit) say.Message {
	var levels []say.Message
	for _, l := range f.levels {
		levels = append(levels, say.Text("%s for %q", say.Name(l.family.Title()), say.Name(l.name)))
	}
	text := say.Text("A hierarchical Lévy frailty model (%s) with a baseline hazard of %s form was fitted",
		say.List(levels), say.Name(f.Baseline.Title()))
	if fit.Weighted {
		say.Add(&text, " to a sample by maximum pseudo-likelihood, weighting each family by the inverse of its sampling probability")
	} else {
		say.Add(&text, " by maximum %s", say.Name(fit.Objective()))
	}
	if f.Parents {
		say.Add(&text, ". The parents had independent family frailties, and each child the mean of the two")
	}
	if f.Marginal {
		say.Add(&text, ". The baseline and the covariates describe the population's hazard, so that each person's own frailty cancels")
	}
	return say.Text("%s.%s %s", text, d.Method(), fit.Methods(d.job.Spec))
}
