package app

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/static"
	"github.com/kinfrail/kinfrail/web/engine"
)

// answer clicks the answer whose label has some text.
func (b *tab) answer(text string) {
	b.t.Helper()
	for _, d := range b.app.work.openDoubts()[:min(1, len(b.app.work.openDoubts()))] {
		for i, reply := range d.Answers {
			if strings.Contains(reply.Label, text) {
				b.expect(`data-action="answer" data-key="` + d.Code + `" value="` + strconv.Itoa(i) + `"`)
				b.do(Event{Action: "answer", Key: d.Code, Value: strconv.Itoa(i)})
				return
			}
		}
	}
	b.t.Fatalf("no answer %q among %+v", text, b.app.work.openDoubts())
}

// threeFates has 60 people: every third is censored, dies (1) or falls ill (2). Half of them smoke.
func threeFates() string {
	text := "time,status,smoker\n"
	for i := range 60 {
		text += fmt.Sprintf("%d,%d,%d\n", i+1, i%3, i%2)
	}
	return text
}

func TestThePlainRolesAreFilledWithNoQuestion(t *testing.T) {
	for name, roles := range map[string]string{
		"siblings-gamma.csv": `"cluster":"family","entry":"entry","event":"dead","time":"age"`,
		"twins-registry.csv": `"cluster":"pair","entry":"entry","event":"dead","time":"age","zygosity":"zygosity"`,
		"kindreds.csv":       `"event":"dead","father":"father","id":"id","mother":"mother","time":"age"`,
	} {
		b := open(t, "")
		b.do(b.testdata(name))
		b.expectSpec(roles)
		b.expect(`id="at-rows"`, "guessed", `id="read-back-sentence"`, `id="next"`, `!id="doubt"`)
	}
}

func TestACaseCohortSampleIsNotFittedWithNoWordOfItsSampling(t *testing.T) {
	for _, step := range []string{questionStep, formStep} {
		b := open(t, "")
		b.do(b.testdata("infants-case-cohort.csv"), stepEvent(step), goalEvent("survival"), fitEvent)
		b.expect("Answer this first", "sampled", `!id="result"`, `!id="read-back"`)
		b.answer("probability")
		b.expect("weighted by")
		b.do(fitEvent)
		if b.app.work.shown.result.Spec.Columns["weight"] == "" {
			t.Errorf("the fit has no weight: %s", b.spec())
		}
	}
}

func TestAPressOfFitWaitsUntilTheFileHasBeenLookedThrough(t *testing.T) {
	for text, want := range map[string]string{threeFates(): "Answer this first", "time,dead\n1,1\n2,1\n3,0\n": "Fit 1,"} {
		b := open(t, "")
		b.app.Handle(b.file("hasty.csv", text))
		b.do(fitEvent)
		b.expect(want)
	}
}

func TestAnAnswerCanBeChangedOrPassedOver(t *testing.T) {
	b := open(t, "")
	b.do(b.file("fates.csv", threeFates()))
	b.expect(`id="doubt"`, `!id="next"`)
	b.answer("2 (20 rows)")
	b.expectSpec(`"event_values":["2"],"competing_values":["1"]`)
	b.expect(`!id="doubt"`, "20 events")

	b.do(Event{Action: "reconsider", Value: "0"})
	b.expectSpec(`!_values`, `"event":"status"`)
	b.do(Event{Action: "answer", Key: b.app.work.openDoubts()[0].Code, Value: "none"})
	b.expect(`!id="doubt"`, "Values that mean an event", "Go to that setting")
	b.do(means("1", "event_values"), means("2", "event_values"))
	b.expect("40 events")
}

func TestTheCodingIsAskedAgainForAnotherEventColumn(t *testing.T) {
	b := open(t, "")
	b.do(b.file("fates.csv", threeFates()))
	b.answer("2 (20 rows)")
	b.do(edit("columns.event", "smoker"))
	b.expect("30 events")
	b.do(edit("columns.event", "status"))
	b.expect(`id="doubt"`)
}

func TestCancellingTheLookDoesNotStartItAgain(t *testing.T) {
	b := open(t, "")
	b.app.Handle(b.file("fates.csv", threeFates()))
	for !b.app.jobs.running(engine.Suggest) {
		b.next()
	}
	b.do(Event{Action: "cancel"})
	b.expect("has not been looked through", `data-busy="false"`, `!id="doubt"`)
	b.do(Event{Action: "look-again"})
	b.expect(`id="doubt"`, "!has not been looked through")
}

func TestOneRowAPairIsAskedAbout(t *testing.T) {
	b := open(t, "")
	b.do(b.file("pairs.csv", "zygosity,age1,age2,dead1,dead2\nMZ,71.2,80.5,1,0\nDZ,60,75,1,1\n"))
	b.answer("a row is a pair")
	b.expectSpec(`"model":"twins"`, `"pairs":true`, `"time":"age"`, `"event":"dead"`, `"cluster":"pair"`)
	b.do(stepEvent(questionStep), goalEvent("risk"))
	b.expect("no place for &#34;One row a pair&#34;")

	b.do(stepEvent(rowsStep), Event{Action: "reconsider", Value: "0"})
	b.expectSpec(`!"pairs"`, `!"dead"`)
	b.expect("dead2")
}

func TestAPedigreeDroppedSecondJoinsTheData(t *testing.T) {
	b := open(t, "")
	b.do(b.file("people.csv", "id,age,dead\n1,70,1\n2,80,1\n3,60,0\n4,65,1\n"))
	b.expectSpec(`"model":"cox"`, `!"cluster"`)
	b.do(b.file("study.fam", "A 1 0 0 1 -9\nA 2 0 0 2 -9\nA 3 1 2 1 2\nA 4 1 2 2 1\n"), stepEvent(questionStep))
	b.expect("people.csv", "study.fam")
	b.expectSpec(`"id":"id"`, `"kinship":true`)
	b.do(goalEvent("kinship"), fitEvent)
	b.expect("5 pairs of blood relatives")
}

func TestARefusalNamesControlsAsTheFormDoes(t *testing.T) {
	b := open(t, "")
	b.do(b.file("dates.csv", "sex;born;entry;exit;dead\nM;01/02/1920;03/04/1980;05/06/1990;1\n"))
	b.do(Event{Action: "answer", Key: "date-order", Value: "none"})
	b.answer("Age")
	b.expect("Set &#34;Date order&#34;", "!&#34;read.dates&#34;")
	b.do(Event{Action: "mend", Key: "read.dates"})
	b.expect(`id="at-file"`)
}

func TestAQuestionWithNoCandidateOffersEveryColumn(t *testing.T) {
	b := open(t, "")
	b.do(b.file("odd.csv", "q7,dead\n1,1\n2,1\n3,0\n"))
	b.expect(`id="doubt-column" aria-label="Choose a column" data-action="edit" data-key="columns.time"`)
	b.do(edit("columns.time", "q7"))
	b.expect(`!id="doubt"`, "2 events")
}

func TestAFitKeepsItsAnswersWhateverIsDoneWithItsSettings(t *testing.T) {
	b := open(t, "")
	b.do(b.file("fates.csv", threeFates()))
	b.answer("2 (20 rows)")
	b.do(goalEvent("risk"), fitEvent)
	for range 2 {
		b.do(edit("columns.event", "smoker"), Event{Action: "restore", Key: "fit-1"}, stepEvent(rowsStep))
		b.expect("Change the answer: 2 (20 rows)")
	}
}

// The browser's glue orders the files of one drop, and the app takes a pedigree for the data if it comes first.
func TestEveryKindOfPedigreeIsOpenedAfterTheData(t *testing.T) {
	script, err := static.Files.ReadFile("js/dom.js")
	if err != nil {
		t.Fatal(err)
	}
	late := regexp.MustCompile(string(regexp.MustCompile(`const late = .*Number\(/(.*)/i`).FindSubmatch(script)[1]))
	for _, ending := range pedigreeEndings {
		if !late.MatchString("study" + ending) {
			t.Errorf("%s does not match %s", late, ending)
		}
	}
}

// Of 60 people, every third is alive and has no cause.
func TestAnAnswerMakesEmptyCausesCensoring(t *testing.T) {
	text := "time,cause,seen\n"
	for i := range 60 {
		text += fmt.Sprintf("%d,%s,%d\n", i+1, []string{"", "cancer", "heart"}[i%3], i%2)
	}
	b := open(t, "")
	b.do(b.file("causes.csv", text))
	b.answer("cancer (20 rows), and ask me")
	b.answer("they are censored")
	b.answer("with heart competing")
	b.expect(`!id="doubt"`, "The data are 60 rows", "20 events")
	b.do(stepEvent(questionStep), goalEvent("risk"), fitEvent)
	if used := b.app.work.shown.result.Counts.Used; used != 60 {
		t.Errorf("the fit uses %d rows", used)
	}
	b.do(edit("columns.event", "seen"))
	b.expectSpec(`!"empty_event"`)
}

func TestTheReadBackQuestionsAgesThatNobodyReaches(t *testing.T) {
	text := "ageentry,age,time,death\n"
	for i := range 60 {
		entry, length := 800+i*37%61*4, 12+i*23%61
		text += fmt.Sprintf("%d,%d,%d,%d\n", entry, entry+length, length, i%2)
	}
	b := open(t, "")
	b.do(b.file("home.csv", text))
	b.answer("ageentry in months, plus time in months")
	b.expect(`id="read-back-sentence"`, "!nobody lives so long")
	b.do(edit("units.entry", "years"))
	b.answer("They are not ages")
	b.expect("nobody lives so long")
}
