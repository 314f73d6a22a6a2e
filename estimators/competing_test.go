package estimators_test

import (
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
		{"hierarchical", "", quick + `, "baseline": "piecewise", "breaks": [40, 55, 65, 75, 85], "levels": [{"frailty": "gamma", "cluster": "pair"}],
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
