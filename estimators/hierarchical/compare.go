package hierarchical

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// compare fits each placement of all the covariates, as Moger's Table 4 does.
func (d *data) compare(ctx context.Context, r *report.Findings, at []float64) error {
	t := result.Table{
		Name: "comparison", Title: "Where the covariates act", Columns: []string{"effect", "loglik", "aic", "frailty_relative_risk"},
		NoteParts: say.Text("Coefficients are on the log scale, and each placement gives them another meaning. " +
			"A placement that the data or the levels do not allow is left out, and one that did not converge is empty."),
	}
	var names []string
	for _, e := range slices.Concat(r.Parameters, r.Coefficients) {
		names, t.Columns = append(names, e.Name), append(t.Columns, e.Name, e.Name+" se")
	}
	for k, effect := range effects {
		d.job.Progress("Comparing", k, len(effects))
		f, p, err := d.problem(slices.Repeat([]string{effect.Value}, d.Design.Width()))
		if err != nil {
			continue
		}
		fit, err := levy.Maximise(ctx, p, likelihood.Options{Fixed: likelihood.Known(p, d.job.Spec.Fixed, nil)}, d.starts(f, p)...)
		if err != nil {
			return err
		}
		side := &fitting.Job{Spec: d.job.Spec, Progress: func(string, int, int) {}}
		side.Spec.StandardErrors, side.Spec.Intervals = "model", "wald"
		own, err := fit.Report(ctx, side)
		if err != nil {
			return err
		}
		row := make([]any, len(t.Columns))
		row[0] = effect.Value
		if fit.Converged {
			row[1], row[2], row[3] = fit.LogLik, fit.AIC(), d.siblings(f, at).relativeRisk(fit.X)
			for j, name := range names {
				e, _ := own.Find(name)
				row[4+2*j], row[5+2*j] = e.Estimate, e.SE
			}
		}
		t.Rows = append(t.Rows, report.Row(row...))
	}
	r.Tables = slices.Insert(r.Tables, 0, t)
	return nil
}
