package hierarchical

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/internal/say"
)

// compare fits each placement of all the covariates, as Moger's Table 4 does.
func (d *data) compare(ctx context.Context, r *report.Findings, at []float64) error {
	t := comparison.Table{
		Name: "comparison", Title: "Where the covariates act", Parameters: comparison.Names(r.Parameters, r.Coefficients),
		Columns: []string{"effect", "loglik", "aic", "frailty_relative_risk", comparison.Estimates},
		Note: say.Text("Coefficients are on the log scale, and each placement gives them another meaning. " +
			"A placement that the data or the levels do not allow is left out, and one that did not converge is empty."),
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
		if _, err := fit.Report(ctx, side); err != nil {
			return err
		}
		var risk any
		if fit.Converged {
			risk = d.siblings(f, at).relativeRisk(fit.X)
		}
		t.Add(comparison.Of(&fit.Maximum, effect.Value, risk))
	}
	r.Tables = slices.Insert(r.Tables, 0, t.Rows())
	return nil
}
