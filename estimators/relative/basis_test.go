package relative_test

import (
	"fmt"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Person 1 moves from town to the country at 55, and dies at 60, on the edge of two bands. Person 2 enters on that edge.
// Person 4 is a proband, and counts nowhere. The expected counts were made from these rows by inspection, and take no weights.
const movers = `id,family,place,proband,w,entry,age,dead
1,a,town,0,3,45,55,0
1,a,country,0,3,55,60,1
2,a,town,0,3,60,75,1
3,b,country,0,2,40,52,0
4,b,country,1,2,30,80,1
`

func fitMovers(t *testing.T) *result.Result {
	roles := `, "id": "id", "cluster": "family", "group": "place", "proband": "proband", "weight": "w"`
	return fittest.Fit(t, followed(roles, `, "age_bands": [50, 60]`), movers, flatRates)
}

func TestARowOfPersonYearsRestsOnItsOwnCell(t *testing.T) {
	table := fittest.Table(t, fitMovers(t), "person_years")
	want := []struct {
		group, band    string
		people, deaths int
	}{
		{"", "<50", 2, 0}, {"", "50-60", 2, 1}, {"", "60+", 1, 1}, {"", "all", 3, 2},
		{"place=country", "<50", 1, 0}, {"place=country", "50-60", 2, 1}, {"place=country", "all", 2, 1},
		{"place=town", "<50", 1, 0}, {"place=town", "50-60", 1, 0}, {"place=town", "60+", 1, 1}, {"place=town", "all", 2, 1},
	}
	if len(table.Bases) != len(want) {
		t.Fatalf("the rows are %v", table.Rows)
	}
	for k, w := range want {
		basis := result.Basis{Group: result.Group{Name: w.group, People: w.people, Events: w.deaths}, Interval: result.Exact}
		if table.Rows[k][1] != w.band || table.Bases[k].Basis != basis {
			t.Errorf("the row %v rests on %+v, want %+v", table.Rows[k], table.Bases[k].Basis, w)
		}
	}
}

func TestTheFiguresByAgeRestOnThoseFollowedByThen(t *testing.T) {
	r := fitMovers(t)
	table := fittest.Table(t, r, "cumulative_by_age")
	for k, want := range []result.Basis{
		{Group: result.Group{People: 2}, Age: result.Of(50)},
		{Group: result.Group{People: 2, Events: 1}, Age: result.Of(60)},
		{Group: result.Group{People: 3, Events: 2}, Age: result.Of(80)},
	} {
		if table.Bases[k].Basis != want {
			t.Errorf("the row %v rests on %+v, want %+v", table.Rows[k], table.Bases[k].Basis, want)
		}
	}
	if band, lastExit := table.Bases[0].Kinds[0], table.Bases[2].Kinds[0]; band != result.KindSetting || lastExit != result.KindCell {
		t.Errorf("the end of a band is a %s, and the last exit a %s", band, lastExit)
	}
	relatives := result.Group{People: 3, Events: 2}
	for name, want := range map[string]result.Basis{
		"smr": {Group: relatives, Interval: result.Wald}, "(intercept)": {Group: relatives, Interval: result.Wald},
		"expected_deaths":               {Group: relatives},
		"cumulative_relative_mortality": {Group: relatives, Age: result.Of(75), Interval: result.Wald},
	} {
		if got := fittest.Estimate(t, r, name).Basis; got != want {
			t.Errorf("%s rests on %+v, want %+v", name, got, want)
		}
	}
}

// Two women, of whom one dies, and three men, who all do.
func TestACurveForOneSexCountsThatSex(t *testing.T) {
	r := fittest.Fit(t, followed(`, "sex": "sex", "cluster": "family"`, `, "table_year": 1960, "frailty": "gamma", `+
		`"fixed": {"frailty.variance": 0.5}`), "family,sex,entry,age,dead\na,F,0,80,1\na,M,0,70,1\nb,F,0,85,0\nb,M,0,60,1\nb,M,0,75,1\n")
	series := r.Curves[1].Series
	for k, want := range []result.Group{
		{Name: "reference rates=male", People: 3, Events: 3}, {Name: "reference rates=female", People: 2, Events: 1},
	} {
		if series[k].Basis.Group != want {
			t.Errorf("%s rests on %+v, want %+v", series[k].Name, series[k].Basis, want)
		}
	}
}

// A man and a woman with the same follow-up meet different rates, so the draw must tell them apart.
func TestTheBootstrapOfPeopleWithNoIDIgnoresTheOrder(t *testing.T) {
	spec := followed(`, "sex": "sex"`, `, "table_year": 1960, "standard_errors": "bootstrap", "replicates": 20`)
	var se [2]result.Figure
	for k, pair := range []string{"M,0,%d,1\nF,0,%[1]d,1\n", "F,0,%d,1\nM,0,%[1]d,1\n"} {
		data := "sex,entry,age,dead\n"
		for age := 60; age < 90; age++ {
			data += fmt.Sprintf(pair, age)
		}
		se[k] = fittest.Fit(t, spec, data).Coefficients[0].SE
	}
	fittest.Near(t, "se", se[1], se[0].Value, 1e-8)
}
