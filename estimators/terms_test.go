package estimators_test

import (
	"math"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Strata have baselines of their own, so an interaction with them gives a ratio within each, and none between them.
func TestAnInteractionWithTheStrata(t *testing.T) {
	data := fittest.Data(t, "kidney.csv")
	const columns = `{"model":"cox","columns":{"time":"time","event":"status"`
	r := fittest.Fit(t, columns+`,"strata":"disease"},"covariates":["female",{"interaction":["female","disease"]}]}`, data)
	rows := fittest.Table(t, r, "interactions").Rows
	if len(rows) != 4 || fittest.Warned(r, "interaction-without-main-terms") {
		t.Fatalf("got %v with %v", rows, r.Warnings)
	}
	for _, row := range rows {
		level := strings.TrimPrefix(row[1].(string), "disease = ")
		alone := fittest.Fit(t, columns+`},"covariates":["female"],"where":{"disease":["`+level+`"]}}`, data)
		fittest.Near(t, level, result.Of(math.Log(row[2].(float64))), alone.Coefficients[0].Estimate.Value, 1e-6)
	}
}

func TestARiskBeyondASplineWarns(t *testing.T) {
	r := fittest.Fit(t, `{"model":"cox","columns":{"time":"time","event":"status"},`+
		`"covariates":[{"column":"age","spline":3}]}`, fittest.Data(t, "kidney.csv"))
	for age, want := range map[spec.Value]bool{"50": false, "90": true} {
		answer, err := estimators.Predict(t.Context(), r, spec.Question{Covariates: map[string]spec.Value{"age": age}})
		if err != nil || fittest.Warned(answer, "outside-data") != want {
			t.Errorf("at %s: %v, %v", age, answer, err)
		}
	}
}

// kidney.csv has ages from 10 to 69.
func TestARiskBeyondTheRangeOfANumberWarns(t *testing.T) {
	r := fittest.Fit(t, `{"model":"cox","columns":{"time":"time","event":"status"},"covariates":["age"]}`, fittest.Data(t, "kidney.csv"))
	if got := r.Calculator.Fields[0].Range; got != [2]float64{10, 70} {
		t.Errorf("the range is %v", got)
	}
	for age, want := range map[spec.Value]bool{"10": false, "69": false, "5": true, "590": true} {
		answer, err := estimators.Predict(t.Context(), r, spec.Question{Covariates: map[string]spec.Value{"age": age}})
		if err != nil || fittest.Warned(answer, "outside-data") != want {
			t.Errorf("at %s: %v, %v", age, answer, err)
		}
	}
}

func TestACoefficientThatInteractsIsTheRatioWhereItsLabelSays(t *testing.T) {
	data := fittest.Data(t, "kidney.csv")
	const columns = `{"model":"cox","columns":{"time":"time","event":"status"`
	e := fittest.Fit(t, columns+`,"strata":"disease"},"covariates":["female",{"interaction":["female","disease"]}]}`, data).Coefficients[0]
	_, level, _ := strings.Cut(e.RatioLabel, "female 1 against 0, where disease = ")
	alone := fittest.Fit(t, columns+`},"covariates":["female"],"where":{"disease":["`+level+`"]}}`, data).Coefficients[0]
	fittest.Near(t, e.RatioLabel, e.Estimate, alone.Estimate.Value, 1e-6)
	if e.Basis.People != alone.Basis.People || e.Basis.Reference.Events != alone.Basis.Reference.Events {
		t.Errorf("it rests on %+v, and the fit of that level on %+v", e.Basis, alone.Basis)
	}
}
