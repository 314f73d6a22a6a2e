package multistate_test

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs/pairstest"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var afterCoTwin = spec.Question{
	Age: 60, Ages: []float64{85}, Relatives: []spec.Relative{{Relation: "MZ", Age: 70, Event: true, Onset: new(64.0)}},
}

func riskOfIllness(t *testing.T, fit *result.Result) result.Figure {
	t.Helper()
	return fittest.Numbers(fittest.Table(t, fittest.Predict(t, fit, afterCoTwin), "risk").Rows[0])[1]
}

// drewAgeing holds the values that drew ageing-twins.csv, but for the correlations between twins.
var drewAgeing = map[string]float64{
	"illness.variance": 1.5, "death.variance": 1.2, "correlation.person": 0.45,
	"illness.a": 1e-5, "illness.b": 0.125, "death.a": 3e-6, "death.b": 0.135,
}

func ageingWith(more map[string]float64) string {
	values := maps.Clone(drewAgeing)
	maps.Copy(values, more)
	return fixed(values)
}

func TestWhichModelsAreSplitBySource(t *testing.T) {
	data, _ := ageing(t, 30)
	for _, c := range []struct {
		illness, death, fixes string
		free                  bool
	}{
		{"DE", "AE", "", true}, {"DCE", "ACE", "", true}, {"AE", "ACE", "", false}, {"E", "AE", "", false},
		{"AE", "AE", "correlation.cross.DZ", true}, {"ADE", "ACE", "common.A", false},
	} {
		more := map[string]float64{}
		if c.fixes != "" {
			more[c.fixes] = 0.05
		}
		models := `, "illness": {"genetic": "` + c.illness + `"}, "death": {"genetic": "` + c.death + `"}`
		r := fittest.Fit(t, specOf(onset, models+wald+ageingWith(more)), data)
		if slices.ContainsFunc(r.Parameters, func(e result.Estimate) bool { return e.Name == "correlation.cross.MZ" }) != c.free {
			t.Errorf("%+v: got the parameters %v", c, valuesOf(r))
		}
		fittest.Estimate(t, r, "common.E")
		riskOfIllness(t, r)
	}
}

func TestUnlikeModelsAreFreeCorrelationsAtTheirShares(t *testing.T) {
	data, _ := ageing(t, 30)
	const models = `, "illness": {"genetic": "DE"}, "death": {"genetic": "AE"}`
	unlike := fittest.Fit(t, specOf(onset, models+ageingWith(map[string]float64{
		"illness.share.D": 0.6, "death.share.A": 0.5, "correlation.cross.MZ": 0.25, "correlation.cross.DZ": 0.1,
	})), data)
	free := fittest.Fit(t, specOf(onset, ageingWith(map[string]float64{
		"correlation.illness.MZ": 0.6, "correlation.illness.DZ": 0.15, "correlation.death.MZ": 0.5, "correlation.death.DZ": 0.25,
		"correlation.cross.MZ": 0.25, "correlation.cross.DZ": 0.1,
	})), data)
	fittest.Near(t, "loglik", unlike.LogLik, free.LogLik.Value, 1e-8)
	fittest.Near(t, "risk", riskOfIllness(t, unlike), riskOfIllness(t, free).Value, 1e-10)
	fittest.Near(t, "correlation.E", fittest.Estimate(t, unlike, "correlation.E").Estimate, 0.2/math.Sqrt(0.4*0.5), 1e-10)
}

// The file and the risk are from testdata/scripts/split-by-source.sh.
func TestAStoredResultKeepsItsSplitBySource(t *testing.T) {
	text, err := os.ReadFile("testdata/split-by-source.json")
	if err != nil {
		t.Fatal(err)
	}
	stored := &result.Result{}
	if err := json.Unmarshal(text, stored); err != nil {
		t.Fatal(err)
	}
	fittest.Near(t, "risk", riskOfIllness(t, stored), 0.4959409362911049, 1e-8)
}

func TestTestsBetweenModelsAreThoseOfSeparateFits(t *testing.T) {
	data, _ := ageing(t, 8)
	height := func(options string) float64 {
		return fittest.Fit(t, specOf(onset+delayed, wald+options), data).LogLik.Value
	}
	r := fittest.Fit(t, specOf(onset+delayed, wald+`, "compare": true`), data)
	genes := fittest.Fit(t, specOf(onset+delayed, wald+`, "illness": {"genetic": "DE"}, "death": {"genetic": "AE"}`), data)
	joint := r.LogLik.Value
	apart := height(`, "where": {"zygosity": ["MZ"]}`) + height(`, "where": {"zygosity": ["DZ"]}`)
	for _, c := range []struct {
		got      result.Test
		gain, df float64
	}{
		{fittest.Test(t, r, "same-for-zygosities"), apart - joint, 7},
		{fittest.Test(t, r, "independent-transitions"), joint - height(`, "fixed": {"correlation.person": 0}`), 3},
		{fittest.Test(t, r, "illness.tied-margin"), height(`, "illness": {"margin": "free"}`) - joint, 1},
		{fittest.Test(t, r, "death.no-d"), height(`, "death": {"baseline": "gamma-makeham"}`) - joint, 1},
		{fittest.Test(t, genes, "genetic-models"), joint - genes.LogLik.Value, 2},
	} {
		fittest.Near(t, c.got.Name, c.got.Statistic, 2*c.gain, 1e-3)
		fittest.Near(t, c.got.Name+" df", c.got.DF, c.df, 0)
	}
}

// A spline of one degree of freedom is Weibull's baseline.
func TestSplines(t *testing.T) {
	data, _ := ageing(t, 10)
	fit := func(columns, each string) *result.Result {
		return fittest.Fit(t, specOf(columns, wald+`, "illness": `+each+`, "death": `+each), data)
	}
	weibull, straight := fit(onset, `{"baseline": "weibull"}`), fit(onset, `{"baseline": "spline", "spline_df": 1}`)
	fittest.Near(t, "loglik", straight.LogLik, weibull.LogLik.Value, 1e-4)
	fittest.Near(t, "risk", riskOfIllness(t, straight), riskOfIllness(t, weibull).Value, 1e-4)
	bent := fit(onset, `{"baseline": "spline", "spline_df": 3}`)
	if bent.LogLik.Value < straight.LogLik.Value {
		t.Errorf("a bent spline reaches %v, below a straight one's %v", bent.LogLik, straight.LogLik)
	}
	fittest.Near(t, "risk near that of the true form", riskOfIllness(t, bent), riskOfIllness(t, fit(onset, `{}`)).Value, 0.04)
}

func TestEachBaselineIsChecked(t *testing.T) {
	data, _ := ageing(t, 10)
	for _, wrong := range []string{"", "illness", "death"} {
		options := wald
		if wrong != "" {
			options += `, "` + wrong + `": {"baseline": "exponential"}`
		}
		r := fittest.Fit(t, specOf(onset+delayed, options), data)
		named := slices.ContainsFunc(r.Warnings, func(w result.Warning) bool {
			return w.Code == "baseline-misfit" && strings.Contains(w.Message, wrong+".baseline")
		})
		if named != (wrong != "") {
			t.Errorf("with a wrong baseline for %q, the warnings are %v", wrong, r.Warnings)
		}
	}
}

func valueAt(t *testing.T, r *result.Result, curve, series string, age float64) result.Figure {
	t.Helper()
	for _, c := range r.Curves {
		for _, s := range c.Series {
			if k := slices.IndexFunc(s.X, func(x float64) bool { return x > age }); c.Name == curve && s.Name == series && k > 0 {
				return s.Y[k-1]
			}
		}
	}
	t.Fatalf("%s has no line %q at %v", curve, series, age)
	return result.Figure{}
}

func TestConcordanceAndCrossRatio(t *testing.T) {
	data, _ := pairstest.Sample(fittest.Data(t, "ageing-twins.csv"), 1, func(_ int, r pairstest.Row) bool {
		r["until"], r["cause"] = r["onset"], "ill"
		if r["onset"] == "" {
			r["until"], r["cause"] = r["age"], r["dead"]
		}
		return true
	}, "until", "cause")
	r := fittest.Fit(t, specOf(onset, wald), data)
	described := fittest.Fit(t, `{"model": "describe", "event_values": ["ill"], "competing_values": ["1"], "times": [85],
		"columns": {"time": "until", "event": "cause", "cluster": "pair", "zygosity": "zygosity"}}`, data)
	for _, z := range []string{"MZ", "DZ"} {
		want := fittest.Estimate(t, described, "casewise."+z)
		observed := valueAt(t, r, "concordance", z+" twins, with no model", 85)
		fitted := valueAt(t, r, "concordance", z+" twins, fitted", 86)
		fittest.Near(t, z+" with no model", observed, want.Estimate.Value, 0.005)
		fittest.Near(t, z+" fitted", fitted, want.Estimate.Value, 2*want.SE.Value)
		for line, name := range map[string]string{"Illness": "illness", "Death": "death"} {
			// Before any selection the cross-ratio is E[Z₁Z₂] = 1 + ρσ².
			x := valuesOf(r)
			ratio := valueAt(t, r, "cross-ratio", line+", "+z+" twins", 10)
			fittest.Near(t, line+" "+z, ratio, 1+x["correlation."+name+"."+z]*x[name+".variance"], 2e-3)
		}
	}
}
