package cox_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const (
	plain    = `"model": "cox", "columns": {"time": "time", "event": "status"}`
	kindreds = `"model": "cox", "covariates": ["sex", "born", "church"],
		"columns": {"time": "age", "event": "dead", "id": "id", "father": "father", "mother": "mother", "twin": "twin"}`
)

// With r = exp(β), the three events have chances r/(2r + 2), 1/(r + 2) and r/(r + 1).
// The score is 2/(r + 1) − r/(r + 2), so r² − r − 4 = 0.
func TestByHand(t *testing.T) {
	fit := fittest.Fit(t, `{`+plain+`, "covariates": ["x"]}`, "time,status,x\n1,1,1\n2,1,0\n3,1,1\n4,0,0\n")
	r := (1 + math.Sqrt(17)) / 2
	fittest.Near(t, "β", fit.Coefficients[0].Estimate, math.Log(r), 1e-6)
	fittest.Near(t, "se", fit.Coefficients[0].SE, 1/math.Sqrt(2*r/(r+1)/(r+1)+2*r/(r+2)/(r+2)), 1e-6)
	fittest.Near(t, "loglik", fit.LogLik, math.Log(r/(2*r+2)/(r+2)*r/(r+1)), 1e-10)
}

// Two of three die together, with r = 2 for the first: Efron's second divisor is 4 − 3/2.
func TestTiesByHand(t *testing.T) {
	for ties, want := range map[string]float64{"efron": 2 / (4 * 2.5), "breslow": 2.0 / (4 * 4)} {
		// In floating point 0.1 + 0.2 is not 0.3, and they must be tied all the same.
		fit := fittest.Fit(t, fmt.Sprintf(`{"model": "cox", "columns": {"entry": "in", "duration": `+
			`"for", "event": "status"}, "covariates": ["x"], "ties": %q, "fixed": {"x": %v}}`, ties, math.Ln2),
			"in,for,status,x\n0.1,0.2,1,1\n0,0.3,1,0\n0,0.3,0,0\n0.3,1,0,1\n")
		fittest.Near(t, ties, fit.LogLik, math.Log(want), 1e-12)
		fittest.Near(t, "aic", fit.AIC, -2*math.Log(want), 1e-12)
	}
}

// Two unrelated people die together. The effects' mode is 0, the information for
// their difference is ½, and that difference has variance 2v, so |H| = 1 + v.
func TestRandomEffectByHand(t *testing.T) {
	fit := fittest.Fit(t, `{`+plain+`, "ties": "breslow", "shared": ["g"], "fixed": {"g.variance": 0.7}}`, "time,status,g\n1,1,a\n1,1,b\n")
	fittest.Near(t, "loglik", fit.LogLik, math.Log(0.25)-math.Log(1.7)/2, 1e-12)
}

// coarseDiabetic has times in whole quarters, and entry at the id modulo 5 or just before the exit.
func coarseDiabetic(t *testing.T) string {
	lines := strings.Split(strings.TrimSpace(fittest.Data(t, "diabetic.csv")), "\n")
	lines[0] += ",entry,exit"
	for i, line := range lines[1:] {
		cells := strings.Split(line, ",")
		id, _ := strconv.Atoi(cells[0])
		months, _ := strconv.ParseFloat(cells[6], 64)
		exit := int(math.Ceil(months / 3))
		lines[i+1] += fmt.Sprintf(",%d,%d", min(exit-1, id%5), exit)
	}
	return strings.Join(lines, "\n")
}

// The expected values are from R's survival 3.5: coxph, cox.zph, and survfit with log-log intervals.
func TestAgainstSurvival(t *testing.T) {
	const fit = `{"model": "cox", "covariates": ["trt", "risk"], "columns": {"entry": ` +
		`"entry", "time": "exit", "event": "status", "strata": "laser", "cluster": "id"}`
	robust := fittest.Fit(t, fit+`}`, coarseDiabetic(t))
	fittest.Near(t, "loglik", robust.LogLik, -700.587783066, 1e-7)
	for j, want := range [][2]float64{{-0.754594417, 0.150472215}, {0.136606527, 0.059160130}} {
		fittest.Near(t, "estimate", robust.Coefficients[j].Estimate, want[0], 1e-6)
		fittest.Near(t, "robust se", robust.Coefficients[j].SE, want[1], 1e-6)
	}
	r := fittest.Fit(t, fit+`, "standard_errors": "model"}`, coarseDiabetic(t))
	for name, want := range map[string]float64{".trt": 0.81218443, ".risk": 0.90412077, "": 1.85095649} {
		fittest.Near(t, name, fittest.Test(t, r, "proportional-hazards"+name).Statistic, want, 1e-5)
	}
	answer, err := estimators.Predict(t.Context(), r, spec.Question{
		Ages: []float64{4, 12}, Covariates: map[string]spec.Value{"trt": "1", "risk": "10", "laser": "xenon"},
	})
	if err != nil {
		t.Fatal(err)
	}
	for k, survival := range [][]float64{{0.77285117, 0.84310923, 0.67770667}, {0.65988509, 0.74278579, 0.55926564}} {
		for j, want := range survival {
			fittest.Near(t, "risk", result.Of(fittest.Table(t, answer, "risk").Rows[k][j+1].(float64)), 1-want, 1e-6)
		}
	}
}

// The expected values are from coxme 2.2-22 with kinship2 1.9.6, whose determinant drops the terms between families.
func TestAgainstCoxme(t *testing.T) {
	r := fittest.Fit(t, `{`+kindreds+`, "shared": ["family"], "kinship": true, "intervals": "wald"}`, fittest.Data(t, "kindreds.csv"))
	for name, want := range map[string]float64{
		"kinship.variance": 0.31441, "family.variance": 0.12039, "sex=M": 0.21790, "born": -0.0098803,
	} {
		fittest.Near(t, name, fittest.Estimate(t, r, name).Estimate, want, 0.02*math.Abs(want))
	}
	fittest.Near(t, "se", fittest.Estimate(t, r, "sex=M").SE, 0.045177, 5e-5)
}

func TestComparisonHoldsTheSeparateFits(t *testing.T) {
	data := csv(genealogy(rand.New(rand.NewPCG(2, 1)), 20, 1, 3, 0.8))
	table := fittest.Table(t, fittest.Fit(t, `{`+tangled+`, "compare": true, "intervals": "wald"}`, data), "comparison")
	for column, keys := range []string{``, `, "shared": ["family"]`, `, "kinship": true`, `, "shared": ["family"], "kinship": true`} {
		fittest.Near(t, table.Columns[column+1], fittest.Fit(t, `{`+tangled+keys+`}`, data).LogLik,
			table.Rows[len(table.Rows)-2][column+1].(float64), 0.05)
	}
}

// With many families, the three errors by cluster estimate the same thing.
func TestErrorsByClusterAgree(t *testing.T) {
	data := csv(genealogy(rand.New(rand.NewPCG(3, 1)), 80, 1, 2, 1))
	for _, effects := range []string{``, `, "kinship": true, "fixed": {"kinship.variance": 0.8}`} {
		se := func(kind string) result.Figure {
			return fittest.Fit(t, `{`+tangled+effects+`, "standard_errors": "`+kind+`"}`, data).Coefficients[0].SE
		}
		robust := se("robust").Value
		fittest.Near(t, "jackknife", se("jackknife"), robust, 0.05*robust)
		fittest.Near(t, "bootstrap", se("bootstrap"), robust, 0.15*robust)
	}
}

func TestVarianceOnTheEdge(t *testing.T) {
	data := fittest.Data(t, "kidney.csv")
	r := fittest.Fit(t, `{`+plain+`, "covariates": ["age", "female"], "shared": ["id", "disease"]}`, data)
	v := fittest.Estimate(t, r, "disease.variance")
	if !v.Boundary || v.Estimate != result.Of(0) || v.SE.Valid || v.Lower != result.Of(0) ||
		!(v.Upper.Value > 0) || !fittest.Warned(r, "boundary") {
		t.Errorf("got %+v", v)
	}
	fittest.Near(t, "loglik", r.LogLik,
		fittest.Fit(t, `{`+plain+`, "covariates": ["age", "female"], "shared": ["id"]}`, data).LogLik.Value, 1e-6)
}

func TestFixingACoefficientAtItsEstimateChangesNothing(t *testing.T) {
	data, fit := fittest.Data(t, "kidney.csv"), `{`+plain+`, "covariates": `+
		`["age", "female"], "shared": ["id"], "fixed": {"id.variance": 0.5`
	free := fittest.Fit(t, fit+`}}`, data)
	held := fittest.Fit(t, fmt.Sprintf(`%s, "age": %v}}`, fit, free.Coefficients[0].Estimate.Value), data)
	fittest.Near(t, "loglik", held.LogLik, free.LogLik.Value, 1e-6)
	fittest.Near(t, "female", held.Coefficients[1].Estimate, free.Coefficients[1].Estimate.Value, 1e-6)
	fittest.Near(t, "survival", held.Curves[0].Series[0].Y[20], free.Curves[0].Series[0].Y[20].Value, 1e-6)
}

func TestFamilialExcessLongevityIsACovariate(t *testing.T) {
	data := fittest.Data(t, "kindreds.csv")
	alone := fittest.Fit(t, `{`+strings.Replace(kindreds, "cox", "excess-longevity", 1)+`}`, data)
	lines := strings.Split(strings.TrimSpace(data), "\n")
	lines[0] += ",familial"
	for i, row := range fittest.Table(t, alone, "people").Rows {
		lines[i+1] += strings.Replace(fmt.Sprint(",", " ", row[6]), "<nil>", "", 1)
	}
	want := fittest.Fit(t, `{`+strings.Replace(kindreds, `"church"`, `"church", "familial"`, 1)+`}`, strings.Join(lines, "\n"))
	got := fittest.Fit(t, `{`+kindreds+`, "familial_excess_longevity": true}`, data)
	fittest.Near(t, "coefficient", fittest.Estimate(t, got, "familial_excess_longevity").Estimate,
		want.Coefficients[3].Estimate.Value, 1e-6)
}

func TestRepeatedIDsAreWarnedOf(t *testing.T) {
	for roles, want := range map[string]bool{`"id": "id"`: true, `"id": "id", "cluster": "id"`: false} {
		r := fittest.Fit(t, `{`+strings.Replace(plain, `}`, `, `+roles+`}`, 1)+`}`, fittest.Data(t, "kidney.csv"))
		if fittest.Warned(r, "repeated-id") != want {
			t.Errorf("%s: %v", roles, r.Warnings)
		}
	}
}

func TestRefusals(t *testing.T) {
	const data = "time,status,x,sick,g,h,one,id,father\n1,1,3,1,a,p,k,1,0\n2,1,1,1,b,q,k,2,0\n" +
		"3,0,2,0,a,p,k,3,0\n4,1,5,1,b,q,k,4,0\n5,0,1,0,c,r,k,5,0\n6,1,2,1,c,r,k,6,0\n"
	roles := func(more string) string { return strings.Replace(plain, `}`, `, `+more+`}`, 1) }
	for keys, words := range map[string][]string{
		roles(`"strata": "g"`) + `, "covariates": ["h"]`:              {`"h=q"`, "within strata"},
		roles(`"strata": "g"`) + `, "shared": ["h"]`:                  {`"h"`, "one value"},
		roles(`"cluster": "id"`) + `, "shared": ["g"]`:                {`"id"`, "not independent"},
		roles(`"id": "id", "father": "father"`) + `, "kinship": true`: {"blood relatives"},
		roles(`"sex": "sick"`):                                        {`"sex"`, "covariates"},
		plain + `, "shared": ["one"]`:                                 {`"one"`},
		plain + `, "shared": ["g", "h"]`:                              {`"g" and "h"`},
		plain + `, "kinship": true`:                                   {`"id"`},
		plain + `, "compare": true`:                                   {"shared"},
		plain + `, "intervals": "wald"`:                               {"intervals"},
		plain + `, "min_age": 60`:                                     {"familial_excess_longevity"},
		plain + `, "covariates": ["x"], "at": {"y": 1}`:               {`"y"`},
		plain + `, "covariates": ["x"], "fixed": {"x": 1000}`:         {"no finite likelihood"},
		plain + `, "shared": ["g"], "fixed": {"g.variance": -1}`:      {"from 0"},
		plain + `, "shared": ["g"], "fixed": {"g.varience": 1}`:       {`"g.variance"`},
	} {
		_, err := fittest.Try(t, `{`+keys+`}`, data)
		t.Run(words[0], func(t *testing.T) { fittest.Refused(t, err, words...) })
	}
}

// The calculator's risk for a stranger must be the population's, though the
// predicted effects are shrunk. Few events make the shrinkage strong.
func TestCalculatorMatchesThePopulation(t *testing.T) {
	r := fittest.Fit(t, `{`+plain+`, "shared": ["id"], "fixed": {"id.variance": 2}}`, fittest.Data(t, "diabetic.csv"))
	without := fittest.Fit(t, `{`+plain+`}`, fittest.Data(t, "diabetic.csv"))
	for k, want := range without.Curves[0].Series[0].Y {
		fittest.Near(t, "survival", r.Curves[0].Series[0].Y[k], want.Value, 5e-4)
	}
}

func TestCloserRelativesSayMore(t *testing.T) {
	r := fittest.Fit(t, `{`+kindreds+`, "kinship": true, "fixed": {"kinship.variance": 0.5}}`, fittest.Data(t, "kindreds.csv"))
	ask := func(relations ...string) ([]any, error) {
		q := spec.Question{Age: 55, Ages: []float64{75}}
		for _, relation := range relations {
			q.Relatives = append(q.Relatives, spec.Relative{Relation: relation, Age: 52, Event: true})
		}
		answer, err := estimators.Predict(t.Context(), r, q)
		if err != nil {
			return nil, err
		}
		return fittest.Table(t, answer, "risk").Rows[0], nil
	}
	previous := 1.0
	for _, degree := range [][]string{
		{"identical-twin"}, {"parent", "sibling", "child"}, {"half-sibling", "grandparent", "aunt-or-uncle"}, {"cousin"},
	} {
		for k, relation := range degree {
			row, err := ask(relation)
			if err != nil {
				t.Fatal(err)
			}
			risk, lower, upper, stranger := row[1].(float64), row[2].(float64), row[3].(float64), row[5].(float64)
			if (k == 0 && risk > previous-0.01) || (k > 0 && math.Abs(risk-previous) > 1e-9) ||
				risk <= stranger || lower >= risk || upper <= risk {
				t.Errorf("%s: %v, after %v", relation, row, previous)
			}
			previous = risk
		}
	}
	_, err := ask("parent", "parent", "parent")
	fittest.Refused(t, err, "two parents")
	delete(r.Calculator.State, "hazard.0")
	_, err = ask()
	fittest.Refused(t, err, "Fit the model again")
}

func TestExplorer(t *testing.T) {
	curves, err := estimators.Explore("cox", map[string]float64{"kinship": 0, "shared": 1})
	if err != nil {
		t.Fatal(err)
	}
	lines := curves[0].Series
	fittest.Near(t, "a cousin as a twin", lines[2].Y[15], lines[0].Y[15].Value, 1e-9)
	if ratio := curves[1].Series[0].Y; lines[0].Y[15].Value <= lines[3].Y[15].Value ||
		math.Abs(ratio[0].Value-2) > 1e-9 || ratio[20].Value >= 1.8 {
		t.Errorf("survival %v against %v, and ratios %v", lines[0].Y[15], lines[3].Y[15], ratio)
	}
}
