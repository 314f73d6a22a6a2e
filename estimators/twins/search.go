package twins

import (
	"context"
	"math"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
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

// choose fits the variant that the spec asks for, or the best of the genetic models.
func (a *analysis) choose() (*fitted, error) {
	s := a.job.Spec
	asked := variant{dependence: s.Dependence, margin: s.Margin, genetic: s.Genetic}
	if s.Genetic == genetic.Best { // only what all seven have can be fixed
		asked.genetic = "E"
	}
	l, _, err := a.problem(asked)
	if err != nil {
		return nil, err
	}
	if err := l.constraints.CheckFixed(a.ctx, l.parameters, s.Fixed); err != nil {
		return nil, err
	}
	if s.Genetic != genetic.Best {
		return a.fit(asked)
	}
	return a.rank()
}

func (a *analysis) rank() (*fitted, error) {
	v := variant{dependence: correlated, margin: a.job.Spec.Margin}
	saturated, err := a.fit(v)
	if err != nil {
		return nil, err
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
		return nil, err
	}
	order := genetic.Rank(fits)
	table := result.Table{
		Name: "genetic", Title: "Genetic models, ranked by AIC", Note: "A, C, D and E are shares of the variance of frailty.",
		Columns: append([]string{"model", "A", "C", "D", "E"}, genetic.FitColumns...),
	}
	for _, i := range order {
		row := append([]any{names[i]}, all[i].shares.ShareCells(fits[i].X)...)
		table.Rows = append(table.Rows, append(row, genetic.FitCells(fits[i], fits[order[0]])...))
	}
	a.job.Result.Tables = append(a.job.Result.Tables, table)
	genetic.SayRanking(a.job.Result, names, fits, order)
	return all[order[0]], nil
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
		starts = append(starts, start{from: from, set: values(map[string]float64{"baseline.c": 0, "baseline.d": 0}), spare: true})
	}
	f, err := a.search(v, starts)
	if err != nil {
		return nil, err
	}
	a.fits[v] = f
	return f, nil
}

// start is a point to search from: a simpler fit, with some values changed.
type start struct {
	from *fitted
	// set gives a parameter's starting value, if it changes it.
	set func(name string) (float64, bool)
	// spare marks a start that is tried only if the others end in doubt, or below its own fit.
	spare bool
}

// values sets every parameter whose name starts with a key.
func values(byPrefix map[string]float64) func(string) (float64, bool) {
	return func(name string) (float64, bool) {
		for prefix, value := range byPrefix {
			if strings.HasPrefix(name, prefix) {
				return value, true
			}
		}
		return 0, false
	}
}

func (a *analysis) starts(v variant) ([]start, error) {
	if v == v.alone() || (v.margin == margin.KaplanMeier && v.genetic == "" && !v.split) {
		return []start{{}, {set: values(map[string]float64{varianceName: 3, "correlation": 0.2}), spare: true}}, nil
	}
	simpler := v.alone()
	switch {
	case v.split:
		simpler, simpler.split = v, false
	case v.genetic != "":
		simpler, simpler.genetic = v, ""
	case v.margin == margin.Free:
		simpler, simpler.margin = v, margin.Tied
	}
	from, err := a.fit(simpler)
	if err != nil {
		return nil, err
	}
	switch {
	case v.split:
		return []start{{from: from, set: func(name string) (float64, bool) {
			i := from.Problem.Index(strings.TrimSuffix(strings.TrimSuffix(name, ".MZ"), ".DZ"))
			return from.X[max(i, 0)], i >= 0
		}}}, nil
	case v.genetic != "":
		return geneticStarts(v.genetic, from, a.fits[v.alone()]), nil
	case v.margin == margin.Free:
		return freeStarts(from, a.fits[v.alone()]), a.data.CheckOrigin(spec.Transition{Margin: v.margin}, from.Fit, "")
	}
	// At variance 0 the correlation has no slope, so the first start stays clear of it.
	starts := []start{
		{from: from, set: func(name string) (float64, bool) {
			return max(from.Value(name), 0.1), strings.HasPrefix(name, varianceName)
		}},
	}
	if v.dependence == correlated || from.leastVariance() < 0.1 { // otherwise this is the first start again
		starts = append(starts, start{from: from, set: values(map[string]float64{"correlation": 0}), spare: true})
	}
	starts = append(starts, start{set: values(map[string]float64{varianceName: 2, "correlation": 0.2}), spare: true})
	if v.dependence == correlated && len(a.data.unlike()) == 0 {
		one, err := a.fit(variant{dependence: shared, margin: margin.Tied, gompertz: v.gompertz})
		if err != nil {
			return nil, err
		}
		starts = append(starts, start{from: one, set: values(map[string]float64{"correlation": 1}), spare: true})
	}
	return starts, nil
}

// freeStarts begins at the tied fit, which the free margin contains, and at
// the univariate margin with a larger and a less correlated frailty.
func freeStarts(tied, alone *fitted) []start {
	from := func(f *fitted, changes map[string]float64, spare bool) start {
		return start{from: f, spare: spare, set: func(name string) (float64, bool) {
			if group, ok := strings.CutPrefix(name, "baseline.s2"); ok {
				return f.Value(varianceName + group), true
			}
			return values(changes)(name)
		}}
	}
	return []start{
		from(tied, nil, false),
		from(alone, map[string]float64{varianceName: 1.5, "correlation": 0.3}, tied.dependence != correlated || tied.LogLik > alone.LogLik+strong),
		from(alone, map[string]float64{varianceName: 8, "correlation": 0.1}, true),
	}
}

func geneticStarts(name string, saturated, alone *fitted) []start {
	n, shares := len(saturated.correlations), map[string]float64{}
	genetic.Start(shares, genetic.Sources(name), "share.", saturated.correlations[0].At(saturated.X), saturated.correlations[n-1].At(saturated.X))
	return []start{
		{from: saturated, set: values(shares)},
		{from: alone, set: values(map[string]float64{varianceName: 1}), spare: true},
	}
}

// search takes the best end of the starts.
func (a *analysis) search(v variant, starts []start) (*fitted, error) {
	l, p, err := a.problem(v)
	if err != nil {
		return nil, err
	}
	o := likelihood.Options{Fixed: likelihood.Known(p, a.job.Spec.Fixed, nil), Progress: a.job.Progress, Stage: "Fitting"}
	best := &fitted{layout: l}
	for _, s := range starts {
		if s.spare && !a.inDoubt(best) && (s.from == nil || s.from.LogLik <= best.LogLik) {
			continue
		}
		o.From, o.Start = nil, map[string]float64{}
		if s.from != nil {
			o.From = s.from.Fit
		}
		for _, q := range p.Parameters {
			if s.set == nil {
				break
			}
			if value, ok := s.set(q.Name); ok && q.Kind != likelihood.Coefficient {
				o.Start[q.Name] = value
			}
		}
		f, err := likelihood.Maximise(a.ctx, p, o)
		if err != nil {
			return nil, err
		}
		best.Fit = likelihood.Best(best.Fit, f)
	}
	return best, nil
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

// inDoubt says whether a search failed, found little dependence, or ended where a variance has lost its meaning.
func (a *analysis) inDoubt(f *fitted) bool {
	if !f.Converged {
		return true
	}
	for _, m := range f.margins {
		if v := f.X[m.Variance]; v < 1e-3 || v > 30 {
			return true
		}
	}
	// A Kaplan-Meier fit has no univariate one to compare with, and a search of it is cheap.
	return f.dependence == correlated && (f.Problem.Pseudo || f.LogLik < a.fits[f.alone()].LogLik+weak)
}
