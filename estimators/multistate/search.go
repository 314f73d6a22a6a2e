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

// choose fits the variant that the spec asks for, or the best of the genetic models.
func (a *analysis) choose() (*fitted, error) {
	asked := variant{a.job.Spec.Illness, a.job.Spec.Death}
	least := asked
	for t := range asked {
		if asked[t].Genetic == genetic.Best { // only what all seven have can be fixed
			least[t].Genetic = "E"
		}
	}
	l, p, err := newProblem(a.data, least)
	if err != nil {
		return nil, err
	}
	if err := l.constraints.CheckFixed(a.ctx, l.parameters, a.job.Spec.Fixed); err != nil {
		return nil, err
	}
	ranked := asked[illness].Genetic == genetic.Best || asked[death].Genetic == genetic.Best
	if len(a.job.Spec.Fixed) == len(p.Parameters) && !ranked {
		return a.search(asked, nil, nil)
	}
	if !ranked {
		return a.fit(asked)
	}
	saturated, err := a.fit(asked.saturated())
	if err != nil {
		return nil, err
	}
	return a.rank(asked, saturated)
}

// saturated gives the variant with no genetic models.
func (v variant) saturated() variant {
	v[illness].Genetic, v[death].Genetic = "", ""
	return v
}

// fewIll is the count of ill twins below which a free margin often has several maxima.
const fewIll = 150

// fit fits a variant once. If a simpler margin is higher, it goes on from there.
func (a *analysis) fit(v variant) (*fitted, error) {
	key := fmt.Sprint(v)
	if f := a.fits[key]; f != nil {
		return f, nil
	}
	f, err := a.saturated(v.saturated())
	if err == nil && (v[illness].Genetic != "" || v[death].Genetic != "") {
		f, err = a.genetic(v, f)
	}
	if err != nil {
		return nil, err
	}
	for t := range v {
		plain := v
		switch {
		case margin.IsMakeham(v[t].Baseline):
			plain[t].Baseline = "gompertz"
		case v[t].Margin == margin.Free && (a.data.ill < fewIll || f.inDoubt()):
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
		if f, err = a.atLeast(f, simpler.Fit); err != nil {
			return nil, err
		}
	}
	a.fits[key] = f
	return f, nil
}

// atLeast searches again from a fit that lacks some of f's parameters, if that is the higher.
// They start where they change nothing: a margin's s² at the frailty's variance, and the others at 0.
func (a *analysis) atLeast(f *fitted, simpler *likelihood.Fit) (*fitted, error) {
	if f.Converged && simpler.LogLik < f.LogLik+1e-4 {
		return f, nil
	}
	absent := map[string]float64{}
	for _, name := range f.Names {
		if !slices.Contains(simpler.Names, name) {
			absent[name] = 0
			if transition, ok := strings.CutSuffix(name, ".s2"); ok {
				absent[name] = simpler.Value(transition + ".variance")
			}
		}
	}
	again, err := a.search(f.variant, simpler, absent)
	return f.or(again), err
}

// search starts from a simpler fit, with some values changed.
func (a *analysis) search(v variant, from *likelihood.Fit, start map[string]float64) (*fitted, error) {
	l, p, err := newProblem(a.data, v)
	if err != nil {
		return nil, err
	}
	f, err := likelihood.Maximise(a.ctx, p, likelihood.Options{Fixed: likelihood.Known(p, a.job.Spec.Fixed, nil), From: from, Start: start})
	if err != nil {
		return nil, err
	}
	return &fitted{f, l}, nil
}

// univariate fits the margins, tied, with every correlation at 0.
func (a *analysis) univariate(v variant) (*likelihood.Fit, error) {
	for t := range v {
		if v[t].Margin == margin.Free {
			v[t].Margin = margin.Tied
		}
	}
	_, p, err := newProblem(a.data, v)
	if err != nil {
		return nil, err
	}
	apart := map[string]float64{}
	for _, q := range p.Parameters {
		if strings.HasPrefix(q.Name, "correlation.") {
			apart[q.Name] = 0
		}
	}
	if p.Pseudo { // a Kaplan-Meier margin says nothing of the variance
		apart["death.variance"] = 1
	}
	p.Constraints = nil
	return likelihood.Maximise(a.ctx, p, likelihood.Options{Fixed: likelihood.Known(p, a.job.Spec.Fixed, apart), Progress: a.job.Progress, Stage: "Fitting the margins"})
}

// startAt gives every correlation a multiple of its usual start. A free margin
// keeps the univariate curve, and takes that variance for its frailty.
func startAt(v variant, l *layout, alone *likelihood.Fit, multiple, variance float64) map[string]float64 {
	start := map[string]float64{}
	for _, q := range l.parameters {
		if strings.HasPrefix(q.Name, "correlation.") {
			start[q.Name] = multiple * q.Start
		}
	}
	for t, name := range transitions {
		own := alone.Value(name + ".variance")
		if start[name+".variance"] = min(max(own, 0.2), 20); v[t].Margin != margin.Tied {
			start[name+".s2"], start[name+".variance"] = own, variance
		}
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
	l, _, err := newProblem(a.data, v)
	if err != nil {
		return nil, err
	}
	starts := []map[string]float64{
		startAt(v, l, alone, 1, 1.5), startAt(v, l, alone, 0.5, 5),
		startAt(v, l, alone, 2, 0.4), startAt(v, l, alone, 0.2, 12), startAt(v, l, alone, 1, 2), startAt(v, l, alone, 0, 1),
	}
	starts[4]["illness.variance"], starts[4]["death.variance"] = 2, 2
	for _, name := range transitions { // the last is the univariate fit itself
		starts[5][name+".variance"] = alone.Value(name + ".variance")
	}
	var best *fitted
	for i, start := range starts {
		a.job.Progress("Fitting from several starts", i, 0)
		f, err := a.search(v, alone, start)
		if err != nil {
			return nil, err
		}
		agreed := i == 1 && best.Converged && !f.inDoubt() && math.Abs(f.LogLik-best.LogLik) < 1e-3
		if best = best.or(f); agreed {
			break
		}
	}
	return best, nil
}

// or gives the better of two fits, either of which may be nil.
func (f *fitted) or(other *fitted) *fitted {
	if f == nil || (other != nil && likelihood.Best(f.Fit, other.Fit) == other.Fit) {
		return other
	}
	return f
}

func (f *fitted) inDoubt() bool {
	return !f.Converged || slices.ContainsFunc(f.margins[:], func(m *margin.Margin) bool { return f.X[m.Variance] < 1e-3 })
}

// genetic fits genetic models from the correlations of the saturated fit, and afresh if that ends in doubt.
func (a *analysis) genetic(v variant, saturated *fitted) (*fitted, error) {
	start, x, last := map[string]float64{}, saturated.X, len(saturated.zygosities)-1
	for t, name := range transitions {
		genetic.Start(start, genetic.Sources(v[t].Genetic), name+".share.", saturated.twins(t, 0).At(x), saturated.twins(t, last).At(x))
	}
	genetic.Start(start, v.commonSources(), "common.", saturated.correlations[0].Cross.At(x), saturated.correlations[last].Cross.At(x))
	f, err := a.search(v, saturated.Fit, start)
	if err != nil || !f.inDoubt() {
		return f, err
	}
	again, err := a.search(v, saturated.Fit, map[string]float64{"illness.variance": 2, "death.variance": 2, personName: 0.3})
	return f.or(again), err
}

// each fits the variants on every core.
func (a *analysis) each(stage string, variants []variant, fit func(v variant) (*fitted, error)) (all []*fitted, fits []*likelihood.Fit, err error) {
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
