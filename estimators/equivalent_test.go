package estimators_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// frailtyModels are specs for reference/pairs.csv that end within their "columns".
var frailtyModels = map[string]string{
	"shared":               `"model": "shared", "columns": {"cluster": "pair"`,
	"shared nonparametric": `"model": "shared", "baseline": "nonparametric", "columns": {"cluster": "pair"`,
	"hierarchical": `"model": "hierarchical", "baseline": "exponential", "horizon": 20,
		"levels": [{"frailty": "gamma"}, {"frailty": "gamma", "cluster": "pair"}], "columns": {"event": "dead"`,
	"twins": `"model": "twins", "baseline": "exponential", "genetic": "AE", "columns": {"cluster": "pair", "zygosity": "zygosity"`,
	"multistate": `"model": "multistate", "illness": {"baseline": "exponential"}, "death": {"baseline": "exponential"},
		"columns": {"cluster": "pair", "onset": "onset"`,
}

func fitPairs(t *testing.T, model, roles, covariates, data string) *result.Result {
	t.Helper()
	if !strings.Contains(model, `"event"`) {
		roles += `, "event": "dead"`
	}
	return fittest.Fit(t, `{`+model+roles+`, "time": "time"}, "intervals": "wald", "covariates": `+covariates+`}`, data)
}

// somePairs gives the header and the cells of the first n pairs.
func somePairs(t *testing.T, n int) (header string, rows [][]string) {
	lines := strings.Fields(fittest.Data(t, "reference/pairs.csv"))
	for _, line := range lines[1 : 2*n+1] {
		rows = append(rows, strings.Split(line, ","))
	}
	return lines[0], rows
}

func checkAlike(t *testing.T, what string, got, want result.Figure) {
	t.Helper()
	if got.Valid != want.Valid || math.Abs(got.Value-want.Value) > 2e-4*(0.1+math.Abs(want.Value)) {
		t.Errorf("%s = %+v, want %+v", what, got, want)
	}
}

func everyEstimate(r *result.Result) []result.Estimate {
	return append(append(append([]result.Estimate{}, r.Coefficients...), r.Parameters...), r.Derived...)
}

func TestWholeWeightsAreRepeatedClusters(t *testing.T) {
	header, rows := somePairs(t, 90) // from 200 pairs on, a curve is drawn from a sample of them
	weighted, repeated := []string{header}, []string{header}
	for _, cells := range rows {
		weighted = append(weighted, strings.Join(cells, ","))
		copies, _ := strconv.Atoi(cells[2])
		for k := range copies {
			repeated = append(repeated, fmt.Sprintf("%s-%d,%s", cells[0], k, strings.Join(cells[1:], ",")))
		}
	}
	for name, model := range frailtyModels {
		t.Run(name, func(t *testing.T) {
			got := fitPairs(t, model, `, "weight": "weight"`, `["x"]`, strings.Join(weighted, "\n"))
			want := fitPairs(t, model, "", `["x"]`, strings.Join(repeated, "\n"))
			checkAlike(t, "loglik", got.LogLik, want.LogLik)
			for _, e := range everyEstimate(want) {
				checkAlike(t, e.Name, fittest.Estimate(t, got, e.Name).Estimate, e.Estimate)
			}
			for c, curve := range want.Curves {
				for s, series := range curve.Series {
					own := got.Curves[c].Series[s]
					if curve.Name == "co-twin" && own.Name != series.Name { // the co-twin's age is a quantile of the rows
						continue
					}
					for _, k := range []int{len(series.Y) / 2, len(series.Y) - 1} {
						checkAlike(t, curve.Name+", "+series.Name, own.Y[k], series.Y[k])
					}
				}
			}
		})
	}
}

// splineByHand is the basis of natural cubic splines on the knots 0, 1 and 2: each is 1 at one knot and 0 at the others.
func splineByHand(dose float64) (atOne, atTwo float64) {
	fromEnd := min(dose, 2-dose)
	bend := (fromEnd*fromEnd*fromEnd - fromEnd) / 4
	return fromEnd - 2*bend, max(0, dose-1) + bend
}

func TestSplinesAndInteractionsAreColumnsMadeByHand(t *testing.T) {
	header, rows := somePairs(t, 200)
	lines := []string{header + ",s1,s2,xs1,xs2"}
	byHand := func(x, dose float64) []float64 {
		s1, s2 := splineByHand(dose)
		return []float64{s1, s2, x * s1, x * s2}
	}
	for _, cells := range rows {
		x, _ := strconv.ParseFloat(cells[3], 64)
		dose, _ := strconv.ParseFloat(cells[4], 64)
		line := strings.Join(cells, ",")
		for _, value := range byHand(x, dose) {
			line += fmt.Sprint(",", value)
		}
		lines = append(lines, line)
	}
	data := strings.Join(lines, "\n")
	person := func(x, dose float64) (terms, columns map[string]spec.Value) {
		text := func(value float64) spec.Value { return spec.Value(fmt.Sprint(value)) }
		v := byHand(x, dose)
		return map[string]spec.Value{"x": text(x), "dose": text(dose)},
			map[string]spec.Value{"x": text(x), "s1": text(v[0]), "s2": text(v[1]), "xs1": text(v[2]), "xs2": text(v[3])}
	}
	for name, model := range frailtyModels {
		t.Run(name, func(t *testing.T) {
			covariates := `["x", {"column": "dose", "spline": 2}, {"interaction": ["x", "dose"]}]`
			if name == "hierarchical" { // its derived figures would take a spline at its typical value
				covariates += `, "at": {"dose": 0}`
			}
			got := fitPairs(t, model, "", covariates, data)
			want := fitPairs(t, model, "", `["x", "s1", "s2", "xs1", "xs2"]`, data)
			fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, 1e-6)
			for k, e := range everyEstimate(want) {
				checkAlike(t, e.Name, everyEstimate(got)[k].Estimate, e.Estimate)
				checkAlike(t, e.Name+" se", everyEstimate(got)[k].SE, e.SE)
			}
			ask := func(r *result.Result, own, relatives map[string]spec.Value) []result.Figure {
				q := spec.Question{
					Age: 5, Ages: []float64{20}, Covariates: own,
					Relatives: []spec.Relative{{Age: 10, Event: true, Covariates: relatives}},
				}
				return fittest.Numbers(fittest.Table(t, fittest.Predict(t, r, q), "risk").Rows[0])
			}
			ownTerms, ownColumns := person(1, 0.3)
			relativeTerms, relativeColumns := person(0, 1.6)
			risks := ask(got, ownTerms, relativeTerms)
			for k, figure := range ask(want, ownColumns, relativeColumns) {
				checkAlike(t, fmt.Sprint("column ", k, " of the risk"), risks[k], figure)
			}
		})
	}
}
