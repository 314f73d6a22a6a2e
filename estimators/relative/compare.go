package relative

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/internal/say"
)

// compare fits the three frailties side by side, as Song's Table 1 does.
func (a *analysis) compare(ctx context.Context, r *report.Findings, null *likelihood.Fit) error {
	t := comparison.Table{
		Name: "comparison", Title: "Frailties compared", Parameters: comparison.Names(r.Coefficients),
		Columns: []string{"frailty", "loglik", "aic", "p_no_frailty", "parameter", "kendall_tau", comparison.Estimates},
		Note: say.Text("A lower AIC is a better fit. The parameter is the gamma's variance or the stable's index. " +
			"Coefficients are on the log scale, with the model's standard errors."),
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
		c := comparison.Of(&fit.Maximum, name)
		if !fit.Converged {
			r.Warn("comparison-failed", "The fit with frailty %q did not converge, so its row of the comparison is empty.", c.Name(0))
		} else if family, ok := frailty.Named(name); ok {
			law := family.Law(fit.X[len(fit.X)-1:])
			c.Cells = append(c.Cells, frailty.NoFrailty("", "", fit, null).P, fit.X[len(fit.X)-1], law.KendallTau())
		}
		t.Add(c)
	}
	r.Tables = slices.Insert(r.Tables, 0, t.Rows())
	return nil
}
