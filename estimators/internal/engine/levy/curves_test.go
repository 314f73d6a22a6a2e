package levy_test

import (
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/simulate"
)

// atTruth evaluates a preset's first method at the values that drew the data.
func atTruth(t *testing.T, preset string, changed map[string]float64) *result.Result {
	t.Helper()
	simulation, err := simulate.New(preset, changed)
	if err != nil {
		t.Fatal(err)
	}
	var data strings.Builder
	if err := simulation.Write(t.Context(), &data, 1); err != nil {
		t.Fatal(err)
	}
	method := simulation.Methods[0]
	method.Spec.Fixed = map[string]float64{}
	for name, value := range method.Truth {
		if !strings.HasSuffix(name, "kendall_tau") {
			method.Spec.Fixed[name] = value
		}
	}
	in := estimators.Inputs{Data: estimators.File{Name: "data.csv", Reader: strings.NewReader(data.String())}}
	r, err := estimators.Fit(t.Context(), method.Spec, in)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// farthest gives the most by which a fitted curve is below, and above, a step curve, from where that starts.
func farthest(fitted, steps result.Series) (below, above float64) {
	start := 1.0
	for k, x := range fitted.X[:len(fitted.X)-2] { // few are at risk at the very end
		step := steps.Y[max(0, sort.SearchFloat64s(steps.X, x+1e-9)-1)]
		if !step.Valid {
			start = fitted.Y[k].Value
			continue
		}
		excess := fitted.Y[k].Value/start - step.Value
		below, above = max(below, -excess), max(above, excess)
	}
	return below, above
}

func TestATrueModelFollowsKaplanMeier(t *testing.T) {
	for preset, changed := range map[string]map[string]float64{
		"shared-gamma":          {"families": 6000, "frailty.variance": 2, "entry.to": 60, "follow_up": 15},
		"shared-probands":       {"families": 5000, "frailty.variance": 2},
		"shared-visits":         {"families": 5000},
		"hierarchical-probands": {"families": 5000, "entry.to": 30},
		"hierarchical-villages": {"villages": 2000, "entry.to": 25},
		"hierarchical-parents":  {"families": 5000, "entry.to": 35},
	} {
		series := atTruth(t, preset, changed).Curves[0].Series
		steps := series[slices.IndexFunc(series, func(s result.Series) bool { return s.Reference })]
		if below, above := farthest(series[0], steps); max(below, above) > 0.025 {
			t.Errorf("%s: the fit is up to %.3f below %s, and %.3f above", preset, below, steps.Name, above)
		}
	}
}
