package inference

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// design crosses a dose of 0, ½, … 2 with a 0/1 column "male" and a category "site" of some levels.
func design(t *testing.T, sites int, list ...spec.Covariate) *terms.Design {
	t.Helper()
	dose, male, site := &table.Column{}, &table.Column{}, &table.Column{}
	var sample terms.Sample
	for i := range 10 * sites {
		dose.Values, male.Values = append(dose.Values, float64(i%5)/2), append(male.Values, float64(i/5%2))
		site.Codes = append(site.Codes, int32(i/10))
		sample.Rows, sample.Event = append(sample.Rows, int32(i)), append(sample.Event, true)
	}
	for k := range sites {
		site.Levels = append(site.Levels, string(rune('a'+k)))
	}
	var covariates []*terms.Covariate
	for _, c := range list {
		if column := map[string]*table.Column{"dose": dose, "male": male, "site": site}[c.Column]; column != nil {
			column.Name, column.Field = c.Column, "covariates"
			covariates = append(covariates, &terms.Covariate{Covariate: c, Data: column})
		}
	}
	d, err := terms.Build(spec.Spec{Covariates: list}, covariates, sample)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// regression has the coefficients 0.1, 0.2 and so on, each of variance 0.04, and a covariance of 0.01 between any two.
func regression(names ...string) *Maximum {
	n := len(names)
	m := maximum(Named(names...), make([]float64, n), slices.Repeat([]float64{0.01}, n*n))
	for i := range n {
		m.Parameters[i].Kind, m.X[i] = Coefficient, float64(i+1)/10
		m.Covariance.SetSym(i, i, 0.04)
	}
	m.Level = level
	return m
}

// reportedTerms has a likelihood that falls by 10·β for each coefficient β that is held at 0.
func reportedTerms(t *testing.T, m *Maximum, d *terms.Design, errors string, hazards ...string) *result.Result {
	t.Helper()
	l := &stub{held: func(at map[string]float64) float64 {
		logLik := m.LogLik
		for name, value := range at {
			logLik -= 10 * (m.Value(name) - value)
		}
		return logLik
	}}
	r, g := &report.Findings{}, Regression{Design: d, Ratio: Always("hazard ratio", ""), Hazards: hazards}
	if err := m.ReportTerms(t.Context(), spec.Spec{StandardErrors: errors}, l, g, r); err != nil {
		t.Fatal(err)
	}
	return r.Result(spec.Spec{})
}

func checkTestNames(t *testing.T, r *result.Result, want ...string) {
	t.Helper()
	if !slices.EqualFunc(r.Tests, want, func(test result.Test, name string) bool { return test.Name+": "+test.Label == name }) {
		t.Fatalf("the tests are %v, want %q", r.Tests, want)
	}
}

func TestTermsByLikelihoodRatio(t *testing.T) {
	const all = "all-covariates: No covariate has an effect (likelihood ratio)"
	const site = "term.site: No effect of site (likelihood ratio)"
	d := design(t, 3, spec.Covariate{Column: "dose"}, spec.Covariate{Column: "site"})
	m := regression(d.Names...)
	r := reportedTerms(t, m, d, "model")
	checkTestNames(t, r, all, site)
	checkTest(t, r.Tests[0], 12, 3, upperTail(12, 3))
	checkTest(t, r.Tests[1], 10, 2, upperTail(10, 2))

	m.Fixed = map[string]float64{"dose": 0.1}
	r = reportedTerms(t, m, d, "model")
	checkTestNames(t, r, all, site)
	checkTest(t, r.Tests[0], 10, 2, upperTail(10, 2))
	checkTest(t, r.Tests[1], 10, 2, upperTail(10, 2))

	m.X[1] = -0.3 - 1e-6 // the null fit is higher by rounding
	checkTest(t, reportedTerms(t, m, d, "model").Tests[0], 0, 2, 1)
	m.X[1] = -1 // the null fit is higher, so the search missed the top
	checkTest(t, reportedTerms(t, m, d, "model").Tests[0], absent, 2, absent)
}

// For k of these coefficients, the inverse of the covariance is (I − J/(k + 3))/0.03.
func TestTermsByWald(t *testing.T) {
	const all, site = (0.14 - 0.6*0.6/6) / 0.03, (0.13 - 0.5*0.5/5) / 0.03
	d := design(t, 3, spec.Covariate{Column: "dose"}, spec.Covariate{Column: "site"})
	for errors, pseudo := range map[string]bool{"robust": false, "model": true} {
		m := regression(d.Names...)
		m.Pseudo = pseudo
		r := reportedTerms(t, m, d, errors)
		checkTestNames(t, r, "all-covariates: No covariate has an effect (Wald)", "term.site: No effect of site (Wald)")
		checkTest(t, r.Tests[0], all, 3, upperTail(all, 3))
		checkTest(t, r.Tests[1], site, 2, upperTail(site, 2))

		m.Undetermined[0] = true
		r = reportedTerms(t, m, d, errors)
		checkTest(t, r.Tests[0], absent, 3, absent)
		checkTest(t, r.Tests[1], site, 2, upperTail(site, 2))
	}
}

func TestTermsOfTwoHazards(t *testing.T) {
	r := reportedTerms(t, regression("illness.dose", "death.dose"), design(t, 1, spec.Covariate{Column: "dose"}), "model",
		"illness", "death")
	checkTestNames(t, r, "all-covariates: No covariate has an effect (likelihood ratio)")
	checkTest(t, r.Tests[0], 6, 2, upperTail(6, 2))
	// exp(0.2 ± 0.2·z)
	want := "The hazard ratio (death) for each unit of dose is 1.22 (90% interval 0.879 to 1.70)."
	if len(r.Summary) != 2 || r.Summary[1] != want {
		t.Errorf("the summary is %q, want %q second", r.Summary, want)
	}
}

func TestEachGroupsRatioForAnInteraction(t *testing.T) {
	d := design(t, 1, spec.Covariate{Column: "dose"}, spec.Covariate{Column: "male"},
		spec.Covariate{Interaction: []string{"dose", "male"}})
	m := regression(d.Names...)
	r := reportedTerms(t, m, d, "model")
	// Each is a main effect plus the partner's value times the interaction. The dose's quartiles are ½, 1 and 1½.
	want := []struct {
		where       string
		main, value float64
	}{{"male = 0", 0.1, 0}, {"male = 1", 0.1, 1}, {"dose = 0.5", 0.2, 0.5}, {"dose = 1", 0.2, 1}, {"dose = 1.5", 0.2, 1.5}}
	rows := r.Tables[0].Rows
	if len(rows) != len(want) || len(r.Summary) != len(want)+1 {
		t.Fatalf("got %v and %q", rows, r.Summary)
	}
	for k, w := range want {
		log, se := w.main+0.3*w.value, math.Sqrt(0.04+2*0.01*w.value+0.04*w.value*w.value)
		if rows[k][1] != w.where || !strings.Contains(r.Summary[k], ", where "+w.where+", is") {
			t.Errorf("got %v and %q, want %s", rows[k], r.Summary[k], w.where)
		}
		for j, figure := range []float64{math.Exp(log), math.Exp(log - z90*se), math.Exp(log + z90*se), upperTail(log*log/(se*se), 1)} {
			near(t, w.where, result.Of(rows[k][2+j].(float64)), figure)
		}
	}

	m.Undetermined[2] = true
	if rows := reportedTerms(t, m, d, "model").Tables[0].Rows; rows[0][2] == nil || rows[1][2] != nil {
		t.Errorf("only the ratios that rest on an undetermined coefficient should be missing: %v", rows)
	}
}

// The natural spline through (0, 0), (1, a) and (2, b) is 11a/16 − 3b/32 at ½. The curve is against the mean dose, 1.
func TestCurveOfASpline(t *testing.T) {
	d := design(t, 1, spec.Covariate{Column: "dose", Spline: 2})
	c := reportedTerms(t, regression(d.Names...), d, "model").Curves[0]
	s := c.Series[0]
	for x, by := range map[float64][2]float64{0: {-1, 0}, 0.5: {11.0/16 - 1, -3.0 / 32}, 1: {0, 0}, 2: {-1, 1}} {
		k := slices.Index(s.X, x)
		log, se := 0.1*by[0]+0.2*by[1], math.Sqrt(0.04*by[0]*by[0]+2*0.01*by[0]*by[1]+0.04*by[1]*by[1])
		near(t, fmt.Sprint("the ratio at ", x), s.Y[k], math.Exp(log))
		near(t, fmt.Sprint("the lower end at ", x), s.Lower[k], math.Exp(log-z90*se))
		near(t, fmt.Sprint("the upper end at ", x), s.Upper[k], math.Exp(log+z90*se))
	}
}

func TestLongReportsAreCut(t *testing.T) {
	for sites, cut := range map[int]bool{mostLines: false, mostLines + 1: true} {
		d := design(t, sites, spec.Covariate{Column: "dose", Spline: 2}, spec.Covariate{Column: "site"},
			spec.Covariate{Interaction: []string{"dose", "site"}})
		c := reportedTerms(t, regression(d.Names...), d, "robust").Curves[0]
		if len(c.Series) != mostLines || strings.Contains(c.Note, "Only the first") != cut {
			t.Errorf("%d sites give %d lines, and the note %q", sites, len(c.Series), c.Note)
		}
	}
	for sites, last := range map[int]string{7: "site g against a", 9: "The tables have 2 more."} {
		d := design(t, sites, spec.Covariate{Column: "site"})
		if summary := reportedTerms(t, regression(d.Names...), d, "robust").Summary; !strings.Contains(summary[len(summary)-1], last) {
			t.Errorf("%d sites give %q", sites, summary)
		}
	}
}

func TestAMainTermIsTestedWhereItsPartnersAreZero(t *testing.T) {
	d := design(t, 3, spec.Covariate{Column: "site"}, spec.Covariate{Column: "male"},
		spec.Covariate{Interaction: []string{"site", "male"}})
	checkTestNames(t, reportedTerms(t, regression(d.Names...), d, "robust"),
		"all-covariates: No covariate has an effect (Wald)",
		"term.site: No effect of site where its partners are 0 or at their reference levels (Wald)",
		"term.site:male: No effect of site:male (Wald)")
}

// The design has 10 people at each site, half of them male, and all with an event.
func TestCoefficientsKnowTheirTermsAndTheirPeople(t *testing.T) {
	d := design(t, 2, spec.Covariate{Column: "dose", Spline: 2}, spec.Covariate{Column: "male"}, spec.Covariate{Column: "site"},
		spec.Covariate{Interaction: []string{"male", "site"}}, spec.Covariate{Interaction: []string{"male", "dose"}})
	parameters, _ := Coefficients(d)
	plain, _ := Coefficients(design(t, 1, spec.Covariate{Column: "dose"}))
	var got []string
	for _, p := range append(parameters, plain...) {
		got = append(got, p.Term+" "+string(p.Form))
	}
	want := []string{
		"dose spline", "dose spline", "male level", "site level", "male:site interaction", "male:dose spline", "male:dose spline", "dose unit",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}

	m := regression(d.Names...)
	m.Parameters = parameters
	site, _ := m.Estimate("site=b", level)
	basis := result.Basis{
		Group:     result.Group{Name: "male=0, site=b", People: 5, Events: 5},
		Reference: result.Group{Name: "male=0, site=a", People: 5, Events: 5},
		Interval:  result.Wald,
	}
	if ratio := site.Exponentiated(); ratio.Basis != basis || ratio.Label != "site b against a, where male = 0" {
		t.Errorf("the ratio is %+v", ratio)
	}
	r := reportedTerms(t, m, d, "robust")
	last := r.Tables[0].Bases[len(r.Tables[0].Rows)-1] // site b against a, among the men
	if line := r.Curves[0].Series[1].Basis; last.People != 5 || last.Reference.People != 5 || last.Interval != result.Wald ||
		line.People != 10 || line.Interval != result.Wald {
		t.Errorf("the last row rests on %+v, and the men's curve on %+v", last.Basis, line)
	}
}
