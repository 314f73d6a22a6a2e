package multistate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// fitted is a variant at its maximum.
type fitted struct {
	*likelihood.Fit
	*layout
}

// analysis fits the variants of one job, each from simpler ones.
type analysis struct {
	ctx  context.Context
	job  *fitting.Job
	data *data
	fits map[string]*fitted
}

// choose fits the variant that the spec asks for, or the best of the genetic models with their ranking.
func (a *analysis) choose() (chosen *fitted, ranking *report.Findings, err error) {
	asked := variant{a.job.Spec.Illness, a.job.Spec.Death}
	least := asked
	for t := range asked {
		if asked[t].Genetic == genetic.Best { // only what all seven have can be fixed
			least[t].Genetic = "E"
		}
	}
	l, p, err := newProblem(a.data, least)
	if err == nil {
		err = l.constraints.CheckFixed(a.ctx, l.parameters, a.job.Spec.Fixed)
	}
	switch {
	case err != nil:
	case asked[illness].Genetic == genetic.Best || asked[death].Genetic == genetic.Best:
		if chosen, err = a.fit(asked.saturated()); err == nil {
			return a.rank(asked, chosen)
		}
	case len(a.job.Spec.Fixed) == len(p.Parameters):
		chosen, err = a.search(asked, nil)
	default:
		chosen, err = a.fit(asked)
	}
	return chosen, &report.Findings{}, err
}

// fewIll is the count of ill twins below which a free margin often has several maxima.
const fewIll = 150

// fit fits a variant once. If a simpler margin is higher, it goes on from there.
func (a *analysis) fit(v variant) (*fitted, error) {
	key := fmt.Sprint(v)
	if f := a.fits[key]; f != nil {
		return f, nil
	}
	f, err := a.unguarded(v)
	if err != nil {
		return nil, err
	}
	for t := range v {
		plain := v
		switch {
		case margin.IsMakeham(v[t].Baseline):
			plain[t].Baseline = "gompertz"
		case v[t].Margin == margin.Free && (a.data.ill < fewIll || inDoubt(f.Fit)):
			plain[t].Margin = margin.Tied
		default:
			continue
		}
		simpler, err := a.fit(plain)
		if err != nil {
			return nil, err
		}
		if err := a.data.CheckOrigin(v[t], simpler.Fit, transitions[t]+"."); err != nil {
			return nil, err
		}
		if f, err = a.atLeast(f, simpler); err != nil {
			return nil, err
		}
	}
	a.fits[key] = f
	return f, nil
}

// unguarded searches for a variant's maximum. Genetic models start from the fit of free correlations.
func (a *analysis) unguarded(v variant) (*fitted, error) {
	if v[illness].Genetic+v[death].Genetic == "" {
		return a.saturated(v)
	}
	free, err := a.fit(v.saturated())
	if err != nil {
		return nil, err
	}
	return a.genetic(v, free)
}

// atLeast guards a fit by one that lacks some of its parameters. They start where they
// change nothing: a margin's s² at the frailty's variance, a cross correlation at the simpler one's, and the others at 0.
func (a *analysis) atLeast(f *fitted, simpler *fitted) (*fitted, error) {
	higher, err := f.AtLeast(a.ctx, simpler.Fit, func(name string) (float64, bool) {
		absent := !slices.Contains(simpler.Names, name)
		if transition, ok := strings.CutSuffix(name, ".s2"); ok {
			return simpler.Value(transition + ".variance"), absent
		}
		for k, z := range simpler.zygosities {
			if name == cross(z).Name {
				return simpler.correlations[k].Cross.At(simpler.X), absent
			}
		}
		return 0, absent
	})
	return &fitted{higher, f.layout}, err
}

// search takes the best end of the starts. doubt says when the spare ones are needed.
func (a *analysis) search(v variant, doubt func(ends []*likelihood.Fit) bool, starts ...likelihood.Start) (*fitted, error) {
	l, p, err := newProblem(a.data, v)
	if err != nil {
		return nil, err
	}
	o := likelihood.Options{Fixed: likelihood.Known(p, a.job.Spec.Fixed, nil), InDoubt: doubt, Progress: a.job.Progress, Stage: "Fitting"}
	f, err := likelihood.Maximise(a.ctx, p, o, starts...)
	return &fitted{f, l}, err
}

// univariate fits the margins, tied, with every correlation at 0.
func (a *analysis) univariate(v variant) (*likelihood.Fit, error) {
	for t := range v {
		if v[t].Margin == margin.Free {
			v[t].Margin = margin.Tied
		}
	}
	l, p, err := newProblem(a.data, v)
	if err != nil {
		return nil, err
	}
	apart := map[string]float64{}
	for _, q := range p.Parameters {
		if strings.HasPrefix(q.Name, "correlation.") {
			apart[q.Name] = 0
		}
	}
	if v[death].Margin == margin.KaplanMeier { // a Kaplan-Meier margin says nothing of the variance
		apart["death.variance"] = 1
	}
	p.Constraints = margin.Constrain(nil, l.margins[:])
	return likelihood.Maximise(a.ctx, p, likelihood.Options{
		Fixed: likelihood.Known(p, a.job.Spec.Fixed, apart), Progress: a.job.Progress, Stage: "Fitting the margins",
	})
}

// startAt gives every correlation a multiple of its usual start. A free margin
// keeps the univariate curve, and takes that variance for its frailty.
func startAt(v variant, alone *likelihood.Fit, multiple, variance float64) likelihood.Start {
	values := map[string]float64{}
	for _, q := range alone.Parameters {
		if strings.HasPrefix(q.Name, "correlation.") {
			values[q.Name] = multiple * q.Start
		}
	}
	for t, name := range transitions {
		own := alone.Value(name + ".variance")
		values[name+".variance"] = min(max(own, 0.2), 20)
		if v[t].Margin != margin.Tied {
			values[name+".s2"], values[name+".variance"] = own, variance
		}
	}
	return likelihood.Start{From: alone, Set: likelihood.Values(values)}
}

// withVariances gives a start other variances of the two frailties.
func withVariances(start likelihood.Start, forIllness, forDeath float64) likelihood.Start {
	rest, variances := start.Set, map[string]float64{"illness.variance": forIllness, "death.variance": forDeath}
	start.Set = func(name string) (float64, bool) {
		if variance, ok := variances[name]; ok {
			return variance, true
		}
		return rest(name)
	}
	return start
}

// saturated fits a variant with no genetic model from two starts. It tries more if those
// end apart, fail, or leave a variance at 0, where its correlations have no slope.
func (a *analysis) saturated(v variant) (*fitted, error) {
	alone, err := a.univariate(v)
	if err != nil {
		return nil, err
	}
	for t, name := range transitions {
		if err := a.data.CheckOrigin(v[t], alone, name+"."); err != nil {
			return nil, err
		}
	}
	starts := []likelihood.Start{
		startAt(v, alone, 1, 1.5), startAt(v, alone, 0.5, 5), startAt(v, alone, 2, 0.4), startAt(v, alone, 0.2, 12),
		withVariances(startAt(v, alone, 1, 2), 2, 2),
		withVariances(startAt(v, alone, 0, 1), alone.Value("illness.variance"), alone.Value("death.variance")), // the univariate fit itself
	}
	for i := range starts {
		starts[i].Spare = i >= 2
	}
	return a.search(v, func(ends []*likelihood.Fit) bool {
		return !ends[0].Converged || inDoubt(ends[1]) || math.Abs(ends[0].LogLik-ends[1].LogLik) >= 1e-3
	}, starts...)
}

func inDoubt(f *likelihood.Fit) bool {
	return !f.Converged || min(f.Value("illness.variance"), f.Value("death.variance")) < 1e-3
}

// genetic fits genetic models from the correlations of the saturated fit, and afresh if that ends in doubt.
func (a *analysis) genetic(v variant, saturated *fitted) (*fitted, error) {
	start, x, last := map[string]float64{}, saturated.X, len(saturated.zygosities)-1
	for t, name := range transitions {
		genetic.Start(start, genetic.Sources(v[t].Genetic), name+".share.", saturated.twins(t, 0).At(x), saturated.twins(t, last).At(x))
	}
	mz, dz := saturated.correlations[0].Cross.At(x), saturated.correlations[last].Cross.At(x)
	genetic.Start(start, v.commonSources(), commonPrefix, mz, dz)
	afresh := map[string]float64{"illness.variance": 2, "death.variance": 2, personName: 0.3, crossName + "*": 0.02}
	return a.search(v, func(ends []*likelihood.Fit) bool { return inDoubt(ends[0]) },
		likelihood.Start{From: saturated.Fit, Set: likelihood.Values(start)},
		likelihood.Start{From: saturated.Fit, Set: likelihood.Values(afresh), Spare: true})
}

// each fits the variants on every core.
func (a *analysis) each(
	stage string, variants []variant, fit func(v variant) (*fitted, error),
) (all []*fitted, fits []*likelihood.Fit, err error) {
	all, fits = make([]*fitted, len(variants)), make([]*likelihood.Fit, len(variants))
	var done atomic.Int64
	err = parallel.For(a.ctx, len(variants), func(i int) (err error) {
		if all[i], err = fit(variants[i]); err == nil {
			fits[i] = all[i].Fit
		}
		a.job.Progress(stage, int(done.Add(1)), len(variants))
		return err
	})
	return all, fits, err
}
