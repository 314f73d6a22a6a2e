package twins

import (
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/nested"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// everyVariance and everyCorrelation stand for those of all groups and zygosities.
const everyVariance, everyCorrelation = varianceName + "*", "correlation*"

// frailtyAt starts every variance and every correlation at one value.
func frailtyAt(variance, correlation float64) likelihood.Setting {
	return likelihood.Values(map[string]float64{everyVariance: variance, everyCorrelation: correlation})
}

// simpler gives the variant that this one is fitted from.
func (v variant) simpler() variant {
	switch {
	case v.split:
		v.split = false
	case v.genetic != "":
		v.genetic = ""
	case v.margin == margin.Free:
		v.margin = margin.Tied
	default:
		return v.alone()
	}
	return v
}

// Plan implements [nested.Model]. A Makeham baseline has a spare start at the Gompertz fit, which it contains.
func (a *analysis) Plan(l *layout) (plan nested.Plan, err error) {
	v := l.variant
	plan.InDoubt = a.inDoubt(l)
	plan.Starts, err = a.starts(v)
	if err != nil || !margin.IsMakeham(a.job.Spec.Baseline) || v.gompertz || v.split || v.margin == margin.KaplanMeier {
		return plan, err
	}
	v.gompertz = true
	from, err := a.Fit(v)
	if err != nil {
		return plan, err
	}
	noConstants := likelihood.Values(map[string]float64{"baseline.c*": 0, "baseline.d*": 0})
	plan.Starts = append(plan.Starts, likelihood.Start{From: from.Fit, Set: noConstants, Spare: true})
	return plan, a.data.CheckOrigin(spec.Transition{Baseline: a.job.Spec.Baseline}, from.Fit, "")
}

// Gains in log-likelihood over unrelated twins.
const (
	// weak is the gain below which there are often several maxima.
	weak = 8
	// strong is the gain above which a tied fit has found the dependence, and is start enough for a free one.
	strong = 50
)

// inDoubt says whether the searches found little dependence, or ended where a variance has lost its meaning.
func (a *analysis) inDoubt(l *layout) func(ends []*likelihood.Fit) bool {
	return func(ends []*likelihood.Fit) bool {
		f := likelihood.Best(ends...)
		if least, most := l.varianceRange(f.X); least < 1e-3 || most > 30 {
			return true
		}
		// A Kaplan-Meier fit has no univariate one to compare with, and a search of it is cheap.
		return l.dependence == correlated && (f.Pseudo || f.LogLik < a.Known(l.alone()).LogLik+weak)
	}
}

// varianceRange gives the least and the greatest of the groups' variances.
func (l *layout) varianceRange(x []float64) (least, most float64) {
	least = math.Inf(1)
	for _, m := range l.margins {
		least, most = min(least, x[m.Variance]), max(most, x[m.Variance])
	}
	return least, most
}

// starts gives the points to search a variant from. It fits the simpler variants that they need.
func (a *analysis) starts(v variant) ([]likelihood.Start, error) {
	if v == v.alone() || (v.margin == margin.KaplanMeier && v.genetic == "" && !v.split) {
		return []likelihood.Start{{}, {Set: frailtyAt(3, 0.2), Spare: true}}, nil
	}
	from, err := a.Fit(v.simpler())
	switch {
	case err != nil:
		return nil, err
	case v.split:
		return []likelihood.Start{splitStart(from.Fit)}, nil
	case v.genetic != "":
		return geneticStarts(v.genetic, from, a.Known(v.alone())), nil
	case v.margin == margin.Free:
		return freeStarts(from, a.Known(v.alone())), a.data.CheckOrigin(spec.Transition{Margin: v.margin}, from.Fit, "")
	}
	return a.tiedStarts(v, from)
}

// tiedStarts begins at the univariate fit, and has spare starts at the two ends of the correlation's range.
func (a *analysis) tiedStarts(v variant, alone maximum) ([]likelihood.Start, error) {
	// At variance 0 the correlation has no slope, so the first start stays clear of it.
	offTheEdge := func(name string) (float64, bool) {
		return max(alone.Value(name), 0.1), strings.HasPrefix(name, varianceName)
	}
	starts := []likelihood.Start{{From: alone.Fit, Set: offTheEdge}}
	// A shared frailty whose variances were clear of 0 has this as its first start already.
	if least, _ := alone.Layout.varianceRange(alone.X); v.dependence == correlated || least < 0.1 {
		unrelated := likelihood.Values(map[string]float64{everyCorrelation: 0})
		starts = append(starts, likelihood.Start{From: alone.Fit, Set: unrelated, Spare: true})
	}
	starts = append(starts, likelihood.Start{Set: frailtyAt(2, 0.2), Spare: true})
	if v.dependence != correlated || len(a.data.unlike()) > 0 {
		return starts, nil
	}
	one, err := a.Fit(variant{dependence: shared, margin: margin.Tied, gompertz: v.gompertz})
	if err != nil {
		return nil, err
	}
	identical := likelihood.Values(map[string]float64{everyCorrelation: 1})
	return append(starts, likelihood.Start{From: one.Fit, Set: identical, Spare: true}), nil
}

// splitStart gives MZ and DZ twins the values that they have together.
func splitStart(together *likelihood.Fit) likelihood.Start {
	return likelihood.Start{From: together, Set: func(name string) (float64, bool) {
		i := slices.Index(together.Names, strings.TrimSuffix(strings.TrimSuffix(name, ".MZ"), ".DZ"))
		return together.X[max(i, 0)], i >= 0
	}}
}

// freeStarts begins at the tied fit, which the free margin contains, and at
// the univariate margin with a larger and a less correlated frailty.
func freeStarts(tied maximum, alone *likelihood.Fit) []likelihood.Start {
	// The margin's s² takes over the frailty's variance, which keeps the population's curve.
	from := func(f *likelihood.Fit, changes likelihood.Setting, spare bool) likelihood.Start {
		return likelihood.Start{From: f, Spare: spare, Set: func(name string) (float64, bool) {
			if group, ok := strings.CutPrefix(name, "baseline.s2"); ok {
				return f.Value(varianceName + group), true
			}
			return changes(name)
		}}
	}
	return []likelihood.Start{
		from(tied.Fit, likelihood.Values(nil), false),
		from(alone, frailtyAt(1.5, 0.3), tied.Layout.dependence != correlated || tied.LogLik > alone.LogLik+strong),
		from(alone, frailtyAt(8, 0.1), true),
	}
}

// geneticStarts begins at the shares that best match the free MZ and DZ correlations.
// alone is nil for a Kaplan-Meier margin, which has no univariate fit.
func geneticStarts(name string, saturated maximum, alone *likelihood.Fit) []likelihood.Start {
	free, shares := saturated.Layout.correlations, map[string]float64{}
	genetic.Start(shares, genetic.Sources(name), "share.", free[0].At(saturated.X), free[len(free)-1].At(saturated.X))
	return []likelihood.Start{
		{From: saturated.Fit, Set: likelihood.Values(shares)},
		{From: alone, Set: likelihood.Values(map[string]float64{everyVariance: 1}), Spare: true},
	}
}
