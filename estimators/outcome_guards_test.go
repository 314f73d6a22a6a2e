package estimators_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// withCauses has 120 people in pairs. A third die of cancer and a sixth of heart disease, and the living have that mark.
func withCauses(living string) string {
	text := "pair,age,cause,x,at_death\n"
	for i := range 120 {
		cause, atDeath := []string{"cancer", "cancer", "heart", living, living, living}[i*7%6], ""
		if cause != living {
			atDeath = fmt.Sprint(i % 5)
		}
		text += fmt.Sprintf("%d,%d,%s,%d,%s\n", i/2, 40+i*37%53, cause, i%7, atDeath)
	}
	return text
}

func causesSpec(model, keys string) string {
	return `{"model": "` + model + `", "columns": {"time": "age", "event": "cause", "cluster": "pair"},
		"event_values": ["cancer"]` + keys + `}`
}

// The expected fit is that of the same file with a word for the living.
func TestACauseThatIsEmptyForTheLiving(t *testing.T) {
	for _, model := range []string{"cox", "shared", "twins", "describe"} {
		for _, keys := range []string{"", `, "competing_values": ["heart"]`} {
			_, err := fittest.Try(t, causesSpec(model, keys), withCauses(""))
			fittest.Refused(t, err, "empty in 60 of 120 rows", `"empty_event"`)
		}
	}
	const keys = `, "covariates": ["x"], "competing_values": ["heart"]`
	got := fittest.Fit(t, causesSpec("cox", keys+`, "empty_event": "censored"`), withCauses(""))
	want := fittest.Fit(t, causesSpec("cox", keys), withCauses("alive"))
	fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, 1e-9)
	fittest.Near(t, "incidence", incidenceOf(t, got), incidenceOf(t, want).Value, 1e-9)
	fittest.Said(t, got, `the rest censored (where "cause" is empty)`)
	if dropped := fittest.Fit(t, causesSpec("cox", `, "empty_event": "drop"`), withCauses("")); dropped.Counts.Used != 60 {
		t.Errorf("%d rows are used", dropped.Counts.Used)
	}
	for living, want := range map[string]bool{"alive": false, "other": true} {
		few := strings.Replace(withCauses(living), "heart", "", 3)
		if r := fittest.Fit(t, causesSpec("cox", ""), few); fittest.Warned(r, "empty-event") != want || r.Counts.Used != 117 {
			t.Errorf("with three empty cells beside %q: %v", living, r.Warnings)
		}
	}
}

func TestACovariateThatOnlyTheDeadHave(t *testing.T) {
	for _, keys := range []string{"", `, "competing_values": ["heart"]`} {
		_, err := fittest.Try(t, causesSpec("cox", `, "covariates": ["at_death"]`+keys), withCauses("alive"))
		fittest.Refused(t, err, "60 of the 60 rows that end by no cause", `"at_death"`)
	}
}

func TestACauseThatIsNotListed(t *testing.T) {
	spec := causesSpec("cox", `, "competing_values": ["heart"]`)
	r := fittest.Fit(t, spec, strings.Replace(withCauses("alive"), "heart", "haert", 5))
	fittest.Said(t, r, `the rest censored (where "cause" is "alive" or "haert")`)
	if !fittest.Warned(r, "competing-causes") || fittest.Warned(fittest.Fit(t, spec, withCauses("alive")), "competing-causes") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
}

func TestTheOutcomeIsNoCovariate(t *testing.T) {
	data := withCauses("alive")
	for _, model := range []string{"cox", "shared", "twins"} {
		for _, covariates := range []string{`"Age"`, `"x", {"interaction": ["x", "age"]}`, `"cause"`, `{"column": "age", "cuts": [60]}`} {
			_, err := fittest.Try(t, causesSpec(model, `, "covariates": [`+covariates+`]`), data)
			fittest.Refused(t, err, "known only when follow-up ends", `"split"`)
		}
	}
	fittest.Fit(t, causesSpec("describe", `, "covariates": ["age"]`), data)
	for derive, want := range map[string]bool{`"z": "x * log(age)"`: true, `"old": "age > 60", "z": "x * old"`: true, `"z": "x * x"`: false} {
		r := fittest.Fit(t, causesSpec("cox", `, "covariates": ["z"], "derive": {`+derive+`}`), data)
		if fittest.Warned(r, "covariate-from-outcome") != want {
			t.Errorf("%s: %v", derive, r.Warnings)
		}
	}
	inMonths := "entry,years,dead,months_at_exit\n"
	for i := range 40 {
		entry, years := 50+i*7%20, 1+i*5%13
		inMonths += fmt.Sprintf("%d,%d,%d,%d\n", entry, years, i%2, 12*(entry+years)+i%3)
	}
	r, err := fittest.Try(t, `{"model": "cox", "columns": {"entry": "entry", "duration": "years", "event": "dead"},
		"covariates": ["months_at_exit"]}`, inMonths)
	if err != nil || !fittest.Warned(r, "covariate-from-outcome") {
		t.Errorf("the exit in months: %v", err)
	}
}

func TestStrangersOnAGridOfDaysAreNotOnePerson(t *testing.T) {
	const spec = `{"model": "describe", "columns": {"entry": "entry", "duration": "years", "event": "dead"}}`
	for _, c := range []struct {
		perYear  float64
		decimals int
	}{{365.25, 3}, {365.25, 4}, {365.25, 6}, {365, 2}, {12, 3}, {52.18, 4}} {
		random := rand.New(rand.NewPCG(1, uint64(c.decimals)))
		whole, split := "entry,years,dead\n", "entry,years,dead\n"
		var wholeRows, splitRows strings.Builder
		row := func(to *strings.Builder, entry, length float64, dead bool) {
			fmt.Fprintf(to, "%.*f,%.*f,%v\n", c.decimals, entry/c.perYear, c.decimals, length/c.perYear, dead)
		}
		for i := range 6000 {
			entry, length := math.Floor(c.perYear*(50+20*random.Float64())), 2+math.Floor(c.perYear*min(10, 8*random.ExpFloat64()))
			row(&wholeRows, entry, length, length < 10*c.perYear)
			if first := math.Floor(length / 2); i < 200 {
				row(&splitRows, entry, first, false)
				row(&splitRows, entry+first, length-first, length < 10*c.perYear)
			}
		}
		if _, err := fittest.Try(t, spec, whole+wholeRows.String()); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
		if _, err := fittest.Try(t, spec, split+splitRows.String()); c.perYear > 300 && c.decimals > 2 && err == nil {
			t.Errorf("%+v: split rows pass for strangers", c)
		}
	}
}

// Each file has two such rows of five. The filter that the refusal gives must leave out just those.
func TestTimesInTheWrongOrderAreCountedAndCanBeLeftOut(t *testing.T) {
	const data = "born,from,to,age_in,age_out,months,length,dead\n" +
		"1950-01-01,2000-06-01,2010-01-01,50,60,720,10,1\n1951-01-01,2001-06-01,2001-01-01,51,50,600,-1,0\n" +
		"1952-01-01,2000-06-01,2012-01-01,48,60.5,726,12,0\n1953-01-01,2003-06-01,1950-01-01,50,-3,-36,-53,1\n" +
		"1954-01-01,2000-06-01,2009-01-01,46,55,660,9,1\n"
	for _, columns := range []string{
		`"entry": "age_in", "time": "age_out"}`, `"entry": "age_in", "duration": "length"}`,
		`"birth": "born", "entry": "from", "time": "to"}`, `"birth": "born", "entry": "age_in", "time": "to"}`,
		`"entry_date": "from", "entry": "age_in", "time": "to"}`, `"entry": "age_in", "time": "months"}, "units": {"time": "months"}`,
	} {
		spec := `{"model": "cox", "columns": {"event": "dead", ` + columns
		_, err := fittest.Try(t, spec+`}`, data)
		fittest.Refused(t, err, "line 3", "2 of 5 rows")
		filter := regexp.MustCompile(`set "filter" to (.*)\.$`).FindStringSubmatch(err.Error())[1]
		if r := fittest.Fit(t, spec+`, "filter": "`+filter+`"}`,
			data); r.Counts != (result.Counts{Rows: 5, Used: 3, Events: 2, Clusters: 3, People: 3}) {
			t.Errorf("the filter %s leaves %+v", filter, r.Counts)
		}
	}
}

func TestAnEmptyLastVisitBesideIntervals(t *testing.T) {
	const spec = `{"model": "shared", "baseline": "exponential", "fixed": {"frailty.variance": 0.5},
		"columns": {"time": "time", "event": "dead", "cluster": "pair", "last_well": "well"}}`
	for well, want := range map[string]bool{"": true, "4": false, "0": false} {
		r := fittest.Fit(t, spec, "pair,well,time,dead\n1,1,2,1\n1,,5,0\n2,"+well+",4,1\n2,2,6,1\n")
		if fittest.Warned(r, "last-well-empty") != want {
			t.Errorf("with %q: %v", well, r.Warnings)
		}
	}
}
