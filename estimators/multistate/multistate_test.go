package multistate_test

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs/pairstest"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const (
	freeMargins = `, "illness": {"margin": "free"}, "death": {"margin": "free"}`
	wald        = `, "intervals": "wald"`
)

// tableIV is Giard's joint fit. Its ρ₀ for DZ twins, 0.042, is rounded to just outside k3 ≥ 0.
func tableIV(illnessDZ float64) string {
	return fixed(map[string]float64{
		"illness.variance": 7.513081, "death.variance": 4.092529, "correlation.person": 0.656,
		"correlation.illness.MZ": 0.231, "correlation.illness.DZ": illnessDZ, "correlation.death.MZ": 0.429, "correlation.death.DZ": 0.184,
		"correlation.cross.MZ": 0.12, "correlation.cross.DZ": 0.031,
		"illness.a": 2.783e-09, "illness.b": 0.216, "illness.s2": 3.556996, "death.a": 1.988e-05, "death.b": 0.106, "death.s2": 0.088804,
	})
}

// The figures here are from an independent fit of the paper's likelihood, differentiated symbolically.
func TestReferenceFits(t *testing.T) {
	prostate := fittest.Data(t, "prostate-twins.csv")
	const atTable = -33515.19316
	fittest.Near(t, "Table IV", fittest.Fit(t, specOf(onset+delayed, freeMargins+tableIV(0.043)), prostate).LogLik, atTable, 1e-4)
	if r := fittest.Fit(t, specOf(onset+delayed, freeMargins+wald), prostate); r.LogLik.Value < atTable {
		t.Errorf("a free fit ends at %v, below Table IV", r.LogLik.Value)
	}
	r := fittest.Fit(t, specOf(onset, wald), fittest.Data(t, "ageing-twins.csv"))
	fittest.Near(t, "loglik", r.LogLik, -45248.24014, 1e-4)
	fittest.Near(t, "correlation.cross.DZ", fittest.Estimate(t, r, "correlation.cross.DZ").Estimate, 0.14456, 2e-4)
	fittest.Near(t, "its se", fittest.Estimate(t, r, "correlation.cross.DZ").SE, 0.037796, 2e-4)
}

// The twins' frailties for death are more alike than k11 ≥ 0 allows at these values.
func TestABindingConstraint(t *testing.T) {
	data, _ := ageing(t, 4)
	r := fittest.Fit(t, specOf(`"onset": "onset"`, `, "fixed": {"illness.variance": `+
		`1, "death.variance": 1, "correlation.person": 0.9, "correlation.cross": 0.1}`), data)
	e := fittest.Estimate(t, r, "correlation.death")
	fittest.Near(t, e.Name, e.Estimate, 0.2, 1e-8)
	fittest.Near(t, "its upper end", e.Upper, 0.2, 1e-4)
	if row := fittest.Table(t, r, "constraints").Rows[5]; !e.Boundary ||
		row[0] != "k11" || row[3] != true || !fittest.Warned(r, "constraint-binds") {
		t.Errorf("got %+v and %v, want k11 to bind", e, row)
	}
}

func TestRanking(t *testing.T) {
	data, pairs := ageing(t, 10)
	s := specOf(onset, `, "illness": {"genetic": "best"}, "death": {"genetic": "best"}`+wald)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	r := fittest.Fit(t, s, data)
	runtime.GOMAXPROCS(5)
	if diff := cmp.Diff(r, fittest.Fit(t, s, data)); diff != "" {
		t.Errorf("the cores change the figures: %s", diff)
	}
	fittest.Near(t, "loglik", r.LogLik, plainLogLik(r.Spec, pairs, valuesOf(r)), 1e-6)
	rows := fittest.Table(t, r, "genetic").Rows
	if len(rows) != 49 || fittest.Warned(r, "models-failed") {
		t.Fatalf("got %d models, with %v", len(rows), r.Warnings)
	}
	fittest.Near(t, "aic", r.AIC, rows[0][3].(float64), 1e-5)
	// No model fits worse than one that it contains.
	within := func(small, large string) bool { return strings.Trim(small, large) == "" }
	split := func(models []string) bool { return within(models[0], models[1]) || within(models[1], models[0]) }
	for _, a := range rows {
		for _, b := range rows {
			small, large := strings.Split(a[0].(string), "/"), strings.Split(b[0].(string), "/")
			contained := within(small[0], large[0]) && within(small[1], large[1]) && (split(small) || !split(large))
			if contained && a[1].(float64) > b[1].(float64)+1e-5 {
				t.Errorf("%v fits better than %v", a[:2], b[:2])
			}
		}
	}
}

// A constant hazard leaves no room for frailty in these twins' deaths, and the constraints then close in on ρ.
func TestAVarianceOfZero(t *testing.T) {
	data, _ := ageing(t, 20)
	r := fittest.Fit(t, specOf(`"onset": "onset"`, `, "death": {"baseline": "exponential"}`+wald), data)
	if e := fittest.Estimate(t, r, "death.variance"); !e.Boundary || e.Estimate.Value != 0 || !fittest.Warned(r, "no-frailty") {
		t.Errorf("got %+v with %v, want the edge at 0 and a warning", e, r.Warnings)
	}
	fittest.Near(t, "correlation.person", fittest.Estimate(t, r, "correlation.person").Estimate, 0, 0.01)
}

func TestComparison(t *testing.T) {
	data, _ := ageing(t, 12)
	r := fittest.Fit(t, specOf(onset, `, "compare": true`+wald), data)
	want := fittest.Fit(t, specOf(onset, `, "death": {"margin": "free"}`+wald), data)
	logliks := map[string]float64{}
	for _, row := range fittest.Table(t, r, "comparison").Rows {
		logliks[fmt.Sprint(row[0], "; ", row[1])] = row[2].(float64)
	}
	if fittest.Near(t, "a free margin", want.LogLik, logliks["gompertz, tied; gompertz, free"], 1e-5); len(logliks) != 15 {
		t.Errorf("got %v, want 15 fits", logliks)
	}
}

// A free margin suits these data, so the two fits nearly agree.
func TestKaplanMeierMargin(t *testing.T) {
	data, _ := pairstest.Sample(fittest.Data(t, "ageing-twins.csv"), 3, nil)
	want := fittest.Estimate(t, fittest.Fit(t, specOf(onset, `, "death": {"margin": "free"}`+wald), data), "correlation.death.MZ")
	r := fittest.Fit(t, specOf(onset, `, "death": {"margin": "kaplan-meier"}, "replicates": 30`), data)
	got := fittest.Estimate(t, r, want.Name)
	fittest.Near(t, "estimate", got.Estimate, want.Estimate.Value, 0.3*want.SE.Value)
	fittest.Near(t, "se", got.SE, want.SE.Value, 0.5*want.SE.Value)
	if r.AIC.Valid || r.Spec.StandardErrors != "bootstrap" {
		t.Errorf("got an AIC of %v and %s errors", r.AIC, r.Spec.StandardErrors)
	}
}

const few = "pair,zygosity,age,dead,onset,ill\n1,MZ,70,1,60,\n1,MZ,80,0,75,1\n2,MZ,71,1,,\n" +
	"2,MZ,72,1,,\n3,MZ,60,0,,0\n3,MZ,55,1,50,\n4,MZ,66,0,,0\n5,MZ,90,0,,0\n5,MZ,90,0,,0\n"

func TestDescriptiveTablesByHand(t *testing.T) {
	r, err := fittest.Try(t, specOf(onset, wald), few)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string][][]any{
		"affected": {{"MZ twins", 2., 1., 1., 4., 50., 25., 25.}},
		"states.MZ": {
			{"dead, not ill", 25., 0., 0., 0., 25.}, {"dead, ill", 0., 0., 12.5, 12.5, 25.}, {"alive, not ill", 0., 12.5, 25., 0., 37.5},
			{"alive, ill", 0., 12.5, 0., 0., 12.5}, {"total", 25., 25., 37.5, 12.5, 100.},
		},
	} {
		if diff := cmp.Diff(want, fittest.Table(t, r, name).Rows); diff != "" {
			t.Error(name, diff)
		}
	}
}

func TestOnsetAsADate(t *testing.T) {
	x := fixed(map[string]float64{
		"illness.variance": 1, "death.variance": 1, "correlation.person": 0.3,
		"correlation.illness": 0.3, "correlation.death": 0.3, "correlation.cross": 0.1,
		"illness.a": 1e-5, "illness.b": 0.12, "death.a": 1e-5, "death.b": 0.12,
	})
	dates := fittest.Fit(t, specOf(`"onset": "onset", "birth": "born"`, x),
		"pair,born,age,dead,onset\n1,1920-03-01,70,1,1980-03-01\n1,1920-03-01,80,0,\n")
	ages := fittest.Fit(t, specOf(`"onset": "onset"`, x), "pair,age,dead,onset\n1,70,1,60\n1,80,0,\n")
	fittest.Near(t, "loglik", dates.LogLik, ages.LogLik.Value, 1e-9)
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ columns, options, data, words string }{
		{`"zygosity": "zygosity"`, "", few, `"onset"|"ill"`},
		{onset + `, "ill": "ill"`, "", few, "Keep one"},
		{onset, `, "before_entry": "unknown"`, few, "before_entry|entry"},
		{onset, `, "illness": {"margin": "kaplan-meier"}`, few, "illness.margin"},
		{onset, `, "death": {"margin": "kaplan-meier", "genetic": "best"}`, few, "AIC"},
		{onset, "", strings.Replace(few, "80,0,75", "80,0,85", 1), "line 3|85|after the exit"},
		{onset, "", strings.Replace(few, "80,0,75", "80,0,0", 1), "line 3|empty"},
		{status, "", strings.Replace(few, "75,1", "75,0", 1), "nobody"},
		{onset + delayed, freeMargins + tableIV(0.042), fittest.Data(t, "prostate-twins.csv"), "k3.DZ|correlation.illness.DZ ≥"},
		{`"onset": "onset"`, `, "fixed": {"illness.variance": 9, "death.variance": 1, "correlation.person": 0.5}`, few, "(k3)|(k10)"},
	} {
		_, err := fittest.Try(t, specOf(c.columns, c.options), c.data)
		fittest.Refused(t, err, strings.Split(c.words, "|")...)
	}
}

// The risk of illness is the integral of the plain likelihood of an onset with life to that age.
func TestCalculator(t *testing.T) {
	data, _ := ageing(t, 10)
	fit := fittest.Fit(t, specOf(onset, `, "covariates": ["x"], "illness": {"genetic": "best"}, "death": {"genetic": "AE"}`+wald), data)
	answer, err := estimators.Predict(t.Context(), fit, spec.Question{
		Covariates: map[string]spec.Value{"x": "2"}, Age: 60, Ages: []float64{85},
		Relatives: []spec.Relative{{Relation: "DZ", Age: 70, Event: true, Onset: new(64.0)}},
	})
	if err != nil {
		t.Fatal(err)
	}
	plain := func(age float64, onset string) float64 {
		pair := []pairstest.Row{
			{"zygosity": "DZ", "x": "2", "age": fmt.Sprint(age), "onset": onset}, {"x": "2", "age": "70", "dead": "1", "onset": "64"},
		}
		return math.Exp(plainLogLik(fit.Spec, [][]pairstest.Row{pair}, valuesOf(fit)))
	}
	ill := quad.Fixed(func(age float64) float64 { return plain(age, fmt.Sprint(age)) }, 60, 85, 20, nil, 0)
	// Alive at 85, and well at 60: never ill by 85, or ill in between.
	alive := plain(85, "") + quad.Fixed(func(age float64) float64 { return plain(85, fmt.Sprint(age)) }, 60, 85, 20, nil, 0)
	for name, want := range map[string]float64{"risk": ill / plain(60, ""), "death": 1 - alive/plain(60, "")} {
		fittest.Near(t, name, result.Of(fittest.Table(t, answer, name).Rows[0][1].(float64)), want, 2e-5)
	}
}

func TestExplorerAtItsEnds(t *testing.T) { pairstest.Explorer(t, "multistate") }

func BenchmarkProstate(b *testing.B) {
	data := fittest.Data(b, "prostate-twins.csv")
	for name, options := range map[string]string{
		"default": freeMargins, "wald": freeMargins + wald,
		"best": `, "illness": {"margin": "free", "genetic": "best"}, "death": {"margin": "free", "genetic": "best"}`,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := fittest.Try(b, specOf(onset+delayed, options), data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// The counts are by hand. Twin 3 falls ill on their second row, by which time x is 1.
func TestRatiosOfIllnessCountIllnesses(t *testing.T) {
	d := "pair,id,entry,age,dead,onset,x,z\n1,1,0,70,1,60,0,0\n1,2,0,80,0,75,1,1\n2,3,0,40,0,55,0,1\n2,3,40,71,1,55,1,1\n2,4,0,72,1,,0,1\n" +
		"3,5,0,60,1,,1,0\n3,6,0,55,1,50,0,1\n4,7,0,66,1,,0,0\n4,8,0,90,1,62,1,0\n5,9,0,85,0,,1,1\n5,10,0,77,1,,0,0\n"
	const covariates = `, "covariates": ["x", "z", {"interaction": ["x", "z"]}]`
	r := fittest.Fit(t, specOf(`"onset": "onset", "id": "id", "entry": "entry"`, wald+covariates+
		fixed(map[string]float64{
			"illness.variance": 1, "death.variance": 1, "correlation.person": 0.3, "correlation.illness": 0.3, "correlation.death": 0.3,
			"correlation.cross": 0.1, "illness.b": 0.1, "death.b": 0.1,
		})), d)
	for name, want := range map[string][2]int{"illness.interactions": {2, 1}, "death.interactions": {1, 2}} {
		if b := fittest.Table(t, r, name).Bases[1]; b.Name != "x=1, z=1" || [2]int{b.Events, b.Reference.Events} != want {
			t.Errorf("%s rests on %+v, want the events %v", name, b.Basis, want)
		}
	}
}
