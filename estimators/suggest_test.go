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

// firstAnswers gives the spec after the first answer to every question.
func firstAnswers(t *testing.T, s estimators.Spec, data string) estimators.Spec {
	t.Helper()
	answered := map[string]bool{}
	for {
		found := suggestFor(t, s, data)
		open := slices.DeleteFunc(found.Questions, func(q result.Doubt) bool { return answered[q.Message] })
		if len(open) == 0 {
			return found.Spec
		}
		answered[open[0].Message] = true
		var err error
		if s, err = merge(s, open[0].Answers[0].Change); err != nil {
			t.Fatal(err)
		}
	}
}

func coding(s estimators.Spec) string {
	return strings.TrimSpace(fmt.Sprint(s.Columns["event"], " ", s.EventValues, s.CompetingValues, " ", s.EmptyEvent))
}

// The usual coding is that of the textbooks: whoever leaves the study alive is censored, and another death competes.
func TestTheFirstAnswerIsTheUsualCoding(t *testing.T) {
	rarely := func(value any) func(int) any { return cycling(value, "", "", "", "", "", "", "", "", "") }
	for want, data := range map[string]string{
		"status [Dead: stroke] [Dead: other]": madeFile("time,status", someDays,
			cycling("Alive", "Dead: other", "Dead: stroke", "Lost to follow-up", "Emigrated", "Withdrew consent")),
		"status [Died] []":                     madeFile("time,status", someDays, cycling("LTFU", "Died", "End of study")),
		"status [Died after moving] [Relapse]": madeFile("time,status", someDays, cycling("Moved", "Relapse", "Died after moving")),
		"status [Graft lost] []":               madeFile("time,status", someDays, cycling("Alive", "Graft lost")),
		"status [Relapse] []":                  madeFile("time,status", someDays, cycling("Censored", "Relapse")),
		"status [1] [2 3]":                     madeFile("time,status", someDays, cycling(0, 1, 2, 3)),
		"CNSR [0] []":                          madeFile("time,CNSR", someDays, cycling(0, 1, 2)),
		"cause [cancer] [heart] censored":      madeFile("time,cause", someDays, cycling("cancer", "", "heart", "")),
		"cause [1] [2] censored":               madeFile("time,cause", someDays, cycling(1, "", 2, "")),
		"outcome [died] [] censored":           madeFile("time,outcome", someDays, cycling("died", "", "emigrated")),
		"cause_of_death [cancer] [] censored":  madeFile("time,cause_of_death", someDays, rarely("cancer")),
		"orsak [a] [b c] censored":             madeFile("time,orsak", someDays, cycling("a", "", "b", "c")),
		"dead [] [] censored":                  madeFile("time,dead", someDays, rarely(1)),
		"dead [] [] drop":                      madeFile("time,dead", someDays, cycling(0, 1, "")),
		"dead [] []":                           madeFile("time,dead,cause", someDays, someEvents, onlyIf(cycling("cancer", "heart"))),
		"had_event [] []":                      madeFile("time,cause", someDays, onlyIf(func(row int) any { return fmt.Sprint("C", row) })),
	} {
		s := firstAnswers(t, estimators.Spec{}, data)
		if got := coding(s); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		fit, err := estimators.Fit(t.Context(), s, estimators.Inputs{Data: textFile("data.csv", data)})
		if err != nil {
			t.Fatalf("%s: %v", want, err)
		}
		if keepsAll := fit.Counts.Used == 60; keepsAll == (s.EmptyEvent == "drop") {
			t.Errorf("%s uses %d of 60 rows", want, fit.Counts.Used)
		}
	}
}

// Each of k values may be the event, and each other one censoring or a cause, as long as one is censoring: k·(2^(k−1) − 1) codings.
func TestAnswersReachEveryCoding(t *testing.T) {
	for _, values := range [][]any{{0, 1, 2, 9}, {"a", "b", "c", "d"}, {"Alive", "Dead", "Relapse", "Transplant"}} {
		data, reached := madeFile("time,status", someDays, cycling(values...)), map[string]bool{}
		var walk func(s estimators.Spec)
		walk = func(s estimators.Spec) {
			found := suggestFor(t, s, data)
			settles := len(found.Questions) == 0
			for _, q := range found.Questions {
				for _, a := range q.Answers {
					if next, _ := merge(found.Spec, a.Change); coding(next) == coding(found.Spec) {
						settles = true
					} else {
						walk(next)
					}
				}
			}
			if settles && len(s.EventValues) == 1 {
				reached[fmt.Sprint(s.EventValues, slices.Sorted(slices.Values(s.CompetingValues)))] = true
			}
		}
		walk(estimators.Spec{})
		if len(reached) != 4*7 {
			t.Errorf("%v: the answers reach only %v", values, slices.Sorted(maps.Keys(reached)))
		}
	}
}

// As in Stata's manual, stset leaves _t0, _t and _d empty where _st is 0: here in every fourth row.
func TestStsetsColumnsGoTogether(t *testing.T) {
	used := func(column func(int) any) func(int) any {
		return func(row int) any { return []any{column(row), column(row), column(row), ""}[row%4] }
	}
	for _, prefix := range []string{"", "X"} {
		header := strings.ReplaceAll("time,dead,entry,_st,_d,_t,_t0", "_", prefix+"_")
		data := madeFile(header, someDays, someEvents, cycling(1, 2), cycling(1, 1, 1, 0),
			used(someEvents), used(scattered(3, 9)), used(cycling(0, 1.5)))
		found := suggestFor(t, estimators.Spec{}, data)
		if got, want := inBrief(found), strings.ReplaceAll("cox entry=_t0 event=_d time=_t", "_", prefix+"_"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		if got := fmt.Sprint(found.Spec.Where); got != "map["+prefix+"_st:[1]]" || found.Facts.People != 45 {
			t.Errorf("it keeps %d people, where %s", found.Facts.People, got)
		}
		own := suggestFor(t, estimators.Spec{Columns: map[string]string{"time": "time"}}, data)
		if got := inBrief(own); got != "cox event=dead time=time ?entry" || own.Spec.Where != nil {
			t.Errorf("with another time, got %s where %v", got, own.Spec.Where)
		}
		mixed := estimators.Spec{Columns: map[string]string{"time": "time", "entry": prefix + "_t0", "event": "dead"}}
		if s := firstAnswers(t, mixed, data); !maps.Equal(s.Columns, found.Spec.Columns) {
			t.Errorf("_t0 beside another time leads to %v", s.Columns)
		}
	}
}

// Everyone enters at 60 to 89 years and is followed for 1 to 11, whatever the file's units.
func TestTheUnitsOfAgesAreFoundFromTheirValues(t *testing.T) {
	const months, weeks, days = 12, 365.25 / 7, 365.25
	in := func(perYear float64, years func(int) float64) func(int) any {
		return func(row int) any { return math.Round(perYear * years(row)) }
	}
	entry := func(row int) float64 { return 60 + float64(row*37%61)*0.48 }
	length := func(row int) float64 { return 1 + float64(row*23%61)/6 }
	exit := func(row int) float64 { return entry(row) + length(row) }
	summed := func(ofAges, ofLength float64) string {
		return madeFile("ageentry,age,time,death", in(ofAges, entry), in(ofAges, exit), in(ofLength, length), someEvents)
	}
	for _, c := range []struct{ model, data, want string }{
		{"", summed(months, months), "{months  months }"},
		{"", summed(months, days), "{months  days }"},
		{"", summed(weeks, weeks), "{weeks  weeks }"},
		{"", summed(days, days), "{days  days }"},
		{"", summed(1, days), "{years  days }"},
		{"", madeFile("entry,age,time,death", in(1, entry), in(1, exit), in(days, length), someEvents), "{years  days }"},
		{"relative", madeFile("age_entry,time,death", in(months, entry), in(months, length), someEvents), "{months  months }"},
		{"relative", madeFile("age_entry,time,death", in(1, entry), in(days, length), someEvents), "{years  days }"},
		{"relative", madeFile("entry,exit,death", in(months, entry), in(months, exit), someEvents), "{months months  }"},
		{"relative", madeFile("age,death", in(days, exit), someEvents), "{ days  }"},
		{"", madeFile("age_entry,age_exit,death", in(1, entry), in(days, exit), someEvents), "{years days  }"},
		{"", madeFile("age_entry,age_exit,death", in(months, entry), in(1, exit), someEvents), "{months years  }"},
		{"", madeFile("age_entry,exit,death", in(months, entry), in(months, exit), someEvents), "{   }"}, // one unit, which may stay
	} {
		s := firstAnswers(t, estimators.Spec{Model: c.model}, c.data)
		header, _, _ := strings.Cut(c.data, "\n")
		if got := fmt.Sprint(s.Units); got != c.want || (s.Columns["entry"] != "") != strings.Contains(header, "entry") {
			t.Errorf("%s: got the units %s for %v, want %s", header, got, s.Columns, c.want)
		}
		if left := suggestFor(t, s, c.data).Facts.Covariates; len(left) > 0 {
			t.Errorf("%s: the exit is offered as a covariate: %v", header, left)
		}
	}
}

func TestRandomEffectsAreIntegratedByPropagation(t *testing.T) {
	data := madeFile("family,time,dead", eachFor(3), someDays, someEvents)
	for _, c := range []struct {
		given estimators.Spec
		want  string
	}{
		{estimators.Spec{Shared: []string{"family"}}, "cox ep"},
		{estimators.Spec{Model: "cox", Shared: []string{"family"}}, "cox ep"},
		{estimators.Spec{Model: "cox", Kinship: true}, "cox ep"},
		{estimators.Spec{Model: "cox", Compare: true}, "cox ep"},
		{estimators.Spec{Model: "cox", Kinship: true, Integration: "laplace"}, "cox laplace"},
		{estimators.Spec{Model: "cox"}, "cox "},
		{estimators.Spec{Compare: true}, "shared "},
	} {
		if s := suggestFor(t, c.given, data).Spec; s.Model+" "+s.Integration != c.want {
			t.Errorf("%+v: got %s with %q, want %s", c.given, s.Model, s.Integration, c.want)
		}
	}
}

func FuzzSuggest(f *testing.F) {
	f.Add("id,father,mother,twin,sex,age,dead\n1,0,0,,M,70,1\n2,1,3,1,F,,0\n")
	f.Add("id,zyg,start,stop,status,weight,subcohort\n1,MZ,0,2,1,1,1\n1,DZ,2,3,2,4,0\n")
	f.Add("dob,left,right,cens,proband\n01/02/1950,1,,x,1\n")
	f.Add("_t,_t0,_d,_st,age,cause\n5,1,1,1,900,a\n,,,0,,\n")
	f.Fuzz(func(t *testing.T, data string) {
		_, err := estimators.Suggest(t.Context(), estimators.Spec{}, textFile("data.csv", data))
		if err != nil && strings.Contains(err.Error(), "internal error") {
			t.Fatal(err)
		}
	})
}
