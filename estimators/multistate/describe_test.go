package multistate_test

import (
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// The expected counts are those of the file's lines, in which a pair's twins are neighbours.
func TestAFigureHasTheCountsOfItsZygosityAndTransition(t *testing.T) {
	all := strings.Fields(fittest.Data(t, "ageing-twins.csv")) // pair,zygosity,age,dead,onset,ill
	mz := all[1:401]
	ill, dead, bothIll := result.Group{Name: "MZ", People: len(mz)}, result.Group{Name: "MZ", People: len(mz)}, 0
	for i, line := range mz {
		cells := strings.Split(line, ",")
		dead.Events += strings.Count(cells[3], "1")
		if cells[4] != "" {
			ill.Events++
			if i%2 == 1 && strings.Split(mz[i-1], ",")[4] != "" {
				bothIll++
			}
		}
	}
	r := fittest.Fit(t, `{"model": "multistate", "intervals": "wald", "illness": {"genetic": "AE"}, "death": {"genetic": "AE"},
		"columns": {"time": "age", "event": "dead", "onset": "onset", "cluster": "pair", "zygosity": "zygosity"}}`,
		strings.Join(append(all[:401:401], all[len(all)-300:]...), "\n"))
	affected := fittest.Table(t, r, "affected").Bases[0]
	for _, c := range [][2]result.Group{
		{fittest.Estimate(t, r, "correlation.illness.MZ").Basis.Group, ill},
		{fittest.Estimate(t, r, "correlation.death.MZ").Basis.Group, dead},
		{affected.Group, ill},
		{affected.Cells[7].Group, {Name: "MZ", People: len(mz), Events: bothIll}},
	} {
		if c[0] != c[1] {
			t.Errorf("got %+v, want %+v", c[0], c[1])
		}
	}
}
