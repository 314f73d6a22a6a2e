package estimators_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// illnessOrDeath fits the first of illness and death in the ageing twins.
func illnessOrDeath(model, roles, keys string) string {
	return `{"model": "` + model + `", "level": 0.9, "columns": {"time": "time", "event": "status"` + roles + `},
		"derive": {"time": "if(missing(onset), age, onset)", "status": "if(missing(onset), 2 * dead, 1)",
			"odd": "pair - 2 * floor(pair / 2)", "late": "time / 1000", "heavy": "1 + odd"}` + keys + `}`
}

const illnessFirst = `, "event_values": [1], "competing_values": [2]`

func TestIncidenceAgainstR(t *testing.T) {
	data := fittest.Data(t, "ageing-twins.csv")
	ages := []float64{70, 80, 90}
	plain := fittest.Fit(t, illnessOrDeath("cox", "", illnessFirst), data)
	fittest.AgainstR(t, "competing", "plain", fittest.Predict(t, plain, spec.Question{Ages: ages}), 2e-3)

	fit := fittest.Fit(t, illnessOrDeath("cox", "", illnessFirst+`, "covariates": ["zygosity", "odd"], "ties": "breslow"`), data)
	answer := fittest.Predict(t, fit, spec.Question{Age: 65, Ages: ages, Covariates: map[string]spec.Value{"zygosity": "MZ", "odd": "1"}})
	fittest.AgainstR(t, "competing", "covariates", answer, 2e-3)
	fittest.Said(t, answer, "cumulative incidence", "independent given the covariates", "multistate")
	fittest.Said(t, fit, "by another cause", "Cox regression on the same covariates")
	fittest.Table(t, fit, "other_causes")
}

// Each model's incidence is near that of the plain Cox fit, and its hazards are as without the key.
func TestIncidenceInEveryModel(t *testing.T) {
	data := fittest.Data(t, "ageing-twins.csv")
	const pair, quick = `, "cluster": "pair"`, `, "where": {"odd": [1]}, "intervals": "wald"`
	riskBy85 := func(fit *result.Result, values map[string]spec.Value) float64 {
		answer := fittest.Predict(t, fit, spec.Question{Age: 20, Ages: []float64{85}, Covariates: values})
		return fittest.Table(t, answer, "risk").Rows[0][1].(float64)
	}
	want := riskBy85(fittest.Fit(t, illnessOrDeath("cox", "", illnessFirst+`, "where": {"odd": [1], "zygosity": ["MZ"]}`), data), nil)
	for _, c := range []struct{ model, roles, keys string }{
		{"cox", `, "strata": "zygosity", "entry": "late", "weight": "heavy"`, `, "where": {"odd": [1]}`},
		{"shared", pair + `, "strata": "zygosity"`, quick + `, "baseline": "piecewise", "breaks": [40, 55, 65, 75, 85]`},
		{"shared", pair, quick + `, "baseline": "nonparametric", "covariates": ["zygosity"]`},
		{"twins", pair + `, "group": "zygosity"`, quick},
		{"hierarchical", "", quick + `, "baseline": "piecewise", "breaks": [40, 55, 65, 75, 85],
			"levels": [{"frailty": "gamma", "cluster": "pair"}],
			"covariates": [{"column": "zygosity", "effect": "individual"}]`},
	} {
		t.Run(c.model+c.roles, func(t *testing.T) {
			mz := map[string]spec.Value{"zygosity": "MZ"}
			fit := fittest.Fit(t, illnessOrDeath(c.model, c.roles, c.keys+illnessFirst), data)
			fittest.Near(t, "incidence", result.Of(riskBy85(fit, mz)), want, 0.05*want)
			if fit.Curves[0].Name != "incidence" || fittest.Warned(fit, "competing-causes") {
				t.Errorf("the first curve is %q, and the warnings are %v", fit.Curves[0].Name, fit.Warnings)
			}
			net := fittest.Fit(t, illnessOrDeath(c.model, c.roles, c.keys+`, "event_values": [1]`), data)
			fittest.Near(t, "loglik", net.LogLik, fit.LogLik.Value, 1e-9)
			if riskBy85(net, mz) < 1.2*want || !fittest.Warned(net, "competing-causes") {
				t.Errorf("without the key the risk is %v, and the warnings are %v", riskBy85(net, mz), net.Warnings)
			}
			fittest.Said(t, fittest.Predict(t, net, spec.Question{}), "only if no other cause acts")
		})
	}
}

// incidenceOf gives the typical person's, at the end of the curve.
func incidenceOf(t *testing.T, fit *result.Result) result.Figure {
	t.Helper()
	if fit.Curves[0].Name != "incidence" {
		t.Fatalf("the first curve is %q, and the warnings are %v", fit.Curves[0].Name, fit.Warnings)
	}
	line := fit.Curves[0].Series[0]
	return line.Y[len(line.Y)-1]
}

func TestSamplingProbabilitiesWeighTheOtherCauses(t *testing.T) {
	const data = "family,time,status,chance,weight\n" +
		"1,1,1,1,1\n1,3,1,1,1\n2,2,1,1,1\n2,9,0,1,1\n3,6,1,1,1\n3,8,2,1,1\n4,7,1,1,1\n4,10,0,1,1\n" +
		"5,1,2,0.25,4\n5,2,2,0.25,4\n6,4,2,0.25,4\n6,10,0,0.25,4\n7,5,2,0.25,4\n7,9,0,0.25,4\n"
	incidence := func(role string) result.Figure {
		return incidenceOf(t, fittest.Fit(t, `{"model": "hierarchical", "columns": {"time": "time", "event": "status", `+role+`},
			"levels": [{"frailty": "gamma", "cluster": "family"}], "baseline": "exponential",
			"fixed": {"family.variance": 1}`+illnessFirst+`}`, data))
	}
	fittest.Near(t, "incidence", incidence(`"probability": "chance"`), incidence(`"weight": "weight"`).Value, 1e-6)
}

// In the model "relative", a group only divides the table of person-years.
func TestAGroupOfATableLeavesTheIncidence(t *testing.T) {
	data := fittest.Data(t, "ageing-twins.csv")
	incidence := func(roles string) result.Figure {
		return incidenceOf(t, fittest.Fit(t, illnessOrDeath("relative", roles, illnessFirst), data, "age,rate\n0,0.001\n60,0.02\n"))
	}
	fittest.Near(t, "incidence", incidence(`, "group": "zygosity"`), incidence("").Value, 1e-9)
}

func TestIncidenceInManyStrata(t *testing.T) {
	data := "family,stratum,time,status\n"
	for i := range 104 {
		data += fmt.Sprintf("%d,%d,%d,%d\n", i/2, i/8, 1+i*37%50, 1+i%2)
	}
	fit := func(baseline string) *result.Result {
		return fittest.Fit(t, `{"model": "shared", "baseline": "`+baseline+`", "fixed": {"frailty.variance": 0.5},
			"columns": {"time": "time", "event": "status", "cluster": "family", "strata": "stratum"}`+illnessFirst+`}`, data)
	}
	if note := fit("exponential").Curves[0].Note; !strings.Contains(note, "first 8") {
		t.Errorf("8 of 13 strata are drawn, with the note %q", note)
	}
	without := fit("nonparametric")
	if !fittest.Warned(without, "many-strata") {
		t.Errorf("with no calculator, the warnings are %v", without.Warnings)
	}
	if note := without.Curves[0].Note; !strings.Contains(note, "no other cause acts") || strings.Contains(note, "incidence") {
		t.Errorf("with no incidence, the note of the survival is %q", note)
	}
}

func TestOtherCausesThatCannotBeFitted(t *testing.T) {
	const data = "time,status,x\n1,1,a\n2,2,b\n3,1,b\n4,0,a\n5,1,a\n6,2,b\n7,1,b\n8,0,a\n9,2,b\n"
	fit := fittest.Fit(t, `{"model": "cox", "columns": {"time": "time", "event": "status"}, "covariates": ["x"],
		"where": {"status": [0, 1]}`+illnessFirst+`}`, data)
	if fit.Calculator != nil || !fittest.Warned(fit, "other-causes-unfitted") || len(fit.Coefficients) != 1 {
		t.Errorf("calculator %v, warnings %v", fit.Calculator, fit.Warnings)
	}
}

func TestCompetingValuesAreChecked(t *testing.T) {
	const data = "id,from,to,status\n1,0,1,2\n1,1,3,1\n2,0,2,0\n3,0,4,1\n"
	for keys, word := range map[string]string{
		`"event_values": [1], "competing_values": [1]`: "not in both",
		`"event_values": [1], "competing_values": [7]`: "none of the",
		`"event_values": [1], "competing_values": [2]`: "followed on after",
	} {
		_, err := fittest.Try(t, `{"model": "cox", "columns": {"id": "id", "entry": "from", "time": "to", "event": "status"}, `+keys+`}`, data)
		fittest.Refused(t, err, word)
	}
	fit := fittest.Fit(t, illnessOrDeath("cox", "", illnessFirst), fittest.Data(t, "ageing-twins.csv"))
	fit.Calculator.OtherCauses = nil
	_, err := estimators.Predict(t.Context(), fit, spec.Question{})
	fittest.Refused(t, err, "other causes")
}
