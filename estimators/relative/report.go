package relative

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// reportTerms describes the covariates, and tests that every coefficient is 0, the intercept too.
func (a *analysis) reportTerms(ctx context.Context, r *report.Findings, fit *likelihood.Fit) error {
	s, given := a.job.Spec, ""
	if s.Frailty != "none" {
		given = "at the same frailty"
	}
	var all []int
	for j := range r.Coefficients {
		all = append(all, j)
	}
	if fit.Covariance != nil && !slices.ContainsFunc(all, fit.IsFixed) {
		test, err := fit.TestZero(ctx, s, fit, "same-as-reference", "Mortality is that of the reference", all)
		if err != nil {
			return err
		}
		r.Tests = append(r.Tests, test)
	}
	ratio := inference.Always("ratio of relative mortality", given)
	return fit.ReportTerms(ctx, s, fit, inference.Regression{Design: a.Design, Ratio: ratio}, r)
}

// curve draws the ratio of the cohort's hazard to the reference's (Song's equation 10), which only a frailty bends.
func (a *analysis) curve(fit *likelihood.Fit, typical []*life) result.Curve {
	m, _ := form(a.job.Spec.Frailty, a.Design.Width()+1)
	from, to := a.Span()
	onset := a.Onset()
	ages := report.Grid(max(from, onset+to/200), to, 80)
	x, whom := a.Design.TypicalRow()
	x = append([]float64{1}, x...)
	curve := result.Curve{
		Name: "marginal_relative_mortality", Title: "Relative mortality by age", XLabel: "Age", YLabel: "Hazard over the reference's",
		NoteParts: say.Text("The ratio among survivors that the frailty implies. "+
			"Under gamma frailty it tends to 1, as the frail die first. Under positive stable frailty it is constant.%s", whom),
	}
	if a.job.Spec.Frailty == "stable" {
		typical = []*life{{name: "Cohort", group: fit.Basis.Group, cumulative: typical[0].cumulative}}
	}
	for _, l := range typical[:min(2, len(typical))] {
		own := fit.For(result.Basis{Group: l.group})
		curve.Series = append(curve.Series, own.Band(l.name, ages, inference.Logarithm, func(theta []float64) []float64 {
			return relativeHazards(m.Distribution(theta), x, func(age float64) float64 { return l.at(age) - l.at(onset) }, ages)
		}))
	}
	curve.Series = append(curve.Series, a.referenceLine([]float64{ages[0], to}, []float64{1, 1}))
	return curve
}

// referenceLine is what a curve of the cohort would be under the life table's rates.
func (a *analysis) referenceLine(ages, values []float64) result.Series {
	return result.Series{Name: "Reference population", Reference: true, X: ages, Y: report.Figures(values), Basis: a.basis}
}

func (a *analysis) comparedWith() say.Message {
	text := say.Text("Mortality was compared with %s", a.describe())
	if a.byBirth() {
		say.Add(&text, ", following each person through age and calendar time")
	}
	return text
}

func (a *analysis) method(fit *likelihood.Fit) say.Message {
	s := a.job.Spec
	text := say.Text("%s. The hazard was modelled as a multiple of the reference hazard and fitted by maximum ", a.comparedWith())
	if fit.Weighted {
		say.Add(&text, "pseudo-likelihood, with the sampling weights %q", say.Name(s.Columns["weight"]))
	} else {
		say.Add(&text, "%s", say.Name(fit.Objective()))
	}
	if family, ok := frailty.Named(s.Frailty); ok {
		say.Add(&text, ", with a %s frailty shared within each value of %q", say.Name(family.Title()), say.Name(s.Columns["cluster"]))
	}
	say.Add(&text, ".%s %s The cumulative relative mortality was estimated nonparametrically", a.Method(), fit.Methods(s))
	if a.families != nil {
		say.Add(&text, ", with a variance by family from Taylor linearisation")
	} else if a.Weight != nil {
		say.Add(&text, ", with a variance from Taylor linearisation")
	}
	return say.Text("%s.", text)
}
