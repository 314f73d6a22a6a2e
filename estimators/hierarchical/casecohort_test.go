package hierarchical_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

const tenth = `{"model": "hierarchical", "intervals": "wald", "columns": {"time": "days", "event": "dead"}, "sample": {"share": 0.1}, `

func shuffled(data string) string {
	lines := strings.Fields(data)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(lines)-1, func(i, j int) { lines[i+1], lines[j+1] = lines[j+1], lines[i+1] })
	return strings.Join(lines, "\n")
}

// The sum of the sampled mothers' ids is that of the release 526f6ab, whose samples must stay as they are.
func TestASeedGivesOneSampleInAnyOrder(t *testing.T) {
	data := fittest.Data(t, "infants.csv")
	for _, rows := range []string{data, shuffled(data)} {
		r, sum := fittest.Fit(t, tenth+`"levels": [{"frailty": "gamma", "cluster": "mother"}]}`, rows), 0
		for _, row := range fittest.Table(t, r, "sample").Rows {
			id, _ := strconv.Atoi(row[0].(string))
			sum += id
		}
		if sum != 13798601 {
			t.Errorf("the sampled ids add up to %d", sum)
		}
	}
}

// With no cluster, the people have no ids. Many have the same contents, and must not be drawn all together.
func TestASampleOfPeopleWithNoIDIgnoresTheOrder(t *testing.T) {
	const spec = tenth + `"levels": [{"frailty": "gamma"}], "covariates": ["girl"], "fixed": {"individual.variance": 1}}`
	data := fittest.Data(t, "infants.csv")
	r := fittest.Fit(t, spec, data)
	fittest.Near(t, "loglik", fittest.Fit(t, spec, shuffled(data)).LogLik, r.LogLik.Value, 1e-6)
	whole := fittest.Estimate(t, fittest.Fit(t, strings.Replace(spec, "0.1", "1", 1), data), "girl")
	fittest.Near(t, "girl", fittest.Estimate(t, r, "girl").Estimate, whole.Estimate.Value, 3*whole.SE.Value)
}

func TestASampleKeepsTheCasesAndCountsItsOwnPeople(t *testing.T) {
	r := fittest.Fit(t, infants+`}, "sample": {"share": 0.1}}`, fittest.Data(t, "infants.csv"))
	// The whole cohort gives 2.04, with a standard error of 0.26.
	fittest.Near(t, "variance", fittest.Estimate(t, r, "mother.variance").Estimate, 2.04, 0.1)
	table := fittest.Table(t, r, "sampling")
	for i, row := range table.Rows {
		if want := math.Round(row[1].(float64) * map[bool]float64{true: 1, false: 0.1}[i == 0]); row[2] != want {
			t.Errorf("stratum %v, want %v sampled", row, want)
		}
	}
	// The file has 4,257 families of two with no death, of which 426 are drawn.
	pairs := table.Bases[2]
	if all, drawn := pairs.Basis, pairs.Cells[2]; all.Group != (result.Group{Name: "stratum=size 2", People: 2 * 4257}) ||
		all.Sampled || drawn.People != 2*426 || !drawn.Sampled {
		t.Errorf("the families of two rest on %+v", pairs)
	}
	bases := []result.Basis{fittest.Estimate(t, r, "mother.variance").Basis, fittest.Estimate(t, r, "frailty_relative_risk").Basis}
	for _, s := range r.Curves[0].Series {
		bases = append(bases, s.Basis)
	}
	for _, basis := range bases {
		if !basis.Sampled || basis.People != r.Counts.People || basis.People > 6000 || basis.Events != 1382 {
			t.Errorf("a figure of the sample rests on %+v", basis)
		}
	}
}

func TestTheDefaultHorizonIsOnePersonsValue(t *testing.T) {
	for keys, want := range map[string]result.Message{
		`}`: {Kind: result.KindCell, Value: result.Of(3.25)}, `, "horizon": 2}`: {Kind: result.KindSetting, Value: result.Of(2)},
	} {
		r := fittest.Fit(t, ages+`"levels": [{"frailty": "gamma", "cluster": "family"}], "fixed": {"family.variance": 1}`+keys,
			"family,age,dead\n1,1,1\n1,3.25,0\n2,2,1\n2,1.5,1\n")
		said := slices.ContainsFunc(r.SummaryParts[1].Arguments, func(m result.Message) bool {
			return m.Kind == want.Kind && m.Value == want.Value
		})
		if age := fittest.Estimate(t, r, "frailty_relative_risk").Basis.Age; !said || age != want.Value {
			t.Errorf("the risk is at the age %v, and its sentence has %+v", age, r.SummaryParts[1].Arguments)
		}
	}
}
