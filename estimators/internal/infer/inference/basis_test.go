package inference

import (
	"context"
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var everyone = result.Group{People: 40, Events: 25}

// figureProfiler gives every figure an interval of its estimate ± scale.
type figureProfiler struct {
	stub
	x []float64
}

func (p *figureProfiler) ProfileFigure(_ context.Context, figure func([]float64) float64, scale, _ float64) ([2]End, error) {
	return [2]End{{X: figure(p.x) - scale}, {X: figure(p.x) + scale}}, nil
}

func TestEachFigureSaysHowItsIntervalWasFound(t *testing.T) {
	women := result.Group{Name: "sex=F", People: 15, Events: 9}
	check := func(what string, got result.Basis, group result.Group, method result.Interval) {
		t.Helper()
		if want := (result.Basis{Group: group, Interval: method}); got != want {
			t.Errorf("%s has the basis %+v, want %+v", what, got, want)
		}
	}
	fit := func(s spec.Spec, lower, upper float64) (*Maximum, *result.Result) {
		sex := Parameter{Name: "sex", Kind: Coefficient, Basis: result.Basis{Group: women}}
		m := maximum([]Parameter{Variance("v", "", 1), sex}, []float64{1, 2}, []float64{0.04, 0, 0, 0.04})
		m.Basis.Group = everyone
		return m, reported(t, m, s, &figureProfiler{x: m.X, stub: stub{
			ends: func(float64) map[int][2]End {
				return map[int][2]End{0: {{X: lower, At: []float64{0.9, 2}}, {X: upper, At: []float64{1.1, 2}}}}
			},
			refit: func(w []float64) []float64 { return w[:2] },
			held:  func(map[string]float64) float64 { return -110 },
		}})
	}
	sum := func(x []float64) float64 { return x[0] + x[1] }

	m, r := fit(spec.Spec{}, 0, 0)
	check("a variance", r.Parameters[0].Basis, everyone, result.Wald)
	check("a level's ratio", r.Coefficients[0].Exponentiated().Basis, women, result.Wald)
	check("a ratio that overflows", m.Wald("", 1000, 1).Exponentiated().Basis, everyone, "")
	check("a figure with no error", m.Wald("", 1, math.NaN()).Basis, everyone, "")
	check("a sum", m.Derive("", "", Identity, sum).Basis, everyone, result.Delta)
	check("a constant", m.For(r.Coefficients[0].Basis).Derive("", "", Identity, func([]float64) float64 { return 1 }).Basis, women, "")
	check("a band", m.Band("", []float64{0}, Identity, func(x []float64) []float64 { return []float64{x[0]} }).Basis, everyone, result.Delta)
	test, _ := m.TestZero(t.Context(), spec.Spec{}, nil, "", "", []int{1})
	check("a test", test.Basis, everyone, "")
	m.accepted = [][]float64{{0, 0}, {9, 9}}
	check("a restated figure that loses both ends", m.Restate("", "", Identity, sum).Basis, everyone, "")

	m.Basis.Sampled = true
	if sex, _ := m.Estimate("sex", level); !sex.Basis.Sampled {
		t.Error("a level's coefficient, in a fit to a sample, is not marked as from one")
	}
	if got := m.For(result.Basis{Group: result.Group{People: 900}}).Basis.Group; got != everyone {
		t.Errorf("everyone in a sample is %+v", got)
	}

	_, r = fit(spec.Spec{StandardErrors: "bootstrap", Replicates: new(50), Seed: new(1)}, 0, 0)
	check("a bootstrapped variance", r.Parameters[0].Basis, everyone, result.Percentile)
	check("a bootstrapped coefficient", r.Coefficients[0].Basis, women, result.Wald)

	profiled := spec.Spec{StandardErrors: "model", Intervals: "profile", SmallSample: true}
	m, r = fit(profiled, 0.9, 3)
	check("a profiled variance", r.Parameters[0].Basis, everyone, result.Profile)
	check("a profiled coefficient", r.Coefficients[0].Basis, women, result.Profile)
	check("a profiled sum", m.Derive("", "", Identity, sum).Basis, everyone, result.Profile)
	check("a function of the variance", m.Derive("", "", Identity, func(x []float64) float64 { return 2 * x[0] }).Basis, everyone,
		result.Profile)
	check("a follower", Follow(m.Restate("", "", Identity, sum), r.Parameters[0], math.Sqrt).Basis, everyone, result.Profile)

	_, r = fit(profiled, math.NaN(), math.NaN())
	check("a profile with no ends", r.Parameters[0].Basis, everyone, "")
}
