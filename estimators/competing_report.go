package estimators

import (
	"context"
	"errors"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/rates"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	netRiskNote = "holds only if no other cause acts"
	// independentCauses is the assumption behind every cumulative incidence of a fit.
	independentCauses = "The causes are taken as independent given the covariates. Where the frail are more likely " +
		`to have both, that is untrue: for twins, the model "multistate" allows for it.`
	// mostIncidenceLines keeps the plot clear.
	mostIncidenceLines = 8
)

// hasNetRisks says that a model's survival and risk leave other causes out, unless the spec names them.
func hasNetRisks(m *fitting.Model) bool {
	return m.Predict != nil && slices.ContainsFunc(m.Options, func(o spec.Option) bool { return o.Key == "competing_values" })
}

// labelNetRisks says of a fit's curves of survival and risk that they take the event as the only cause.
func labelNetRisks(m *fitting.Model, s Spec, r *report.Findings) {
	if !hasNetRisks(m) {
		return
	}
	note := say.Text("As a chance, it " + netRiskNote + ".")
	if len(s.CompetingValues) > 0 {
		note = say.Text("It shows the hazard of the event alone, and " + netRiskNote + ".")
	}
	if slices.ContainsFunc(r.Curves, func(c result.Curve) bool { return c.Shows == result.Incidence }) {
		say.Add(&note, " For the risk, see the cumulative incidence.")
	}
	for k, c := range r.Curves {
		if c.Shows == result.NetRisk {
			r.Curves[k].NoteParts = say.Sentences(c.NoteParts, note)
		}
	}
}

// labelAnswer says whether a calculator's risk allows for other causes.
func labelAnswer(m *fitting.Model, fit *Result, answer *report.Findings) {
	switch {
	case !hasNetRisks(m):
	case len(fit.Spec.CompetingValues) > 0:
		answer.Say("This risk is a cumulative incidence: it allows for the other causes, which may come first. " + independentCauses)
	default:
		answer.Say("This risk " + netRiskNote + `. If people may die of something else first, name that in "competing_values".`)
	}
}

// addIncidence draws the typical person's cumulative incidence from the result's own calculator, so that it agrees
// with any prediction. With one line, its value at the last of the calculator's ages is also a derived figure.
func addIncidence(ctx context.Context, fit *Result, traits spec.Traits, r *report.Findings) error {
	covariates, own, err := terms.Open(fit)
	if err != nil {
		return err
	}
	values, err := terms.Typical(r.Calculator.Fields).With(fit.Spec.At, "at")
	if err != nil {
		return err
	}
	curve := result.Curve{
		Name: "incidence", Title: "Cumulative incidence", Shows: result.Incidence,
		XLabel: frame.Axis(fit.Spec, traits), YLabel: "Cumulative incidence",
	}
	curve.NoteParts = say.Text("The chance of the event before any other cause, with a pointwise interval, for someone of whose family "+
		"nothing is known.%s", covariates.Note(values))
	groups := []string{""}
	if len(own) > 0 {
		groups = own[0].Levels[:min(len(own[0].Levels), mostIncidenceLines)]
		if len(groups) < len(own[0].Levels) {
			say.Add(&curve.NoteParts, " Only the first %d levels of %q are drawn: the calculator has them all.",
				mostIncidenceLines, say.Name(own[0].Column))
		}
	}
	if len(groups) > 1 && own[0].Column == rates.Field {
		r.Warn("other-causes-pooled", "The hazard of the other causes follows the covariates alone, and not the groups "+
			"of the life table. If it differs by sex or year of birth, add those as covariates.")
	}
	for _, group := range groups {
		name := "Cumulative incidence"
		if group != "" {
			values[own[0].Column], name = spec.Value(group), own[0].Column+" "+group
		}
		answer, err := Predict(ctx, fit, spec.Question{Covariates: values})
		if errors.As(err, new(*Refusal)) { // the calculator says why, when it is asked
			continue
		}
		if err != nil {
			return err
		}
		line := answer.Curves[0].Series[0]
		line.Name = name
		curve.Series = append(curve.Series, line)
	}
	if len(curve.Series) == 1 {
		sayIncidence(r, curve.Series[0], fitting.Level(fit.Spec))
	}
	if len(curve.Series) > 0 {
		r.Curves = slices.Insert(r.Curves, 0, curve)
	}
	r.Say("The hazards are those of the event alone, and the calculator's risks allow for the other causes. %s", independentCauses)
	return nil
}

func sayIncidence(r *report.Findings, line result.Series, level float64) {
	last := len(line.X) - 1
	span := say.Text("between %s and %s", say.Value(line.X[0], 3), say.Number(line.X[last]))
	incidence := risk.PointOf(line, last)
	incidence.Name, incidence.Label = "incidence", "Cumulative incidence "+span.String()
	r.Derived = append(r.Derived, incidence)
	r.Say("For the person of the curve, the cumulative incidence %s is %s.", span, risk.Percent(incidence, level))
}
