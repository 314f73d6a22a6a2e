package risk

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// logRate is log 0.01 with an error of 0.2.
var logRate = &inference.Estimates{X: []float64{math.Log(0.01)}, Covariance: mat.NewSymDense(1, []float64{0.04}), Level: 0.9}

// constantHazard is the rate times the number of people in the question.
func constantHazard(x []float64, people []fitting.Person, ages []float64) []float64 {
	risks := make([]float64, len(ages))
	for k, age := range ages {
		risks[k] = 1 - math.Exp(-float64(len(people))*math.Exp(x[0])*(age-people[0].Age))
	}
	return risks
}

func question(people int) *fitting.Question {
	return &fitting.Question{
		Fit: &result.Result{}, Terms: &terms.Terms{}, Ages: []float64{50, 60, 70, 80},
		People: slices.Repeat([]fitting.Person{{Relative: spec.Relative{Age: 40}}}, people),
	}
}

// The interval of a risk under a constant hazard is that of the log rate, carried through 1 − exp(−rate·time).
func TestRiskAndItsInterval(t *testing.T) {
	answer, err := Answer(question(2), Death, logRate, constantHazard)
	if err != nil {
		t.Fatal(err)
	}
	factor := math.Exp(1.6448536269514722 * 0.2)
	risk := func(hazard float64) float64 { return 1 - math.Exp(-hazard) }
	for k, age := range question(2).Ages {
		h, row := 0.01*(age-40), answer.Tables[0].Rows[k]
		for j, want := range []float64{
			age, risk(2 * h), risk(2 * h / factor), risk(2 * h * factor), math.Exp(-2 * h), risk(h), risk(h / factor), risk(h * factor),
		} {
			if got, _ := row[j].(float64); math.Abs(got-want) > 1e-8 {
				t.Errorf("%s at %v is %v, want %v", answer.Tables[0].Columns[j], age, row[j], want)
			}
		}
	}
	want := []string{
		"This person's risk of death between 40 and 60 is 33.0% (90% interval 25.0% to 42.6%), " +
			"against 18.1% (90% interval 13.4% to 24.3%) with no family history known.",
		"This person's risk of death between 40 and 80 is 55.1% (90% interval 43.8% to 67.1%), " +
			"against 33.0% (90% interval 25.0% to 42.6%) with no family history known.",
	}
	if !slices.Equal(answer.Result(spec.Spec{}).Summary, want) {
		t.Errorf("got %q, want %q", answer.Summary, want)
	}
	s := answer.Curves[0].Series
	if len(s) != 2 || !s[1].Reference || s[0].X[0] != 40 || s[0].X[1] != 41 || s[0].Upper[0] != result.Of(0) {
		t.Errorf("the curves are %+v", s)
	}
}

func TestACompetingRiskAloneAndWithNoCovariance(t *testing.T) {
	answer, err := Answer(question(1), Outcome{Event: "illness", Competing: true}, &inference.Estimates{X: logRate.X},
		constantHazard)
	if err != nil {
		t.Fatal(err)
	}
	if row := answer.Tables[0].Rows[0]; row[2] != nil || row[3] != nil || row[4] != nil || row[5] != row[1] {
		t.Errorf("the row is %v", row)
	}
	got := answer.Summary[0].String()
	if got != "This person's risk of illness between 40 and 60 is 18.1%." || len(answer.Curves[0].Series) != 1 {
		t.Errorf("got %q, and %d curves", got, len(answer.Curves[0].Series))
	}
}

func TestRisksStayInRangeOrAreRefused(t *testing.T) {
	always := func(risk float64) Func {
		return func(_ []float64, _ []fitting.Person, ages []float64) []float64 {
			return slices.Repeat([]float64{risk}, len(ages))
		}
	}
	for given, want := range map[float64]float64{-1e-16: 0, 1 + 1e-15: 1} {
		answer, err := Answer(question(1), Event, logRate, always(given))
		if err != nil || answer.Tables[0].Rows[0][1] != want || answer.Curves[0].Series[0].Y[0] != result.Of(0) {
			t.Errorf("%v gives %v and %v", given, answer, err)
		}
	}
	if _, err := Answer(question(1), Event, logRate, always(math.NaN())); err == nil {
		t.Error("a risk that does not exist is not refused")
	}
}

func TestAGroupWithNoEventsIsRefused(t *testing.T) {
	for _, c := range []struct {
		model, coefficient string
		estimate, x        float64
		refused            bool
	}{
		{"shared", "x", -30, 1, true}, {"shared", "x", -30, 0, false}, {"shared", "other", -30, 1, false},
		{"multistate", "death.x", -30, 1, true}, {"cox", "x", -30, 1, true}, {"cox", "x", 30, 0, true}, {"cox", "x", 30, 1, false},
	} {
		q := question(1)
		q.Terms.Names, q.People[0].X = []string{"x"}, []float64{c.x}
		if c.model == "cox" {
			q.Traits.Likelihood = spec.PartialLikelihood
		}
		q.Fit = &result.Result{
			Model: c.model, Coefficients: []result.Estimate{{Name: c.coefficient, Boundary: true}},
			Covariance: &result.Covariance{Logarithms: map[string]float64{c.coefficient: c.estimate}},
		}
		if _, err := Answer(q, Event, logRate, constantHazard); (err != nil) != c.refused {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
