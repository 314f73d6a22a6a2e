package twins_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs/pairstest"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func simulated(t testing.TB, preset string, changed map[string]float64) string {
	t.Helper()
	s, err := simulate.New(preset, changed)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := s.Write(t.Context(), &text, 1); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// studyTruth is near the values of the presets of twin studies.
var studyTruth = map[string]float64{
	"frailty.variance": 2, "correlation.MZ": 0.6, "correlation.DZ": 0.3, "exposed": 0.5, "baseline.a": 1e-5, "baseline.b": 0.11,
	"baseline.d": 0.002,
}

// plainStudy writes out the likelihood at studyTruth, for sets of any size, with probands and visits.
func plainStudy(sets [][]pairstest.Row) (total float64) {
	x := studyTruth
	k, mz, dz := 1/x["frailty.variance"], x["correlation.MZ"], x["correlation.DZ"]
	for _, set := range sets {
		parts := []pairstest.Part{{Shape: k * dz}, {Shape: k * (mz - dz)}}
		var hazards []pairstest.Hazard
		var seen, given [][]pairstest.Term
		for i, r := range set {
			parts[0].Times = append(parts[0].Times, i)
			own := pairstest.Part{Shape: k * (1 - dz), Times: []int{i}}
			if r["zygosity"] == "MZ" {
				parts[1].Times, own.Shape = append(parts[1].Times, i), k*(1-mz)
			}
			parts = append(parts, own)
			hazards = append(hazards, pairstest.Hazard{
				Transition: spec.Transition{Baseline: "gamma-makeham"}, Value: func(name string) float64 { return x["baseline."+name] },
				Variance: 1 / k, Ratio: math.Exp(x["exposed"] * r.Number("exposed")),
			})
			fate := []pairstest.Term{{Sign: 1, Time: r.Number("age"), Event: r["dead"] == "1"}}
			if r["last_well"] != "" {
				fate = []pairstest.Term{{Sign: 1, Time: r.Number("last_well")}, {Sign: -1, Time: r.Number("age")}}
			}
			seen, given = append(seen, fate), append(given, []pairstest.Term{{Sign: 1, Time: r.Number("entry")}})
			if r["proband"] == "1" {
				given[i] = fate
			}
		}
		total += math.Log(pairstest.Probability(parts, hazards, seen) / pairstest.Probability(parts, hazards, given))
	}
	return total
}

func TestStudiesAgainstAPlainLikelihood(t *testing.T) {
	// The visits' file gets probands too, some of them second in their pair, and its twins enter apart.
	withProbands := func(line int, r pairstest.Row) bool {
		if line%3 == 0 {
			r["proband"], r["entry"] = "1", fmt.Sprint(r.Number("entry")-4)
		}
		return true
	}
	for _, c := range []struct {
		preset, size, columns, options string
		edit                           func(int, pairstest.Row) bool
	}{
		{"twin-probands", "pairs", `, "proband": "proband"`, "", nil},
		{"twin-visits", "pairs", `, "last_well": "last_well"`, "", nil},
		{"twin-visits", "pairs", `, "last_well": "last_well", "proband": "proband"`, "", withProbands},
		{"triplets", "sets", "", `, "triplets": true`, nil},
		{"triplets", "sets", `, "proband": "proband"`, `, "triplets": true`, withProbands},
	} {
		var extra []string
		if c.edit != nil {
			extra = []string{"proband"}
		}
		data, sets := pairstest.Sample(simulated(t, c.preset, map[string]float64{c.size: 80}), 1, c.edit, extra...)
		options := `, "covariates": ["exposed"], "baseline": "gamma-makeham"` + c.options + fixed(studyTruth)
		r := fittest.Fit(t, specOf(registryColumns+c.columns, options), data)
		fittest.Near(t, c.preset+c.columns, r.LogLik, plainStudy(sets), 1e-7)
	}
}

// An event within a millionth of a year has the density there, times that width.
func TestShortIntervalsGiveTheExactFit(t *testing.T) {
	data, _ := pairstest.Sample(fittest.Data(t, "twins-registry.csv"), 8, func(line int, r pairstest.Row) bool {
		if r["dead"] == "1" {
			r["well"] = fmt.Sprint(r.Number("age") - []float64{1e-6, 2e-3}[line%2])
		}
		return true
	}, "well")
	exact := fittest.Fit(t, specOf(registryColumns, `, "intervals": "wald"`), data)
	visits := fittest.Fit(t, specOf(registryColumns+`, "last_well": "well"`, `, "intervals": "wald"`), data)
	for _, want := range exact.Parameters {
		got := fittest.Estimate(t, visits, want.Name)
		fittest.Near(t, want.Name, got.Estimate, want.Estimate.Value, 0.002*want.SE.Value)
		fittest.Near(t, want.Name+" se", got.SE, want.SE.Value, 0.002*want.SE.Value)
	}
}

func curveOf(t *testing.T, r *result.Result, name string) result.Curve {
	t.Helper()
	for _, c := range r.Curves {
		if c.Name == name {
			return c
		}
	}
	t.Fatalf("the result has no curve %q", name)
	return result.Curve{}
}

// follows checks a fitted line against a step curve, between two ages.
func follows(t *testing.T, fitted, steps result.Series, from, to, tolerance float64) {
	t.Helper()
	step, compared := 0, 0
	for k, age := range fitted.X {
		for step+1 < len(steps.X) && steps.X[step+1] <= age {
			step++
		}
		if age >= from && age <= to {
			fittest.Near(t, fmt.Sprint(fitted.Name, " at ", age), fitted.Y[k], steps.Y[step].Value, tolerance)
			compared++
		}
	}
	if compared < 5 {
		t.Errorf("%s was compared at only %d ages", fitted.Name, compared)
	}
}

func TestProbandsDistortNoCurve(t *testing.T) {
	r := fittest.Fit(t, specOf(registryColumns+`, "proband": "proband"`, `, "covariates": ["exposed"], "intervals": "wald"`),
		simulated(t, "twin-probands", map[string]float64{"pairs": 4000}))
	survival := curveOf(t, r, "survival").Series
	follows(t, survival[0], survival[1], 30, 90, 0.025)
	for _, s := range curveOf(t, r, "concordance").Series {
		if s.Reference {
			t.Errorf("%q is drawn from selected pairs", s.Name)
		}
	}
	if fittest.Warned(r, "several-probands") {
		t.Error("there is a warning of two probands")
	}
}

func TestTwoProbandsAreWarnedOf(t *testing.T) {
	data, _ := pairstest.Sample(simulated(t, "twin-probands", map[string]float64{"pairs": 300}), 1,
		func(line int, r pairstest.Row) bool {
			if line < 4 {
				r["proband"] = "1"
			}
			return true
		})
	r := fittest.Fit(t, specOf(registryColumns+`, "proband": "proband"`, `, "covariates": ["exposed"], "baseline": "gamma-makeham"`+
		fixed(studyTruth)), data)
	if !fittest.Warned(r, "several-probands") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
}

// A spline of one degree of freedom is Weibull's baseline, in the fit and in the calculator.
func TestStraightSplineIsWeibull(t *testing.T) {
	data, _ := registry(t, 6)
	q := spec.Question{Age: 60, Ages: []float64{80}, Relatives: []spec.Relative{{Relation: "MZ", Age: 62, Event: true}}}
	for _, options := range []string{`, "intervals": "wald"`, `, "margin": "free", "genetic": "ACE"`} {
		want := fittest.Fit(t, specOf(registryColumns, `, "baseline": "weibull"`+options), data)
		got := fittest.Fit(t, specOf(registryColumns, `, "baseline": "spline", "spline_df": 1`+options), data)
		fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, 1e-5)
		for k := 1; k <= 3; k++ {
			fittest.Near(t, "risk", result.Of(risks(t, got, q)[k].(float64)), risks(t, want, q)[k].(float64), 1e-4)
		}
	}
}

// Drop-out stands for death from other causes, which is independent here, as the fitted curve takes it.
func TestFittedConcordanceFollowsTheObserved(t *testing.T) {
	data := simulated(t, "twin-registry",
		map[string]float64{"pairs": 8000, "entry.to": 0, "entry.from": 0, "follow_up": 95, "dropout": 0.006})
	data, _ = pairstest.Sample(data, 1, func(_ int, r pairstest.Row) bool {
		if r["dead"] == "0" && r["age"] != "95" {
			r["dead"] = "2"
		}
		return true
	})
	var last []float64
	for _, causes := range []string{"", `, "competing_values": [2]`} {
		r := fittest.Fit(t, specOf(plainColumns+`, "zygosity": "zygosity"`,
			`, "covariates": ["female"], "event_values": [1], "intervals": "wald"`+causes), data)
		series := curveOf(t, r, "concordance").Series
		follows(t, series[0], series[1], 78, 94, 0.03)
		follows(t, series[2], series[3], 78, 94, 0.03)
		last = append(last, series[0].Y[len(series[0].Y)-1].Value)
	}
	if last[0]-last[1] < 0.25 {
		t.Errorf("the other causes take the concordance only from %v to %v", last[0], last[1])
	}
}

// Weights of 1 and 3 are the pairs once and three times.
func TestCoTwinsAgeIsWeighted(t *testing.T) {
	weighted, repeated := "pair,age,dead,w\n", "pair,age,dead\n"
	for pair := range 41 {
		weight := 1 + 2*(pair/30)
		weighted += fmt.Sprintf("%[1]d,%[2]d,1,%[3]d\n%[1]d,%[2]d.5,1,%[3]d\n", pair, 40+pair, weight)
		for copy := range weight {
			repeated += fmt.Sprintf("%[1]d-%[3]d,%[2]d.%[3]d,1\n%[1]d-%[3]d,%[2]d.5%[3]d,1\n", pair, 40+pair, copy)
		}
	}
	values := fixed(map[string]float64{"frailty.variance": 1, "correlation": 0.5, "baseline.a": 1e-4, "baseline.b": 0.1})
	got := curveOf(t, fittest.Fit(t, specOf(plainColumns+`, "weight": "w"`, values), weighted), "co-twin")
	want := curveOf(t, fittest.Fit(t, specOf(plainColumns, values), repeated), "co-twin")
	if got.Series[0].Name != want.Series[0].Name {
		t.Errorf("got %q, want %q", got.Series[0].Name, want.Series[0].Name)
	}
}

func TestRefusalsOfStudies(t *testing.T) {
	const header = "pair,zygosity,sex,age,dead,well,proband\n"
	set := func(people ...string) (text string) {
		for i, person := range people {
			text += fmt.Sprintf("7,%s,%d,1,1,%d\n", person, 5+i, 1/(1+i))
		}
		return header + text
	}
	const zygosity, triplets = plainColumns + `, "zygosity": "zygosity"`, `, "triplets": true`
	for _, c := range []struct{ columns, options, data, words string }{
		{zygosity, "", set("MZ,F", "MZ,F", "MZ,F"), `3 people|"triplets"`},
		{zygosity, triplets, set("MZ,F", "MZ,F", "MZ,F", "MZ,F", "MZ,F"), "5 people|at most four|hierarchical"},
		{zygosity, triplets, set("DZ,F", "MZ,F", "DZ,F"), "line 3|only one"},
		{zygosity + `, "group": "sex"`, triplets, set("DZ,F", "DZ,M", "DZ,F"), `line 3|"sex"|covariate`},
		{
			zygosity, triplets + `, "fixed": {"correlation.MZ": 0.2, "correlation.DZ": 0.4}`, set("MZ,F", "MZ,F", "DZ,F"),
			"correlation.DZ ≤ correlation.MZ",
		},
		{plainColumns + `, "proband": "proband"`, `, "margin": "kaplan-meier"`, set("MZ,F", "MZ,F"), `kaplan-meier|"proband"`},
		{plainColumns + `, "last_well": "well"`, `, "margin": "kaplan-meier"`, set("MZ,F", "MZ,F"), `kaplan-meier|"last_well"`},
		{plainColumns + `, "proband": "proband", "group": "sex"`, "", set("DZ,F", "DZ,M"), "nobody but probands"},
	} {
		_, err := fittest.Try(t, specOf(c.columns, c.options), c.data)
		fittest.Refused(t, err, strings.Split(c.words, "|")...)
	}
}

func TestFittedSurvivalFollowsTurnbull(t *testing.T) {
	r := fittest.Fit(t, specOf(registryColumns+`, "last_well": "last_well"`, `, "covariates": ["exposed"], "intervals": "wald"`),
		simulated(t, "twin-visits", nil))
	survival := curveOf(t, r, "survival").Series
	// Turnbull's curve starts at the first interval, and its error falls only as the cube root of the count.
	follows(t, survival[0], survival[1], 32, 100, 0.035)
}
