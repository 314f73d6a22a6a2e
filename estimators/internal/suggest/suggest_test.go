package suggest_test

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/suggest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Every expected figure is worked out by hand from the rows of its test, which are written with spaces between them.

func csv(rows string) *strings.Reader {
	return strings.NewReader(strings.Join(strings.Fields(rows), "\n") + "\n")
}

func suggested(t *testing.T, rows string, model spec.Traits) *result.Suggestion {
	t.Helper()
	source := table.Source{Role: "data", Name: "data.csv", Reader: csv(rows)}
	file, err := table.ReadSurvey(t.Context(), source, spec.Reading{}, suggest.Matters)
	if err != nil {
		t.Fatal(err)
	}
	return suggest.For(file, spec.Spec{}, model)
}

func answers(t *testing.T, s *result.Suggestion, code string) []result.Reply {
	t.Helper()
	at := slices.IndexFunc(s.Questions, func(q result.Doubt) bool { return q.Code == code })
	if at < 0 {
		t.Fatalf("no question %q among %+v", code, s.Questions)
	}
	return s.Questions[at].Answers
}

// checkRole compares the values that an answer gives a role in the first rows, as a fit would compute them.
func checkRole(t *testing.T, rows string, reply result.Reply, role string, want ...float64) {
	t.Helper()
	s := spec.Spec{Derive: maps.Clone(reply.Change.Derive)}
	if s.Derive == nil {
		s.Derive = map[string]string{}
	}
	s.Derive["used"] = "`" + reply.Change.Columns[role] + "`"
	previews, err := estimators.PreviewDerived(t.Context(), s, estimators.File{Name: "data.csv", Reader: csv(rows)})
	if err != nil {
		t.Fatal(err)
	}
	used := previews[slices.IndexFunc(previews, func(p result.DerivedPreview) bool { return p.Name == "used" })]
	if len(used.First) < len(want) {
		t.Fatalf("%q gives no %s: %+v", reply.Label, role, used)
	}
	for row, x := range want {
		got, err := strconv.ParseFloat(used.First[row], 64)
		if isMissing := err != nil; isMissing != math.IsNaN(x) || math.Abs(got-x) > 1e-4*x {
			t.Errorf("%q: the %s of row %d is %q, want %v", reply.Label, role, row+1, used.First[row], x)
		}
	}
}

// Of N = 8 non-cases, n = 2 are in the subcohort. A case counts once, whether in it or not, and is no part of N or n.
func TestACaseCohortSampleIsWeightedUpToTheCohort(t *testing.T) {
	const rows = `time,dead,subcohort
		1.5,1,0 2.5,1,1 3.5,0,1 4.5,0,0 5.5,0,1 6.5,0,0 7.5,1,0 8.5,0,0 9.5,0,0 10.5,0,0 11.5,0,0`
	reply := answers(t, suggested(t, rows, spec.Traits{}), "subcohort")[0]
	checkRole(t, rows, reply, "weight", 1, 1, 4, 0, 4, 0, 1, 0)
}

func TestCaseCohortWeightsFollowTheCodingInWords(t *testing.T) {
	const rows = `time,status,in_subcohort
		1.5,alive,no 2.5,dead,no 3.5,alive,yes 4.5,alive,yes 5.5,alive,no 6.5,dead,yes 7.5,alive,no`
	reply := answers(t, suggested(t, rows, spec.Traits{}), "subcohort")[0]
	checkRole(t, rows, reply, "weight", 0, 1, 2.5, 2.5, 0, 1, 0) // N/n = 5/2
}

func TestAnEmptyCauseKeepsItsCaseCohortWeight(t *testing.T) {
	const rows = `time,dead,subcohort 1.5,,0 2.5,1,0 3.5,,1 4.5,,0 5.5,1,1`
	checkRole(t, rows, answers(t, suggested(t, rows, spec.Traits{}), "subcohort")[0], "weight", 0, 1, 3, 0, 1) // N/n = 3/1
}

func TestNoWeightIsOfferedWithoutTheRestOfTheCohort(t *testing.T) {
	const rows = `time,dead,subcohort 1.5,1,0 2.5,1,1 3.5,0,1 4.5,0,1 5.5,1,0`
	if all := answers(t, suggested(t, rows, spec.Traits{}), "subcohort"); len(all) != 1 || all[0].Change.Columns != nil {
		t.Errorf("got %+v", all)
	}
}

func TestAnInclusionProbabilityIsInverted(t *testing.T) {
	for _, name := range []string{"sampling_probability", "prob", "x"} { // the last is known only by the cases' 1
		rows := "time,dead," + name + " 1.5,1,1 2.5,0,0.25 3.5,0,0.1 4.5,1,1 5.5,0,0.5 6.5,1,1"
		all := answers(t, suggested(t, rows, spec.Traits{}), "weight")
		if len(all) != 2 {
			t.Fatalf("%s: want one weight and a no, got %+v", name, all)
		}
		checkRole(t, rows, all[0], "weight", 1, 4, 10, 1, 2, 1)
	}
}

func TestASamplingWeightIsTakenAsItStands(t *testing.T) {
	for name, want := range map[string][]float64{"weight": {1, 4, 10}, "sampling_weight": {1, 0.25, 0.1}} {
		text := func(i int) string { return strconv.FormatFloat(want[i], 'g', -1, 64) }
		rows := "time,dead," + name + " 1.5,1,1 2.5,0," + text(1) + " 3.5,0," + text(2) + " 4.5,1,1 5.5,1,1"
		checkRole(t, rows, answers(t, suggested(t, rows, spec.Traits{}), "weight")[0], "weight", want...)
	}
}

func TestBoundsBecomeACensoringInterval(t *testing.T) {
	const rows = `left,right 2,5 3, 4,4 6,9`
	reply := answers(t, suggested(t, rows, spec.Traits{}), "time")[0]
	checkRole(t, rows, reply, "time", 5, 3, 4, 9)
	checkRole(t, rows, reply, "event", 1, 0, 1, 1)
	checkRole(t, rows, reply, "last_well", 2, math.NaN(), math.NaN(), 6)
}

// Four years with one leap day are 1,461 days, or 4·365.25.
func TestDatesBecomeYearsSinceEntry(t *testing.T) {
	const rows = `entry_date,exit_date,dead 2000-01-13,2004-01-13,1 2001-03-20,2009-03-20,0 1990-06-25,2002-06-25,1`
	checkRole(t, rows, answers(t, suggested(t, rows, spec.Traits{}), "origin")[0], "time", 4, 8, 12)
}

func TestADeathCompetesOnlyWhereItEndsTheFollowUpForRelapse(t *testing.T) {
	const rows = `relapse_time,relapse,death_time,death 2.5,1,6.5,1 3.5,0,3.5,1 4.5,0,4.5,0 5.5,0,7.5,1`
	all := answers(t, suggested(t, rows, spec.Traits{}), "time")
	checkRole(t, rows, all[len(all)-1], "event", 1, 2, 0, 0)
}

func TestAModelByAgeIsOfferedNoOtherTimeScale(t *testing.T) {
	const rows = `age_at_entry,followup_years,dead 61.5,2.5,1 55.5,3.5,0 70.5,4.5,1`
	if all := answers(t, suggested(t, rows, spec.Traits{}), "time-scale"); len(all) != 2 {
		t.Errorf("want the time since entry and age, got %+v", all)
	}
	all := answers(t, suggested(t, rows, spec.Traits{ByAge: true}), "time-scale")
	if len(all) != 1 || all[0].Change.Columns["duration"] != "followup_years" || all[0].Change.Units.Duration != "years" {
		t.Errorf("want age alone, got %+v", all)
	}
}

func TestPeopleAndFamiliesAreCounted(t *testing.T) {
	const rows = `family,person,start,stop,dead
		7,11,0,2,0 7,11,2,5,1 7,12,0,4,0 8,13,0,3,0 8,13,3,6,0 8,14,0,7,1 9,15,0,8,1`
	facts := suggested(t, rows, spec.Traits{}).Facts
	if facts.Rows != 7 || facts.People != 5 || facts.Clusters != 3 || !facts.Pairs || facts.RepeatedEvents {
		t.Errorf("got %+v", facts)
	}
}
