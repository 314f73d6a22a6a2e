package twins

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/nested"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/internal/say"
)

// fitted is the variant that is reported, at its maximum.
type fitted struct {
	*likelihood.Fit
	*layout
}

// maximum is any of the fits of an analysis.
type maximum = nested.Fit[*layout]

// analysis fits the variants of one job, each once, and each from the simpler ones.
type analysis struct {
	*nested.Search[variant, *layout]
	ctx  context.Context
	job  *fitting.Job
	data *data
}

// univariate is the simplest variant, from which all the others start.
var univariate = variant{dependence: none, margin: margin.Tied}

// alone gives the univariate variant with the same baseline.
func (v variant) alone() variant {
	return variant{dependence: none, margin: margin.Tied, gompertz: v.gompertz}
}

// Problem implements [nested.Model].
func (a *analysis) Problem(v variant) (*layout, *likelihood.Problem, error) {
	t := transition(a.job.Spec)
	if t.Baseline == "" || v.gompertz { // a Kaplan-Meier fit is compared with Gompertz ones
		t.Baseline = "gompertz"
	}
	return newProblem(a.data, t, v)
}

// choose fits the variant that the spec asks for, or the best of the genetic models with their ranking.
func (a *analysis) choose() (chosen *fitted, ranking *report.Findings, err error) {
	a.Search = nested.New(a.ctx, a.job, a)
	s := a.job.Spec
	asked := variant{dependence: s.Dependence, margin: s.Margin, genetic: s.Genetic}
	if s.Genetic == genetic.Best { // only what all seven have can be fixed
		asked.genetic = "E"
	}
	l, _, err := a.Problem(asked)
	if err != nil {
		return nil, nil, err
	}
	if err := l.constraints.CheckFixed(a.ctx, l.parameters, s.Fixed); err != nil {
		return nil, nil, err
	}
	if s.Genetic == genetic.Best {
		return a.rank()
	}
	f, err := a.Fit(asked)
	return &fitted{f.Fit, f.Layout}, &report.Findings{}, err
}

// rank fits every genetic model from the fit of free correlations, and gives the one of lowest AIC.
func (a *analysis) rank() (*fitted, *report.Findings, error) {
	v := variant{dependence: correlated, margin: a.job.Spec.Margin}
	saturated, err := a.Fit(v)
	if err != nil {
		return nil, nil, err
	}
	var variants []variant
	for _, v.genetic = range genetic.Candidates(genetic.Best) {
		variants = append(variants, v)
	}
	fits, err := a.FitEach("Ranking the genetic models", variants, func(l *layout) (nested.Plan, error) {
		return nested.Plan{Starts: geneticStarts(l.genetic, saturated, a.Known(univariate)), InDoubt: a.inDoubt(l)}, nil
	})
	if err != nil {
		return nil, nil, err
	}
	t := comparison.Table{
		Columns: append([]string{"model", "A", "C", "D", "E"}, comparison.Standard...),
		Note:    say.Text("A, C, D and E are shares of the variance of frailty."),
	}
	for _, f := range fits {
		t.Add(comparison.Of(&f.Maximum, append([]any{f.Layout.genetic}, f.Layout.shares.Cells(f.Basis, f.X)...)...))
	}
	best, ranking := genetic.Ranking(t)
	return &fitted{fits[best].Fit, fits[best].Layout}, ranking, nil
}
