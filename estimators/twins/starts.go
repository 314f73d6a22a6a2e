package twins

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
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

// starts gives the points to search a variant from. It fits the simpler variants that they need.
func (a *analysis) starts(v variant) ([]likelihood.Start, error) {
	if v == v.alone() || (v.margin == margin.KaplanMeier && v.genetic == "" && !v.split) {
		return []likelihood.Start{{}, {Set: frailtyAt(3, 0.2), Spare: true}}, nil
	}
	from, err := a.fit(v.simpler())
	switch {
	case err != nil:
		return nil, err
	case v.split:
		return []likelihood.Start{splitStart(from)}, nil
	case v.genetic != "":
		return geneticStarts(v.genetic, from, a.fits[v.alone()]), nil
	case v.margin == margin.Free:
		return freeStarts(from, a.fits[v.alone()]), a.data.CheckOrigin(spec.Transition{Margin: v.margin}, from.Fit, "")
	}
	return a.tiedStarts(v, from)
}

// tiedStarts begins at the univariate fit, and has spare starts at the two ends of the correlation's range.
func (a *analysis) tiedStarts(v variant, alone *fitted) ([]likelihood.Start, error) {
	// At variance 0 the correlation has no slope, so the first start stays clear of it.
	offTheEdge := func(name string) (float64, bool) {
		return max(alone.Value(name), 0.1), strings.HasPrefix(name, varianceName)
	}
	starts := []likelihood.Start{{From: alone.Fit, Set: offTheEdge}}
	if v.dependence == correlated || alone.leastVariance() < 0.1 { // otherwise this is the first start again
		unrelated := likelihood.Values(map[string]float64{everyCorrelation: 0})
		starts = append(starts, likelihood.Start{From: alone.Fit, Set: unrelated, Spare: true})
	}
	starts = append(starts, likelihood.Start{Set: frailtyAt(2, 0.2), Spare: true})
	if v.dependence != correlated || len(a.data.unlike()) > 0 {
		return starts, nil
	}
	one, err := a.fit(variant{dependence: shared, margin: margin.Tied, gompertz: v.gompertz})
	if err != nil {
		return nil, err
	}
	identical := likelihood.Values(map[string]float64{everyCorrelation: 1})
	return append(starts, likelihood.Start{From: one.Fit, Set: identical, Spare: true}), nil
}

// splitStart gives MZ and DZ twins the values that they have together.
func splitStart(together *fitted) likelihood.Start {
	return likelihood.Start{From: together.Fit, Set: func(name string) (float64, bool) {
		i := slices.Index(together.Names, strings.TrimSuffix(strings.TrimSuffix(name, ".MZ"), ".DZ"))
		return together.X[max(i, 0)], i >= 0
	}}
}

// freeStarts begins at the tied fit, which the free margin contains, and at
// the univariate margin with a larger and a less correlated frailty.
func freeStarts(tied, alone *fitted) []likelihood.Start {
	// The margin's s² takes over the frailty's variance, which keeps the population's curve.
	from := func(f *fitted, changes likelihood.Setting, spare bool) likelihood.Start {
		return likelihood.Start{From: f.Fit, Spare: spare, Set: func(name string) (float64, bool) {
			if group, ok := strings.CutPrefix(name, "baseline.s2"); ok {
				return f.Value(varianceName + group), true
			}
			return changes(name)
		}}
	}
	return []likelihood.Start{
		from(tied, likelihood.Values(nil), false),
		from(alone, frailtyAt(1.5, 0.3), tied.dependence != correlated || tied.LogLik > alone.LogLik+strong),
		from(alone, frailtyAt(8, 0.1), true),
	}
}

// geneticStarts begins at the shares that best match the free MZ and DZ correlations.
func geneticStarts(name string, saturated, alone *fitted) []likelihood.Start {
	mz, dz := saturated.correlations[0], saturated.correlations[len(saturated.correlations)-1]
	shares := map[string]float64{}
	genetic.Start(shares, genetic.Sources(name), "share.", mz.At(saturated.X), dz.At(saturated.X))
	spare := likelihood.Start{Set: likelihood.Values(map[string]float64{everyVariance: 1}), Spare: true}
	if alone != nil { // a Kaplan-Meier margin has no univariate fit
		spare.From = alone.Fit
	}
	return []likelihood.Start{{From: saturated.Fit, Set: likelihood.Values(shares)}, spare}
}
