package relative_test

import (
	"math"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/simulate"
)

// One person is at risk at a time, so S is constant, and the likelihood ratio is that of a Poisson count.
func TestCumulativePIsPoissonWhereTheHazardAtRiskIsConstant(t *testing.T) {
	r := fittest.Fit(t, `{"model": "relative", "age_bands": [4, 10], "columns": {"entry": "entry", "time": "age", "event": "dead"}}`,
		"entry,age,dead\n0,5,1\n5,6,1\n6,8,1\n8,80,0\n", "age,rate\n0,0.1\n100,0.1\n")
	p := func(observed, expected float64) float64 {
		return math.Erfc(math.Sqrt(observed*math.Log(max(observed, 1)/expected) - observed + expected))
	}
	rows := fittest.Table(t, r, "cumulative_by_age").Rows
	for k, want := range []float64{p(0, 0.4), p(3, 1), p(3, 8)} {
		fittest.Near(t, "p by age", fittest.Numbers(rows[k])[6], want, 1e-6)
	}
	fittest.Near(t, "z up to 10", fittest.Numbers(rows[1])[5], (30-10)/math.Sqrt(300), 1e-6)
	fittest.Near(t, "p", fittest.Test(t, r, "cumulative-relative-mortality").P, p(3, 8), 1e-6)
}

// The families share a frailty, and the population has the table's rates. A test at 20% should reject 40 ± 6 of 200.
func TestSizesOfTheTestsByAge(t *testing.T) {
	rejected := map[string]int{}
	for seed := range uint64(200) {
		data := simulated(t, "song-table-4", map[string]float64{"beta": 0, "families": 40}, seed)
		r := fittest.Fit(t, `{"model": "relative", "table_year": 1940,
			"columns": {"time": "age", "event": "dead", "sex": "sex", "cluster": "family"}}`, data)
		for _, test := range r.Tests {
			if test.P.Value < 0.2 {
				rejected[test.Name]++
			}
		}
	}
	for _, name := range []string{"cumulative-relative-mortality", "reference-at-every-age", "constant-relative-mortality"} {
		if rejected[name] < 15 || rejected[name] > 56 {
			t.Errorf("%s rejects %d of 200 at 20%%", name, rejected[name])
		}
	}
}

func simulated(t *testing.T, preset string, values map[string]float64, seed uint64) string {
	t.Helper()
	s, err := simulate.New(preset, values)
	if err != nil {
		t.Fatal(err)
	}
	var data strings.Builder
	if err := s.Write(t.Context(), &data, seed); err != nil {
		t.Fatal(err)
	}
	return data.String()
}
