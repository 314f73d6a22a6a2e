package relative_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/relative"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const flatRates = "age,rate\n0,0.03\n110,0.03\n"

func followed(roles, keys string) string {
	return `{"model": "relative", "columns": {"entry": "entry", "time": "age", "event": "dead"` + roles + `}` + keys + `}`
}

// rewritten gives the siblings with a column w, from a function that writes what stands for each row.
func rewritten(t *testing.T, write func(i, family int, row string) string) string {
	rows := strings.Fields(fittest.Data(t, "siblings-gamma.csv"))
	text := rows[0] + ",w\n"
	for i, row := range rows[1:] {
		var family int
		if _, err := fmt.Sscanf(row, "%d,", &family); err != nil {
			t.Fatal(err)
		}
		text += write(i, family, row)
	}
	return text
}

// The figures are those of R's glm with a sandwich, from testdata/scripts/relative-weights.R.
func TestWeightsAgainstR(t *testing.T) {
	for _, scale := range []float64{1, 1e-4, 1e6} {
		data := rewritten(t, func(i, _ int, row string) string {
			w := float64(1 + i%3)
			if strings.HasSuffix(row, ",0") {
				w += 0.5
			}
			return fmt.Sprintf("%s,%v\n", row, w*scale)
		})
		for cluster, se := range map[string][3]float64{
			"":                      {0.07306978993, 0.08402011148, 0.16947195220},
			`, "cluster": "family"`: {0.09666021175, 0.1060792732, 0.1711848965},
		} {
			r := fittest.Fit(t, followed(`, "weight": "w"`+cluster, `, "covariates": ["smoker"]`), data, flatRates)
			for j, want := range []float64{-0.4950636239, 0.1614414622} {
				fittest.Near(t, "coefficient", r.Coefficients[j].Estimate, want, 2e-5)
				fittest.Near(t, "se", r.Coefficients[j].SE, se[1+j], 1e-5)
			}
			smr := fittest.Estimate(t, r, "smr")
			fittest.Near(t, "SMR", smr.Estimate, math.Exp(-0.4509489268), 1e-8)
			fittest.Near(t, "its limit", smr.Upper, math.Exp(-0.4509489268+1.959963985*se[0]), 1e-8)
			fittest.Near(t, "expected", fittest.Estimate(t, r, "expected_deaths").Estimate, 536.871978*scale, 1e-6*scale)
			if r.AIC.Valid || !fittest.Warned(r, "pseudo-likelihood") {
				t.Errorf("a pseudo-likelihood has the AIC %v and the warnings %v", r.AIC, r.Warnings)
			}
		}
	}
}

func TestWholeWeightsAreRepeatedRows(t *testing.T) {
	for _, frailty := range []string{"none", "gamma"} {
		weightOf := func(i, family int) int {
			if frailty == "none" {
				return 1 + i%3
			}
			return 1 + family%3
		}
		weighted := rewritten(t, func(i, family int, row string) string { return fmt.Sprintf("%s,%d\n", row, weightOf(i, family)) })
		repeated := rewritten(t, func(i, family int, row string) (text string) {
			for k := range weightOf(i, family) {
				text += fmt.Sprintf("%d-%s,1\n", k, row)
			}
			return text
		})
		const roles = `, "birth": "born", "sex": "sex", "cluster": "family"`
		keys := `, "covariates": ["smoker"], "frailty": "` + frailty + `"`
		got, want := fittest.Fit(t, followed(roles+`, "weight": "w"`, keys), weighted), fittest.Fit(t, followed(roles, keys), repeated)
		for _, name := range []string{"(intercept)", "smoker", "smr", "expected_deaths", "cumulative_relative_mortality"} {
			fittest.Near(t, name, fittest.Estimate(t, got, name).Estimate, fittest.Estimate(t, want, name).Estimate.Value, 1e-4)
		}
		for k, row := range fittest.Table(t, want, "person_years").Rows {
			for j := 2; j <= 5; j++ {
				cell := fittest.Table(t, got, "person_years").Rows[k][j]
				fittest.Near(t, "person-years", result.Of(cell.(float64)), row[j].(float64), 1e-5)
			}
		}
		q := spec.Question{Age: 60, Ages: []float64{80}}
		fittest.Near(t, "risk", riskOf(t, got, q), riskOf(t, want, q).Value, 1e-4)
		for _, test := range got.Tests {
			if test.Name == "no-frailty" {
				t.Error("a pseudo-likelihood has a likelihood-ratio test")
			}
		}
	}
}

// One weight for everyone changes no interval.
func TestAConstantWeight(t *testing.T) {
	data := rewritten(t, func(_, _ int, row string) string { return row + ",250\n" })
	for _, keys := range []string{
		`, "standard_errors": "jackknife"`, `, "standard_errors": "robust", "frailty": "gamma", "intervals": "wald"`,
	} {
		const roles = `, "birth": "born", "sex": "sex", "cluster": "family"`
		got, want := fittest.Fit(t, followed(roles+`, "weight": "w"`, keys), data), fittest.Fit(t, followed(roles, keys), data)
		for _, name := range []string{"(intercept)", "smr", "cumulative_relative_mortality"} {
			fittest.Near(t, name, fittest.Estimate(t, got, name).Upper, fittest.Estimate(t, want, name).Upper.Value, 1e-4)
		}
		upper := func(r *result.Result) float64 { return fittest.Table(t, r, "person_years").Rows[1][7].(float64) }
		fittest.Near(t, "a band's limit", result.Of(upper(got)), upper(want), 1e-9)
	}
}

func TestWhatWeightsRefuse(t *testing.T) {
	data := rewritten(t, func(i, _ int, row string) string { return fmt.Sprintf("%s,%d\n", row, 1+i%3) })
	for keys, word := range map[string]string{
		`, "frailty": "gamma"`: "whole clusters", `, "compare": true`: `"compare"`, `, "standard_errors": "model"`: `"robust"`,
	} {
		_, err := fittest.Try(t, followed(`, "weight": "w", "cluster": "family"`, keys), data, flatRates)
		fittest.Refused(t, err, word)
	}
}

// With no deaths, the 95% limit of a Poisson count is −log 0.025.
func TestNoDeaths(t *testing.T) {
	const data = "family,entry,age,dead,x,w\na,40,60,0,1,7\na,40,70,0,0,7\nb,30,80,0,1,7\n"
	for _, s := range []string{
		followed("", ""), followed(`, "weight": "w"`, `, "event_values": [1]`),
		followed(`, "cluster": "family"`, `, "frailty": "gamma", "covariates": ["x"]`),
	} {
		smr := fittest.Estimate(t, fittest.Fit(t, s, data, flatRates), "smr")
		fittest.Near(t, "SMR", smr.Estimate, 0, 0)
		fittest.Near(t, "upper limit", smr.Upper, -math.Log(0.025)/3, 1e-9)
	}
}

func riskOf(t *testing.T, r *result.Result, q spec.Question) result.Figure {
	t.Helper()
	answer, err := estimators.Predict(t.Context(), r, q)
	if err != nil {
		t.Fatal(err)
	}
	return result.Of(fittest.Table(t, answer, "risk").Rows[0][1].(float64))
}

// There are 300 families of two, so that the objective has more than one shard. The expected value is the sum row by row.
func TestTheWeightedObjectiveIsPlainData(t *testing.T) {
	f, families := &frame.Frame{}, &frame.Groups{Start: []int32{0}}
	var expected, logRate, x []float64
	beta, want := []float64{-0.3, 0.6}, 0.0
	for i := range 600 {
		w, z, died := float64(1+i%4), math.Sin(float64(i)), i%7 < 3
		f.Exit, f.Event, f.Weight = append(f.Exit, 1), append(f.Event, died), append(f.Weight, w)
		expected, logRate, x = append(expected, 1+z/2), append(logRate, z-3), append(x, 1, z)
		if i%2 == 1 {
			families.Start = append(families.Start, int32(i+1))
		}
		want -= w * math.Exp(beta[0]+beta[1]*z) * expected[i]
		if died {
			want += w * (beta[0] + beta[1]*z + logRate[i])
		}
	}
	p := relative.WeightedProblem(f, families, expected, logRate, x)
	got, err := p.Value(t.Context(), beta, make([]float64, 2))
	if err != nil {
		t.Fatal(err)
	}
	fittest.Near(t, "loglik", result.Of(got), want, 1e-8)
	fittest.Gradient(t, p, beta)
	fittest.ThroughBytes(t, p, beta)
}
