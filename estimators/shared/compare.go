package shared

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// compare ranks every frailty with every baseline whose likelihood is comparable with the chosen one's.
func (d *data) compare(ctx context.Context, r *report.Findings, chosen form) error {
	hazards := []*baseline.Baseline{chosen.baseline}
	note := say.Text("The likelihood of a nonparametric baseline is partial, so only the frailties are compared.")
	if chosen.baseline != nil {
		note = say.Text("A nonparametric baseline has only a partial likelihood, and cannot be ranked with these.")
		for f := range baseline.Piecewise {
			if f != chosen.baseline.Form {
				hazards = append(hazards, &baseline.Baseline{Form: f})
			}
		}
	}
	lists := make([][]comparison.Candidate, len(hazards))
	var done atomic.Int64
	tick := func() { d.job.Progress("Comparing", int(done.Add(1)), len(hazards)*len(frailty.Choices())) }
	err := parallel.For(ctx, len(hazards), func(k int) (err error) {
		lists[k], err = d.candidates(ctx, hazards[k], tick)
		return err
	})
	if err != nil {
		return err
	}
	t := comparison.Table{
		Name: "comparison", Title: "Frailties and baselines ranked by AIC", Candidates: slices.Concat(lists...),
		Columns: []string{"frailty", "baseline", "parameters", "loglik", "aic", "delta_aic", "kendall_tau"},
		Note: say.Text("A lower AIC is a better fit, and a difference under 2 is slight. "+
			"An empty row did not converge, or does not suit the data. %s", note),
	}
	t.Rank()
	r.Tables = slices.Insert(r.Tables, 0, t.Rows())
	if best := t.Candidates[0]; best.Converged {
		r.Say("Of the %s forms compared, the frailty %q with the baseline %q has the lowest AIC.",
			say.Whole(len(t.Candidates)), best.Name(0), best.Name(1))
	}
	return nil
}

// candidates fits one baseline with no frailty and with each.
func (d *data) candidates(ctx context.Context, b *baseline.Baseline, tick func()) ([]comparison.Candidate, error) {
	name := stepwise
	if b != nil {
		name = b.Name()
	}
	// Only the coefficients mean the same in every form.
	o := likelihood.Options{Fixed: map[string]float64{}}
	for _, coefficient := range d.Design.Names {
		if value, ok := d.job.Spec.Fixed[coefficient]; ok {
			o.Fixed[coefficient] = value
		}
	}
	null, err := d.withoutFrailty(ctx, b, o)
	if errors.As(err, new(*result.Refusal)) {
		return []comparison.Candidate{{Basis: d.Basis(), Cells: []any{"any", name}}}, nil
	} else if err != nil {
		return nil, err
	}
	list := []comparison.Candidate{comparison.Of(&null.Maximum, "none", name, 0.0)}
	for family := range frailty.Family(len(frailty.Choices())) {
		var fit *likelihood.Fit
		p, err := d.problem(form{family, b})
		if err == nil {
			fit, err = d.withFrailty(ctx, p, family, null, o)
		}
		switch {
		case err == nil:
			law := family.Law(fit.X[d.Design.Width():])
			list = append(list, comparison.Of(&fit.Maximum, family.String(), name, law.KendallTau()))
		case errors.As(err, new(*result.Refusal)):
			list = append(list, comparison.Candidate{Basis: d.Basis(), Cells: []any{family.String(), name}})
		default:
			return nil, err
		}
		tick()
	}
	return list, nil
}
