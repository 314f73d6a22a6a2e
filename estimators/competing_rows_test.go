package estimators_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// clusteredCauses draws 40 families of 6, in which the other cause and x run strongly. The first of each family is
// its proband, and had the event late. Every seventh person has no family, and every third has two rows.
func clusteredCauses() string {
	random := rand.New(rand.NewPCG(1, 2))
	var file strings.Builder
	file.WriteString("id,family,pair,proband,x,start,stop,status\n")
	var frailty float64
	for id := range 240 {
		if id%6 == 0 {
			frailty = 0.05 + random.ExpFloat64()*random.ExpFloat64()
		}
		event, other := 0.1+8*random.ExpFloat64(), 0.1+4*random.ExpFloat64()/frailty
		stop, status, proband := min(event, other, 10), 0, 0
		switch {
		case id%6 == 0:
			stop, status, proband = 8+random.Float64(), 1, 1
		case stop == event:
			status = 1
		case stop == other:
			status = 2
		}
		family, start := fmt.Sprint(id/6), 0.0
		if id%7 == 3 && proband == 0 {
			family = ""
		}
		person := fmt.Sprintf("%d,%s,%d,%d,%d", id, family, id/2, proband, id/6%2)
		if id%3 == 1 {
			start = stop / 2
			fmt.Fprintf(&file, "%s,0,%.4f,0\n", person, start)
		}
		fmt.Fprintf(&file, "%s,%.4f,%.4f,%d\n", person, start, stop, status)
	}
	return file.String()
}

// The expected values are those of the model "cox" with the other cause as its event, on the rows chosen by hand.
func TestTheOtherCausesAreASecondAnalysisOfTheSameRows(t *testing.T) {
	const known, family = `, "filter": "not missing(family)"`, `, "cluster": "family"`
	data := clusteredCauses()
	fit := func(model, roles, keys string) *result.Result {
		return fittest.Fit(t, `{"model": "`+model+`", "covariates": ["x"],
			"columns": {"id": "id", "entry": "start", "time": "stop", "event": "status"`+roles+`}`+keys+`}`, data)
	}
	for name, c := range map[string]struct{ model, roles, keys, handRoles, handKeys string }{
		"no clusters":  {"cox", "", "", "", ""},
		"robust":       {"cox", family, "", family, known},
		"small sample": {"cox", family, `, "small_sample": true`, family, known + `, "small_sample": true`},
		"model errors": {"cox", family, `, "standard_errors": "model"`, family, known + `, "standard_errors": "model"`},
		"bootstrap": {"cox", family, `, "standard_errors": "bootstrap", "seed": 5`, family,
			known + `, "standard_errors": "bootstrap", "seed": 5`},
		"random effect": {"cox", "", `, "shared": ["family"], "intervals": "wald"`, family, known},
		"frailty":       {"shared", family, "", family, known},
		"twins":         {"twins", `, "cluster": "pair"`, `, "dependence": "none", "baseline": "weibull"`, `, "cluster": "pair"`, ""},
		"levels":        {"hierarchical", "", known + `, "levels": [{"frailty": "gamma", "cluster": "family"}]`, family, known},
		"probands": {
			"shared", family + `, "proband": "proband"`, "", family, `, "filter": "not missing(family) and proband == 0"`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			first := fit(c.model, c.roles, c.keys+illnessFirst)
			want := fit("cox", c.handRoles, c.handKeys+`, "event_values": [2]`)
			if first.Calculator == nil {
				t.Fatal(first.Warnings)
			}
			got := first.Calculator.OtherCauses
			fittest.Near(t, "coefficient", got.Coefficients[0].Estimate, want.Coefficients[0].Estimate.Value, 1e-7)
			fittest.Near(t, "upper end", got.Coefficients[0].Upper, want.Coefficients[0].Upper.Value, 1e-6)
			if got.Counts != want.Counts {
				t.Errorf("the counts are %+v, and by hand %+v", got.Counts, want.Counts)
			}
		})
	}
}

// A weighted sample of families stands for all of them in the other causes too.
func TestACaseCohortSampleWeighsTheOtherCauses(t *testing.T) {
	fit := fittest.Fit(t, illnessOrDeath("hierarchical", "", illnessFirst+`, "levels": [{"frailty": "gamma", "cluster": "pair"}],
		"sample": {"share": 0.25}, "filter": "pair <= 2000"`), fittest.Data(t, "ageing-twins.csv"))
	whole := fittest.Fit(t, illnessOrDeath("hierarchical", "", illnessFirst+`, "levels": [{"frailty": "gamma", "cluster": "pair"}],
		"intervals": "wald", "filter": "pair <= 2000"`), fittest.Data(t, "ageing-twins.csv"))
	fittest.Near(t, "incidence", incidenceOf(t, fit), incidenceOf(t, whole).Value, 0.01)
	if others := fit.Calculator.OtherCauses.Counts; others.People != fit.Counts.People || others.People >= whole.Counts.People {
		t.Errorf("the other causes have %d people, and the sample %d", others.People, fit.Counts.People)
	}
}
