package hierarchical_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/simulate"
)

func TestTenFamiliesWithNoMaximum(t *testing.T) {
	simulation, err := simulate.New("hierarchical-siblings", map[string]float64{"families": 10})
	if err != nil {
		t.Fatal(err)
	}
	s, _ := json.Marshal(simulation.Methods[0].Spec)
	for seed, held := range map[uint64]string{1: "", 2: "a local maximum", 7: "leaves that level out"} {
		var data strings.Builder
		if err := simulation.Write(t.Context(), &data, seed); err != nil {
			t.Fatal(err)
		}
		r := fittest.Fit(t, string(s), data.String())
		warnings, _ := json.Marshal(r.Warnings)
		if !fittest.Warned(r, "low-coverage") {
			t.Errorf("seed %d: ten families brought only the warnings %s", seed, warnings)
		}
		variance := fittest.Estimate(t, r, "individual.variance")
		if variance.Fixed != (held != "") || fittest.Warned(r, "level-held") != variance.Fixed || !strings.Contains(string(warnings), held) {
			t.Errorf("seed %d: the variance is %+v, with the warnings %s", seed, variance, warnings)
		}
	}
}
