package shared

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// candidate is one row of the ranking. fit is nil where the form does not suit the data.
type candidate struct {
	frailty, baseline string
	fit               *likelihood.Fit
	tau               float64
}

func (c *candidate) aic() float64 {
	if c.fit == nil || !c.fit.Converged {
		return math.Inf(1)
	}
	return c.fit.AIC()
}

// compare ranks every frailty with every baseline whose likelihood is comparable with the chosen one's.
func (d *data) compare(ctx context.Context, r *report.Findings, chosen form) error {
	hazards := []*baseline.Baseline{chosen.baseline}
	note := "The likelihood of a nonparametric baseline is partial, so only the frailties are compared."
	if chosen.baseline != nil {
		note = "A nonparametric baseline has only a partial likelihood, and cannot be ranked with these."
		for f := range baseline.Piecewise {
			if f != chosen.baseline.Form {
				hazards = append(hazards, &baseline.Baseline{Form: f})
			}
		}
	}
	lists := make([][]candidate, len(hazards))
	var done atomic.Int64
	tick := func() { d.job.Progress("Comparing", int(done.Add(1)), len(hazards)*len(frailty.Choices())) }
	err := parallel.For(ctx, len(hazards), func(k int) (err error) {
		lists[k], err = d.candidates(ctx, hazards[k], tick)
		return err
	})
	if err != nil {
		return err
	}
	all := slices.Concat(lists...)
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(math.Round(a.aic()*1e4), math.Round(b.aic()*1e4)) })
	t := result.Table{
		Name: "comparison", Title: "Frailties and baselines ranked by AIC",
		Columns: []string{"frailty", "baseline", "parameters", "loglik", "aic", "delta_aic", "kendall_tau"},
		NoteParts: say.Text("A lower AIC is a better fit, and a difference under 2 is slight. "+
			"An empty row did not converge, or does not suit the data. %s", note),
	}
	for _, c := range all {
		if math.IsInf(c.aic(), 1) {
			t.Rows = append(t.Rows, []any{c.frailty, c.baseline, nil, nil, nil, nil, nil})
		} else {
			t.Rows = append(t.Rows, report.Row(c.frailty, c.baseline, c.fit.Free(),
				c.fit.LogLik, c.aic(), max(0, c.aic()-all[0].aic()), c.tau))
		}
	}
	r.Tables = slices.Insert(r.Tables, 0, t)
	if !math.IsInf(all[0].aic(), 1) {
		r.Say("Of the %d forms compared, the frailty %q with the baseline %q has the lowest AIC.",
			len(all), all[0].frailty, all[0].baseline)
	}
	return nil
}

// candidates fits one baseline with no frailty and with each.
func (d *data) candidates(ctx context.Context, b *baseline.Baseline, tick func()) ([]candidate, error) {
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
	unsuited := func(err error) bool { return errors.As(err, new(*result.Refusal)) }
	null, err := d.withoutFrailty(ctx, b, o)
	if unsuited(err) {
		return []candidate{{frailty: "any", baseline: name}}, nil
	} else if err != nil {
		return nil, err
	}
	list := []candidate{{frailty: "none", baseline: name, fit: null}}
	for family := range frailty.Family(len(frailty.Choices())) {
		c := candidate{frailty: family.String(), baseline: name}
		p, err := d.problem(form{family, b})
		if err == nil {
			c.fit, err = d.withFrailty(ctx, p, family, null, o)
		}
		if err == nil {
			law := family.Law(c.fit.X[d.Design.Width():])
			c.tau = law.KendallTau()
		} else if !unsuited(err) {
			return nil, err
		}
		list = append(list, c)
		tick()
	}
	return list, nil
}
