package multistate

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/nested"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// fitted is the variant that is reported, at its maximum.
type fitted struct {
	*likelihood.Fit
	*layout
}

// maximum is any of the fits of an analysis.
type maximum = nested.Fit[*layout]

// analysis fits the variants of one job, each from simpler ones.
type analysis struct {
	*nested.Search[variant, *layout]
	ctx  context.Context
	job  *fitting.Job
	data *data
}

// choose fits the variant that the spec asks for, or the best of the genetic models with their ranking.
func (a *analysis) choose() (chosen *fitted, ranking *report.Findings, err error) {
	a.Search = nested.New(a.ctx, a.job, a)
	asked := variant{a.job.Spec.Illness, a.job.Spec.Death}
	least, ranked := asked, false
	for t := range asked {
		if asked[t].Genetic == genetic.Best { // only what all seven have can be fixed
			least[t].Genetic, ranked = "E", true
		}
	}
	l, _, err := a.Problem(least)
	if err == nil {
		err = l.constraints.CheckFixed(a.ctx, l.parameters, a.job.Spec.Fixed)
	}
	var f maximum
	switch {
	case err != nil:
	case ranked:
		return a.rank(asked)
	case len(a.job.Spec.Fixed) == len(l.parameters): // nothing needs a starting value
		f, err = a.FitBy(asked, func(*layout) (nested.Plan, error) { return nested.Plan{}, nil })
	default:
		f, err = a.Fit(asked)
	}
	return &fitted{f.Fit, f.Layout}, &report.Findings{}, err
}

// Problem implements [nested.Model].
func (a *analysis) Problem(v variant) (*layout, *likelihood.Problem, error) {
	return newProblem(a.data, v)
}

// Plan implements [nested.Model]. Genetic models start from the fit of free correlations, and that from the univariate fit.
func (a *analysis) Plan(l *layout) (plan nested.Plan, err error) {
	v := l.variant
	if v[illness].Genetic+v[death].Genetic == "" {
		plan, err = a.fromUnivariate(v)
	} else {
		var free maximum
		if free, err = a.Fit(v.saturated()); err == nil {
			plan = fromSaturated(v, free)
		}
	}
	for t := range v {
		plan.Guards = append(plan.Guards, func(f *likelihood.Fit) (likelihood.Start, error) { return a.simplerMargin(v, t, f) })
	}
	return plan, err
}

// fewIll is the count of ill twins below which a free margin often has several maxima.
const fewIll = 150

// simplerMargin guards the fit f by a special case of one transition's margin: a Makeham baseline by
// Gompertz's, and a free margin, where there is reason to doubt it, by the tied one.
func (a *analysis) simplerMargin(v variant, t int, f *likelihood.Fit) (likelihood.Start, error) {
	own := v[t]
	switch {
	case margin.IsMakeham(own.Baseline):
		v[t].Baseline = "gompertz"
	case own.Margin == margin.Free && (a.data.ill < fewIll || inDoubt(f)):
		v[t].Margin = margin.Tied
	default:
		return likelihood.Start{}, nil
	}
	simpler, err := a.Fit(v)
	if err != nil {
		return likelihood.Start{}, err
	}
	return likelihood.Start{From: simpler.Fit, Set: embed(simpler)}, a.data.CheckOrigin(own, simpler.Fit, transitions[t]+".")
}

// embed gives the parameters that a simpler fit lacks the values at which they change nothing: a margin's s² the
// frailty's variance, a cross correlation the one that the simpler fit implies, and any other 0.
func embed(simpler maximum) likelihood.Setting {
	values := map[string]float64{}
	for _, name := range transitions {
		values[name+".s2"] = simpler.Value(name + ".variance")
	}
	for k, z := range simpler.Layout.zygosities {
		values[cross(z).Name] = simpler.Layout.correlations[k].Cross.At(simpler.X)
	}
	return func(name string) (float64, bool) { return values[name], !slices.Contains(simpler.Names, name) }
}

// inDoubt says that a search failed, or left a variance at 0, where the likelihood is flat in its correlations.
func inDoubt(f *likelihood.Fit) bool {
	return !f.Converged || min(f.Value("illness.variance"), f.Value("death.variance")) < 1e-3
}

// univariate fits the margins, tied, with every correlation at 0.
func (a *analysis) univariate(v variant) (*likelihood.Fit, error) {
	for t := range v {
		if v[t].Margin == margin.Free {
			v[t].Margin = margin.Tied
		}
	}
	l, p, err := a.Problem(v)
	if err != nil {
		return nil, err
	}
	apart := correlationsAt(p.Parameters, 0)
	if v[death].Margin == margin.KaplanMeier { // a Kaplan-Meier margin says nothing of the variance
		apart["death.variance"] = 1
	}
	p.Constraints = margin.Constrain(nil, l.margins[:])
	return likelihood.Maximise(a.ctx, p, likelihood.Options{
		Fixed: likelihood.Known(p, a.job.Spec.Fixed, apart), Progress: a.job.Progress, Stage: "Fitting the margins",
	})
}

// correlationsAt gives every correlation a multiple of its usual starting value.
func correlationsAt(parameters []inference.Parameter, multiple float64) map[string]float64 {
	values := map[string]float64{}
	for _, p := range parameters {
		if strings.HasPrefix(p.Name, "correlation.") {
			values[p.Name] = multiple * p.Start
		}
	}
	return values
}

// guess says how to start the dependence between twins.
type guess struct {
	// correlations multiplies their usual starting values, and variance is the frailty's under a margin that is not tied.
	correlations, variance float64
	// variances, if set, are those of illness and of death under any margin.
	variances []float64
}

// from adds the guess to the univariate fit. A free margin keeps that fit's curve, by taking its variance as s².
func (g guess) from(v variant, alone *likelihood.Fit) likelihood.Start {
	values := correlationsAt(alone.Parameters, g.correlations)
	for t, name := range transitions {
		own := alone.Value(name + ".variance")
		values[name+".variance"] = min(max(own, 0.2), 20)
		if v[t].Margin != margin.Tied {
			values[name+".s2"], values[name+".variance"] = own, g.variance
		}
		if g.variances != nil {
			values[name+".variance"] = g.variances[t]
		}
	}
	return likelihood.Start{From: alone, Set: likelihood.Values(values)}
}

// fromUnivariate plans the search of a variant with no genetic model. A larger variance with smaller correlations fits
// nearly as well, so the starts trade one for the other. The last four are tried only if the first two end apart or in doubt.
func (a *analysis) fromUnivariate(v variant) (nested.Plan, error) {
	alone, err := a.univariate(v)
	if err != nil {
		return nested.Plan{}, err
	}
	var starts []likelihood.Start
	for i, g := range []guess{
		{correlations: 1, variance: 1.5}, {correlations: 0.5, variance: 5}, {correlations: 2, variance: 0.4},
		{correlations: 0.2, variance: 12}, {correlations: 1, variances: []float64{2, 2}},
		{variances: []float64{alone.Value("illness.variance"), alone.Value("death.variance")}}, // the univariate fit itself
	} {
		starts = append(starts, g.from(v, alone))
		starts[i].Spare = i >= 2
	}
	disagree := func(ends []*likelihood.Fit) bool {
		return !ends[0].Converged || inDoubt(ends[1]) || math.Abs(ends[0].LogLik-ends[1].LogLik) >= 1e-3
	}
	err = cmp.Or(a.data.CheckOrigin(v[illness], alone, "illness."), a.data.CheckOrigin(v[death], alone, "death."))
	return nested.Plan{Starts: starts, InDoubt: disagree}, err
}

// fromSaturated starts genetic models at the shares that come nearest to the free correlations, and afresh if that ends in doubt.
func fromSaturated(v variant, saturated maximum) nested.Plan {
	shares, l, x, dz := map[string]float64{}, saturated.Layout, saturated.X, len(saturated.Layout.zygosities)-1
	for t, name := range transitions {
		genetic.Start(shares, genetic.Sources(v[t].Genetic), name+".share.", l.twins(t, 0).At(x), l.twins(t, dz).At(x))
	}
	genetic.Start(shares, v.commonSources(), commonPrefix, l.correlations[0].Cross.At(x), l.correlations[dz].Cross.At(x))
	afresh := map[string]float64{"illness.variance": 2, "death.variance": 2, personName: 0.3, crossName + "*": 0.02}
	return nested.Plan{
		Starts: []likelihood.Start{
			{From: saturated.Fit, Set: likelihood.Values(shares)},
			{From: saturated.Fit, Set: likelihood.Values(afresh), Spare: true},
		},
		InDoubt: func(ends []*likelihood.Fit) bool { return inDoubt(ends[0]) },
	}
}
