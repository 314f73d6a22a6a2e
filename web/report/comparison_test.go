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
