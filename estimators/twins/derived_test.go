package twins_test

import (
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// The expected counts are those of the file's lines.
func TestAFigureOfOneZygosityOrGroupHasItsCounts(t *testing.T) {
	lines := strings.Fields(fittest.Data(t, "twins-registry.csv"))[:801] // pair,zygosity,female,entry,age,dead
	counts := map[string]result.Group{}
	for _, line := range lines[1:] {
		cells := strings.Split(line, ",")
		for _, name := range []string{"", cells[1], "female=" + cells[2], cells[1] + ", female=" + cells[2]} {
			counts[name] = result.Group{Name: name, People: counts[name].People + 1, Events: counts[name].Events + strings.Count(cells[5], "1")}
		}
	}
	r := fittest.Fit(t, `{"model": "twins", "baseline": "gompertz", "genetic": "AE", "intervals": "wald", "columns":
		{"time": "age", "entry": "entry", "event": "dead", "cluster": "pair", "zygosity": "zygosity", "group": "female"}}`,
		strings.Join(lines, "\n"))
	for _, c := range []struct {
		got  result.Basis
		want string
	}{
		{fittest.Estimate(t, r, "heritability").Basis, ""},
		{fittest.Estimate(t, r, "correlation.DZ").Basis, "DZ"},
		{fittest.Estimate(t, r, "kendall_tau.MZ.1").Basis, "MZ, female=1"},
		{fittest.Estimate(t, r, "lifespan_variance.1").Basis, "female=1"},
		{fittest.Test(t, r, "no-dependence").Basis, ""},
		{curveOf(t, r, "hazard").Series[2].Basis, "female=1"},
		{curveOf(t, r, "cross-ratio").Series[1].Basis, "DZ, female=0"},
		{curveOf(t, r, "co-twin").Series[0].Basis, "MZ, female=0"},
		{curveOf(t, r, "co-twin").Series[4].Basis, "female=0"},
	} {
		if c.got.Group != counts[c.want] {
			t.Errorf("got %+v, want %+v", c.got.Group, counts[c.want])
		}
	}
}
