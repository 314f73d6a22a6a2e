package twins_test

import (
	"fmt"
	"math"
	"runtime"
	"sort"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs/pairstest"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The figures are from an independent fit of the paper's likelihood, differentiated symbolically.
func TestReferenceFits(t *testing.T) {
	for _, c := range []struct {
		file, spec, name     string
		loglik, estimate, se float64
	}{
		{"twins-example-1.csv", specOf(plainColumns, `, "baseline": "gompertz-makeham"`), "correlation", -6545.411391, 0.60305, 0.21523},
		{"twins-example-2.csv", specOf(plainColumns, `, "margin": "free"`), "frailty.variance", -18962.52419, 0.97175, 0.37239},
		{
			"twins-registry.csv", specOf(registryColumns, `, "covariates": ["female"], "genetic": "best"`),
			"share.A", -25602.75871, 0.58392, 0.03969,
		},
	} {
		r := fittest.Fit(t, c.spec, fittest.Data(t, c.file))
		e := fittest.Estimate(t, r, c.name)
		fittest.Near(t, c.file, r.LogLik, c.loglik, 1e-4)
		fittest.Near(t, c.name, e.Estimate, c.estimate, 0.01*c.se)
		fittest.Near(t, c.name+" se", e.SE, c.se, 0.01*c.se)
	}
}

// These data come from a normal copula, so the tied margin is wrong and the correlation is pushed to 1.
func TestChecksAndComparison(t *testing.T) {
	r := fittest.Fit(t, specOf(plainColumns, `, "compare": true`), fittest.Data(t, "twins-example-2.csv"))
	if e := fittest.Estimate(t, r, "correlation"); !e.Boundary || e.Estimate.Value != 1 {
		t.Errorf("got %+v, want the edge at 1", e)
	}
	fittest.Near(t, "shared-frailty", fittest.Test(t, r, "shared-frailty").Statistic, 0, 1e-6)
	fittest.Near(t, "tied-margin", fittest.Test(t, r, "tied-margin").Statistic, 2*(18975.80071-18962.52419), 1e-3)
	free := fittest.Fit(t, specOf(plainColumns, `, "margin": "free", "intervals": "wald"`), fittest.Data(t, "twins-example-2.csv"))
	if !fittest.Warned(r, "margin-rejected") || fittest.Warned(free, "margin-rejected") {
		t.Errorf("the warnings are %v with a tied margin, and %v with a free one", r.Warnings, free.Warnings)
	}
	rows := fittest.Table(t, r, "comparison").Rows
	if len(rows) != 5 {
		t.Fatalf("got %d strategies", len(rows))
	}
	for row, want := range map[int]float64{1: 0.16260, 2: 0.16260, 3: 0.97175, 4: 0.94726} { // as in TestReferenceFits
		fittest.Near(t, fmt.Sprint(rows[row][0]), result.Of(rows[row][3].(float64)), want, 0.003)
	}
}

// ACE is the two free correlations in other terms, so E has the interval of 1 − correlation.MZ.
func TestShareEHasAProfileInterval(t *testing.T) {
	data, _ := registry(t, 2)
	free := fittest.Estimate(t, fittest.Fit(t, specOf(registryColumns, ""), data), "correlation.MZ")
	got := fittest.Estimate(t, fittest.Fit(t, specOf(registryColumns, `, "genetic": "ACE"`), data), "share.E")
	fittest.Near(t, "estimate", got.Estimate, 1-free.Estimate.Value, 1e-4)
	fittest.Near(t, "upper", got.Upper, 1-free.Lower.Value, 1e-3)
}

func TestSharesThatSumToOneAreOnTheEdge(t *testing.T) {
	data, _ := pairstest.Sample(fittest.Data(t, "twins-registry.csv"), 4, nil)
	r := fittest.Fit(t, specOf(registryColumns, `, "genetic": "ACE", "fixed": {"frailty.variance": 0.15, "share.C": 0.4}`), data)
	if a, e := fittest.Estimate(t, r, "share.A"), fittest.Estimate(t, r, "share.E"); !a.Boundary ||
		!e.Boundary || math.Abs(a.Estimate.Value-0.6) > 1e-8 || e.Estimate.Value != 0 {
		t.Errorf("got %+v and %+v, want both on the edge", a, e)
	}
}

// Frailty can only make a constant hazard fall, and these twins' hazard rises.
func TestNoFrailty(t *testing.T) {
	r := fittest.Fit(t, specOf(plainColumns, `, "baseline": "exponential"`), fittest.Data(t, "twins-example-1.csv"))
	if e := fittest.Estimate(t, r, "frailty.variance"); !e.Boundary || e.Estimate.Value != 0 || !fittest.Warned(r, "no-frailty") {
		t.Errorf("got %+v with %v, want the edge at 0 and a warning", e, r.Warnings)
	}
}

// Where both twins always die at one age, the likelihood rises with the variance for ever.
func TestEqualAgesReachTheSearchLimit(t *testing.T) {
	ages := map[string]string{}
	data, _ := pairstest.Sample(fittest.Data(t, "twins-example-2.csv"), 20, func(_ int, r pairstest.Row) bool {
		if ages[r["pair"]] == "" {
			ages[r["pair"]] = r["age"]
		}
		r["age"] = ages[r["pair"]]
		return true
	})
	r, err := fittest.Try(t, specOf(plainColumns, `, "margin": "free", "intervals": "wald"`), data)
	if err != nil {
		t.Fatal(err)
	}
	if r.Converged || !fittest.Warned(r, "search-limit") {
		t.Errorf("got %v, want a warning of the limit", r.Warnings)
	}
}

func TestOneZygosity(t *testing.T) {
	data, _ := registry(t, 5)
	where := `, "where": {"zygosity": ["DZ"]}`
	named := fittest.Fit(t, specOf(registryColumns, where), data)
	plain := fittest.Fit(t, specOf(plainColumns+`, "entry": "entry"`, where), data)
	fittest.Near(t, "correlation", fittest.Estimate(t, named, "correlation.DZ").Estimate, valuesOf(plain)["correlation"], 1e-5)
	if _, ok := named.Find("correlation.MZ"); ok {
		t.Error("there is a correlation for twins who are not in the fit")
	}
}

func TestCoresDoNotChangeTheFigures(t *testing.T) {
	data, _ := registry(t, 8)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, s := range []string{
		specOf(registryColumns, `, "genetic": "best"`), specOf(plainColumns, `, "margin": "kaplan-meier", "replicates": 20`),
	} {
		runtime.GOMAXPROCS(1)
		one := fittest.Fit(t, s, data)
		runtime.GOMAXPROCS(5)
		if diff := cmp.Diff(one, fittest.Fit(t, s, data)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestRefusals(t *testing.T) {
	data, _ := registry(t, 20)
	const header = "pair,zygosity,entry,age,dead\n"
	for _, c := range []struct{ columns, options, data, words string }{
		{registryColumns, "", header + "7,MZ,0,5,1\n7,MZ,0,6,1\n7,MZ,0,7,1\n", `"7"|3 people|2, 3 and 4`},
		{registryColumns, "", header + "7,MZ,0,5,1\n7,DZ,0,6,1\n", `"7"|differ in zygosity|line 3|line 2`},
		{registryColumns, "", header + "7,UZ,0,5,1\n7,UZ,0,6,1\n", `"UZ"|where`},
		{registryColumns, "", header + "7,MZ,0,5,1\n8,MZ,0,6,1\n", "no pairs"},
		{plainColumns, `, "baseline": "weibull"`, header + "7,MZ,0,0,1\n7,MZ,0,6,1\n", "line 2|Weibull"},
		{registryColumns, `, "genetic": "ACE", "where": {"zygosity": ["MZ"]}`, data, "only MZ"},
		{registryColumns, `, "genetic": "ACE", "fixed": {"share.A": 0.7, "share.C": 0.5}`, data, "share.A + share.C ≤ 1"},
		{registryColumns, `, "genetic": "best", "fixed": {"share.A": 0.7}`, data, "share.A"},
		{registryColumns, `, "genetic": "AE", "dependence": "shared"`, data, "genetic"},
		{registryColumns, `, "margin": "kaplan-meier"`, data, "delayed entry"},
		{plainColumns, `, "genetic": "AE"`, data, "zygosity"},
		{plainColumns, `, "margin": "kaplan-meier", "covariates": ["female"]`, data, "covariates"},
		{plainColumns, `, "margin": "kaplan-meier", "baseline": "weibull"`, data, "baseline"},
		{plainColumns, `, "margin": "free", "dependence": "none"`, data, "margin"},
		{plainColumns + `, "group": "sex"`, `, "dependence": "shared"`, data, "separate variances"},
		{plainColumns + `, "group": "sex"`, `, "covariates": ["sex"]`, data, "covariate too"},
		{
			plainColumns + `, "group": "sex"`, `, "fixed": {"frailty.variance.F": 4, "frailty.variance.M": ` +
				`1, "correlation": 0.6}`, data, "correlation ≤ √(frailty.variance.M / frailty.variance.F)",
		},
	} {
		_, err := fittest.Try(t, specOf(c.columns, c.options), c.data)
		fittest.Refused(t, err, strings.Split(c.words, "|")...)
	}
}

func risks(t *testing.T, fit *result.Result, q spec.Question) []any {
	t.Helper()
	answer, err := estimators.Predict(t.Context(), fit, q)
	if err != nil {
		t.Fatal(err)
	}
	return fittest.Table(t, answer, "risk").Rows[0]
}

// The risk is a ratio of two plain likelihoods.
func TestCalculator(t *testing.T) {
	data, _ := registry(t, 5)
	for _, s := range []string{
		specOf(registryColumns, `, "covariates": ["female"], "genetic": "best", "margin": "free", "intervals": "wald"`),
		specOf(registryColumns+`, "group": "sex"`, `, "baseline": "gamma-makeham", "intervals": "wald"`),
	} {
		fit := fittest.Fit(t, s, data)
		column := fit.Calculator.Fields[0].Column
		own, other := pairstest.Row{"zygosity": "DZ", "female": "1", "sex": "F"},
			pairstest.Row{"female": "0", "sex": "M", "age": "62", "dead": "1"}
		row := risks(t, fit, spec.Question{
			Covariates: map[string]spec.Value{column: spec.Value(own[column])}, Age: 60, Ages: []float64{80},
			Relatives: []spec.Relative{
				{Relation: "DZ", Age: 62, Event: true, Covariates: map[string]spec.Value{column: spec.Value(other[column])}},
			},
		})
		for at, pair := range map[int][]pairstest.Row{1: {own, other}, 5: {own}} {
			alive := func(age string) float64 {
				own["age"] = age
				return plainLogLik(fit.Spec, [][]pairstest.Row{pair}, valuesOf(fit))
			}
			got := row[at].(float64)
			fittest.Near(t, "risk", result.Of(got), 1-math.Exp(alive("80")-alive("60")), 1e-8)
			if !(row[at+1].(float64) < got && got < row[at+2].(float64)) {
				t.Errorf("the interval misses the risk: %v", row)
			}
		}
	}
}

// A free margin fits these data, so the two calculators nearly agree.
func TestCalculatorWithAKaplanMeierMargin(t *testing.T) {
	data := fittest.Data(t, "twins-example-2.csv")
	q := spec.Question{Age: 50, Ages: []float64{80}, Relatives: []spec.Relative{{Age: 55, Event: true}}}
	want := risks(t, fittest.Fit(t, specOf(plainColumns, `, "margin": "free", "intervals": "wald"`), data), q)
	got := risks(t, fittest.Fit(t, specOf(plainColumns, `, "margin": "kaplan-meier", "standard_errors": "model"`), data), q)
	fittest.Near(t, "risk", result.Of(got[1].(float64)), want[1].(float64), 0.01)
}

func TestExplorerAtItsEnds(t *testing.T) { pairstest.Explorer(t, "twins") }

func BenchmarkRegistry(b *testing.B) {
	data := fittest.Data(b, "twins-registry.csv")
	for name, options := range map[string]string{"default": "", "wald": `, "intervals": "wald"`, "best": `, "genetic": "best"`} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := fittest.Try(b, specOf(registryColumns, `, "covariates": ["female"]`+options), data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// The registry was simulated from this model, so under delayed entry and a covariate the curves must agree.
func TestFittedSurvivalFollowsKaplanMeier(t *testing.T) {
	r := fittest.Fit(t, specOf(registryColumns, `, "covariates": ["female"], "intervals": "wald"`), fittest.Data(t, "twins-registry.csv"))
	fitted, observed := r.Curves[0].Series[0], r.Curves[0].Series[1]
	for k, age := range fitted.X {
		step := sort.Search(len(observed.X), func(i int) bool { return observed.X[i] > age }) - 1
		fittest.Near(t, fmt.Sprint("survival at ", age), fitted.Y[k], observed.Y[max(step, 0)].Value, 0.025)
	}
}

// A frailty cannot make twins unlike, and genes alone cannot give DZ twins a correlation over ½. So few pairs leave wide bands.
func TestBandsKeepToTheRangeOfTheModel(t *testing.T) {
	data := strings.Join(strings.Fields(fittest.Data(t, "twins-registry.csv"))[:301], "\n")
	r := fittest.Fit(t, specOf(plainColumns+`, "entry": "entry", "zygosity": "zygosity"`, `, "genetic": "AE", "intervals": "wald"`), data)
	ratio, correlation := curveOf(t, r, "cross-ratio").Series[1], curveOf(t, r, "survivor-correlation").Series[1]
	fittest.Near(t, "the cross-ratio's lower end", ratio.Lower[0], 1, 0)
	fittest.Near(t, "the DZ correlation's upper end", correlation.Upper[0], 0.5, 0)
}
