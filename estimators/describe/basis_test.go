package describe_test

import (
	"fmt"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

func restsOn(t *testing.T, what string, b result.Basis, want string) {
	t.Helper()
	if got := fmt.Sprintf("%s: %d, %d %s", b.Name, b.People, b.Events, b.Interval); got != want {
		t.Errorf("%s rests on %q, want %q", what, got, want)
	}
}

// The counts are those of the rows, which take no weights. Person 1 changes group, and has the event on a later row.
func TestEachFigureHasItsOwnGroupsCounts(t *testing.T) {
	const data = "id,from,to,dead,g,kind,x,w\n" +
		"1,0,1,0,a,u,5,2\n1,1,2,1,b,v,5,2\n2,0,3,1,a,u,,2\n3,0,4,0,a,v,7,3\n4,0,5,1,b,,8,2\n5,0,6,1,b,v,9,2\n6,0,7,0,b,v,1,2\n"
	r := fittest.Fit(t, `{"model": "describe", "covariates": ["kind", "x"], "times": [4],
		"columns": {"id": "id", "entry": "from", "time": "to", "event": "dead", "group": "g", "weight": "w"}}`, data)
	cohort, cells := fittest.Table(t, r, "cohort"), map[string][]result.Basis{}
	for k, row := range cohort.Rows {
		cells[fmt.Sprint(row[0], " ", row[1])] = cohort.Bases[k].Cells[2:]
	}
	for row, want := range map[string][3]string{
		"people count":   {"g=a: 3, 1 ", "g=b: 4, 3 ", ": 6, 4 "},
		"rate per 1000":  {"g=a: 3, 1 wald", "g=b: 4, 3 wald", ": 6, 4 wald"},
		"kind=u percent": {"g=a, kind=u: 2, 1 ", "g=b, kind=u: 0, 0 ", "kind=u: 2, 2 "},
		"kind missing":   {"g=a, kind missing: 0, 0 ", "g=b, kind missing: 1, 1 ", "kind missing: 1, 1 "},
		"x median":       {"g=a: 2, 0 ", "g=b: 4, 3 ", ": 5, 3 "},
	} {
		for j := range want {
			restsOn(t, row, cells[row][j], want[j])
		}
	}
	restsOn(t, "the median", fittest.Estimate(t, r, "median.b").Basis, "g=b: 4, 3 inverted")
	restsOn(t, "the curve", r.Curves[0].Series[0].Basis, "g=a: 3, 1 wald")
	restsOn(t, "the log-log curve", r.Curves[1].Series[1].Basis, "g=b: 4, 3 ")
	survival := fittest.Table(t, r, "survival").Bases[1]
	restsOn(t, "the survival", survival.Basis, "g=b: 4, 3 wald")
	fittest.Near(t, "its age", survival.Age, 4, 0)
}

func TestConcordanceRestsOnWholePairs(t *testing.T) {
	const data = "pair,z,t,d\n1,MZ,1,1\n1,MZ,2,1\n2,MZ,3,1\n2,MZ,9,0\n3,MZ,4,1\n4,DZ,5,1\n4,DZ,9,0\n5,MZ,9,0\n5,MZ,9,0\n"
	r := fittest.Fit(t, `{"model": "describe", "times": [8],
		"columns": {"time": "t", "event": "d", "cluster": "pair", "zygosity": "z"}}`, data)
	restsOn(t, "the concordance", fittest.Estimate(t, r, "concordance.MZ").Basis, "MZ: 6, 3 wald")
	restsOn(t, "the incidence", fittest.Table(t, r, "concordance").Bases[0].Cells[2], "MZ: 7, 4 ")
}
