package report

import (
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
)

func TestFitsConditionedDifferentlyOnEntryAreNotRanked(t *testing.T) {
	late := func(truncation string, people int) *result.Result {
		r := sample("age")
		r.Spec.Columns, r.Spec.Truncation, r.Counts.People = map[string]string{"entry": "start"}, truncation, people
		return r
	}
	for _, c := range []struct {
		a, b   *result.Result
		ranked bool
	}{
		{late("", 30), late("cluster", 30), true},
		{late("none", 30), late("none", 20), true},
		{late("cluster", 30), late("none", 30), false},
		{late("cluster", 30), late("cluster", 20), false},
	} {
		if reason := incomparable([]*result.Result{c.a, c.b}); (reason == "") != c.ranked {
			t.Errorf("%q and %q with %d people give %q", c.a.Spec.Truncation, c.b.Spec.Truncation, c.b.Counts.People, reason)
		}
	}
}

func TestASplinesCoefficientsAreNotSetSideBySide(t *testing.T) {
	curved := sample("age.1")
	for i, e := range curved.Coefficients {
		if e.Name == "age.1" {
			curved.Coefficients[i].Form = result.FormSpline
		}
	}
	got := html(t, Comparison([]*result.Result{sample("age"), curved}))
	if inOrder(t, got, "Hazard ratio: age", "Compare its curves"); strings.Contains(got, "ratio: age.1") {
		t.Error("a spline's coefficient is shown as a hazard ratio")
	}
}

func TestFitsThatDifferInTimeScaleVisitsOrProbandsAreNotRanked(t *testing.T) {
	for _, role := range []string{"birth", "entry_date", "last_well", "proband"} {
		with := sample("age")
		with.Spec.Columns = map[string]string{role: "x"}
		without := sample("age")
		without.Spec.Columns = nil
		if incomparable([]*result.Result{with, without}) == "" {
			t.Errorf("a fit with %q is ranked against one without", role)
		}
	}
}

func TestOnlyTheSameFigureSharesARow(t *testing.T) {
	fit := func(contrast, incidence string) *result.Result {
		r := sample("age")
		r.Coefficients[1].RatioLabel = contrast
		r.Derived = []result.Estimate{estimate("incidence", incidence, 0.3, 0.01)}
		return r
	}
	got := html(t, Comparison([]*result.Result{fit("site c against a", "Risk by 80"), fit("site c against b", "Risk by 100")}))
	for label, empty := range map[string]int{"ratio: age": 0, "c against a": 1, "c against b": 1, "by 80": 1, "by 100": 1} {
		_, rest, found := strings.Cut(got, label+"<")
		row, _, _ := strings.Cut(rest, "</tr>")
		if !found || strings.Count(row, ">"+absent+"<") != empty {
			t.Errorf("the row %q should have %d empty cells: %s", label, empty, row)
		}
	}
}

func TestFitsAreRankedWithinEachComparableGroup(t *testing.T) {
	fit := func(rows int, aic float64) *result.Result {
		r := sample("age")
		r.Counts.Used, r.AIC = rows, result.Of(aic)
		return r
	}
	got := html(t, Comparison([]*result.Result{fit(76, 103), fit(70, 50), fit(60, 10), fit(76, 100), fit(70, 57)}))
	inOrder(t, got, "only within a group", "above the lowest", ">3.00 <small>in group A", ">0.00 <small>in group B", ">"+absent+"<",
		">0.00 <small>in group A", ">7.00 <small>in group B")
}
