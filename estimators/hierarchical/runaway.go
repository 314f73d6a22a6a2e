package hierarchical

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/say"
)

// As the bottom level's variance and the baseline's steepness grow together, the hazard tends to one that jumps
// from 0 at a threshold. In a small study, a threshold at the first event often fits best, so the likelihood has
// no maximum. Its local one is then the estimate, as with the three-parameter Weibull distribution.

// ranAway says whether a search ended on that ridge. Even a rare event needs a variance of only about 1/(its risk).
func (d *data) ranAway(f *form, fit *likelihood.Fit) bool {
	name := f.levels[0].name + ".variance"
	_, fixed := fit.Fixed[name]
	return !fit.Converged && !fixed && len(f.levels) > 1 && fit.Value(name) > 10/d.eventShare()
}

// holdBottom fits the model with the bottom level's variance held at its local maximum, or at 0 if there is none.
func (d *data) holdBottom(ctx context.Context, f *form, p *likelihood.Problem) (*likelihood.Fit, *report.Findings, error) {
	local, err := levy.Maximise(ctx, p, d.options(d.job.Spec.Fixed))
	if err != nil {
		return nil, nil, err
	}
	if err := local.Verify(ctx); err != nil {
		return nil, nil, err
	}
	bottom := f.levels[0]
	name := bottom.name + ".variance"
	held, start, why := bottom.absent(), likelihood.Start{}, say.Text("which leaves that level out")
	if local.Converged && local.Value(name) > 0 {
		held, why = map[string]float64{name: local.Value(name)}, say.Text("a local maximum")
		start.From = local
	}
	fit, r, err := d.search(ctx, f, p, likelihood.Known(p, held, d.job.Spec.Fixed), start)
	if err != nil {
		return nil, nil, err
	}
	r.Warn("level-held", "The data do not determine %q: the likelihood keeps rising as it grows and the baseline steepens, "+
		`which is common with few events. It is held at %s, %s. The baseline, the "individual" effects and the shares `+
		`of the variance depend on that value, and their intervals are too narrow, since they take it as known. `+
		`The other levels and the "family" effects depend on it less. Consider the model "shared".`,
		say.Name(name), say.Number(held[name]), why)
	return fit, r, nil
}

// fewestForLevels is the number of clusters from which the small-sample correction brings the intervals up to their level.
const fewestForLevels = 20

// warnOfLowCoverage says where no option does. The figure is from docs/validation.md.
func (d *data) warnOfLowCoverage(r *report.Findings, f *form, clusters int) {
	_, given := d.job.Spec.Fixed[f.levels[0].name+".variance"]
	if len(f.levels) > 1 && clusters < fewestForLevels && !given {
		r.Warn("low-coverage", `With several levels and only %s, some intervals are too narrow even with "small_sample". `+
			`In simulations of 10 families, the baseline's 95%% intervals held the truth about 85%% of the time.`,
			say.Plural(clusters, "cluster", "clusters"))
	}
}
