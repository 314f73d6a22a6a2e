package estimators_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/options"
)

// madeFile has 60 rows. The names of its columns are given apart from their values, so that each can mislead.
func madeFile(header string, columns ...func(row int) any) string {
	lines := []string{header}
	for row := range 60 {
		var cells []string
		for _, column := range columns {
			cells = append(cells, fmt.Sprint(column(row)))
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return strings.Join(lines, "\n") + "\n"
}

func cycling(values ...any) func(int) any {
	return func(row int) any { return values[row%len(values)] }
}

func eachFor(rows int) func(int) any { return func(row int) any { return 1 + row/rows } }

// scattered gives values from low to high in no order.
func scattered(low, high float64) func(int) any {
	return func(row int) any { return math.Round(10*(low+(high-low)*float64(row*37%61)/61)) / 10 }
}

func dated(year int) func(int) any {
	return func(row int) any { return fmt.Sprintf("%d-%02d-%02d", year+row*7%9, 1+row%12, 1+row%28) }
}

// onlyIf leaves a column empty but in every third row, where someEvents has its events.
func onlyIf(column func(int) any) func(int) any {
	return func(row int) any { return []any{column(row), "", ""}[row%3] }
}

var (
	someEvents = cycling(1, 0, 0)
	someDays   = scattered(5, 3000)
	someAges   = scattered(50, 90)
	// Each person has three rows that meet.
	someStarts = func(row int) any { return row % 3 * (10 + row/3) }
	someStops  = func(row int) any { return (1 + row%3) * (10 + row/3) }
)

// merge lays an answer over a spec. Objects, such as the columns, are merged key by key.
// An empty name takes a role's column away.
func merge(s, change estimators.Spec) (estimators.Spec, error) {
	tree, err := options.TreeOf(s)
	if err != nil {
		return s, err
	}
	change.Kinfrail, change.Model = s.Kinfrail, cmp.Or(change.Model, s.Model) // the JSON always has these two
	over, err := options.TreeOf(change)
	if err != nil {
		return s, err
	}
	overlay(tree, over)
	return tree.Spec()
}

func overlay(under, over map[string]any) {
	for key, value := range over {
		below, hasObject := under[key].(map[string]any)
		if above, isObject := value.(map[string]any); hasObject && isObject {
			overlay(below, above)
		} else if value == "" {
			delete(under, key)
		} else {
			under[key] = value
		}
	}
}

func suggestFor(t *testing.T, s estimators.Spec, data string) *result.Suggestion {
	t.Helper()
	found, err := estimators.Suggest(t.Context(), s, textFile("data.csv", data))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// inBrief writes the model, the roles in order, and the questions' codes.
func inBrief(s *result.Suggestion) string {
	parts := []string{s.Spec.Model}
	for _, role := range slices.Sorted(maps.Keys(s.Spec.Columns)) {
		parts = append(parts, role+"="+s.Spec.Columns[role])
	}
	for _, q := range s.Questions {
		parts = append(parts, "?"+q.Code)
	}
	return strings.Join(parts, " ")
}

func testdataText(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("../testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestSuggestFillsWhatIsPlainAndAsksTheRest(t *testing.T) {
	for _, c := range []struct{ why, data, want string }{
		{"a time beats an age", madeFile("age,futime,fustat", someAges, someDays, someEvents), "cox event=fustat time=futime"},
		{"an age alone is the exit", madeFile("Age,Died,bmi", someAges, someEvents, scattered(18, 35)), "cox event=Died time=Age"},
		{"an unknown name rivals an age", madeFile("age,edrel,dead", someAges, someDays, someEvents), "cox event=dead ?time"},
		{"a time is not negative", madeFile("time,dead", scattered(-9, 9), someEvents), "cox event=dead ?time"},
		{"a status is not continuous", madeFile("time,status", someDays, someAges), "cox time=time ?event"},
		{"smoking is no outcome", madeFile("time,smoking_status,death", someDays, cycling(0, 1), someEvents), "cox event=death time=time"},
		{"one time in two units", madeFile("days,weeks,dead", scattered(700, 7000), scattered(100, 1000), someEvents),
			"cox event=dead time=days"},
		{"two outcomes", madeFile("OS,OS.time,PFS,PFS.time", someEvents, someDays, cycling(1, 1, 0), scattered(3, 9)), "cox ?time"},
		{"1 and 2", madeFile("time,status", someDays, cycling(1, 2)), "cox event=status time=time ?event-values"},
		{"a turned name", madeFile("AVAL,CNSR", someDays, someEvents), "cox event=CNSR time=AVAL ?event-values"},
		{"intervals", madeFile("id,tstart,tstop,status", eachFor(3), someStarts, someStops, cycling(0, 0, 1)),
			"cox entry=tstart event=status id=id time=tstop"},
		{"intervals by their values", madeFile("who,from,upto,event", eachFor(3), someStarts, someStops, cycling(1, 0, 1)),
			"cox cluster=who entry=from event=event id=who time=upto"},
		{"overlapping rows are no person's", madeFile("id,entry,exit,dead", eachFor(2), scattered(20, 40), someAges, someEvents),
			"cox entry=entry event=dead time=exit ?repeated-rows"},
		{"ids within families", madeFile("famid,id,time,dead", eachFor(3), cycling(1, 2, 3), someDays, someEvents),
			"shared cluster=famid event=dead time=time"},
		{"a mother alone", madeFile("id,mother,age,dead", eachFor(1), eachFor(3), someAges, someEvents),
			"shared cluster=mother event=dead time=age"},
		{"a mother's age", madeFile("mother_age,time,dead", cycling(20, 25, 30), someDays, someEvents), "cox event=dead time=time"},
		{"twins by their values", madeFile("id,kind,time,dead", eachFor(2), cycling("MZ", "MZ", "DZ", "DZ"), someAges, someEvents),
			"twins cluster=id event=dead time=time zygosity=kind"},
		{"dates", madeFile("bi_date,dg_date,ex_date,dead", dated(1930), dated(1990), dated(2000), someEvents),
			"cox birth=bi_date entry=dg_date event=dead time=ex_date ?time-scale"},
		{"an age is not on the scale of days", madeFile("age_at_entry,days,dead", someAges, scattered(200, 900), someEvents),
			"cox event=dead time=days ?time-scale"},
		{"a body's weight", madeFile("time,dead,weight", someDays, someEvents, scattered(50, 110)), "cox event=dead time=time"},
		{"a sampling weight", madeFile("time,dead,weight", someDays, someEvents, cycling(1, 5.5, 5.5)), "cox event=dead time=time ?weight"},
		{"a pedigree", testdataText(t, "kindreds.csv"),
			"cox birth=born event=dead father=father id=id mother=mother time=age twin=twin"},
		{"a bare pedigree", "id,father,mother\na,,\nb,,\nc,a,b\n", "kinship father=father id=id mother=mother"},
		{"a sample", testdataText(t, "infants-case-cohort.csv"), "shared cluster=mother event=dead time=days ?weight"},
		{"nothing to go by", "a,b\nx,y\nz,w\n", "cox ?time ?event"},
	} {
		if got := inBrief(suggestFor(t, estimators.Spec{}, c.data)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.why, got, c.want)
		}
	}
}

// The counts are those of madeFile's patterns: 60 rows, with an event in every third.
func TestTheFirstAnswersLeadToAFit(t *testing.T) {
	for _, c := range []struct {
		why, data      string
		people, events int
	}{
		{"two outcomes", madeFile("ptime,pstat,futime,death", scattered(3, 9), cycling(1, 0, 0, 0), someDays, someEvents), 60, 15},
		{"three values", madeFile("time,status", someDays, cycling(0, 1, 2, 2)), 60, 15},
		{"no code for censoring", madeFile("time,status", someDays, cycling(1, 2, 3)), 60, 20},
		{"a row for each outcome", madeFile("id,etype,time,status", eachFor(2), cycling(1, 2), someDays, someEvents), 30, 10},
		{"a date of death", madeFile("dobth,dodm,dodth,dox", dated(1930), dated(1990), onlyIf(dated(2000)), dated(2000)), 60, 20},
		{"a death before the end", madeFile("dob,death date,end", dated(1930), onlyIf(dated(1990)), dated(2000)), 60, 20},
		{"a death with no birth", madeFile("start,dod,end", dated(1980), onlyIf(dated(1990)), dated(2000)), 60, 20},
		{"dates with no birth", madeFile("start,end,dead", dated(1990), dated(2000), someEvents), 60, 20},
		{"a subcohort", madeFile("time,dead,in.subcohort", someDays, someEvents, cycling("TRUE", "FALSE")), 40, 20},
		{"a probability", madeFile("time,dead,sampled", someDays, someEvents, cycling(1, 0.25, 0.25)), 60, 20},
		{"a row a pair", madeFile("zyg,age1,age2,dead1,dead2", cycling("MZ", "DZ"), someAges, scattered(60, 70), someEvents, cycling(1, 0)),
			120, 50},
	} {
		t.Run(c.why, func(t *testing.T) {
			var s estimators.Spec
			found, answered := suggestFor(t, s, c.data), map[string]bool{}
			for {
				open := slices.DeleteFunc(found.Questions, func(q result.Doubt) bool { return answered[q.Code] })
				if len(open) == 0 {
					break
				}
				answered[open[0].Code] = true
				var err error
				if s, err = merge(s, open[0].Answers[0].Change); err != nil {
					t.Fatal(err)
				}
				found = suggestFor(t, s, c.data)
			}
			fit, err := estimators.Fit(t.Context(), found.Spec, estimators.Inputs{Data: textFile("data.csv", c.data)})
			if err != nil {
				t.Fatalf("%s: %v", inBrief(found), err)
			}
			if len(answered) == 0 || fit.Counts.People != c.people || fit.Counts.Events != c.events {
				t.Errorf("after %v, %s counts %+v", answered, inBrief(found), fit.Counts)
			}
		})
	}
}

// answering gives the spec after one answer to a question.
func answering(t *testing.T, s estimators.Spec, data, code, label string) estimators.Spec {
	t.Helper()
	found := suggestFor(t, s, data)
	for _, q := range found.Questions {
		for _, a := range q.Answers {
			if q.Code == code && strings.Contains(a.Label, label) {
				answered, err := merge(found.Spec, a.Change)
				if err != nil {
					t.Fatal(err)
				}
				return answered
			}
		}
	}
	t.Fatalf("no answer %q to %q in %+v", label, code, found.Questions)
	return s
}

// readBack gives the sentence with which a fit states what it took the data to be.
func readBack(t *testing.T, s estimators.Spec, data string) string {
	t.Helper()
	fit, err := estimators.Fit(t.Context(), suggestFor(t, s, data).Spec, estimators.Inputs{Data: textFile("data.csv", data)})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(fit.Summary, " ")
}

func TestOtherAnswersChangeTheAnalysis(t *testing.T) {
	dates := madeFile("born,entered,exit,dead", dated(1930), dated(1990), dated(2000), someEvents)
	sinceEntry := answering(t, estimators.Spec{}, dates, "time-scale", "Years since")

	cohort := madeFile("time,dead,age,sex,year", someDays, someEvents, someAges, cycling("F", "M"),
		func(row int) any { return 8000 + row*37%61 })
	byAge := answering(t, estimators.Spec{Model: "relative"}, cohort, "time-scale", "in days")
	byAge = answering(t, byAge, cohort, "entry-date", "1960")

	progression := func(row int) any { return []any{2, someDays(row), someDays(row), someDays(row)}[row%4] }
	outcomes := madeFile("ptime,pstat,futime,death", progression, cycling(1, 0, 0, 0), someDays, someEvents)
	competing := answering(t, estimators.Spec{}, outcomes, "time", "competing")

	for want, got := range map[string]string{
		"years_followed": readBack(t, sinceEntry, dates), "date_of_entry": readBack(t, byAge, cohort),
		"15 exits": readBack(t, competing, outcomes),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in %s", want, got)
		}
	}
}

func TestASpreadsheetsNumbersForDatesAreAskedAbout(t *testing.T) {
	from := func(day int) func(int) any { return func(row int) any { return day + row*37%61*20 } }
	data := madeFile("birth,entry,exit,dead", from(9500), from(33000), from(40305), someEvents)
	for label, want := range map[string]string{
		"use age": `from "age_at_entry" to "age_at_exit"`, "years since": `from 0 to "years_followed"`,
	} {
		if got := readBack(t, answering(t, estimators.Spec{}, data, "serial-dates", label), data); !strings.Contains(got, want) {
			t.Errorf("%q is not in %s", want, got)
		}
	}
	inDays := madeFile("entry_days,exit_days,dead", from(13000), from(20305), someEvents)
	if open := suggestFor(t, estimators.Spec{}, inDays).Questions; len(open) > 0 {
		t.Errorf("days brought the questions %+v", open)
	}
}

func TestSuggestKeepsWhatTheSpecSays(t *testing.T) {
	data := madeFile("id,tstart,tstop,status,other", eachFor(3), someStarts, someStops, someEvents, cycling(1, 2))
	given := estimators.Spec{Model: "describe", Columns: map[string]string{"entry": "", "event": "other"}}
	const want = "describe event=other time=tstop ?event-values ?repeated-rows"
	if got := inBrief(suggestFor(t, given, data)); got != want {
		t.Errorf("got %s", got)
	}
	if len(given.Columns) != 2 {
		t.Errorf("the caller's spec was changed: %v", given.Columns)
	}
}

func TestSuggestStatesTheFacts(t *testing.T) {
	data := madeFile("person,pair,zygosity,sex,entry_age,exit_age,dead,bmi",
		eachFor(3), eachFor(6), cycling("MZ"), cycling("F"), someStarts, someStops, cycling(0, 0, 1), scattered(18, 35))
	got := fmt.Sprintf("%+v", suggestFor(t, estimators.Spec{}, data).Facts)
	for _, fact := range []string{"People:20 ", "Clusters:10 ", "Pairs:true", "Zygosity:true", "SeveralRows:true",
		"RepeatedEvents:false", "Ages:true", "Dates:false", "Sex:sex", "ID:person", "Covariates:[bmi]"} {
		if !strings.Contains(got, fact) {
			t.Errorf("%s is not in %s", fact, got)
		}
	}
}

func FuzzSuggest(f *testing.F) {
	f.Add("id,father,mother,twin,sex,age,dead\n1,0,0,,M,70,1\n2,1,3,1,F,,0\n")
	f.Add("id,zyg,start,stop,status,weight,subcohort\n1,MZ,0,2,1,1,1\n1,DZ,2,3,2,4,0\n")
	f.Add("dob,left,right,cens,proband\n01/02/1950,1,,x,1\n")
	f.Fuzz(func(t *testing.T, data string) {
		_, err := estimators.Suggest(t.Context(), estimators.Spec{}, textFile("data.csv", data))
		if err != nil && strings.Contains(err.Error(), "internal error") {
			t.Fatal(err)
		}
	})
}
