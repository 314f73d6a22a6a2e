package estimators_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// withColumn adds a column to the lines of a file. value is given a row's number, and its cells by column.
func withColumn(lines []string, name string, value func(row int, cell func(column string) string) float64) []string {
	header, changed := strings.Split(lines[0], ","), []string{lines[0] + "," + name}
	for row, line := range lines[1:] {
		cells := strings.Split(line, ",")
		x := value(row, func(column string) string { return cells[slices.Index(header, column)] })
		changed = append(changed, line+","+strconv.FormatFloat(x, 'g', -1, 64))
	}
	return changed
}

func (c invariance) lines(t *testing.T) []string {
	lines := strings.Split(strings.TrimSpace(fittest.Data(t, c.file)), "\n")
	if c.rows > 0 {
		return lines[:1+c.rows]
	}
	return lines
}

// parsed gives the spec, with Wald's intervals where it has a frailty, since they are quick.
func (c invariance) parsed(t *testing.T) spec.Spec {
	s, err := estimators.ParseSpec([]byte(strings.ReplaceAll(c.spec, "TIME", fmt.Sprint(c.time))))
	if err != nil {
		t.Fatal(err)
	}
	if s.Model != "excess-longevity" && (s.Model != "cox" || s.Kinship) {
		s.Intervals = "wald"
	}
	return s
}

func fitLines(t *testing.T, s spec.Spec, lines []string) *result.Result {
	t.Helper()
	text, err := json.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	return fittest.Fit(t, string(text), strings.Join(lines, "\n"))
}

func checkSameWarnings(t *testing.T, got, want *result.Result) {
	t.Helper()
	for _, w := range got.Warnings {
		if !fittest.Warned(want, w.Code) && w.Code != "out-of-range" && !strings.Contains(w.Message, `value in "at"`) {
			t.Errorf("a new warning: %+v", w.Message)
		}
	}
}

func TestOriginOfACovariateLeavesRisksAlone(t *testing.T) {
	for _, c := range invariances {
		if strings.Contains(c.spec, "kaplan-meier") { // it takes no covariates
			continue
		}
		for _, errors := range []string{"", "robust"} {
			t.Run(c.name+" "+errors, func(t *testing.T) {
				s, lines := c.parsed(t), c.lines(t)
				s.Covariates, s.StandardErrors = append(s.Covariates, spec.Covariate{Column: "z"}), errors
				fitAt := func(origin float64) *result.Result {
					// The values are symmetric, so that the typical one is the origin.
					z := func(row int, _ func(string) string) float64 {
						if row >= (len(lines)-1)/7*7 {
							return origin
						}
						return origin + float64(row%7-3)
					}
					return fitLines(t, s, withColumn(lines, "z", z))
				}
				got, want := fitAt(1234567), fitAt(0)
				checkSameEstimates(t, got, want, func(name string) bool { // the rest are defined at covariates 0
					return hasNoUnit(name) && !strings.HasPrefix(name, "baseline.") && name != "frailty_relative_risk"
				})
				if s.Model != "hierarchical" { // its curves are for covariates 0 too
					checkSameCurves(t, got, want, 1, 0.005) // the twins' sample goes by the covariates' values
				}
				checkSameRisks(t, got, want, 1)
				checkSameWarnings(t, got, want)
			})
		}
	}
}

func TestScaleOfWeightsLeavesEstimatesAlone(t *testing.T) {
	plain := invariance{name: "relative, no frailty", file: "siblings-gamma.csv", ids: "family",
		spec: `{"model":"relative",` + siblingRoles + `,"covariates":["smoker"],"frailty":"none"}`}
	for _, c := range append(slices.Clone(invariances), plain) {
		if strings.Contains(c.spec, "father") || strings.Contains(c.spec, "kaplan-meier") { // these take no weights
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			s, lines, ids := c.parsed(t), c.lines(t), strings.Fields(c.ids)
			s.Columns["weight"], s.StandardErrors, s.Intervals = "w", "robust", ""
			maps.DeleteFunc(s.Columns, func(role, _ string) bool { return role == "probability" })
			fitAt := func(scale float64) *result.Result {
				return fitLines(t, s, withColumn(lines, "w", func(_ int, cell func(string) string) float64 {
					id, _ := strconv.Atoi(cell(ids[len(ids)-1]))
					return scale * float64(1+id%3)
				}))
			}
			want := fitAt(1)
			for _, scale := range []float64{1e-8, 1e9} {
				got := fitAt(scale)
				checkSameEstimates(t, got, want, func(name string) bool { return !strings.HasSuffix(name, "_deaths") })
				checkSameRisks(t, got, want, 1)
				checkSameWarnings(t, got, want)
			}
		})
	}
}

// exposedPairs draws 150 pairs. Where "exposed" is unexposed there is no event.
func exposedPairs(unexposed, exposed string) string {
	random, data := rand.New(rand.NewPCG(3, 4)), "pair,exposed,z,time,event\n"
	for pair := range 150 {
		frailty := random.ExpFloat64()
		for twin := range 2 {
			z := random.NormFloat64()
			time, value := min(12, 8*random.ExpFloat64()/frailty/math.Exp(z/2)), exposed
			if (2*pair+twin)%7 == 0 {
				time, value = 12, unexposed
			}
			data += fmt.Sprintf("%d,%s,%.2f,%.3f,%d\n", pair, value, z, time+0.01, map[bool]int{true: 1}[time < 12])
		}
	}
	return data
}

// Those with events must have the risk that they have where the column is text, whose other level is left out exactly.
func TestNoRiskWhereNobodyHadAnEvent(t *testing.T) {
	const roles = `"columns":{"time":"time","event":"event","cluster":"pair"},"covariates":["exposed"]`
	for _, keys := range []string{
		`"model":"shared","baseline":"gompertz"`, `"model":"shared","baseline":"weibull","standard_errors":"robust"`,
		`"model":"shared","baseline":"nonparametric"`, `"model":"shared","baseline":"weibull","standard_errors":"jackknife"`,
		`"model":"twins","baseline":"weibull","intervals":"wald"`,
	} {
		ask := func(fit *result.Result, value string) (*result.Result, error) {
			return askInJSON(t, fit, `{"ages":[8],"covariates":{`+value+`}}`)
		}
		text, _ := ask(fittest.Fit(t, "{"+keys+","+roles+"}", exposedPairs("no", "yes")), "")
		want := fittest.Numbers(text.Tables[0].Rows[0])
		for _, codes := range [][2]string{{"0", "1"}, {"1", "2"}, {"2", "1"}} {
			t.Run(keys+codes[0], func(t *testing.T) {
				fit := fittest.Fit(t, "{"+keys+","+roles+"}", exposedPairs(codes[0], codes[1]))
				_, err := ask(fit, `"exposed":`+codes[0])
				fittest.Refused(t, err, `"exposed"`)
				typical, err := ask(fit, "")
				if err != nil {
					t.Fatal(err)
				}
				for k, got := range fittest.Numbers(typical.Tables[0].Rows[0]) {
					fittest.Near(t, "the typical risk", got, want[k].Value, 0.003)
				}
			})
		}
	}
	cox := fittest.Fit(t, `{"model":"cox","at":{"exposed":0},`+roles+"}", exposedPairs("0", "1"))
	if !fittest.Warned(cox, "no-events-at") {
		t.Errorf("a curve for those with no events has only %v", cox.Warnings)
	}
}

// The far value is alone in telling z:b from 0, so z keeps the estimate and the error that it has without that row.
func TestOneFarValueMakesNoCoefficientInfinite(t *testing.T) {
	lines := withColumn(strings.Fields(exposedPairs("0", "1")), "b", func(row int, _ func(string) string) float64 { return float64(row % 2) })
	for _, keys := range []string{`"model":"cox"`, `"model":"shared","fixed":{"frailty.variance":0},"baseline":"exponential"`} {
		s := `{` + keys + `,"standard_errors":"model","columns":{"time":"time","event":"event","cluster":"pair"},` +
			`"covariates":["z","b",{"interaction":["z","b"]}]}`
		want := fittest.Estimate(t, fittest.Fit(t, s, strings.Join(lines, "\n")), "z")
		got := fittest.Estimate(t, fittest.Fit(t, s, strings.Join(lines, "\n")+"\n999,1,9999,12,0,1"), "z")
		fittest.Near(t, "z", got.Estimate, want.Estimate.Value, 0.02)
		fittest.Near(t, "its error", got.SE, want.SE.Value, 0.005)
	}
}

func TestAFitThatRunsAwayHasNotConverged(t *testing.T) {
	r, err := fittest.Try(t, `{"model":"twins","columns":{"time":"stop","event":"status","entry":"start","weight":"w","cluster":"fam",`+
		`"zygosity":"zyg"},"covariates":["x","b","g",{"interaction":["x","g"]}],"baseline":"gompertz-makeham","genetic":"ADE",`+
		`"margin":"free","filter":"u < 0.85"}`, fittest.Data(t, "runaway.csv"))
	if err != nil {
		t.Fatal(err)
	}
	if r.Converged || !fittest.Warned(r, "runaway") || strings.Contains(strings.Join(r.Summary, " "), "heritability") {
		t.Errorf("converged: %v, with %v and %v", r.Converged, r.Summary, r.Warnings)
	}
}

// With a variance of 0 the correlation is not in the likelihood.
func TestAFlatParameterOnABoundIsUndetermined(t *testing.T) {
	r := fittest.Fit(t, `{"model":"twins","columns":{"time":"age","event":"dead","cluster":"pair"},"baseline":"gompertz","compare":true}`,
		fittest.Data(t, "twins-example-1.csv"))
	if !fittest.Warned(r, "undetermined") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
}

// The reference has R's curves halfway between each two times, and at the last event.
func TestThinnedCurvesFollowRBetweenTheirPoints(t *testing.T) {
	data := fittest.Data(t, "reference/long-tail.csv")
	for column, keys := range []string{
		`"model":"describe"`, `"model":"cox"`, `"model":"shared","fixed":{"frailty.variance":0},"baseline":"nonparametric"`,
	} {
		fit := fittest.Fit(t, `{`+keys+`,"columns":{"time":"time","event":"event","cluster":"id"}}`, data)
		line := fit.Curves[slices.IndexFunc(fit.Curves, func(c result.Curve) bool { return c.Name == "survival" })].Series[0]
		for _, row := range strings.Split(strings.TrimSpace(fittest.Data(t, "reference/long-tail.tsv")), "\n")[1:] {
			cells := strings.Fields(row)
			time, _ := strconv.ParseFloat(cells[0], 64)
			want, _ := strconv.ParseFloat(cells[1+min(column, 1)], 64)
			allowed := 0.012*math.Sqrt(want*(1-want)) + 1e-6 // arcsin √S to 0.006, which is 1.5 times its range over 400
			if want < 0.005 {
				allowed = 1e-6
			}
			if k, found := slices.BinarySearch(line.X, time); line.Step {
				fittest.Near(t, keys+" at "+cells[0], line.Y[k-map[bool]int{false: 1}[found]], want, allowed)
			}
			if fit.Calculator != nil && want < 0.5 {
				risk := fittest.Numbers(fittest.Predict(t, fit, spec.Question{Ages: []float64{time}}).Tables[0].Rows[0])[1]
				fittest.Near(t, keys+", the risk by "+cells[0], risk, 1-want, allowed)
			}
		}
	}
}

// Six families in two villages: the families' variance rests on six groups, though there are only two clusters.
func TestASmallSamplesIntervalAgreesWithItsTest(t *testing.T) {
	r := fittest.Fit(t, `{"model":"cox","columns":{"time":"stop","event":"status","entry":"start","strata":"sex"},"covariates":["x","b"],`+
		`"shared":["fam","vil"],"integration":"laplace","small_sample":true,"filter":"u < 0.85","missing":"mean"}`,
		fittest.Data(t, "two-villages.csv"))
	p, lower := fittest.Test(t, r, "no-frailty.fam").P.Value, fittest.Estimate(t, r, "fam.variance").Lower.Value
	if p > 0.001 || lower == 0 || !fittest.Warned(r, "tests-uncorrected") {
		t.Errorf("p is %v, the interval starts at %v, and the warnings are %v", p, lower, r.Warnings)
	}
}
