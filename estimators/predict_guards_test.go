package estimators_test

import (
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/strictjson"
)

func askInJSON(t *testing.T, fit *result.Result, question string) (*result.Result, error) {
	t.Helper()
	var q spec.Question
	if err := strictjson.Decode([]byte(question), "question", &q); err != nil {
		return nil, err
	}
	return estimators.Predict(t.Context(), fit, q)
}

func TestNoRiskOutsideALevelsFollowUp(t *testing.T) {
	// The west is followed to 30 at most, and the east to 100 and more.
	data := written(pairHeader+",site", "%[1]d,%[2]s,west\n%[1]d,%[3]s,west", drawnPairs(5, 80, 2)) +
		written("", "e%[1]d,1%[2]s,east\ne%[1]d,1%[3]s,east", drawnPairs(6, 80, 2))
	for _, c := range []struct {
		model, role, keys string
		// stateTells says that a result without spans still has the level's times.
		stateTells bool
	}{
		{"cox", "strata", "", true}, {"shared", "strata", `, "baseline": "weibull", "intervals": "wald"`, false},
		{"shared", "strata", `, "baseline": "nonparametric", "intervals": "wald"`, true},
		{"twins", "group", `, "margin": "kaplan-meier", "standard_errors": "jackknife"`, true},
	} {
		fit := fittest.Fit(t, guardSpec(c.model, pairRole+`, "`+c.role+`": "site"`, c.keys), data)
		check := func() {
			for _, question := range []string{`"age": 60`, `"ages": [20, 60]`} {
				_, err := askInJSON(t, fit, `{"covariates": {"site": "west"}, `+question+`}`)
				fittest.Refused(t, err, `"west"`)
			}
			for _, question := range []string{`{"site": "west"}`, `{"site": "west"}, "ages": [20]`, `{"site": "east"}, "ages": [110]`} {
				if _, err := askInJSON(t, fit, `{"covariates": `+question+`}`); err != nil {
					t.Errorf("%s, %s: %v", c.model, question, err)
				}
			}
		}
		check()
		if fit.Calculator.MaxRelatives > 0 {
			_, err := askInJSON(t, fit, `{"covariates": {"site": "east"}, "relatives": [{"age": 60, "covariates": {"site": "west"}}]}`)
			fittest.Refused(t, err, "relative", `"west"`)
		}
		fit.Calculator.Fields[0].Spans = nil
		if c.stateTells {
			check()
			continue
		}
		answer, err := askInJSON(t, fit, `{"covariates": {"site": "west"}}`)
		if err != nil || !fittest.Warned(answer, "span-unknown") {
			t.Errorf("%s without spans: %v", c.model, err)
		}
	}
}

func TestALevelThatStartsLate(t *testing.T) {
	const data = "site,entry,age,dead\na,0,10,1\na,0,70,1\na,0,90,0\nb,50,60,1\nb,50,65,1\nb,50,80,0\n"
	fit := fittest.Fit(t, guardSpec("cox", `, "entry": "entry", "strata": "site"`, ""), data)
	_, err := askInJSON(t, fit, `{"covariates": {"site": "b"}, "age": 20, "ages": [40]}`)
	fittest.Refused(t, err, "from 50 to 80", `"b"`)
	answer, err := askInJSON(t, fit, `{"covariates": {"site": "b"}, "age": 20, "ages": [70]}`)
	if err != nil || !fittest.Warned(answer, "outside-data") {
		t.Errorf("%v, %v", answer, err)
	}
}

func TestARelativesDefaults(t *testing.T) {
	data := written(pairHeader+",zyg,sex", "%[1]d,%[2]s,MZ,F\n%[1]d,%[3]s,MZ,F", drawnPairs(7, 80, 2)) +
		written("", "d%[1]d,%[2]s,DZ,F\nd%[1]d,%[3]s,DZ,M", drawnPairs(8, 80, 2))
	keys := `, "covariates": ["sex"], "baseline": "weibull", "intervals": "wald"`
	fit := fittest.Fit(t, guardSpec("twins", pairRole+`, "zygosity": "zyg"`, keys), data)
	ask := func(relative string) (*result.Result, error) {
		return askInJSON(t, fit, `{"covariates": {"sex": "F"}, "relatives": [{"age": 9`+relative+`}]}`)
	}
	for relative, want := range map[string]string{
		``: "default-relation default-event", `, "event": false`: "default-relation",
		`, "relation": "MZ", "event": null`:                              "default-event",
		`, "relation": "DZ", "event": false, "covariates": {"sex": "M"}`: "",
	} {
		answer, err := ask(relative)
		if err != nil {
			t.Fatal(err)
		}
		for _, code := range []string{"default-relation", "default-event"} {
			if fittest.Warned(answer, code) != strings.Contains(want, code) {
				t.Errorf("%s: %v", relative, answer.Warnings)
			}
		}
	}
	for _, relation := range []string{"", `, "relation": "MZ"`} {
		_, err := ask(relation + `, "event": true, "covariates": {"sex": "M"}`)
		fittest.Refused(t, err, "other sex", `"DZ"`)
	}
	_, err := ask(`, "event": "yes"`)
	fittest.Refused(t, err, `"relatives.event"`, "true or false")
}

func TestARiskRestsOnThePersonsStratum(t *testing.T) {
	const data = "site,entry,age,dead\na,0,10,1\na,0,70,1\na,0,90,0\na,0,95,1\nb,50,60,1\nb,50,65,1\nb,50,80,0\n"
	for roles, want := range map[string]result.Group{
		`, "entry": "entry"`: {People: 7, Events: 5}, `, "entry": "entry", "strata": "site"`: {Name: "site=b", People: 3, Events: 2},
	} {
		question := `{"ages": [70]}`
		if want.Name != "" {
			question = `{"covariates": {"site": "b"}, "ages": [70]}`
		}
		answer, err := askInJSON(t, fittest.Fit(t, guardSpec("cox", roles, ""), data), question)
		if err != nil {
			t.Fatal(err)
		}
		curve, row := answer.Curves[0], answer.Tables[0].Bases[0].Basis
		if curve.Shows != result.NetRisk || curve.Series[0].Basis.Group != want ||
			row != (result.Basis{Group: want, Age: result.Of(70), Interval: result.Delta}) {
			t.Errorf("the curve shows %q of %+v, and the row has %+v, want %+v", curve.Shows, curve.Series[0].Basis, row, want)
		}
	}
}
