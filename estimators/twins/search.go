package twins

import (
	"context"
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// fitted is a variant at its maximum.
type fitted struct {
	*likelihood.Fit
	*layout
}

// analysis fits the variants of one job, each once, and each from the simpler ones.
type analysis struct {
	ctx  context.Context
	job  *fitting.Job
	data *data
	fits map[variant]*fitted
}

// univariate is the simplest variant, from which all the others start.
var univariate = variant{dependence: none, margin: margin.Tied}

// alone gives the univariate variant with the same baseline.
func (v variant) alone() variant {
	return variant{dependence: none, margin: margin.Tied, gompertz: v.gompertz}
}

func (a *analysis) problem(v variant) (*layout, *likelihood.Problem, error) {
	t := transition(a.job.Spec)
	if t.Baseline == "" || v.gompertz { // a Kaplan-Meier fit is compared with Gompertz ones
		t.Baseline = "gompertz"
	}
	return newProblem(a.data, t, v)
}

// choose fits the variant that the spec asks for, or the best of the genetic models with their ranking.
func (a *analysis) choose() (chosen *fitted, ranking *report.Findings, err error) {
	s := a.job.Spec
	asked := variant{dependence: s.Dependence, margin: s.Margin, genetic: s.Genetic}
	if s.Genetic == genetic.Best { // only what all seven have can be fixed
		asked.genetic = "E"
	}
	l, _, err := a.problem(asked)
	if err != nil {
		return nil, nil, err
	}
	if err := l.constraints.CheckFixed(a.ctx, l.parameters, s.Fixed); err != nil {
		return nil, nil, err
	}
	if s.Genetic == genetic.Best {
		return a.rank()
	}
	chosen, err = a.fit(asked)
	return chosen, &report.Findings{}, err
}

func (a *analysis) rank() (*fitted, *report.Findings, error) {
	v := variant{dependence: correlated, margin: a.job.Spec.Margin}
	saturated, err := a.fit(v)
	if err != nil {
		return nil, nil, err
	}
	names := genetic.Candidates(genetic.Best)
	all, fits := make([]*fitted, len(names)), make([]*likelihood.Fit, len(names))
	err = parallel.For(a.ctx, len(names), func(i int) (err error) {
		v := variant{dependence: correlated, margin: v.margin, genetic: names[i]}
		if all[i], err = a.search(v, geneticStarts(names[i], saturated, a.fits[univariate])); err == nil {
			fits[i] = all[i].Fit
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	order := genetic.Rank(fits)
	table := result.Table{
		Name: "genetic", Title: "Genetic models, ranked by AIC", NoteParts: say.Text("A, C, D and E are shares of the variance of frailty."),
		Columns: append([]string{"model", "A", "C", "D", "E"}, genetic.FitColumns...),
	}
	for _, i := range order {
		row := append([]any{names[i]}, all[i].shares.ShareCells(fits[i].X)...)
		table.Rows = append(table.Rows, append(row, genetic.FitCells(fits[i], fits[order[0]])...))
	}
	return all[order[0]], genetic.Ranking(table, names, fits, order), nil
}

func (a *analysis) fit(v variant) (*fitted, error) {
	if f := a.fits[v]; f != nil {
		return f, nil
	}
	starts, err := a.starts(v)
	if err != nil {
		return nil, err
	}
	if plain := v; margin.IsMakeham(a.job.Spec.Baseline) && !v.gompertz && !v.split && v.margin != margin.KaplanMeier {
		plain.gompertz = true
		from, err := a.fit(plain)
		if err != nil {
			return nil, err
		}
		if err := a.data.CheckOrigin(spec.Transition{Baseline: a.job.Spec.Baseline}, from.Fit, ""); err != nil {
			return nil, err
		}
		starts = append(starts, likelihood.Start{
			From: from.Fit, Set: likelihood.Values(map[string]float64{"baseline.c*": 0, "baseline.d*": 0}), Spare: true,
		})
	}
	f, err := a.search(v, starts)
	if err != nil {
		return nil, err
	}
	a.fits[v] = f
	return f, nil
}

// search takes the best end of the starts.
func (a *analysis) search(v variant, starts []likelihood.Start) (*fitted, error) {
	l, p, err := a.problem(v)
	if err != nil {
		return nil, err
	}
	o := likelihood.Options{
		Fixed: likelihood.Known(p, a.job.Spec.Fixed, nil), Progress: a.job.Progress, Stage: "Fitting",
		InDoubt: func(ends []*likelihood.Fit) bool { return a.inDoubt(&fitted{likelihood.Best(ends...), l}) },
	}
	f, err := likelihood.Maximise(a.ctx, p, o, starts...)
	return &fitted{f, l}, err
}

// Gains in log-likelihood over unrelated twins.
const (
	// weak is the gain below which there are often several maxima.
	weak = 8
	// strong is the gain above which a tied fit has found the dependence, and is start enough for a free one.
	strong = 50
)

func (f *fitted) leastVariance() float64 {
	least := math.Inf(1)
	for _, m := range f.margins {
		least = min(least, f.X[m.Variance])
	}
	return least
}

// inDoubt says whether a search found little dependence, or ended where a variance has lost its meaning.
func (a *analysis) inDoubt(f *fitted) bool {
	for _, m := range f.margins {
		if v := f.X[m.Variance]; v < 1e-3 || v > 30 {
			return true
		}
	}
	// A Kaplan-Meier fit has no univariate one to compare with, and a search of it is cheap.
	return f.dependence == correlated && (f.Problem.Pseudo || f.LogLik < a.fits[f.alone()].LogLik+weak)
}
