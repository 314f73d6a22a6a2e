package relative

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// compare fits the three frailties side by side, as Song's Table 1 does.
func (a *analysis) compare(ctx context.Context, r *report.Findings, null *likelihood.Fit) error {
	t := result.Table{
		Name: "comparison", Title: "Frailties compared",
		Columns: []string{"frailty", "loglik", "aic", "p_no_frailty", "parameter", "kendall_tau"},
		NoteParts: say.Text("A lower AIC is a better fit. The parameter is the gamma's variance or the stable's index. " +
			"Coefficients are on the log scale, with the model's standard errors."),
	}
	for _, c := range r.Coefficients {
		t.Columns = append(t.Columns, c.Name, c.Name+" se")
	}
	for _, name := range []string{"none", "gamma", "stable"} {
		p := a.problem(name)
		fit, err := a.maximise(ctx, p, likelihood.Known(p, a.job.Spec.Fixed, nil), null)
		if err == nil {
			err = fit.Verify(ctx)
		}
		if err != nil {
			return err
		}
		row := make([]any, len(t.Columns))
		row[0] = name
		if !fit.Converged {
			r.Warn("comparison-failed", "The fit with frailty %q did not converge, so its row of the comparison is empty.", name)
			t.Rows = append(t.Rows, row)
			continue
		}
		row[1], row[2] = fit.LogLik, fit.AIC()
		if family, ok := frailty.Named(name); ok {
			law := family.Law(fit.X[len(fit.X)-1:])
			row[3], row[4], row[5] = frailty.NoFrailty("", "", fit, null).P, fit.X[len(fit.X)-1], law.KendallTau()
		}
		for j, c := range r.Coefficients {
			e, _ := fit.Estimate(c.Name, fitting.Level(a.job.Spec))
			row[6+2*j], row[7+2*j] = e.Estimate, e.SE
		}
		t.Rows = append(t.Rows, report.Row(row...))
	}
	r.Tables = slices.Insert(r.Tables, 0, t)
	return nil
}
