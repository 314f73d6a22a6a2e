package estimators_test

import (
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

func TestAnAnswerNamesItsFitAndItsPeopleAndKeepsTheFitsDoubts(t *testing.T) {
	fit := fittest.Fit(t, `{"model":"shared","columns":{"time":"time","event":"status","cluster":"id"},`+
		`"covariates":["female"],"intervals":"wald"}`, fittest.Data(t, "kidney.csv"))
	fit.Warnings = []result.Warning{{Code: "baseline-misfit"}, {Code: "rows-dropped"}}
	answer, err := askInJSON(t, fit,
		`{"age": 12, "covariates": {"female": 1}, "relatives": [{"age": 30, "event": true, "covariates": {"female": 0}}]}`)
	if err != nil {
		t.Fatal(err)
	}
	if !fittest.Warned(answer, "baseline-misfit") || fittest.Warned(answer, "rows-dropped") {
		t.Errorf("the warnings are %v", answer.Warnings)
	}
	for _, text := range []string{answer.Method, answer.Curves[0].Note, answer.Tables[0].Note} {
		for _, want := range []string{`"shared"`, "58 events", "female = 1, free of the event at 12.", "female = 0, had the event at 30."} {
			if !strings.Contains(text, want) {
				t.Errorf("%q lacks %q", text, want)
			}
		}
	}
}
