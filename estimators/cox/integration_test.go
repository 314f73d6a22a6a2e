package cox_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const propagated = `{` + tangled + `, "kinship": true, "integration": "ep"`

func warning(r *result.Result, code string) string {
	if at := slices.IndexFunc(r.Warnings, func(w result.Warning) bool { return w.Code == code }); at >= 0 {
		return r.Warnings[at].Message
	}
	return ""
}

// sameFit checks the likelihood, and each coefficient and variance with its error.
func sameFit(t *testing.T, got, want *result.Result, tolerance float64) {
	t.Helper()
	fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, tolerance)
	for _, e := range slices.Concat(want.Coefficients, want.Parameters) {
		fittest.Near(t, e.Name, fittest.Estimate(t, got, e.Name).Estimate, e.Estimate.Value, tolerance)
		if e.SE.Valid {
			fittest.Near(t, e.Name+" se", fittest.Estimate(t, got, e.Name).SE, e.SE.Value, tolerance+0.01*e.SE.Value)
		}
	}
}

// The tangled families have strata, late entry, ties, twins and people without data.
func TestPropagationGivesAllThatLaplaceDoes(t *testing.T) {
	data := csv(tangle(rand.New(rand.NewPCG(2, 1)), 25, 12))
	const keys = `, "shared": ["family"], "compare": true}`
	r, laplace := fittest.Fit(t, propagated+keys, data), fittest.Fit(t, `{`+tangled+`, "kinship": true`+keys, data)
	kinship := fittest.Estimate(t, r, "kinship.variance")
	if rough := fittest.Estimate(t, laplace, "kinship.variance"); !(kinship.Estimate.Value > rough.Estimate.Value) {
		t.Errorf("the variance is %v, and Laplace's %v", kinship.Estimate, rough.Estimate)
	}
	if warning(r, "laplace-bias") != "" || !strings.Contains(warning(laplace, "laplace-bias"), `"integration"`) {
		t.Errorf("warnings %v, and Laplace's %v", r.Warnings, laplace.Warnings)
	}
	for _, test := range laplace.Tests {
		if !fittest.Test(t, r, test.Name).P.Valid {
			t.Errorf("%s has no p-value", test.Name)
		}
	}
	for _, table := range laplace.Tables {
		if got := fittest.Table(t, r, table.Name); len(got.Rows) != len(table.Rows) {
			t.Errorf("%s has %d rows, want %d", table.Name, len(got.Rows), len(table.Rows))
		}
	}
	atEnd := fmt.Sprintf(`, "shared": ["family"], "fixed": {"kinship.variance": %v}}`, kinship.Upper.Value)
	held := fittest.Fit(t, propagated+atEnd, data)
	fittest.Near(t, "deviance at the upper end", result.Of(2*(r.LogLik.Value-held.LogLik.Value)), 3.841459, 0.02)

	var question spec.Question
	question.Ages = []float64{5}
	alone, err := estimators.Predict(t.Context(), r, question)
	if err != nil {
		t.Fatal(err)
	}
	question.Relatives = []spec.Relative{{Relation: "sibling", Age: 2, Event: true}}
	exposed, err := estimators.Predict(t.Context(), r, question)
	if err != nil || warning(exposed, "laplace-bias") != "" {
		t.Fatal(err, exposed)
	}
	risk := func(answer *result.Result) float64 { return fittest.Table(t, answer, "risk").Rows[0][1].(float64) }
	if !(risk(exposed) > risk(alone)) {
		t.Errorf("the risk is %v with an affected sibling, and %v without", risk(exposed), risk(alone))
	}
}

// The curvature of a coefficient's profile, over which the variance is searched again, gives its error.
func TestErrorsAllowForTheVariance(t *testing.T) {
	data := csv(tangle(rand.New(rand.NewPCG(2, 1)), 25, 12))
	r := fittest.Fit(t, propagated+`, "intervals": "wald"}`, data)
	x := fittest.Estimate(t, r, "x")
	fall := 0.0
	for _, move := range []float64{-0.05, 0.05} {
		keys := fmt.Sprintf(`, "intervals": "wald", "fixed": {"x": %v}}`, x.Estimate.Value+move)
		fall += r.LogLik.Value - fittest.Fit(t, propagated+keys, data).LogLik.Value
	}
	fittest.Near(t, "se", x.SE, 0.05/math.Sqrt(fall), 0.01*x.SE.Value)
	keys := fmt.Sprintf(`, "fixed": {"kinship.variance": %v}}`, r.Parameters[0].Estimate.Value)
	if known := fittest.Estimate(t, fittest.Fit(t, propagated+keys, data), "x"); !(known.SE.Value < 0.99*x.SE.Value) {
		t.Errorf("the error is %v, and %v for a known variance", x.SE, known.SE)
	}
}

func TestPropagatedSandwichIsNearTheJackknife(t *testing.T) {
	data := csv(tangle(rand.New(rand.NewPCG(3, 1)), 80, 6))
	errors := func(kind string) *result.Result {
		return fittest.Fit(t, propagated+`, "fixed": {"kinship.variance": 1}, "standard_errors": "`+kind+`"}`, data)
	}
	robust := errors("robust")
	for j, e := range errors("jackknife").Coefficients {
		fittest.Near(t, e.Name, robust.Coefficients[j].SE, e.SE.Value, 0.06*e.SE.Value)
	}
}

func TestPropagationIgnoresHowRowsAreSplit(t *testing.T) {
	data := csv(tangle(rand.New(rand.NewPCG(2, 1)), 15, 12))
	split := ""
	for line := range strings.Lines(data) {
		const entry, exit, event = 7, 8, 9
		first, second := strings.Split(line, ","), strings.Split(line, ",")
		if !slices.Contains([]string{"", "exit", "1", "2", "3"}, first[exit]) {
			first[exit], first[event], second[entry] = "3", "false", "3"
			line = strings.Join(second, ",") + strings.Join(first, ",")
		}
		split += line
	}
	const keys = `, "shared": ["family"], "intervals": "wald"}`
	sameFit(t, fittest.Fit(t, propagated+keys, split), fittest.Fit(t, propagated+keys, data), 1e-3)
}

// With one shared effect a family is one site, so the integral is exact, for repeated events too.
// With many events a person, Laplace's approximation is then nearly so.
func TestPropagationMeetsLaplaceWithManyEvents(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	data := "id,from,to,event,x\n"
	for id := range 30 {
		x, effect := id%2, 0.6*random.NormFloat64()
		for from := 0.0; from < 40; {
			to := from + 0.001 + random.ExpFloat64()/math.Exp(0.3*float64(x)+effect)
			data += fmt.Sprintf("%d,%v,%v,%v,%d\n", id, from, min(to, 40), to < 40, x)
			from = to
		}
	}
	const keys = `{"model": "cox", "columns": {"id": "id", "entry": "from", "time": "to", "event": "event"}, "covariates": ["x"],
		"shared": ["id"], "integration": `
	r, laplace := fittest.Fit(t, keys+`"ep"}`, data), fittest.Fit(t, keys+`"laplace"}`, data)
	fittest.Near(t, "loglik", r.LogLik, laplace.LogLik.Value, 0.05)
	fittest.Near(t, "variance", r.Parameters[0].Estimate, laplace.Parameters[0].Estimate.Value, 0.005)
	fittest.Near(t, "se", r.Coefficients[0].SE, laplace.Coefficients[0].SE.Value, 0.003)
}

// Strata that have the same baseline lose a little information, and should leave the variance where it was.
func TestPropagationInManyStrata(t *testing.T) {
	people := genealogy(rand.New(rand.NewPCG(1, 1)), 1200, 1, 1, 1)
	inStrataOf := func(families int) (*result.Result, error) {
		for i := range people {
			people[i].stratum = people[i].family / families
		}
		return fittest.Try(t, propagated+`, "intervals": "wald"}`, csv(people))
	}
	whole, _ := inStrataOf(1200)
	split, err := inStrataOf(3)
	if err != nil {
		t.Fatal(err)
	}
	fittest.Near(t, "variance", split.Parameters[0].Estimate, whole.Parameters[0].Estimate.Value, 0.5*whole.Parameters[0].SE.Value)
	_, err = inStrataOf(1)
	fittest.Refused(t, err, `"ep"`, `"stratum"`, "under 10 events")
}

func TestIntegrationNeedsARandomEffect(t *testing.T) {
	_, err := fittest.Try(t, `{`+tangled+`, "integration": "ep"}`, "")
	fittest.Refused(t, err, "integration", "kinship")
}

// Siblings have their family's effect in common, and not the effect of their own id.
func TestSharesAndCorrelations(t *testing.T) {
	r := fittest.Fit(t, propagated+`, "shared": ["family", "id"],
		"fixed": {"kinship.variance": 1, "family.variance": 0.25, "id.variance": 0.75}}`,
		csv(tangle(rand.New(rand.NewPCG(2, 1)), 15, 12)))
	total := 2 + math.Pi*math.Pi/6
	for name, want := range map[string]float64{
		"kinship.share": 1 / total, "family.share": 0.25 / total, "kinship.frailty_share": 0.5,
		"correlation.siblings": 0.75 / total, "correlation.identical_twins": 1.25 / total,
	} {
		fittest.Near(t, name, fittest.Estimate(t, r, name).Estimate, want, 1e-12)
	}
	r = fittest.Fit(t, propagated+`}`, csv(tangle(rand.New(rand.NewPCG(2, 1)), 15, 12)))
	upper := r.Parameters[0].Upper.Value
	fittest.Near(t, "upper end", fittest.Estimate(t, r, "kinship.share").Upper, upper/(upper+math.Pi*math.Pi/6), 1e-12)
}

func TestFamilialExcessLongevityHasNoTest(t *testing.T) {
	for _, keys := range []string{`"shared": ["family"], "integration": "ep"`, `"standard_errors": "robust"`} {
		r := fittest.Fit(t, `{"model": "cox", "covariates": ["sex"], "familial_excess_longevity": true, `+keys+`,
			"columns": {"time": "age", "event": "dead", "id": "id", "father": "father", "mother": "mother"}}`,
			fittest.Data(t, "kindreds.csv"))
		e := fittest.Estimate(t, r, "familial_excess_longevity")
		tested := slices.ContainsFunc(r.Tests, func(test result.Test) bool { return test.Name == "all-covariates" })
		if !e.Estimate.Valid || e.P.Valid || e.SE.Valid || e.Lower.Valid || tested || warning(r, "familial-untested") == "" {
			t.Errorf("%+v, with the warnings %v", e, r.Warnings)
		}
		if !fittest.Estimate(t, r, "sex=M").P.Valid {
			t.Error("another covariate has lost its test")
		}
	}
}

const pedigreeOfKindreds = `"model": "cox", "covariates": ["sex"], "intervals": "wald",
	"columns": {"time": "age", "event": "dead", "id": "id", "father": "father", "mother": "mother"}`

func TestAComparisonNamesItsIntegration(t *testing.T) {
	r := fittest.Fit(t, `{`+pedigreeOfKindreds+`, "compare": true}`, fittest.Data(t, "kindreds.csv"))
	fittest.Said(t, r, "compared by Laplace's approximation", "integrated out by Laplace's approximation")
	if !strings.Contains(warning(r, "laplace-bias"), "invent a family effect") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
	if note := fittest.Table(t, r, "comparison").Note; !strings.Contains(note, "Laplace") {
		t.Errorf("the table's note is %q", note)
	}
	r = fittest.Fit(t, `{`+pedigreeOfKindreds+`, "kinship": true}`, fittest.Data(t, "kindreds.csv"))
	fittest.Said(t, r, "do not report it as a heritability")
}

func TestFamilialExcessLongevityBesideAnEffectHasNoIntervalOrRanking(t *testing.T) {
	r := fittest.Fit(t, `{`+pedigreeOfKindreds+`, "familial_excess_longevity": true, "kinship": true, "shared": ["family"],
		"compare": true}`, fittest.Data(t, "kindreds.csv"))
	for _, e := range slices.Concat(r.Coefficients, r.Parameters, r.Derived) {
		if e.SE.Valid || e.Lower.Valid || e.Upper.Valid {
			t.Errorf("%s has an error or an interval", e.Name)
		}
	}
	for _, test := range r.Tests {
		if !strings.HasPrefix(test.Name, "proportional-hazards") || strings.Contains(test.Name, "familial") {
			t.Errorf("the test %s is given", test.Name)
		}
	}
	if text := strings.Join(r.Summary, " "); r.AIC.Valid || strings.Contains(text, "AIC") || strings.Contains(text, "interval") {
		t.Errorf("the AIC is %v, and the summary %q", r.AIC, text)
	}
	answer := fittest.Predict(t, r, spec.Question{Ages: []float64{80}})
	if r.Curves[0].Series[0].Lower != nil || answer.Curves[0].Series[0].Lower != nil || warning(answer, "familial-untested") == "" {
		t.Errorf("a curve has a band, or the answer's warnings are %v", answer.Warnings)
	}
}
